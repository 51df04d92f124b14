"""Reads the definition files that the `eccodeslib` package carries inside its library."""

import functools
import importlib.metadata
import re
import subprocess
import tempfile
from pathlib import Path

PACKAGE = importlib.metadata.distribution("eccodeslib")
ROOT = Path(str(PACKAGE.locate_file("eccodeslib")))
SOURCE = f"ecCodes {'.'.join(PACKAGE.version.split('.')[:3])} definitions (Apache-2.0, ECMWF)"


@functools.cache
def paths() -> frozenset[str]:
    """Every definition's path. ecCodes exports by name, but has no command that lists names."""
    library = next(ROOT.glob("*/libeccodes_memfs.*")).read_bytes()
    names = re.findall(rb"/MEMFS/definitions/([!-~]+)\0", library)
    return frozenset(name.decode() for name in names)


def matching(pattern: str) -> list[re.Match[str]]:
    """The definitions whose whole path matches, in order."""
    return [match for path in sorted(paths()) if (match := re.fullmatch(pattern, path))]


@functools.cache
def read(path: str) -> str:
    """The text of one definition, such as `grib2/boot.def`."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        command = [str(ROOT / "bin/codes_export_resource"), "-d", path, str(copy)]
        subprocess.run(command, check=True, capture_output=True)
        return copy.read_text(encoding="utf-8", errors="replace")


def code_table(path: str) -> dict[int, tuple[str, str]]:
    """A code table, as each code's abbreviation and title."""
    rows = re.findall(r"^(\d+)[ \t]+(\S+)[ \t]*(.*)$", read(path), re.MULTILINE)
    return {int(code): (abbreviation, title.strip()) for code, abbreviation, title in rows}
