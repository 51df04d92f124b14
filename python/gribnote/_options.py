"""Python's ways to name inputs and a selection, in the words of the command line."""

import datetime
import glob
import os
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

from ._gribnote import Level, Scanner

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Words: TypeAlias = str | Iterable[str]
Where: TypeAlias = Words | Mapping[str, object]
Levels: TypeAlias = str | Level | Iterable[str | Level]
Area: TypeAlias = str | Iterable[float]
Bufr: TypeAlias = Literal["header", "data", "levels", "reports"]


def several(given: object) -> list[object]:
    """One thing, several or none, as a list."""
    if given is None:
        return []
    # NumPy's scalars and xarray's claim to be iterable, and are not.
    is_one = isinstance(given, str | bytes) or getattr(given, "ndim", 1) == 0
    return list(given) if isinstance(given, Iterable) and not is_one else [given]


def word(value: object) -> str:
    """A value as it would be typed."""
    if isinstance(value, datetime.timedelta):
        return f"{round(value.total_seconds())}s"
    if isinstance(value, datetime.datetime):
        utc = value - (value.utcoffset() or datetime.timedelta())
        return utc.strftime("%Y-%m-%dT%H:%M:%SZ")
    return str(value).lower() if isinstance(value, bool) else str(value)


def words(given: object) -> list[str]:
    return [word(each) for each in several(given)]


def paths(given: Paths | None) -> list[str]:
    """Does what a shell would: `~` is the home folder, and a pattern the names that match it."""
    found = []
    for each in [given] if hasattr(given, "read") else several(given):
        if not isinstance(each, str | bytes | os.PathLike):
            raise TypeError(f"gribnote reads paths and URLs, not {type(each).__name__}")
        name = os.fsdecode(each)
        if "://" in name or os.path.lexists(name):
            found.append(name)
        else:
            name = os.path.expanduser(name)
            found += sorted(glob.glob(name, recursive=True)) or [name]
    return found


def conditions(where: Where | None) -> list[str]:
    if not isinstance(where, Mapping):
        return words(where)
    for column, wanted in where.items():
        if not words(wanted):
            raise ValueError(f"where= gives no value for {column}")
    return [f"{column}={','.join(words(wanted))}" for column, wanted in where.items()]


def scanner(
    inputs: Paths,
    where: Where | None,
    level: Levels | None,
    area: Area | None,
    *,
    values: bool = False,
    bufr: Bufr | None = None,
    bufr_tables: Paths | None = None,
    grib_tables: Paths | None = None,
    threads: int | None = None,
) -> Scanner:
    if not (names := paths(inputs)):
        raise ValueError("there is no input to read")
    if level is not None and not (level := words(level)):
        raise ValueError("level= is empty, so nothing would be selected")
    options = {
        "conditions": conditions(where),
        "levels": words(level),
        "area": None if area is None else "/".join(words(area)),
        "values": bool(values),
        "bufr": bufr,
        "bufr_tables": paths(bufr_tables),
        "grib_tables": paths(grib_tables),
        "threads": threads or 0,
    }
    return Scanner(names, options)
