"""Fields in every packing, with the values that ecCodes reads from them.

ecCodes encodes most of them. The forms that it can only read are packed here, bit by bit.
"""

import itertools
import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import eccodes
import numpy as np
import numpy.typing as npt

from . import encode, packings_by_hand

Values = npt.NDArray[np.float64]
Sample = tuple[str, bytes]

ABSENT = 1e36
# A name, the editions that have the packing, and the keys that choose it.
PACKINGS: list[tuple[str, tuple[int, ...], encode.Keys]] = [
    ("simple", (1, 2), {"packingType": "grid_simple"}),
    ("decimal", (1, 2), {"packingType": "grid_simple", "decimalScaleFactor": 2}),
    ("logarithmic", (2,), {"packingType": "grid_simple_log_preprocessing"}),
    ("complex", (2,), {"packingType": "grid_complex"}),
    *(
        (
            f"differenced-{order}",
            (2,),
            {
                "packingType": "grid_complex_spatial_differencing",
                "orderOfSpatialDifferencing": order,
            },
        )
        for order in (1, 2)
    ),
    ("jpeg", (2,), {"packingType": "grid_jpeg"}),
    ("png", (2,), {"packingType": "grid_png"}),
    ("ccsds", (2,), {"packingType": "grid_ccsds"}),
    ("ccsds-8", (2,), {"packingType": "grid_ccsds", "ccsdsBlockSize": 8, "ccsdsRsi": 5}),
    ("ccsds-64", (2,), {"packingType": "grid_ccsds", "ccsdsBlockSize": 64, "ccsdsRsi": 70}),
    ("ccsds-unpredicted", (2,), {"packingType": "grid_ccsds", "ccsdsFlags": 6}),
    ("ccsds-restricted", (2,), {"packingType": "grid_ccsds", "ccsdsFlags": 30}),
    ("second-order", (1, 2), {"packingType": "grid_second_order"}),
    ("second-order-straight", (1, 2), {"packingType": "grid_second_order_no_boustrophedonic"}),
    ("second-order-turned", (1,), {"packingType": "grid_second_order_boustrophedonic"}),
    ("second-order-turned-2", (2,), {"packingType": "grid_second_order", "secondOrderFlags": 128}),
    *(
        (f"second-order-{form}", (1,), {"packingType": f"grid_second_order_{form}"})
        for form in ("no_SPD", "SPD1", "SPD3")
    ),
    ("ieee-32", (1, 2), {"packingType": "grid_ieee", "precision": 1}),
    ("ieee-64", (1, 2), {"packingType": "grid_ieee", "precision": 2}),
]
# Beyond these widths ecCodes fails, or cannot read what it wrote.
WIDEST = {"jpeg": 24, "ccsds-restricted": 4, "complex": 23, "differenced": 23, "second-order": 25}


def weather(kind: str, columns: int, rows: int) -> Values:
    """A smooth field with some noise, showers with dry land between them, or a constant."""
    y, x = np.mgrid[0:rows, 0:columns]
    noise = np.random.default_rng(columns).normal(size=x.shape)
    waves = np.sin(x / 7 + y / 11) * np.cos(y / 5)
    kinds = {
        "smooth": 280 + 25 * waves + 0.3 * noise,
        "showers": np.clip(20 * waves - 8 + noise, 0, 9),
        "constant": np.full(x.shape, 273.25),
    }
    return np.asarray(kinds[kind], dtype=np.float64).ravel()


