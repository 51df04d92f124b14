"""Bounds and PROJ strings of large grids, against every point that ecCodes and PROJ compute."""

import random
import sys
from dataclasses import replace

import eccodes
import numpy as np
import pyproj
import pytest
from conftest import ROOT, records

sys.path.insert(0, str(ROOT / "scripts"))
from samples import grid_kinds as keys
from samples import grids

KINDS = {kind.name: kind for kind in keys.KINDS + keys.RAGGED}


def scanned(tmp_path, messages):
    path = tmp_path / "grids.grib"
    path.write_bytes(b"".join(messages))
    return records(path)


def assert_bounds(record, points, tolerance):
    latitudes, longitudes = points
    south, north, west, east = (record[f"{a}_{b}"] for a in ("lat", "lon") for b in ("min", "max"))
    is_around = (west, east) == (-180, 180)
    assert south == pytest.approx(latitudes.min(), abs=tolerance) or (is_around and south == -90)
    assert north == pytest.approx(latitudes.max(), abs=tolerance) or (is_around and north == 90)
    eastward = np.sort((longitudes - west + tolerance) % 360 - tolerance)
    if is_around:
        # Points lie on every side of the pole.
        assert np.diff(eastward, append=eastward[0] + 360).max() < 180
    else:
        assert [eastward[0], eastward[-1]] == pytest.approx([0, east - west], abs=tolerance)


def random_keys(name, draw):
    """A domain of the kind, anywhere on the earth."""

    def degrees(low, high):
        return round(draw.uniform(low, high), 3)

    meridian, side, metres = degrees(0, 360), draw.choice([-1, 1]), draw.randrange(2000, 30000)
    size = {"Nx": draw.randrange(70, 200), "Ny": draw.randrange(70, 200)}
    start = (meridian - degrees(0, 40)) % 360
    if name.startswith("rotated"):
        west, south = degrees(-30, 0), degrees(-30, 0)
        far = keys.last(south + (size["Ny"] - 1) / 4, (west + (size["Nx"] - 1) / 4) % 360)
        near = keys.first(south, west % 360) | keys.steps(0.25, 0.25)
        return size | near | far | keys.rotated(degrees(-90, 90), meridian)
    if name.startswith("lambert"):
        one = side * degrees(25, 50)
        cone = keys.cone(one, one + side * draw.choice([0, 12]), meridian)
        corner = keys.first(one - degrees(10, 20), start)
        return size | cone | corner | keys.lengths(metres / 2 // 1, metres / 2 // 1)
    if name == "polar":
        corner = keys.first(degrees(30, 80), start)
        return size | keys.polar(60, meridian) | corner | keys.lengths(metres, metres)
    if name.startswith("azimuthal"):
        centre = degrees(-60, 89)
        corner = keys.first(centre - degrees(0, 25), start)
        return size | keys.azimuthal(centre, meridian, metres) | corner
    across = {"DiInMetres": metres, "DjInMetres": metres, "LaDInDegrees": degrees(0, 50)}
    return size | across | keys.first(degrees(-60, 30), meridian)


@pytest.mark.parametrize(
    "name",
    [
        "rotated",
        "lambert",
        "lambert-wgs84",
        "polar",
        "azimuthal",
        "azimuthal-wgs84",
        "mercator",
        "mercator-wgs84",
    ],
)
def test_bounds_are_those_of_eccodes_points(tmp_path, name):
    draw, kind = random.Random(name), KINDS[name]
    domains = [random_keys(name, draw) for _ in range(12)]
    messages = [grids.encode(kind, n, each) for each in domains for n in grids.editions(kind)]
    for record, message in zip(scanned(tmp_path, messages), messages, strict=True):
        assert_bounds(record, grids.by_eccodes(message), 1e-4)


VIEWS = [(0, 1208, 618, 618), (140.7, 1800, 400, 1100), (285, 2400, 900, 0), (57, 3000, 1400, 1400)]


@pytest.mark.parametrize("view", VIEWS)
def test_a_satellites_picture_is_bounded_by_what_it_sees(tmp_path, view):
    size = {"Nx": 1237, "Ny": 1237, "scanningMode": 0, "shapeOfTheEarth": 4}
    message = grids.encode(KINDS["space-view"], 2, size | keys.satellite(*view))
    points = grids.by_eccodes(message)
    # ecCodes puts what is off the earth at 0, 0.
    assert_bounds(scanned(tmp_path, [message])[0], points[:, points.any(axis=0)], 1e-3)


@pytest.mark.parametrize("name", ["reduced_gg_pl_320", "reduced_rotated_gg_pl_96", "regular_gg_ml"])
def test_eccodes_own_gaussian_grids_agree_in_both_editions(tmp_path, name):
    handles = [eccodes.codes_grib_new_from_samples(f"{name}_grib{n}") for n in (1, 2)]
    messages = [eccodes.codes_get_message(handle) for handle in handles]
    one, two = scanned(tmp_path, messages)
    assert one["grid_id"] == two["grid_id"]
    if "rotated" not in name:
        assert_bounds(two, grids.by_eccodes(messages[1]), 1e-5)


def test_every_kind_and_scanning_mode_has_the_bounds_of_its_points(tmp_path):
    samples = list(grids.samples())
    found = scanned(tmp_path, [message for _, message, _ in samples])
    for record, (name, _, points) in zip(found, samples, strict=True):
        print(name)
        assert record["scanning_mode"] == int(name.split()[-1])
        assert_bounds(record, points, 0.01 if record["edition"] == 1 else 1e-4)


@pytest.mark.parametrize(
    "kind", [k for k in keys.KINDS if "stretched" not in k.name], ids=lambda k: k.name
)
def test_proj_puts_the_points_one_spacing_apart(tmp_path, kind):
    (record,) = scanned(tmp_path, [grids.encode(kind, 2)])
    latitudes, longitudes = grids.placed(kind, 2).reshape(2, keys.ROWS, keys.COLUMNS)
    earth = " ".join(word for word in record["proj"].split() if word[:3] in ("+R=", "+a=", "+b="))
    to_map = pyproj.Transformer.from_crs(f"+proj=longlat {earth}", record["proj"])
    x, y = to_map.transform(longitudes, latitudes)
    across = np.diff(x, axis=1) % (360 if record["spacing_units"] == "degrees" else np.inf)
    assert across == pytest.approx(record["dx"], rel=1e-4)
    # Gaussian rows are only about evenly spaced.
    assert np.diff(y, axis=0) == pytest.approx(record["dy"], rel=0.04 if "N" in kind.keys else 1e-4)


def test_the_proj_string_turns_a_rotated_grid_as_the_bounds_do(tmp_path):
    kind = replace(KINDS["rotated"], keys=KINDS["rotated"].keys | {"angleOfRotationInDegrees": 25})
    for record in scanned(tmp_path, [grids.encode(kind, edition) for edition in (1, 2)]):
        to_earth = pyproj.Transformer.from_crs(record["proj"], "+proj=longlat +R=6367470")
        assert "+o_lon_p=-25 " in record["proj"]
        assert_bounds(
            record, to_earth.transform(*grids.in_frame(KINDS["rotated"], 2)[::-1])[::-1], 1e-5
        )
