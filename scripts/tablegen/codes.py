"""Small code tables: centres, satellites, MARS words and atmospheric constituents."""

import re

from . import definitions, local, packages, parameters, tsv


def words(path: str, column: int) -> list[tuple[int, str]]:
    rows = definitions.code_table(path).items()
    return [
        (code, row[column])
        for code, row in rows
        if not parameters.is_unassigned(row[1]) and row[column] != str(code)
    ]


def without_formula(title: str) -> str:
    """Drops the formula from `Carbon dioxide CO2`."""
    name, _, last = title.rpartition(" ")
    is_formula = re.fullmatch(r"[A-Z(][\w()=*+.•-]*", last) and not re.search(r"[a-z]{2}", last)
    return name if name and is_formula else title


def common_table(descriptor: int) -> list[tuple[int, str]]:
    """The names in a common code table, by the BUFR element that uses it."""
    rows = re.findall(r"(?m)^(\d+) \d+ (.+)$", packages.bufr_code_tables()[descriptor])
    # The source has only capitals, where the WMO writes these two as words.
    cased = (
        (code, name.replace("HIMAWARI", "Himawari").replace("(METOP", "(Metop"))
        for code, name in rows
    )
    return [(int(code), name) for code, name in cased if not re.match("RESERVED|MISSING", name)]


def abbreviations(path: str) -> list[tuple[int, str]]:
    rows = definitions.code_table(path).items()
    return [(code, row[0]) for code, row in rows if row[0] != str(code)]


def generate() -> None:
    constituents = words(parameters.newest_tables() + "/4.230.table", 1)
    tables = {
        "centre": words("common/c-11.table", 1),
        "centre_letters": words("common/c-11.table", 0),
        "constituent": [(code, without_formula(title)) for code, title in constituents],
        "mars_class": words("mars/class.table", 0),
        "mars_stream": words("mars/stream.table", 0),
        "mars_type": words("mars/type.table", 0),
        "satellite": common_table(1007),
        "instrument": common_table(2019),
        "grib1_levtype": abbreviations("grib1/3.table"),
        "ecmwf_levtype": abbreviations("grib1/local/ecmf/3.table"),
        "jma_levtype": abbreviations("grib1/local/rjtd/3.table"),
        "tile": abbreviations(parameters.newest_tables() + "/4.252.table"),
        **{name: abbreviations(path) for path, name in local.CODE_TABLES.items()},
    }
    rows = sorted((table, *row) for table, rows in tables.items() for row in rows)
    about = "Common code tables C-5, C-8, C-11 and C-14, and the words of ECMWF's MARS archive."
    tsv.write("codes", about, f"{definitions.SOURCE}; {packages.BUFRUST}", "table code word", rows)
