"""Writes BUFR's tables A, B and D, each entry once for the run of versions that share it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from . import definitions, tsv

# WMO's table A, which ecCodes does not carry.
CATEGORIES = {
    0: "Surface data - land",
    1: "Surface data - sea",
    2: "Vertical soundings (other than satellite)",
    3: "Vertical soundings (satellite)",
    4: "Single level upper-air data (other than satellite)",
    5: "Single level upper-air data (satellite)",
    6: "Radar data",
    7: "Synoptic features",
    8: "Physical/chemical constituents",
    9: "Dispersal and transport",
    10: "Radiological data",
    11: "BUFR tables, complete replacement or update",
    12: "Surface data (satellite)",
    13: "Forecasts",
    14: "Warnings",
    20: "Status information",
    21: "Radiances (satellite measured)",
    22: "Radar (satellite) but not altimeter and scatterometer",
    23: "Lidar (satellite)",
    24: "Scatterometry (satellite)",
    25: "Altimetry (satellite)",
    26: "Spectrometry (satellite)",
    27: "Gravity measurement (satellite)",
    28: "Precision orbit (satellite)",
    29: "Space environment (satellite)",
    30: "Calibration datasets (satellite)",
    31: "Oceanographic data",
    32: "Lidar (ground-based)",
    101: "Image data (satellite)",
    255: "Other category",
}


Entry = tuple[str, ...]
Table = dict[str, Entry]
# Each table's entries by version. A table is named MASTER/wmo or MASTER/CENTRE/SUBCENTRE, with
# /VERSION after that if it goes with one master version only.
Versions = dict[str, dict[int, Table]]


def elements(text: str) -> Table:
    """An element.table, as each descriptor's kind, scale, reference value, width and name."""
    rows = (line.split("|") for line in text.splitlines() if line[:1].isdigit())
    kinds = {"string": "text", "table": "code", "flag": "code"}
    return {row[0]: (kinds.get(row[2], "number"), *row[5:8], row[3]) for row in rows}


def sequences(text: str) -> Table:
    """A sequence.def, as each descriptor's members."""
    rows = re.findall(r'^"(\d{6})"\s*=\s*\[([^]]*)]', text, re.MULTILINE)
    return {
        descriptor: (" ".join(member.zfill(6) for member in re.findall(r"\d+", members)),)
        for descriptor, members in rows
    }


def read_versions(file: str, parse: Callable[[str], Table]) -> Versions:
    """Every master and local version of table B or table D."""
    tables: Versions = defaultdict(dict)
    for match in definitions.matching(rf"bufr/tables/(\d+)/wmo/(\d+)/{file}"):
        tables[f"{match[1]}/wmo"][int(match[2])] = parse(definitions.read(match[0]))
    for versions in tables.values():
        # A version that ecCodes lacks is served by the next one.
        for version in reversed(range(max(versions))):
            versions.setdefault(version, versions[version + 1])

    local = rf"bufr/tables/(\d+)/local/(?:(\d+)-)?(\d+)/(\d+)/(\d+)/{file}"
    for match in definitions.matching(local):
        master, only_with, local_version, centre, subcentre = match.groups()
        name, centres_own = (
            "/".join(filter(None, [master, centre, part, only_with])) for part in (subcentre, "0")
        )
        table = parse(definitions.read(match[0]))
        # Look-ups fall back on subcentre 0, whose path sorts first; copies of it are dropped.
        if table != tables[centres_own].get(int(local_version)):
            tables[name][int(local_version)] = table
    return tables


def runs(tables: Versions, significant: int) -> Iterator[Sequence[object]]:
    """One row for each run of versions in which an entry's first cells stay the same."""
    for name, versions in sorted(tables.items()):
        for descriptor in sorted({key for table in versions.values() for key in table}):
            found: list[tuple[int, int, Entry]] = []
            for version, table in sorted(versions.items()):
                if entry := table.get(descriptor):
                    first = version
                    follows = found and found[-1][1] == version - 1
                    if follows and found[-1][2][:significant] == entry[:significant]:
                        first = found.pop()[0]
                    found.append((first, version, entry))
            yield from ((name, descriptor, first, last, *entry) for first, last, entry in found)


def generate() -> None:
    """Write src/tables/data/bufr_*.tsv."""
    tsv.write(
        "bufr_categories",
        "BUFR table A: data categories.",
        "WMO Manual on Codes, volume I.2",
        "code name",
        CATEGORIES.items(),
    )
    naming = (
        "A table is MASTER/wmo or MASTER/CENTRE/SUBCENTRE[/the one master version it goes with].\n"
        "A row holds from the table's version `first` to its version `last`."
    )
    tsv.write(
        "bufr_elements",
        f"BUFR table B: elements.\n{naming}",
        definitions.SOURCE,
        "table descriptor first last kind scale reference width name",
        runs(read_versions("element.table", elements), significant=4),
    )
    tsv.write(
        "bufr_sequences",
        f"BUFR table D: sequences.\n{naming}",
        definitions.SOURCE,
        "table descriptor first last members",
        runs(read_versions("sequence.def", sequences), significant=1),
    )
