"""Parameter names, units and NCEP's abbreviations, for both GRIB editions."""

import csv
import functools
import re

from . import definitions, packages, tsv

Code = tuple[int, int, int]
Entry = tuple[str, str, str]  # abbreviation, name, units

WMO, NCEP, NDFD, CANADA, MRMS = 0, 7, 8, 54, 161

# GDAL's name for a GRIB1 table, and its centre, subcentre and version here. 0 stands for any.
GRIB1_TABLES = {
    "ncep_opn": (7, 0, 2),
    "ncep_reanal": (7, 1, 2),
    "ncep_mdl": (7, 14, 2),
    "cptec_254": (46, 0, 254),
    "dwd_002": (78, 0, 2),
}
GRIB1_FAMILIES = {"nceptab": 7, "dwd": 78, "ecmwf": 98}
# Where wgrib2 spells an abbreviation otherwise than our sources, or has one that they lack.
WGRIB2_SPELLINGS: dict[tuple[int, Code], str] = {
    (WMO, (0, 6, 17)): "TCONDold",
    (WMO, (0, 6, 18)): "TCOLWold",
    (WMO, (0, 6, 19)): "TCOLIold",
    (WMO, (0, 20, 81)): "CDNETS",
    (WMO, (2, 0, 22)): "SOIL_M",
    (WMO, (2, 0, 26)): "WILTPT",
    (NCEP, (2, 3, 204)): "MSTAV",
    (WMO, (4, 7, 0)): "LMBINT",
    (WMO, (4, 7, 1)): "DSKINT",
    (WMO, (4, 7, 2)): "DSKDAY",
    (WMO, (4, 7, 3)): "DSKNGT",
    (WMO, (4, 10, 0)): "SCINIDX",
    (WMO, (4, 10, 1)): "SCIDEXS4",
    (WMO, (4, 10, 2)): "ROTIDX",
    (WMO, (4, 10, 3)): "DIDXSG",
    (WMO, (4, 10, 4)): "AATRATE",
    (WMO, (4, 10, 5)): "KP",
    (WMO, (4, 10, 6)): "EDISSTIX",
    (WMO, (4, 10, 7)): "AURELEC",
}


def plain_units(units: str) -> str:
    """Units in the WMO's spelling, `m s-1`. What has no unit is empty."""
    if units.strip().lower() in ("-", "~", "unknown", "non-dim", "none"):
        return ""
    return re.sub(r"\*\*|\^", "", units).strip()


def split_units(title: str) -> tuple[str, str]:
    """Parts `Snow temperature (top of snow) (K)` at its last, balanced parenthesis."""
    depth = 0
    for at in range(len(title) - 1, 0, -1):
        depth += (title[at] == ")") - (title[at] == "(")
        if depth == 0:
            return (title[:at].strip(), title[at + 1 : -1]) if title[at] == "(" else (title, "")
    return title, ""


def newest_tables() -> str:
    """The folder of the newest GRIB2 master tables."""
    found = definitions.matching(r"grib2/tables/(\d+)/4\.0\.table")
    return f"grib2/tables/{max(int(match[1]) for match in found)}"


def is_local(code: Code) -> bool:
    return any(192 <= part <= 254 for part in code)


def is_unassigned(name: str) -> bool:
    return re.match(r"(?i)reserved|missing$|undefined|$", name) is not None


