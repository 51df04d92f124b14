"""`gribnote.scan`."""

from . import _options
from ._findings import Finding, Spelt, warn
from ._gribnote import Table
from ._options import Area, Bufr, Levels, Paths, Where, Words


class Scan:
    """Records for whatever reads an Arrow stream: `pyarrow.table(scan)`, `polars.DataFrame(scan)`,
    `pandas.DataFrame.from_arrow(scan)` or `duckdb.sql("from scan")`.

    Each reader starts a scan of its own. One that meets damage ends with a `GribnoteWarning`.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self._findings: list[Finding] | None = None

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return self._table.columns()

    @property
    def findings(self) -> list[Finding]:
        """The damage that the last reader met. If there was no reader yet, it scans now."""
        if self._findings is None:
            self._table.drain(self._keep)
        return self._findings or []

    def _keep(self, findings: list[Spelt], remarks: list[str]) -> None:
        self._findings = [Finding(*spelt) for spelt in findings]

    def _report(self, findings: list[Spelt], remarks: list[str]) -> None:
        self._keep(findings, remarks)
        warn(self.findings, remarks)

    def __arrow_c_schema__(self) -> object:
        return self._table.schema()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._table.stream(self._report)

    def __repr__(self) -> str:
        count = len(self.columns)
        return f"<gribnote.Scan of {count} columns: give it to pyarrow, pandas, Polars or DuckDB>"


def scan(
    inputs: Paths,
    *,
    where: Where | None = None,
    level: Levels | None = None,
    area: Area | None = None,
    columns: Words | None = None,
    values: bool = False,
    bufr: Bufr | None = None,
    bufr_tables: Paths | None = None,
    grib_tables: Paths | None = None,
    threads: int | None = None,
) -> Scan:
    """One record for each GRIB field and BUFR message, as `gribnote scan` writes them.

    inputs: files, folders, patterns or URLs.
    where: conditions that must all hold: `"step_end<=6h"`, or `{"abbrev": ["TMP", "HGT"]}`.
    level: levels in any notation, of which one must match: `"500hPa"`, `["2m_ag", "isobaric"]`.
    area: north, west, south and east, in degrees.
    columns: names from `gribnote columns`; without them, all.
    values: unpack each field, for its statistics and to find damage in its data.
    bufr: how deeply to read BUFR; without it, as deeply as the other arguments need.
    bufr_tables: folders of further BUFR tables.
    grib_tables: folders of a centre's GRIB parameters.
    threads: how many threads read; without it, the cores decide.
    """
    scanner = _options.scanner(
        inputs,
        where,
        level,
        area,
        values=values,
        bufr=bufr,
        bufr_tables=bufr_tables,
        grib_tables=grib_tables,
        threads=threads,
    )
    return Scan(Table(scanner, None if columns is None else _options.words(columns)))
