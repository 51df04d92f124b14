"""DuckDB, pyarrow, ecCodes and promtool accept what gribnote writes."""

import datetime
import json
import shutil
import subprocess
from pathlib import Path

import duckdb
import eccodes
import eccodeslib
import pyarrow.parquet
from conftest import BINARY, ROOT, TESTDATA, gribnote, records

GFS = TESTDATA / "gfs.t06z.f006.grib2"
TOOLS = Path(eccodeslib.__file__).parent / "bin"


def as_json(row):
    def value(cell):
        return f"{cell:%Y-%m-%dT%H:%M:%SZ}" if isinstance(cell, datetime.datetime) else cell

    return {name: value(cell) for name, cell in row.items() if cell is not None}


def test_parquet_agrees_with_json_lines(tmp_path):
    inputs = [TESTDATA, ROOT / "tests/data/templates.grib2", "--bufr", "levels"]
    path, wanted = tmp_path / "all.parquet", records(*inputs)
    gribnote("scan", *inputs, "-o", path)
    assert [as_json(row) for row in pyarrow.parquet.read_table(path).to_pylist()] == wanted
    table = duckdb.connect().execute("SET TimeZone = 'UTC'").read_parquet(str(path))
    assert [as_json(row) for row in table.arrow().read_all().to_pylist()] == wanted
    column = pyarrow.parquet.ParquetFile(path).metadata.row_group(0).column(0)
    assert column.compression == "ZSTD" and column.has_dictionary_page


def test_parquet_streams_in_row_groups(tmp_path):
    (tmp_path / "many.grib2").write_bytes(GFS.read_bytes() * 6000)
    gribnote("scan", tmp_path / "many.grib2", "-o", tmp_path / "many.parquet")
    file = pyarrow.parquet.ParquetFile(tmp_path / "many.parquet")
    assert file.metadata.num_row_groups > 1
    assert file.read(["abbrev"])["abbrev"].to_pylist() == [r["abbrev"] for r in records(GFS)] * 6000


def test_a_byte_range_from_the_idx_opens_in_eccodes():
    lines = [line.split(":") for line in gribnote("scan", "-f", "idx", GFS).stdout.splitlines()]
    at = next(n for n, line in enumerate(lines) if line[3:5] == ["TMP", "500 mb"])
    handle = eccodes.codes_new_from_message(
        GFS.read_bytes()[int(lines[at][1]) : int(lines[at + 1][1])]
    )
    assert [eccodes.codes_get(handle, key) for key in ("shortName", "level")] == ["t", 500]


def test_the_index_has_the_mars_keys_of_eccodes():
    for name in ("ifs-ens.grib2", "era5.grib"):
        data = (TESTDATA / name).read_bytes()
        for line in gribnote("scan", "-f", "index", TESTDATA / name).stdout.splitlines():
            keys = json.loads(line)
            start, length = keys.pop("_offset"), keys.pop("_length")
            handle = eccodes.codes_new_from_message(data[start : start + length])
            assert keys.pop("param") == eccodes.codes_get(handle, "shortName")
            assert keys == {key: eccodes.codes_get(handle, f"mars.{key}", str) for key in keys}


def test_grib_compare_accepts_what_extract_wrote(tmp_path):
    ours, theirs = tmp_path / "ours.grib2", tmp_path / "theirs.grib2"
    # A whole message, the second field of a shared one, and a field that reuses a bitmap.
    for name in ("gh", "v", "soilw"):
        gribnote("extract", GFS, "-w", f"short_name={name}", "-o", ours)
        subprocess.run([TOOLS / "grib_copy", "-w", f"shortName={name}", GFS, theirs], check=True)
        assert ours.stat().st_size > 0
        subprocess.run([TOOLS / "grib_compare", ours, theirs], check=True)


def test_promtool_accepts_the_metrics(tmp_path):
    gribnote("check", TESTDATA, tmp_path / "absent", "--metrics", tmp_path / "m.prom", status=1)
    with (tmp_path / "m.prom").open() as metrics:
        subprocess.run(["promtool", "check", "metrics"], stdin=metrics, check=True)


def test_a_second_run_opens_none_of_20000_files(tmp_path):
    for number in range(20000):
        folder = tmp_path / f"in/{number // 500}"
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(TESTDATA / "gts-bulletins.grib", folder / f"{number}.grib")

    def opened():
        check = [BINARY, "check", tmp_path / "in", "--state", tmp_path / "qa.db"]
        trace = ["strace", "-f", "--seccomp-bpf", "-e", "trace=/^open", "-o", tmp_path / "trace"]
        subprocess.run([*trace, *check], check=True)
        return (tmp_path / "trace").read_text().count('.grib"')

    assert [opened(), opened()] == [20000, 0]
