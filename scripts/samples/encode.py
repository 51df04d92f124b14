"""Has ecCodes encode a small GRIB field."""

from typing import Any

import eccodes
import numpy as np

Keys = dict[str, Any]

COLUMNS, ROWS = 12, 7
GRID: Keys = {
    "Ni": COLUMNS,
    "Nj": ROWS,
    "latitudeOfFirstGridPointInDegrees": 90,
    "latitudeOfLastGridPointInDegrees": -90,
    "longitudeOfFirstGridPointInDegrees": 0,
    "longitudeOfLastGridPointInDegrees": 330,
    "iDirectionIncrementInDegrees": 30,
    "jDirectionIncrementInDegrees": 30,
}
MISSING = 9999.0


def field(edition: int, keys: Keys, mean: float = 280, masked: bool = False) -> bytes:
    """One message of 15 January 2026, 06 UTC. Keys are set in order; `None` sets one missing."""
    handle = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
    start: Keys = {"deleteLocalDefinition": 1, "dataDate": 20260115, "dataTime": 600, **GRID}
    eccodes.codes_set_key_vals(handle, start | {"bitsPerValue": 12})
    values = mean * (1 + 0.03 * np.sin(np.arange(COLUMNS * ROWS) / 5))
    if masked:
        eccodes.codes_set(handle, "bitmapPresent", 1)
        values[::3] = MISSING
    eccodes.codes_set_values(handle, values)
    for key, value in keys.items():
        if value is None:
            eccodes.codes_set_missing(handle, key)
        else:
            eccodes.codes_set(handle, key, value)
    message: bytes = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return message


def surface(kind: int, value: int | None = None, scale: int = 0, which: str = "First") -> Keys:
    return {
        f"typeOf{which}FixedSurface": kind,
        f"scaleFactorOf{which}FixedSurface": None if value is None else scale,
        f"scaledValueOf{which}FixedSurface": value,
    }


def parameter(discipline: int, category: int, number: int) -> Keys:
    return {"discipline": discipline, "parameterCategory": category, "parameterNumber": number}


def sections(message: bytes) -> dict[int, bytes]:
    found, at = {}, 16
    while at < len(message) - 4:
        length = int.from_bytes(message[at : at + 4])
        found[message[at + 4]] = message[at : at + length]
        at += length
    return found


def joined(first: bytes, *others: tuple[int, bytes]) -> bytes:
    """One GRIB2 message of several fields, each repeating the sections from its number on.

    A bitmap that an earlier field has is replaced by a pointer to it, as NCEP does.
    """
    body = first[16:-4]
    for start, message in others:
        parts = sections(message)
        if len(parts[6]) > 6 and parts[6] == sections(first)[6]:
            parts[6] = bytes([0, 0, 0, 6, 6, 254])
        body += b"".join(part for number, part in parts.items() if number >= start)
    return first[:8] + (len(body) + 20).to_bytes(8) + body + b"7777"
