"""Inputs for the tests, and what ecCodes reads in them."""

import bz2
import gzip
import lzma
import os
import subprocess
import sys
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

import eccodes
import numpy as np
import pytest
import xarray as xr

ROOT = Path(__file__).resolve().parents[2]
TESTDATA = ROOT / "testdata"
CORPUS = Path(os.environ.get("GRIBNOTE_CORPUS", ROOT.parent / "shared/corpus"))
PROGRAM = os.environ.get("GRIBNOTE", Path(sys.executable).with_name("gribnote"))
GFS = TESTDATA / "gfs.t06z.f006.grib2"
UNPACKERS = {".gz": gzip, ".bz2": bz2, ".xz": lzma}

needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="the corpus is not here")


def run(*arguments, status=0):
    ran = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True)
    assert status is None or ran.returncode == status, ran.stderr
    return ran


def python(code, *arguments, **options):
    """Runs code in an interpreter of its own."""
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


def open_tree(inputs, **options):
    """The tree, and the findings that came with it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tree = xr.open_datatree(inputs, engine="gribnote", **options)
    return tree, [each for warned in caught for each in getattr(warned.message, "findings", [])]


def variables(tree):
    return [variable for node in tree.subtree for variable in node.data_vars.values()]


def count(tree):
    return sum(variable.encoding["fields"] for variable in variables(tree))


def message(value=280.0, sample="regular_ll_pl_grib2", **keys):
    """A field of 3 rows of 4 points, which count up from `value`."""
    handle = eccodes.codes_grib_new_from_samples(sample)
    grid = {
        "Ni": 4,
        "Nj": 3,
        "latitudeOfFirstGridPointInDegrees": 50,
        "latitudeOfLastGridPointInDegrees": 48,
        "longitudeOfFirstGridPointInDegrees": 10,
        "longitudeOfLastGridPointInDegrees": 13,
        "iDirectionIncrementInDegrees": 1,
        "jDirectionIncrementInDegrees": 1,
    }
    usual = {"dataDate": 20260115, "dataTime": 0, "level": 500, "bitsPerValue": 16}
    for key, setting in {**grid, **usual, "missingValue": 1e30, **keys}.items():
        eccodes.codes_set(handle, key, setting)
    eccodes.codes_set_values(handle, value + np.arange(12.0))
    return eccodes.codes_get_message(handle)


def plane(value=280.0):
    """What `message` holds."""
    return value + np.arange(12.0).reshape(3, 4)


def shared(*messages):
    """One GRIB2 message with the fields of all these, as NCEP writes U and V."""

    def from_product(whole):
        at = 16
        while whole[at + 4] != 4:
            at += int.from_bytes(whole[at : at + 4], "big")
        return whole[at:-4]

    body = messages[0][16:-4] + b"".join(map(from_product, messages[1:]))
    return messages[0][:8] + (len(body) + 20).to_bytes(8, "big") + body + b"7777"


def write(path, *messages):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"".join(messages))
    return path


@dataclass
class Field:
    """As ecCodes reads it. The values are row after row, and None if it cannot unpack them."""

    keys: dict
    values: np.ndarray | None
    places: tuple | None


KEYS = [
    "edition",
    "gridType",
    "shortName",
    "typeOfLevel",
    "level",
    "dataDate",
    "dataTime",
    "validityDate",
    "validityTime",
    "stepType",
    "Ni",
    "Nj",
    "alternativeRowScanning",
    "jPointsAreConsecutive",
    "scanningMode",
]


def read_field(handle, grids_seen):
    def get(key, read=eccodes.codes_get):
        try:
            return read(handle, key)
        except eccodes.CodesInternalError:
            return None

    keys = {key: get(key) for key in KEYS}
    keys["number"] = get("perturbationNumber")
    eccodes.codes_set(handle, "missingValue", 1e30)
    if (values := get("values", eccodes.codes_get_double_array)) is not None:
        values[values == 1e30] = np.nan
        if keys["alternativeRowScanning"]:
            rows = values.reshape(keys["Nj"], keys["Ni"])
            rows[1::2] = rows[1::2, ::-1].copy()
    places = None
    if (grid := get("md5GridSection")) not in grids_seen:
        grids_seen.add(grid)
        places = [get(key, eccodes.codes_get_double_array) for key in ("latitudes", "longitudes")]
    return Field(keys, values, places if places and places[0] is not None else None)


def fields_by_eccodes(path):
    """Every field. Only the first of each grid has its places."""
    opener = UNPACKERS[path.suffix].open if path.suffix in UNPACKERS else open
    with opener(path, "rb") as packed, tempfile.TemporaryFile() as file:
        file.write(packed.read())
        file.seek(0)
        eccodes.codes_grib_multi_support_on()
        grids_seen = set()
        try:
            while handle := eccodes.codes_grib_new_from_file(file):
                yield read_field(handle, grids_seen)
                eccodes.codes_release(handle)
        finally:
            eccodes.codes_grib_multi_support_reset_file(file)
            eccodes.codes_grib_multi_support_off()
