"""Writes the data files under src/tables/data."""

from collections.abc import Iterable, Sequence
from pathlib import Path

DATA = Path(__file__).resolve().parents[2] / "src/tables/data"


def write(
    name: str, about: str, source: str, columns: str, rows: Iterable[Sequence[object]]
) -> None:
    """Write NAME.tsv: what it holds, its source, its column names, then the rows as given."""
    lines = [f"# {line}" for line in about.splitlines()]
    lines += [f"# Source: {source}. Written by scripts/make_tables.py.", "\t".join(columns.split())]
    lines += ["\t".join(" ".join(str(cell).split()) for cell in row) for row in rows]
    (DATA / f"{name}.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8")
