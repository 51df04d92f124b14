"""`gribnote.check`."""

import datetime
import os

from . import _gribnote, _options
from ._findings import Finding, warn
from ._options import Area, Bufr, Levels, Path, Paths, Where, Words


def check(
    inputs: Paths,
    *,
    where: Where | None = None,
    level: Levels | None = None,
    area: Area | None = None,
    expect: Path | None = None,
    max_age: str | datetime.timedelta | None = None,
    values: bool | None = None,
    strict: bool = False,
    off: Words = (),
    warnings: Words = (),
    errors: Words = (),
    state: Path | None = None,
    new_only: bool = False,
    settle: str | datetime.timedelta | None = None,
    bufr: Bufr | None = None,
    bufr_tables: Paths | None = None,
    grib_tables: Paths | None = None,
    threads: int | None = None,
) -> list[Finding]:
    """What `gribnote check` would print. An empty list means that the data can be used.

    The inputs, the selection and the reading are as in `scan`.

    expect: a file from `gribnote learn`, by which each reference time is judged.
    max_age: report `late` if the newest reference time is older than this: `"12h"`.
    values: whether to unpack the fields; without it, those of local files are.
    strict: make warnings errors.
    off, warnings, errors: the rules to turn off, and those to give that severity.
    state: a database that remembers files, so that only new and changed ones are read.
    new_only: return only what no earlier run with this state did.
    settle: leave alone a file that changed within this time.
    """
    scanner = _options.scanner(
        inputs,
        where,
        level,
        area,
        bufr=bufr,
        bufr_tables=bufr_tables,
        grib_tables=grib_tables,
        threads=threads,
    )
    options = {
        "expect": expect and os.path.expanduser(expect),
        "state": state and os.path.expanduser(state),
        "new_only": bool(new_only),
        "strict": bool(strict),
        "max_age": None if max_age is None else _options.word(max_age),
        "settle": None if settle is None else _options.word(settle),
        "values": values,
        "grades": [_options.words(rules) for rules in (warnings, errors, off)],
    }
    findings, remarks = _gribnote.check(scanner, options)
    warn([], remarks)
    return [Finding(*spelt) for spelt in findings]
