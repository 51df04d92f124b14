"""One small grid of each kind, in ecCodes' keys. Each scans east, then north."""

from dataclasses import dataclass

from .encode import Keys

COLUMNS, ROWS = 7, 6


@dataclass(frozen=True)
class Kind:
    name: str
    # GRIB1's data representation type, if it has one, and GRIB2's template.
    templates: tuple[int | None, int]
    keys: Keys
    # Says where the points are, for a map that ecCodes cannot place.
    proj: str | None = None


def first(latitude: float, longitude: float) -> Keys:
    return {
        "latitudeOfFirstGridPointInDegrees": latitude,
        "longitudeOfFirstGridPointInDegrees": longitude,
    }


def last(latitude: float, longitude: float) -> Keys:
    return {
        "latitudeOfLastGridPointInDegrees": latitude,
        "longitudeOfLastGridPointInDegrees": longitude,
    }


def steps(across: float, up: float | None = None) -> Keys:
    keys: Keys = {"ijDirectionIncrementGiven": 1, "iDirectionIncrementInDegrees": across}
    return keys if up is None else keys | {"jDirectionIncrementInDegrees": up}


def rotated(latitude: float, longitude: float) -> Keys:
    return {
        "latitudeOfSouthernPoleInDegrees": latitude,
        "longitudeOfSouthernPoleInDegrees": longitude,
    }


def lengths(across: float, up: float) -> Keys:
    return {"DxInMetres": across, "DyInMetres": up}


def cone(one: float, other: float, meridian: float) -> Keys:
    return {
        "Latin1InDegrees": one,
        "Latin2InDegrees": other,
        "LaDInDegrees": one,
        "LoVInDegrees": meridian,
        "projectionCentreFlag": 128 if one < 0 else 0,
    }


def polar(true_at: float, meridian: float) -> Keys:
    return {
        "LaDInDegrees": true_at,
        "orientationOfTheGridInDegrees": meridian,
        "projectionCentreFlag": 128 if true_at < 0 else 0,
    }


def azimuthal(latitude: float, longitude: float, metres: float) -> Keys:
    return {
        "standardParallelInDegrees": latitude,
        "centralLongitudeInDegrees": longitude,
        "xDirectionGridLengthInMillimetres": round(metres * 1000),
        "yDirectionGridLengthInMillimetres": round(metres * 1000),
    }


def satellite(longitude: float, diameter: int, column: int, row: int) -> Keys:
    """`column` and `row` are those of the point below it."""
    return {
        "latitudeOfSubSatellitePoint": 0,
        "longitudeOfSubSatellitePointInDegrees": longitude,
        "dx": diameter,
        "dy": diameter,
        "XpInGridLengths": column,
        "YpInGridLengths": row,
        "Nr": 6610710,
    }


WGS84: Keys = {"shapeOfTheEarth": 5}
EUROPE = first(35, 350) | last(60, 20) | steps(5, 5)
# Rows 3 to 8 of N8, from the south.
GAUSSIAN = {"N": 8} | first(5.452, 300) | last(59.951, 75) | steps(22.5)
STRETCHED: Keys = {
    "latitudeOfStretchingPoleInDegrees": 90,
    "longitudeOfStretchingPoleInDegrees": 0,
    "stretchingFactor": 2.5,
}
MERCATOR = {"LaDInDegrees": 20, "DiInMetres": 300_000, "DjInMetres": 250_000} | first(-5, 170)
LAMBERT = cone(33, 45, 263) | first(22, 240) | lengths(700_000, 500_000)
BRITAIN: Keys = {
    "shapeOfTheEarth": 9,
    "latitudeOfReferencePoint": 49_000_000,
    "longitudeOfReferencePoint": -2_000_000,
    "scaleFactorAtReferencePoint": 0.9996013,
    "XR": 40_000_000,
    "YR": -10_000_000,
    "Di": 18_000_000,
    "Dj": 28_000_000,
    "X1": -23_800_000,
    "Y1": -18_400_000,
}

