"""GRIB messages for the tests: every product template, every time range, and many grids."""

import re

import eccodes
from tablegen import definitions

from .deliveries import TMP
from .encode import Keys, field, surface

# Counts that move the later octets of a template, set where a template has them.
COUNTS: Keys = {
    "numberOfPartitions": 3,
    "numberOfDistributionFunctionParameters": 2,
    "numberOfUsedTileAttributesForTileAttributeCombination": 2,
    "numberOfCategories": 2,
    "NB": 2,
    "numberOfAdditionalParametersForReferencePeriod": 2,
    "numberOfReferencePeriodTimeRanges": 1,
    "numberOfSpatialVicinityValues": 2,
    "numberOfAdditionalArgumentsForVerification": 1,
    "numberOfVerificationPeriodTimeRanges": 1,
    "numberOfForecastsUsedInLocalTime": 1,
}
VALUES: Keys = {
    **surface(100, 925, -2),
    "perturbationNumber": 7,
    "indicatorOfUnitForForecastTime": 1,
    "forecastTime": 6,
    "typeOfStatisticalProcessing": 2,
    "indicatorOfUnitForTimeRange": 1,
    "lengthOfTimeRange": 3,
    "yearOfEndOfOverallTimeInterval": 2026,
    "monthOfEndOfOverallTimeInterval": 1,
    "dayOfEndOfOverallTimeInterval": 15,
    "hourOfEndOfOverallTimeInterval": 15,
}


def template(number: int) -> bytes:
    """A field without values, to keep the file small."""
    base = field(2, {"centre": 7, "tablesVersion": 35, **TMP}, mean=0)
    handle = eccodes.codes_new_from_message(base)
    eccodes.codes_set(handle, "productDefinitionTemplateNumber", number)
    for key, value in (COUNTS | VALUES).items():
        if eccodes.codes_is_defined(handle, key):
            eccodes.codes_set(handle, key, value)
    message: bytes = eccodes.codes_get_message(handle)
    return message


def templates() -> bytes:
    found = definitions.matching(r"grib2/templates/template\.4\.(\d+)\.def")
    # ecCodes' own template for tests holds nothing.
    real = [match for match in found if not re.search("_test", definitions.read(match[0]))]
    return b"".join(template(number) for number in sorted(int(match[1]) for match in real))


def grids() -> bytes:
    """ecCodes' own samples, which have the grids and packings that deliveries above lack."""
    names = ["reduced_gg_pl_32", "regular_gg_ml", "polar_stereographic_sfc", "rotated_ll_sfc"]
    names += ["sh_pl", "reduced_rotated_gg_pl_32", "rotated_gg_pl"]
    handles = [
        eccodes.codes_grib_new_from_samples(f"{name}_grib{edition}")
        for name in names
        for edition in (1, 2)
    ]
    messages = [eccodes.codes_get_message(handle) for handle in handles]
    packings = ["grid_ieee", "grid_jpeg", "grid_complex", "grid_second_order"]
    messages += [field(2, {"packingType": packing}) for packing in packings]
    messages += [field(1, {"packingType": packing}) for packing in ("grid_ieee",)]
    return b"".join([*messages, field(1, {}, masked=True)])


def files() -> dict[str, bytes]:
    return {"templates.grib2": templates(), "grids.grib": grids()}
