"""A field for each of ECMWF's local definitions that ecCodes can write, in both editions."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import eccodes
from tablegen import definitions

from .encode import Keys, field

# Each is set where the definition has it, so that a key read from another's octets shows.
DISTINCT = """
    perturbationNumber systemNumber methodNumber directionNumber frequencyNumber clusterNumber
    tubeNumber iterationNumber diagnosticNumber forecastOrSingularVectorNumber componentIndex
    channelNumber instrumentIdentifier satelliteIdentifier optimisationTime
    forecastLeadTime offsetToEndOf4DvarWindow fourierCoefficientIndex legNumber observationType
"""
OTHERS: Keys = {
    "numberOfForecastsInEnsemble": 51,
    "referenceDate": 20250612,
    "verifyingMonth": 202604,
    "forecastMonth": 3,
    "dataOrigin": 80,
    "experimentVersionNumber": "ab12",
}


def written(edition: int, number: int, labels: Keys) -> bytes | None:
    """None if ecCodes has no such definition, or cannot read back what it wrote."""
    start: Keys = {"deleteLocalDefinition": 0, "setLocalDefinition": 1}
    start |= {"localDefinitionNumber": number}
    distinct = {key: at for at, key in enumerate(DISTINCT.split(), 2)}
    try:
        handle = eccodes.codes_new_from_message(field(edition, start | labels))
        for key, value in (distinct | OTHERS).items():
            with contextlib.suppress(eccodes.CodesInternalError):
                eccodes.codes_set(handle, key, value)
        message: bytes = eccodes.codes_get_message(handle)
        again = eccodes.codes_new_from_message(message)
        is_whole = eccodes.codes_get(again, "localDefinitionNumber") == number
        eccodes.codes_get_values(again)
    except eccodes.CodesInternalError:
        return None
    eccodes.codes_release(handle)
    eccodes.codes_release(again)
    return message if is_whole else None


def each(labels: Keys) -> Iterator[tuple[int, int, bytes]]:
    """The edition, the definition's number and the message."""
    for edition in (1, 2):
        files = definitions.matching(rf"grib{edition}/local\.98\.(\d+)\.def")
        for number in sorted(int(file[1]) for file in files):
            if message := written(edition, number, labels):
                yield edition, number, message


def generate(root: Path) -> None:
    labels: Keys = {"marsClass": "od", "marsStream": "enfo", "marsType": "pf"}
    path = root / "tests/data/identity/local.grib"
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(b"".join(message for _, _, message in each(labels)))
