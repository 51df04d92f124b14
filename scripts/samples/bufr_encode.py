"""Has ecCodes encode one BUFR message."""

from collections.abc import Mapping, Sequence

import eccodes

Value = int | float | str | Sequence[int] | Sequence[float] | Sequence[str]
Keys = Mapping[str, Value]


def encode(
    category: int,
    descriptors: Sequence[int],
    values: Keys,
    header: Keys | None = None,
    sample: str = "BUFR4",
) -> bytes:
    """One message. `header` also takes the `input...` keys that shape the data."""
    defaults: dict[str, Value] = {
        "masterTablesVersionNumber": 36,
        "localTablesVersionNumber": 0,
        "dataCategory": category,
        "dataSubCategory": 0,
        **({"typicalYear": 2026} if sample.startswith("BUFR4") else {"typicalYearOfCentury": 26}),
        "typicalMonth": 1,
        "typicalDay": 15,
        "typicalHour": 6,
        "typicalMinute": 0,
        "numberOfSubsets": 1,
        "compressedData": 0,
    }
    handle = eccodes.codes_bufr_new_from_samples(sample)
    try:
        shape = defaults | dict(header or {}) | {"unexpandedDescriptors": descriptors}
        for key, value in [*shape.items(), *values.items(), ("pack", 1)]:
            is_scalar = isinstance(value, int | float | str)
            (eccodes.codes_set if is_scalar else eccodes.codes_set_array)(handle, key, value)
        return bytes(eccodes.codes_get_message(handle))
    finally:
        eccodes.codes_release(handle)
