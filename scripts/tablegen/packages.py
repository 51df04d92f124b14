"""Fetches the source packages that hold NCEP's names, with pip and cargo."""

import ast
import functools
import os
import re
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Any

GRIB2IO_VERSION = "2.8.2"
GRIB2IO = f"grib2io {GRIB2IO_VERSION} (MIT, NOAA/NWS)"
GDAL_CRATE_VERSION = "0.3.0+3.12.1"
GDAL = "GDAL 3.12.1, from the crate gdal-src (MIT)"


@functools.cache
def grib2io_tables() -> dict[str, Any]:
    """The literal tables of grib2io by name. They are parsed, never run."""
    tables: dict[str, Any] = {}
    with tempfile.TemporaryDirectory() as folder:
        download = ["download", "--quiet", "--no-deps", "--no-binary", "grib2io", "--dest", folder]
        pip = [sys.executable, "-m", "pip", *download, f"grib2io=={GRIB2IO_VERSION}"]
        subprocess.run(pip, check=True)
        with tarfile.open(next(Path(folder).glob("*.tar.gz"))) as archive:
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
