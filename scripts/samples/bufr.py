"""Has ecCodes encode the BUFR samples in testdata/ and the fixtures in tests/data/bufr/.

The stations are real; the weather is made up.
"""

from collections.abc import Sequence
from pathlib import Path

import eccodes

from . import bufr_faults
from .bufr_encode import Keys, Value, encode

DATE = {"year": 2026, "month": 1, "day": 15}
PLACE = [5001, 6001]


def ranked(key: str, values: Sequence[Value]) -> dict[str, Value]:
    """Values for the first occurrences of a key."""
    return {f"#{rank}#{key}": value for rank, value in enumerate(values, start=1)}


def compressed(subsets: int) -> dict[str, Value]:
    return {"numberOfSubsets": subsets, "compressedData": 1}


def synop(hour: int) -> bytes:
    """A compressed bulletin of three land stations."""
    sensor = "heightOfSensorAboveLocalGroundOrDeckOfMarinePlatform"
    values: dict[str, Value] = {
        "blockNumber": 16,
        "stationNumber": [80, 144, 242],
        "stationOrSiteName": ["MILANO LINATE", "SAN PIETRO CAPOFIUME", "ROMA FIUMICINO"],
        **DATE,
        "hour": hour,
        "minute": 0,
        "latitude": [45.4494, 44.6536, 41.7997],
        "longitude": [9.2783, 11.6225, 12.2372],
        "heightOfStationGroundAboveMeanSeaLevel": [103.0, 10.0, 2.0],
        "heightOfBarometerAboveMeanSeaLevel": [104.0, 11.5, 3.0],
        "nonCoordinatePressure": [100830.0, 101950.0, 101790.0],
        "pressureReducedToMeanSeaLevel": [102140.0, 102090.0, 101830.0],
        f"#1#{sensor}": 2.0,
        "airTemperature": [kelvin + hour / 3 for kelvin in (272.15, 273.05, 279.45)],
        "dewpointTemperature": [271.35, 272.65, 277.15],
        "cloudCoverTotal": [88, 100, 25],
        **ranked("verticalSignificanceSurfaceObservations", [7, 1]),
        **ranked("cloudAmount", [[7, 8, 2], [7, 8, 2]]),
        **ranked("heightOfBaseOfCloud", [[300.0, 90.0, 900.0], [300.0, 90.0, 900.0]]),
        **ranked("cloudType", [[36, 36, 31], 20, 10, [7, 7, 8]]),
        "presentWeather": [10, 45, 2],
        f"#7#{sensor}": 10.0,
        "windDirection": [270, 310, 40],
        "windSpeed": [1.0, 1.5, 4.1],
    }
    shape: Keys = {"typicalHour": hour, "inputDelayedDescriptorReplicationFactor": [1, 0]}
    origin = {"bufrHeaderCentre": 80, "internationalDataSubCategory": 2}
    return encode(0, [307080], values, {**compressed(3), **shape, **origin})


def temp() -> bytes:
    """A radiosonde's standard levels."""
    pressures = [100000.0, 92500.0, 85000.0, 70000.0, 50000.0, 30000.0, 20000.0, 10000.0]
    values: dict[str, Value] = {
        "blockNumber": 16,
        "stationNumber": 144,
        "radiosondeType": 141,
        **DATE,
        "hour": 11,
        "minute": 2,
        "second": 30,
        "latitude": 44.6536,
        "longitude": 11.6225,
        "height": 12,
        "pressure": pressures,
        "nonCoordinateGeopotentialHeight": [168, 797, 1478, 3011, 5540, 9050, 11620, 16010],
        "airTemperature": [277.2, 275.8, 272.4, 264.0, 247.6, 222.3, 215.1, 213.9],
        "windDirection": [290, 275, 260, 255, 250, 255, 265, 270],
        "windSpeed": [2.1, 5.0, 8.2, 12.4, 21.0, 38.5, 31.2, 18.0],
    }
    header: dict[str, Value] = {
        "bufrHeaderCentre": 80,
        "internationalDataSubCategory": 4,
        "typicalHour": 12,
        "inputExtendedDelayedDescriptorReplicationFactor": [len(pressures)],
        "inputDelayedDescriptorReplicationFactor": [0],
    }
    return encode(2, [309052], values, header)