def with_gaps(values: Values) -> Values:
    index = np.arange(values.size)
    return np.where((index % 7 == 0) | (index // 45 % 5 == 3), ABSENT, values)


def encoded(edition: int, keys: encode.Keys, bits: int, values: Values, columns: int) -> bytes:
    handle = eccodes.codes_new_from_message(encode.field(edition, {}))
    grid = {"Ni": columns, "Nj": values.size // columns, "missingValue": ABSENT}
    for key, value in (grid | {"bitmapPresent": int(ABSENT in values)}).items():
        eccodes.codes_set(handle, key, value)
    # A packing can only be chosen for a field that has values, and is not constant.
    eccodes.codes_set_values(handle, np.arange(values.size, dtype=np.float64))
    for key, value in keys.items():
        eccodes.codes_set(handle, key, value)
    if "precision" not in keys:
        eccodes.codes_set(handle, "bitsPerValue", bits)
    eccodes.codes_set_values(handle, values)
    message: bytes = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return message


def by_eccodes(widths: Sequence[int], columns: int, rows: int) -> Iterator[Sample]:
    """Each packing at each width, smooth and showery, with and without missing points."""
    for name, editions, keys in PACKINGS:
        widest = min((most for start, most in WIDEST.items() if name.startswith(start)), default=32)
        fitting = [32] if "precision" in keys else sorted({min(bits, widest) for bits in widths})
        cases = [*itertools.product(("smooth", "showers"), fitting)]
        # ecCodes fails to write a constant as PNG.
        cases += [("constant", fitting[0])] * (name != "png")
        for edition, (kind, bits), has_gaps in itertools.product(editions, cases, (False, True)):
            values = weather(kind, columns, rows)
            values = with_gaps(values) if has_gaps else values
            try:
                message = encoded(edition, keys, bits, values, columns)
            except eccodes.DecodingError:
                # ecCodes has no room for a PNG image that is larger than its plain integers.
                if name == "png":
                    continue
                raise
            yield f"{name} grib{edition} {kind} {bits}{' gaps' * has_gaps}", message


def by_hand(columns: int, rows: int) -> Iterator[Sample]:
    integers = np.round(weather("showers", columns, rows) * 20).astype(int)
    for has_gaps in (False, True):
        values = with_gaps(integers.astype(float)) if has_gaps else integers.astype(float)
        plain = [encoded(edition, {}, 8, values, columns) for edition in (1, 2)]
        lines = [line[line != ABSENT].astype(int).tolist() for line in values.reshape(rows, -1)]
        for name, message in packings_by_hand.fields(plain[0], plain[1], lines):
            yield name + " gaps" * has_gaps, message


def reading(message: bytes) -> dict[str, Any]:
    """What ecCodes reads. `ordered` is a mean whose weights tell the order of the values."""
    handle = eccodes.codes_new_from_message(message)
    eccodes.codes_set(handle, "missingValue", ABSENT)
    values = eccodes.codes_get_values(handle)
    eccodes.codes_release(handle)
    is_present = values != ABSENT
    present = values[is_present]
    numbers = {
        "min": present.min(),
        "max": present.max(),
        "mean": present.mean(),
        "std_dev": present.std(),
        "ordered": (present * (np.arange(values.size) % 11)[is_present]).mean(),
    }
    rounded = {name: float(f"{number:.12g}") for name, number in numbers.items()}
    return rounded | {"missing": int(values.size - present.size)}


def write(samples: Iterable[Sample], path: Path) -> list[dict[str, Any]]:
    """Writes the messages as one file, and returns their readings."""
    named = list(samples)
    path.write_bytes(b"".join(message for _, message in named))
    return [{"sample": name} | reading(message) for name, message in named]


def generate(root: Path) -> None:
    folder = root / "tests/data/values"
    folder.mkdir(exist_ok=True)
    small = [
        sample
        for index, sample in enumerate(by_eccodes([3, 12, 31], 19, 14))
        # A third of them, which still has every packing with and without gaps.
        if index % 3 == 0
    ]
    readings = write([*small, *by_hand(19, 14)], folder / "packings.grib")
    lines = (json.dumps(one, separators=(",", ":")) + "\n" for one in readings)
    (folder / "packings.jsonl").write_text("".join(lines))
    # One field in each way of compressing, large enough to lose a block from.
    chosen = ("simple", "complex", "differenced-2", "jpeg", "png", "ccsds", "second-order")
    for name, editions, keys in PACKINGS:
        if name in chosen:
            message = encoded(editions[0], keys, 16, weather("smooth", 72, 46), 72)
            (folder / f"{name}.grib").write_bytes(message)
