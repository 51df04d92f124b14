"""Has ecCodes encode station reports that cannot be true, and odd ones that can."""

from collections.abc import Mapping

import eccodes

from .bufr_encode import Keys, Value, encode

MISSING = eccodes.CODES_MISSING_DOUBLE
NO_NUMBER = eccodes.CODES_MISSING_LONG

SOUND: dict[str, float] = {
    "blockNumber": 16,
    "year": 2026,
    "month": 1,
    "day": 15,
    "hour": 6,
    "minute": 0,
    "latitude": 44.5,
    "longitude": 11.25,
    "airTemperature": 280.0,
}


def bulletin(*changes: Mapping[str, float], header: Keys | None = None) -> bytes:
    """One report for each set of changes to a sound one, from stations 16001 on."""
    reports = [{**SOUND, "stationNumber": n, **change} for n, change in enumerate(changes, start=1)]
    values: dict[str, Value] = {key: [report[key] for report in reports] for key in reports[0]}
    shape = {"numberOfSubsets": len(reports), **(header or {})}
    return encode(0, [301001, 301011, 301012, 301021, 12101], values, shape)


def fixtures() -> dict[str, bytes]:
    """The files, by name."""
    origin = {"latitude": 0.0, "longitude": 0.0}
    nil = {"latitude": MISSING, "year": NO_NUMBER, "airTemperature": MISSING}
    return {
        "faulty-places": bulletin(
            {}, {"latitude": 123.4}, {"latitude": 90.5}, {"longitude": 400.0}
        ),
        "faulty-times": bulletin({"month": 2, "day": 30})
        + bulletin({"year": 638})
        + bulletin({}, {"year": 2025}),
        "faulty-gaps": bulletin({"longitude": MISSING})
        + bulletin({"hour": NO_NUMBER})
        + bulletin(origin),
        "two-blocks": bulletin({}, {"blockNumber": 10}),
        "unusual": bulletin({}, nil, {"latitude": -90.0, "longitude": 359.5}, {"hour": 24})
        + bulletin(*({"day": day} for day in range(1, 32)))
        + bulletin({"day": 1, "hour": 0}, header={"internationalDataSubCategory": 20})
        + bulletin({"blockNumber": 13, "stationNumber": 10, **origin}),
    }