def aircraft() -> bytes:
    """Three reports of one climb, as plain subsets."""
    values: dict[str, Value] = {
        **ranked("aircraftFlightNumber", ["EU0123"] * 3),
        **{key: [value] * 3 for key, value in DATE.items()},
        "hour": [6, 6, 6],
        "minute": [0, 7, 19],
        "latitude": [45.63, 46.02, 46.91],
        "longitude": [8.72, 8.31, 7.05],
        "height": [610.0, 5180.0, 10360.0],
        "airTemperature": [274.2, 249.0, 217.5],
        "windDirection": [300, 255, 260],
        "windSpeed": [3.1, 19.5, 41.2],
    }
    return encode(4, [311001], values, {"numberOfSubsets": 3, "bufrHeaderCentre": 74})


def satellite() -> bytes:
    """One scan line of a microwave sounder, with three channels."""
    spots = range(30)
    brightness = [[round(base + spot * 0.11, 2) for spot in spots] for base in (238, 231, 222)]
    values: dict[str, Value] = {
        "satelliteIdentifier": 5,
        **DATE,
        "hour": 6,
        "minute": 0,
        "second": [spot // 5 for spot in spots],
        "latitude": [round(41 + spot * 0.12, 2) for spot in spots],
        "longitude": [round(-2 + spot * 0.8, 2) for spot in spots],
        **ranked("channelNumber", [5, 6, 7]),
        **ranked("brightnessTemperature", brightness),
    }
    descriptors = [1007, 301011, 301013, 301021, 102003, 5042, 12163]
    return encode(3, descriptors, values, {**compressed(len(spots)), "bufrHeaderCentre": 254})


def marine() -> bytes:
    """A ship's report with two swell systems, then a buoy's temperature profile."""
    when = {**DATE, "hour": 6, "minute": 0}
    report: dict[str, Value] = {
        "shipOrMobileLandStationIdentifier": "SHIP01",
        **when,
        "latitude": 39.5,
        "longitude": -12.3,
        "pressureReducedToMeanSeaLevel": 101870.0,
        "airTemperatureAt2M": 287.4,
        "windSpeedAt10M": 9.0,
        "heightOfSwellWaves": [2.5, 1.0],
    }
    profile: dict[str, Value] = {
        "regionNumber": 6,
        "wmoRegionSubArea": 2,
        "buoyOrPlatformIdentifier": 81,
        **when,
        "latitude": 51.0,
        "longitude": -13.3,
        "depthBelowWaterSurface": [0.5, 20.0],
        "oceanographicWaterTemperature": [284.65, 284.4],
    }
    at = [301011, 301012, 301023]
    return encode(1, [1011, *at, 10051, 12004, 11012, 302024], report) + encode(
        31, [301002, *at, 102002, 7062, 22043], profile
    )


def with_operator(descriptors: Sequence[int], values: Keys, shape: Keys | None = None) -> bytes:
    """A plain and a compressed message whose place comes last, so that any slip moves it."""
    place = {"longitude": 11.25}
    rank = sum(descriptor == 5001 for descriptor in descriptors) + 1
    latitude = f"#{rank}#latitude"
    descriptors = [*descriptors, *PLACE]
    plain = encode(0, descriptors, {**values, **place, latitude: 44.5}, shape)
    both = {**(shape or {}), **compressed(2)}
    return plain + encode(0, descriptors, {**values, **place, latitude: [44.5, 45.5]}, both)


def operator_fixtures() -> dict[str, bytes]:
    # Three elements of different widths, of which the bitmap picks the first and the last.
    elements = [10004, 13003, 12101]
    bitmap = [101003, 31031]
    # ecCodes encodes the bitmaps of 224, 225 and 232 only if 236000 defines them.
    kept = [236000, *bitmap]
    weather = {"#1#nonCoordinatePressure": 99000.0, "#1#airTemperature": 280.0}
    picks = {"inputDataPresentIndicator": [0, 1, 0]}
    quality = [222000, *kept, 101002, 33007]
    return {
        "201-202": with_operator(
            [201132, 202130, 5001, 20003, 202000, 201000], {"#1#latitude": -0.1234567}
        ),
        "203": with_operator(
            [203014, 7031, 203255, 7031, 10004, 203000, 7031, 10051],
            {
                **ranked("heightOfBarometerAboveMeanSeaLevel", [-430.5, 12.0]),
                "nonCoordinatePressure": 106000.0,
                "pressureReducedToMeanSeaLevel": 101000.0,
            },
            {"inputOverriddenReferenceValues": [-5000]},
        ),
        "204": with_operator([204007, 31021, *elements, 204000], weather),
        "205": with_operator([205005], {"text": "HELLO"}),
        # ecCodes reports that it does not know this element, which is the point.
        "206": with_operator([206011, 63250], {}),
        "207": with_operator([207002, 5001, 207000], {"#1#latitude": -89.1234567}),
        "208": with_operator(
            [208012, 1011, 208000], {"shipOrMobileLandStationIdentifier": "TWELVE CHARS"}
        ),
        "222": with_operator([*elements, 222000, *bitmap, 101002, 33007], weather, picks),
        "223": with_operator([*elements, 223000, *bitmap, 101002, 223255], weather, picks),
        "224": with_operator([*elements, 224000, *kept, 8023, 101002, 224255], weather, picks),
        "225": with_operator([*elements, 225000, *kept, 8024, 101002, 225255], weather, picks),
        "232": with_operator([*elements, 232000, *kept, 101002, 232255], weather, picks),
        "235": with_operator([*elements, *quality, 235000], weather, picks),
        "236-237": with_operator(
            [*elements, *quality, 224000, 237000, 8023, 101002, 224255, 237255], weather, picks
        ),
    }


def other_fixtures() -> dict[str, bytes]:
    wigos: dict[str, Value] = {
        "wigosIdentifierSeries": 0,
        "wigosIssuerOfIdentifier": 20000,
        "wigosIssueNumber": 0,
        "wigosLocalIdentifierCharacter": "06610",
    }
    key: dict[str, Value] = {
        "rdbType": 1,
        "oldSubtype": 11,
        "localYear": 1949,
        "localMonth": 1,
        "localDay": 15,
        "localHour": 5,
        "localMinute": 58,
        "localSecond": 7,
        "localLatitude": -33.5,
        "localLongitude": 151.25,
        "ident": "SHIP01",
        "typicalYearOfCentury": 49,
    }
    radiation = [
        encode(0, [14028, *PLACE], {"latitude": 44.5}, {"masterTablesVersionNumber": version})
        for version in (13, 14)
    ]
    pilot = {"nonCoordinateGeopotential": [2940.0, 5880.0], "windSpeed": [4.0, 9.0]}
    local = {"localTablesVersionNumber": 1, "masterTablesVersionNumber": 13}
    return {
        "nested-replication": with_operator(
            [105000, 31001, 7061, 102000, 31002, 101002, 12030],
            ranked("depthBelowLandSurface", [0.1, 0.5]) | ranked("soilTemperature", [280.0] * 6),
            {
                "inputDelayedDescriptorReplicationFactor": [2],
                "inputExtendedDelayedDescriptorReplicationFactor": [1, 2],
            },
        ),
        "bulletin-plain": plain_bulletin(),
        "bulletin-sounder": sounder_bulletin(),
        "bulletin-quality": quality_bulletin(),
        "wigos": encode(0, [301150], wigos),
        "ecmwf-local": encode(1, [10197, *PLACE], {"latitude": -33.5}, local | key, "BUFR3_local"),
        "versions-13-14": b"".join(radiation),
        "pilot": encode(2, [103002, 7004, 10003, 11002], pilot),
    }


def plain_bulletin() -> bytes:
    """Three stations of different lengths, each with a bitmap, under ECMWF's key."""
    values: dict[str, Value] = {
        "blockNumber": [16] * 3,
        "stationNumber": [80, 144, 242],
        "latitude": [45.5, 44.5, 41.75],
        "longitude": [9.25, -11.25, 12.25],
        "soilTemperature": [280.0, 281.0, 282.0, 283.0],
        "airTemperature": [270.0, 271.0, 272.0],
        # ecCodes chains the confidences of all plain subsets to the first one's element.
        **{"#1#airTemperature" + "->percentConfidence" * n: 70 + n for n in (1, 2, 3)},
    }
    shape: dict[str, Value] = {
        "numberOfSubsets": 3,
        "rdbType": 1,
        "oldSubtype": 1,
        "inputDelayedDescriptorReplicationFactor": [1, 3, 0],
        "inputDataPresentIndicator": [1, 0] * 3,
    }
    descriptors = [301001, 101000, 31001, 12030, *PLACE, 12101, 222000, 101002, 31031, 33007]
    return encode(0, descriptors, values, shape, "BUFR3_local")


def sounder_bulletin() -> bytes:
    """More compressed reports than the short count in ECMWF's key can hold, some with gaps."""
    spots = range(300)
    kelvins = [eccodes.CODES_MISSING_DOUBLE if n % 7 in (1, 2) else 200 + n / 4 for n in spots]
    values: dict[str, Value] = {
        "satelliteIdentifier": 3,
        "satelliteSensorIndicator": 3,
        **DATE,
        "hour": 6,
        "minute": [n // 30 for n in spots],
        "latitude": [40 + n / 50 for n in spots],
        "longitude": [n % 30 - 10.0 for n in spots],
        "channelNumber": 5,
        "brightnessTemperature": kelvins,
    }
    shape = {**compressed(300), "rdbType": 2, "oldSubtype": 55, "satelliteID": 3}
    descriptors = [1007, 2048, 301011, 301012, *PLACE, 5042, 12163]
    return encode(3, descriptors, values, shape, "BUFR3_local_satellite")


def quality_bulletin() -> bytes:
    """Compressed reports that differ in texts, associated fields and values under a bitmap."""
    values: dict[str, Value] = {
        "aircraftFlightNumber": ["EU0001", "EU0002", "EU0002"],
        "airTemperature": [220.0, 221.5, 250.25],
        "airTemperature->associatedField": [0, 3, 1],
        "#1#windSpeed": [10.0, eccodes.CODES_MISSING_DOUBLE, 30.0],
        "#1#windSpeed->percentConfidence": [70, 80, 99],
        "#1#windSpeed->firstOrderStatisticalValue": [1.0, 2.0, 2.5],
    }
    elements = [1006, 204002, 31021, 12101, 204000, 11001, 11002]
    quality = [222000, 236000, 101002, 31031, 33007, 224000, 237000, 8023, 224255]
    shape = {**compressed(3), "inputDataPresentIndicator": [1, 0]}
    return encode(4, [*elements, *quality], values, shape)


def generate(root: Path) -> None:
    """Write the samples and fixtures under the project's root."""
    samples = {
        "synop": synop(6) + synop(12),
        "temp": temp(),
        "aircraft": aircraft(),
        "satellite": satellite(),
        "marine": marine(),
    }
    fixtures = {f"operator-{name}": data for name, data in operator_fixtures().items()}
    fixtures |= other_fixtures() | bufr_faults.fixtures()
    for folder, files in (("testdata", samples), ("tests/data/bufr", fixtures)):
        (root / folder).mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            (root / folder / f"{name}.bufr").write_bytes(data)
