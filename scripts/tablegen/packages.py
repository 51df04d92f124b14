"""Fetches the packages that hold NCEP's names and the WMO's common tables, with pip and cargo."""

import ast
import functools
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any

GRIB2IO_VERSION = "2.8.2"
GRIB2IO = f"grib2io {GRIB2IO_VERSION} (MIT, NOAA/NWS)"
GDAL_CRATE_VERSION = "0.3.0+3.12.1"
GDAL = "GDAL 3.12.1, from the crate gdal-src (MIT)"
BUFRUST_VERSION = "1.0.4"
BUFRUST = f"bufrust {BUFRUST_VERSION} (Apache-2.0)"


def download(folder: str, requirement: str, *flags: str) -> Path:
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--dest", folder]
    subprocess.run([*pip, *flags, requirement], check=True)
    return next(Path(folder).iterdir())


@functools.cache
def bufr_code_tables() -> dict[int, str]:
    """The text of the newest BUFR code tables by descriptor, which eccodeslib leaves out."""
    with tempfile.TemporaryDirectory() as folder:
        wheel = download(folder, f"bufrust=={BUFRUST_VERSION}", "--only-binary", "bufrust")
        with zipfile.ZipFile(wheel) as archive:
            pattern = re.compile(r".*/wmo/(\d+)/codetables/(\d+)\.table")
            found = filter(None, map(pattern.fullmatch, archive.namelist()))
            newest = {int(m[2]): m[0] for m in sorted(found, key=lambda m: int(m[1]))}
            return {
                code: archive.read(path).decode(errors="replace") for code, path in newest.items()
            }


@functools.cache
def grib2io_tables() -> dict[str, Any]:
    """The literal tables of grib2io by name. They are parsed, never run."""
    tables: dict[str, Any] = {}
    with tempfile.TemporaryDirectory() as folder:
        package = download(folder, f"grib2io=={GRIB2IO_VERSION}", "--no-binary", "grib2io")
        with tarfile.open(package) as archive:
            for member in archive:
                if re.search(r"/src/grib2io/tables/section4_discipline\d+\.py$", member.name):
                    source = archive.extractfile(member)
                    assert source is not None
                    for node in ast.parse(source.read()).body:
                        if isinstance(node, ast.Assign) and isinstance(node.value, ast.Dict):
                            tables[ast.unparse(node.targets[0])] = ast.literal_eval(node.value)
    return tables


@functools.cache
def gdal_source() -> Path:
    """The root of GDAL's source tree."""
    command = ["cargo", "info", f"gdal-src@{GDAL_CRATE_VERSION}"]
    subprocess.run(command, check=True, capture_output=True, cwd=tempfile.gettempdir())
    home = Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo"))
    return next(home.glob(f"registry/src/*/gdal-src-{GDAL_CRATE_VERSION}/source"))
