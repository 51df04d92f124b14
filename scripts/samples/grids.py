"""Every kind of grid in every scanning mode, with where ecCodes or PROJ puts its points.

ecCodes gives the points of a map in one order whatever its scanning mode. So each grid is placed
in the mode that ecCodes reads right, and the other modes hold the same points in another order.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import eccodes
import numpy as np
import pyproj
from numpy.typing import NDArray

from .encode import Keys
from .grid_kinds import COLUMNS, KINDS, RAGGED, ROWS, STRETCHED, Kind, first, last

# Latitudes and longitudes, along the first axis.
Points = NDArray[np.float64]

WESTWARD, NORTHWARD, BY_COLUMNS, ALTERNATING = 128, 64, 32, 16
PROBES = 8


def editions(kind: Kind) -> list[int]:
    return [edition for edition in (1, 2) if kind.templates[edition - 1] is not None]


def encode(kind: Kind, edition: int, changes: Keys | None = None) -> bytes:
    """A constant field on the grid. Both editions have GRIB1's earth, unless the kind has one."""
    keys = kind.keys | (changes or {})
    start = "reduced_gg_pl_32_grib" if "pl" in keys else "GRIB"
    handle = eccodes.codes_grib_new_from_samples(f"{start}{edition}")
    eccodes.codes_set(handle, "deleteLocalDefinition", 1)
    template = "dataRepresentationType" if edition == 1 else "gridDefinitionTemplateNumber"
    eccodes.codes_set(handle, template, kind.templates[edition - 1])
    if edition == 2:
        keys = {"shapeOfTheEarth": 0} | keys
    elif "DxInMetres" in keys:
        del keys["LaDInDegrees"]
    if "pl" in keys:
        rows = keys.pop("pl")
        set_keys(handle, keys)
        eccodes.codes_set_array(handle, "pl", rows)
        is_gaussian = "N" in keys
        count = (
            eccodes.codes_get(handle, "numberOfDataPointsExpected") if is_gaussian else sum(rows)
        )
    elif "Nside" in keys:
        set_keys(handle, keys | {"longitudeOfFirstGridPointInDegrees": 45})
        count = 12 * keys["Nside"] ** 2
    else:
        keys = {"Nx": COLUMNS, "Ny": ROWS, "scanningMode": NORTHWARD} | keys
        set_keys(handle, keys)
        count = keys["Nx"] * keys["Ny"]
    if edition == 2:
        eccodes.codes_set(handle, "numberOfDataPoints", count)
    eccodes.codes_set_values(handle, np.ones(count))
    message: bytes = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return message


def set_keys(handle: int, keys: Keys) -> None:
    for key, value in keys.items():
        if value is None:
            eccodes.codes_set_missing(handle, key)
        elif key.endswith(("InDegrees", "InMetres", "InGridLengths")):
            eccodes.codes_set_double(handle, key, value)
        else:
            eccodes.codes_set(handle, key, value)


def by_eccodes(message: bytes) -> Points:
    handle = eccodes.codes_new_from_message(message)
    try:
        return np.array([eccodes.codes_get_array(handle, k) for k in ("latitudes", "longitudes")])
    finally:
        eccodes.codes_release(handle)


def by_proj(kind: Kind) -> Points:
    keys, proj = kind.keys, pyproj.Proj(kind.proj)
    if "X1" in keys:
        left, bottom, across, up = (keys[key] / 100 for key in ("X1", "Y1", "Di", "Dj"))
    else:
        left, bottom = proj(*[keys[key] for key in reversed(first(0, 0))])
        across, up = keys["DxInMetres"], keys["DyInMetres"]
    x, y = np.meshgrid(left + across * np.arange(COLUMNS), bottom + up * np.arange(ROWS))
    return np.array(proj(x, y, inverse=True)[::-1])


def in_frame(kind: Kind, edition: int) -> Points:
    """The points of a latitude-longitude or Gaussian grid, before it is rotated or stretched."""
    keys = {key: value for key, value in kind.keys.items() if "Pole" not in key}
    keys.pop("stretchingFactor", None)
    plain = Kind(kind.name, (4, 40) if "N" in keys else (0, 0), keys)
    return by_eccodes(encode(plain, edition))


