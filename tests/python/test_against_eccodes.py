"""Every gridded field reads through the engine as ecCodes reads it, at its own coordinates."""

import numpy as np
import pytest
from archives import CORPUS, TESTDATA, count, fields_by_eccodes, needs_corpus, open_tree, variables

FILES = sorted(TESTDATA.glob("*.grib*")) + sorted(
    path for folder in ("grib1", "grib2", "made", "packed") for path in CORPUS.glob(f"{folder}/*")
)
# ecCodes overlooks the first one's south pole, and adds up the second one's rounded increment.
MISPLACED_BY_ECCODES = {"ref_grid_220.landmask.grib1", "ref_gdaswave.t00z.wcoast.0p16.f000.grib1"}


def instant(date, time):
    day = np.datetime64(f"{date // 10000:04}-{date // 100 % 100:02}-{date % 100:02}")
    return day + np.timedelta64(time // 100 * 60 + time % 100, "m")


def at_coordinates(variable, keys):
    """The part of a variable that lies where ecCodes says the field does, if there is one."""
    if variable.attrs.get("GRIB_shortName", keys["shortName"]) != keys["shortName"]:
        return None
    start = instant(keys["dataDate"], keys["dataTime"])
    wanted = {"time": start, "number": keys["number"]}
    # ecCodes dates a mean over several runs by the first of them, and a cube by its end.
    if keys["validityDate"] and keys["stepType"] != "avgfc":
        wanted["step"] = instant(keys["validityDate"], keys["validityTime"]) - start
    if keys["typeOfLevel"] in ("isobaricInhPa", "heightAboveGround", "hybrid"):
        wanted[keys["typeOfLevel"]] = keys["level"]
    for name, label in wanted.items():
        if label is None or name not in variable.coords:
            continue
        found = np.atleast_1d(variable[name].values)
        # ecCodes rounds levels, and times to the minute.
        tolerance = np.timedelta64(60, "s") if name in ("time", "step") else 1
        near = np.flatnonzero(abs(found - label) < tolerance)
        if not near.size:
            return None
        variable = variable.isel({name: near}) if name in variable.dims else variable
    return variable


def holds(variable, field):
    if variable is None:
        return False
    rank = 1 if variable.dims[-1] == "values" else 2
    if np.prod(variable.shape[-rank:]) != field.values.size:
        return False
    planes = variable.values.reshape(-1, field.values.size)
    scale = np.nanmax(np.abs(field.values), initial=0)
    return any(np.allclose(each, field.values, 1e-9, scale * 1e-12, True) for each in planes)


def assert_places(variable, field):
    rank = 1 if variable.dims[-1] == "values" else 2
    sizes = {name: variable.sizes[name] for name in variable.dims[-rank:]}
    latitudes, longitudes = (
        variable[name].variable.set_dims(sizes).values.ravel() for name in ("latitude", "longitude")
    )
    assert np.abs(latitudes - field.places[0]).max() < 2e-3
    east = (longitudes - field.places[1] + 180) % 360 - 180
    assert np.abs(east * np.cos(np.radians(latitudes))).max() < 2e-3


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_every_field_is_in_its_cell(path):
    if "spherical" in path.name:
        with pytest.raises(ValueError, match="spectral"):
            open_tree(path)
        return
    tree, findings = open_tree(path, dtype="float64", cache=False)
    assert {finding.rule for finding in findings} <= {"collision", "not-served", "stray-bytes"}
    every, gridded = variables(tree), 0
    for field in fields_by_eccodes(path):
        if field.keys["gridType"] == "sh":
            continue
        gridded += 1
        if field.values is None:
            continue
        parts = (at_coordinates(variable, field.keys) for variable in every)
        found = next((part for part in parts if holds(part, field)), None)
        assert found is not None, field.keys
        if field.places and path.name not in MISPLACED_BY_ECCODES:
            assert_places(found, field)
    assert count(tree) == gridded > 0


@needs_corpus
def test_gfs_has_all_its_fields_and_its_v_wind():
    tree, findings = open_tree(CORPUS / "grib2/gfs.t12z.pgrbf120.2p5deg.grib2")
    assert (count(tree), findings) == (343, [])
    winds = tree["isobaricInhPa"].to_dataset()[["u", "v"]].sel(isobaricInhPa=500)
    assert winds.v.notnull().all() and not np.array_equal(winds.u, winds.v)