@functools.cache
def grib2_parameters() -> dict[tuple[int, Code], Entry]:
    """Each parameter under its owner: the WMO, or the centre whose local table holds it."""
    found: dict[tuple[int, Code], Entry] = {}
    for owner, name in ((NCEP, "NCEP"), (NDFD, "NDFD"), (CANADA, "Canada"), (MRMS, "MRMS")):
        path = packages.gdal_source() / f"frmts/grib/data/grib2_table_4_2_local_{name}.csv"
        for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
            code = int(row["prod"]), int(row["cat"]), int(row["subcat"])
            if is_local(code):
                found[owner, code] = row["short_name"], row["name"], plain_units(row["unit"])
    for table, rows in packages.grib2io_tables().items():
        if match := re.fullmatch(r"table_4_2_(\d+)_(\d+)(_ndfd)?", table):
            for number, (name, units, abbreviation) in rows.items():
                if number.isdigit() and not is_unassigned(name):
                    code = int(match[1]), int(match[2]), int(number)
                    local = NDFD if match[3] else MRMS if code[0] == 209 else NCEP
                    known = "" if abbreviation == "unknown" else abbreviation
                    found[local if is_local(code) else WMO, code] = known, name, plain_units(units)
    for path in (packages.gdal_source() / "frmts/grib/data").glob("grib2_table_4_2_[0-9]*.csv"):
        discipline, category = (int(part) for part in path.stem.split("_")[-2:])
        for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
            code = discipline, category, int(row["subcat"])
            is_named = code[2] >= 0 and row["short_name"] and not is_local(code)
            # grib2io lacks the abbreviations of deprecated parameters, which files still use.
            if is_named and not found.get((WMO, code), ("",))[0]:
                found[WMO, code] = row["short_name"], row["name"], plain_units(row["unit"])
    for table_path in definitions.matching(newest_tables() + r"/4\.2\.(\d+)\.(\d+)\.table"):
        for parameter, (_, title) in definitions.code_table(table_path[0]).items():
            code = int(table_path[1]), int(table_path[2]), parameter
            if not is_local(code) and not is_unassigned(title):
                name, units = split_units(title)
                abbreviation = found.get((WMO, code), ("",))[0]
                found[WMO, code] = abbreviation, name, plain_units(units)
    return found


def grib1_parameters() -> list[tuple[int | str, ...]]:
    source = packages.gdal_source() / "frmts/grib/degrib/degrib/grib1tab.cpp"
    tables = re.split(r"const GRIB1ParmTable parm_table_(\w+)", source.read_text("utf-8", "ignore"))
    text = r'\s*((?:"(?:[^"\\]|\\.)*"\s*)+)'
    rows = []
    for table, body in zip(tables[1::2], tables[2::2], strict=True):
        family, _, version = table.partition("_")
        key = GRIB1_TABLES.get(table)
        if key is None and family in GRIB1_FAMILIES:
            key = GRIB1_FAMILIES[family], 0, int(version)
        if key is None:
            continue
        entries = re.findall(rf"\{{{text},{text},{text},", re.sub(r"(?s)/\*.*?\*/", "", body))
        assert len(entries) == 256, (table, len(entries))
        for number, entry in enumerate(entries):
            short, name, units = ("".join(re.findall(r'"([^"]*)"', part)) for part in entry)
            if not re.fullmatch(r"var\d*|-?", short):
                rows.append((*key, number, short, name, plain_units(units)))
    return sorted(rows)


def generate() -> None:
    tsv.write(
        "grib2_parameters",
        "GRIB2 table 4.2 with NCEP's abbreviations. The owner is 0 for the WMO, else a centre.",
        f"{definitions.SOURCE}; {packages.GRIB2IO}; {packages.GDAL}",
        "owner discipline category number abbrev name units",
        [
            (owner, *code, WGRIB2_SPELLINGS.get((owner, code), abbreviation), *rest)
            for (owner, code), (abbreviation, *rest) in sorted(grib2_parameters().items())
        ],
    )
    tsv.write(
        "grib2_former_abbreviations",
        "The abbreviations of gribnote 0.1 that wgrib2's have replaced. They still match.",
        f"{packages.GRIB2IO}; {packages.GDAL}",
        "owner discipline category number abbrev",
        [(owner, *code, grib2_parameters()[owner, code][0]) for owner, code in WGRIB2_SPELLINGS],
    )
    tsv.write(
        "grib1_parameters",
        "GRIB1 table 2, with the abbreviations that wgrib prints.\n"
        "Below 128, NCEP's operational table (7, 0, 2) is the WMO's.",
        packages.GDAL,
        "centre subcentre version number abbrev name units",
        grib1_parameters(),
    )
