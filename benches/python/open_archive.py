#!/usr/bin/env python3
"""Times opening an archive in xarray beside cfgrib and gribberish, and measures references.

Usage: open_archive.py FOLDER [--fields 100000] [--reference-fields 1000000]

It writes its own archives into FOLDER: forecasts of 10 parameters on 10 levels at 10 steps, in one
file, since the peers open one file. It needs the wheel, xarray, cfgrib and, if wanted, gribberish.
"""

import argparse
import datetime
import importlib.util
import itertools
import os
import subprocess
import sys
import time
from pathlib import Path

import eccodes
import numpy as np

PROGRAM = os.environ.get("GRIBNOTE", str(Path(sys.executable).with_name("gribnote")))
PARAMETERS = ["t", "u", "v", "q", "r", "w", "gh", "vo", "d", "o3"]
LEVELS = [1000, 925, 850, 700, 500, 400, 300, 250, 200, 100]
STEPS = range(0, 60, 6)
# cfgrib's time grows with the count of fields, so a smaller archive gives its rate.
CFGRIB_FIELDS = 3000

# The clock starts after the imports, the engine's among them. The last line proves the cube whole.
OPEN = """
import sys, time, xarray
engine, path = sys.argv[1:]
options = {"indexpath": ""} if engine == "cfgrib" else {}
xarray.backends.list_engines()
start = time.perf_counter()
dataset = xarray.open_dataset(path, engine=engine, **options)
print(time.perf_counter() - start)
print(sum(each.size // each.shape[-1] // each.shape[-2] for each in dataset.data_vars.values()))
"""


def one_cycle(columns: int, rows: int) -> list[bytearray]:
    handle = eccodes.codes_grib_new_from_samples("regular_ll_pl_grib2")
    grid = {
        "Ni": columns,
        "Nj": rows,
        "latitudeOfFirstGridPointInDegrees": 90,
        "latitudeOfLastGridPointInDegrees": -90,
        "longitudeOfFirstGridPointInDegrees": 0,
        "longitudeOfLastGridPointInDegrees": 360 - 360 / columns,
        "iDirectionIncrementInDegrees": 360 / columns,
        "jDirectionIncrementInDegrees": 180 / (rows - 1),
        "bitsPerValue": 8,
    }
    for key, value in grid.items():
        eccodes.codes_set(handle, key, value)
    eccodes.codes_set_values(handle, np.random.default_rng(0).uniform(200, 300, columns * rows))
    messages = []
    for step, name, level in itertools.product(STEPS, PARAMETERS, LEVELS):
        eccodes.codes_set_key_vals(handle, f"step={step},shortName={name},level={level}")
        messages.append(bytearray(eccodes.codes_get_message(handle)))
    return messages


def archive(folder: Path, fields: int, columns: int, rows: int) -> Path:
    """A cycle every third day, so that no two fields have even the same valid time."""
    path = folder / f"{fields}-fields-of-{columns}x{rows}.grib2"
    if not path.exists():
        messages = one_cycle(columns, rows)
        with open(partial := path.with_suffix(".part"), "wb") as file:
            for cycle in range(fields // len(messages)):
                day = datetime.date(2000, 1, 1) + datetime.timedelta(days=3 * cycle)
                for message in messages:
                    message[28:32] = day.year.to_bytes(2, "big") + bytes([day.month, day.day])
                file.writelines(messages)
        partial.rename(path)
    return path


def time_opening(engine: str, path: Path, fields: int, runs: int) -> float | None:
    """Prints and returns the best rate of several runs, in fields a second."""
    if not importlib.util.find_spec(engine):
        print(f"{engine:<12} is not installed")
        return None
    command = [sys.executable, "-c", OPEN, engine, str(path)]
    results = [subprocess.check_output(command, text=True).split() for _ in range(runs)]
    seconds, cells = min(float(result[0]) for result in results), int(results[0][1])
    print(
        f"{engine:<12} {fields:>9,} fields {seconds:8.3f} s {fields / seconds:>12,.0f} a second",
        end="",
    )
    print("" if cells == fields else f" (but its cube has {cells:,} cells)")
    return fields / seconds


def measure_references(path: Path, fields: int, output: Path) -> None:
    # A child of this large process would start with its parent's peak, so a small one starts it.
    measure = (
        "import resource, subprocess, sys; subprocess.check_call(sys.argv[1:]);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [PROGRAM, "references", str(path), "-o", str(output)]
    start = time.perf_counter()
    peak = int(subprocess.check_output([sys.executable, "-c", measure, *command]))
    seconds = time.perf_counter() - start
    peak *= 1 if sys.platform == "darwin" else 1024
    files = [output] if output.is_file() else [each for each in output.rglob("*") if each.is_file()]
    size = sum(file.stat().st_size for file in files)
    print(
        f"{output.name:<12} {fields:>9,} fields {seconds:8.3f} s,"
        f" {peak / 1e6:.0f} MB of memory, {size / 1e6:.1f} MB on disk"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fields", type=int, default=100_000, help="a multiple of 1000")
    parser.add_argument("--reference-fields", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    folder, fields = arguments.folder, arguments.fields
    folder.mkdir(parents=True, exist_ok=True)

    large, small = (archive(folder, count, 144, 73) for count in (fields, CFGRIB_FIELDS))
    ours = time_opening("gribnote", large, fields, arguments.runs)
    peers = {
        "gribberish": time_opening("gribberish", large, fields, arguments.runs),
        "cfgrib": time_opening("cfgrib", small, CFGRIB_FIELDS, 1),
    }
    for name, rate in peers.items():
        if ours and rate:
            print(f"gribnote opens {ours / rate:,.1f} times as fast as {name}")

    # Memory does not depend on the size of a field, so these are small.
    huge = archive(folder, arguments.reference_fields, 12, 7)
    for name in ("refs.json", "refs.parquet"):
        measure_references(huge, arguments.reference_fields, folder / name)


if __name__ == "__main__":
    main()