def by_manual(kind: Kind, points: Points) -> Points:
    """ecCodes ignores stretching, and the rotation of Gaussian grids."""
    latitudes, longitudes = points
    if "stretchingFactor" in kind.keys:
        square, sine = STRETCHED["stretchingFactor"] ** 2, np.sin(np.radians(latitudes))
        sine = (square - 1 + (square + 1) * sine) / (square + 1 + (square - 1) * sine)
        latitudes = np.degrees(np.arcsin(sine))
    if "latitudeOfSouthernPoleInDegrees" in kind.keys:
        pole = [kind.keys[f"{what}OfSouthernPoleInDegrees"] for what in ("latitude", "longitude")]
        frame = f"+proj=ob_tran +o_proj=longlat +o_lat_p={-pole[0]} +lon_0={pole[1]} +R=1"
        to_earth = pyproj.Transformer.from_crs(frame, "+proj=longlat +R=1")
        longitudes, latitudes = to_earth.transform(longitudes, latitudes)
    return np.array([latitudes, longitudes])


def placed(kind: Kind, edition: int) -> Points:
    """Where the points of a kind are, in the order in which it scans."""
    if kind.proj:
        return by_proj(kind).reshape(2, -1)
    if "stretchingFactor" in kind.keys or kind.templates[1] == 41:
        return by_manual(kind, in_frame(kind, edition))
    points = by_eccodes(encode(kind, edition))
    # It gives a satellite's picture from the north.
    return points.reshape(2, ROWS, -1)[:, ::-1].reshape(2, -1) if "Nr" in kind.keys else points


def order(mode: int) -> NDArray[np.int64]:
    """For each value in a scanning mode, its index when scanning east, then north."""
    indices = np.arange(ROWS * COLUMNS).reshape(ROWS, COLUMNS)
    indices = indices[:: 1 if mode & NORTHWARD else -1, :: -1 if mode & WESTWARD else 1]
    indices = (indices.T if mode & BY_COLUMNS else indices).copy()
    if mode & ALTERNATING:
        indices[1::2] = indices[1::2, ::-1]
    return indices.ravel()


def rescanned(kind: Kind, edition: int, mode: int) -> Kind:
    """The same points, from another corner."""
    keys, ends = kind.keys, order(mode & ~ALTERNATING)[[0, -1]]
    rows, columns = (part.tolist() for part in np.divmod(ends, COLUMNS))
    if "Nr" in keys:
        column, row = keys["XpInGridLengths"] - columns[0], keys["YpInGridLengths"] - rows[0]
        changes = {"XpInGridLengths": abs(column), "YpInGridLengths": abs(row)}
    elif "X1" in keys:
        changes = {f"X{n + 1}": keys["X1"] + keys["Di"] * columns[n] for n in (0, 1)}
        changes |= {f"Y{n + 1}": keys["Y1"] + keys["Dj"] * rows[n] for n in (0, 1)}
    else:
        is_angular = "iDirectionIncrementInDegrees" in keys
        points = (in_frame if is_angular else placed)(kind, edition)[:, ends].T
        corners = [(float(latitude), float(longitude % 360)) for latitude, longitude in points]
        changes = first(*corners[0])
        if is_angular or "DiInMetres" in keys:
            changes |= last(*corners[1])
    return replace(kind, keys=keys | changes | {"scanningMode": mode})


def samples() -> Iterator[tuple[str, bytes, Points]]:
    for kind in KINDS:
        for edition in editions(kind):
            points = placed(kind, edition)
            for mode in range(0, 256, BY_COLUMNS if edition == 1 else ALTERNATING):
                message = encode(rescanned(kind, edition, mode), edition)
                yield f"{kind.name} {edition} {mode}", message, points[:, order(mode)]
    for kind in RAGGED:
        for edition in editions(kind):
            yield f"{kind.name} {edition} 0", encode(kind, edition), placed(kind, edition)


def generate(root: Path) -> None:
    """Writes the messages, and for each its name, its number of points, and some of them."""
    folder, messages, lines = root / "tests/data/grids", [], []
    for name, message, points in samples():
        count = points.shape[1]
        wanted = PROBES if count == ROWS * COLUMNS else 5 * PROBES
        probes = np.unique(np.linspace(0, count - 1, wanted).round().astype(int))
        places = (f"{at} {points[0, at]:.5f} {points[1, at] % 360:.5f}" for at in probes)
        messages.append(message)
        lines.append("\t".join([name, str(count), *places]) + "\n")
    folder.mkdir(exist_ok=True)
    (folder / "kinds.grib").write_bytes(b"".join(messages))
    (folder / "kinds.tsv").write_text("".join(lines))
