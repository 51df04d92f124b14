"""What ecCodes reads from a file, under gribnote's column names."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import eccodes

NUMBERS = {
    "centre": "centre",
    "subcentre": "subCentre",
    "param_id": "paramId",
    "points": "numberOfDataPoints",
    "bits": "bitsPerValue",
}
GRIB2_NUMBERS = {
    "pdt": "productDefinitionTemplateNumber",
    "level_type": "typeOfFirstFixedSurface",
    "member": "perturbationNumber",
}
WORDS = {
    "short_name": "shortName",
    "type_of_level": "typeOfLevel",
    "grid": "gridType",
    "packing": "packingType",
}


def reading(handle: Any) -> dict[str, Any]:
    """Null stands for a key that the message lacks, or that ecCodes calls unknown."""

    def get(key: str, kind: type) -> Any:
        if not eccodes.codes_is_defined(handle, key):
            return None
        value = eccodes.codes_get(handle, key, kind)
        return None if value in ("unknown", "~") or (key, value) == ("paramId", 0) else value

    is_grib2 = get("edition", int) == 2
    numbers = NUMBERS | (GRIB2_NUMBERS if is_grib2 else {"level_type": "indicatorOfTypeOfLevel"})
    record = {column: get(key, int) for column, key in numbers.items()}
    record |= {column: get(key, str) for column, key in WORDS.items()}
    if record["packing"] == "grid_ieee" or "second_order" in record["packing"]:
        del record["bits"]  # ecCodes works these out; gribnote gives what the header says.
    if is_grib2 and record["level_type"] == 100:
        scale = get("scaleFactorOfFirstFixedSurface", int)
        record["value1"] = get("scaledValueOfFirstFixedSurface", int) * 10**-scale
    if not is_grib2 or get("hoursAfterDataCutoff", int) is not None:
        eccodes.codes_set(handle, "stepUnits", "s")
        steps = {"step_start": get("startStep", int), "step_end": get("endStep", int)}
        record |= {column: step for column, step in steps.items() if step is not None}
        # ecCodes calls the statistic of template 1101 an instant; the WMO does not.
        if record.get("pdt") != 1101:
            record["step_type"] = get("stepType", str)
    return record


def of_file(path: Path) -> Iterator[dict[str, Any]]:
    with path.open("rb") as file:
        eccodes.codes_grib_multi_support_on()
        while handle := eccodes.codes_grib_new_from_file(file):
            yield reading(handle)
            eccodes.codes_release(handle)
        eccodes.codes_grib_multi_support_reset_file(file)