KINDS = [
    Kind("latlon", (0, 0), EUROPE),
    Kind("latlon-pacific", (0, 0), first(-30, 150) | last(20, 210) | steps(10, 10)),
    Kind("rotated", (10, 1), first(-10, 345) | last(15, 15) | steps(5, 5) | rotated(-40, 10)),
    Kind(
        "rotated-pole", (10, 1), first(-25, 330) | last(25, 30) | steps(10, 10) | rotated(-6, 180)
    ),
    Kind("stretched", (20, 2), EUROPE | STRETCHED),
    Kind("stretched-rotated", (30, 3), EUROPE | rotated(-46.5, 182.5) | STRETCHED),
    Kind("gaussian", (4, 40), GAUSSIAN),
    Kind("gaussian-rotated", (14, 41), GAUSSIAN | rotated(-75, 20)),
    Kind("gaussian-stretched", (24, 42), GAUSSIAN | STRETCHED),
    Kind("gaussian-stretched-rotated", (34, 43), GAUSSIAN | rotated(-80, 182.5) | STRETCHED),
    Kind("mercator", (1, 10), MERCATOR),
    Kind("mercator-wgs84", (None, 10), MERCATOR | WGS84),
    Kind("polar", (5, 20), polar(60, 255) | first(30, 225) | lengths(600_000, 500_000)),
    Kind("polar-pole", (5, 20), polar(60, 10) | first(60, 325) | lengths(900_000, 900_000)),
    Kind(
        "polar-south",
        (5, 20),
        polar(-60, 280) | first(-36.899, 139.806) | lengths(1_400_000, 1_700_000),
        "+proj=stere +lat_0=-90 +lat_ts=-60 +lon_0=280 +R=6367470",
    ),
    Kind(
        "polar-wgs84",
        (None, 20),
        polar(70, 315) | first(58, 305) | lengths(300_000, 400_000) | WGS84,
        "+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-45 +ellps=WGS84",
    ),
    Kind("lambert", (3, 30), LAMBERT),
    Kind("lambert-wgs84", (None, 30), LAMBERT | WGS84),
    Kind(
        "lambert-south", (3, 30), cone(-30, -60, 175) | first(-50, 160) | lengths(400_000, 400_000)
    ),
    Kind("albers", (8, 31), LAMBERT, "+proj=aea +lat_1=33 +lat_2=45 +lon_0=263 +R=6367470"),
    Kind("azimuthal", (None, 140), azimuthal(52, 10, 700_000) | first(32, 348)),
    Kind("azimuthal-wgs84", (None, 140), azimuthal(54.9, -2.5, 300_000) | first(45, 343) | WGS84),
    Kind(
        "transverse-mercator",
        (None, 12),
        BRITAIN,
        "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996013 +x_0=400000 +y_0=-100000 +ellps=airy",
    ),
    Kind("space-view", (90, 90), satellite(140.7, 12, 2, 1)),
]


def reduced(rows: list[int], corners: Keys) -> Keys:
    return {"Ni": None, "Nj": len(rows), "iDirectionIncrement": None, "pl": rows} | corners


OCTAHEDRAL = [20, 24, 28, 32, 32, 28, 24, 20]
O4 = {"N": 4} | reduced(OCTAHEDRAL, first(73.799, 0) | last(-73.799, 348.75))

# These have no rectangle of points. They scan from the north.
RAGGED = [
    Kind("octahedral", (4, 40), O4),
    Kind("octahedral-rotated", (14, 41), O4 | rotated(-40, 10)),
    Kind(
        "octahedral-part",
        (4, 40),
        {"N": 4} | reduced(OCTAHEDRAL[1:4], first(52.813, 320) | last(10.57, 50)),
    ),
    Kind(
        "reduced-latlon",
        (0, 0),
        reduced([0, 4, 9, 12, 9, 0, 0], first(90, 0) | last(-90, 330))
        | {"jDirectionIncrementInDegrees": 30},
    ),
    Kind(
        "thinned-octant",
        (0, 0),
        reduced([2, 5, 7, 9], first(90, 330) | last(0, 60)) | {"jDirectionIncrementInDegrees": 30},
    ),
    *(
        Kind(f"healpix-{side}-{order}", (None, 150), {"Nside": side, "orderingConvention": order})
        for side, order in [(1, "ring"), (3, "ring"), (1, "nested"), (8, "nested")]
    ),
]
