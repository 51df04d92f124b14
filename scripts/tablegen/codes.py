"""Small code tables: centres, MARS words and atmospheric constituents."""

import re

from . import definitions, parameters, tsv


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


def generate() -> None:
    constituents = words(parameters.newest_tables() + "/4.230.table", 1)
    tables = {
        "centre": words("common/c-11.table", 1),
        "centre_letters": words("common/c-11.table", 0),
        "constituent": [(code, without_formula(title)) for code, title in constituents],
        "mars_class": words("mars/class.table", 0),
        "mars_stream": words("mars/stream.table", 0),
        "mars_type": words("mars/type.table", 0),
    }
    rows = sorted((table, *row) for table, rows in tables.items() for row in rows)
    about = "Common code tables C-11 and C-14, and the words of ECMWF's MARS archive."
    tsv.write("codes", about, definitions.SOURCE, "table code word", rows)
