"""Packs integers in the forms that ecCodes reads but does not write."""

import itertools
import struct
from collections.abc import Iterable, Iterator
from typing import TypeVar

from . import encode

# Stand for the primary and the secondary missing value among integers.
PRIMARY, SECONDARY = "primary", "secondary"
Member = int | str
T = TypeVar("T")


def packed(pairs: Iterable[tuple[int, int]]) -> bytes:
    """Numbers with their widths, end to end and padded to an octet."""
    bits = "".join(f"{number:0{width}b}" for number, width in pairs if width)
    bits += "0" * (-len(bits) % 8)
    return int(bits or "0", 2).to_bytes(len(bits) // 8)


def listed(numbers: Iterable[int], width: int) -> bytes:
    return packed((number, width) for number in numbers)


def cut(members: list[T], lengths: Iterable[int]) -> list[list[T]]:
    rest, groups = iter(members), []
    for length in itertools.cycle(lengths):
        if not (group := list(itertools.islice(rest, length))):
            break
        groups.append(group)
    return groups


def grib2(plain: bytes, template: int, description: bytes, data: bytes) -> bytes:
    """The message with another packing."""
    parts = encode.sections(plain)
    for number, body in ((5, parts[5][5:9] + template.to_bytes(2) + description), (7, data)):
        parts[number] = struct.pack(">IB", len(body) + 5, number) + body
    body = b"".join(parts.values())
    return plain[:8] + (len(body) + 20).to_bytes(8) + body + b"7777"


def complex_with_missing(plain: bytes, integers: list[int], order: int, kinds: int) -> bytes:
    """Templates 5.2 and 5.3, with missing values singly, in whole groups and at the start."""
    marks = [PRIMARY, SECONDARY][:kinds]
    is_missing = [index % 13 == 0 or 40 <= index < 75 for index in range(len(integers))]
    present = [integer for integer, gone in zip(integers, is_missing, strict=True) if not gone]
    steps = present
    for _ in range(order):
        steps = [after - before for before, after in itertools.pairwise(steps)]
    least = min(steps) if order else 0
    rest = iter([0] * order + [step - least for step in steps])
    members: list[Member] = [
        marks[index // 60 % kinds] if gone else next(rest) for index, gone in enumerate(is_missing)
    ]
    groups, references, widths, coded = cut(members, (3, 9, 5)), [], [], []
    for group in groups:
        numbers = [member for member in group if isinstance(member, int)]
        low = min(numbers, default=0)
        width = 0 if len(set(group)) == 1 else (max(numbers, default=0) - low + kinds).bit_length()
        references.append(low if numbers or width else 1023 - marks.index(str(group[0])))
        widths.append(width)
        for member in group:
            is_number = isinstance(member, int)
            code = int(member) - low if is_number else 2**width - 1 - marks.index(str(member))
            coded.append((code, width))
    lengths = [(len(group) - 3) // 2 for group in groups[:-1]] + [0]
    description = struct.pack(">fHHBBBBff", -5, 0x8001, 1, 10, 0, 1, kinds, 9999, 9998)
    description += struct.pack(">IBBIBIB", len(groups), 0, 4, 3, 2, len(groups[-1]), 2)
    data = listed(references, 10) + listed(widths, 4) + listed(lengths, 2) + packed(coded)
    if order:
        description += bytes([order, 2])
        data = listed([*present[:order], abs(least) | (least < 0) << 15], 16) + data
    return grib2(plain, 3 if order else 2, description, data)


def run_length(plain: bytes, integers: list[int], bits: int) -> bytes:
    """Template 5.200, with level 0 missing."""
    top, coded = 9, []
    for level, run in itertools.groupby(integer // 21 + 1 for integer in integers):
        coded.append(0 if level == 5 else level)
        more = len(list(run)) - 1
        while more:
            more, digit = divmod(more, 2**bits - 1 - top)
            coded.append(top + 1 + digit)
    # ecCodes would take padding for a level, so a digit that adds nothing fills the last octet.
    coded += [top + 1] * (len(coded) * bits % 8 // bits)
    values = listed((level * level * 7 for level in range(1, 13)), 16)
    return grib2(plain, 200, struct.pack(">BHHB", bits, top, 12, 1) + values, listed(coded, bits))


def second_order(plain: bytes, groups: list[list[int]], flags: int) -> bytes:
    """The WMO's second-order packing in GRIB1. `flags` is octet 14."""
    widths = [(max(group, default=0) - min(group, default=0)).bit_length() for group in groups]
    widths = widths if flags & 0x10 else [max(widths)] * len(groups)
    lists = bytes(widths if flags & 0x10 else widths[:1])
    if flags & 0x20:
        lists += listed((index == 0 for group in groups for index in range(len(group))), 1)
    references = listed((min(group, default=0) for group in groups), 8)
    pairs = zip(groups, widths, strict=True)
    members = packed((member - min(group), width) for group, width in pairs for member in group)
    first, count = 22 + len(lists), sum(map(len, groups))
    body = struct.pack(">BHIBHB", 0x50, 0x8002, 0x4264_0000, 8, first, flags)
    body += struct.pack(">HHHB", first + len(references), len(groups), count, 0)
    body += lists + references + members
    body += bytes((len(body) + 3) % 2)
    end = 8
    for _ in range(1 + (plain[15] >> 6).bit_count()):
        end += int.from_bytes(plain[end : end + 3])
    rest = plain[7:end] + (len(body) + 3).to_bytes(3) + body + b"7777"
    return b"GRIB" + (len(rest) + 7).to_bytes(3) + rest


def fields(plain1: bytes, plain2: bytes, rows: list[list[int]]) -> Iterator[tuple[str, bytes]]:
    """The integers of `rows`, in messages of each edition that have the right grid and bitmap."""
    integers = [integer for row in rows for integer in row]
    for order, kinds in itertools.product((0, 1, 2), (1, 2)):
        message = complex_with_missing(plain2, integers, order, kinds)
        yield f"complex of order {order} with {kinds} missing", message
    for bits in (4, 8):
        yield f"run-length {bits}", run_length(plain2, integers, bits)
    groups = cut(integers, (4, 11, 1))
    yield "second-order by rows", second_order(plain1, rows, 0x10)
    yield "second-order of one width", second_order(plain1, groups, 0x20)
    yield "second-order general", second_order(plain1, groups, 0x30)
    yield "second-order of one width, turned", second_order(plain1, groups, 0x24)
