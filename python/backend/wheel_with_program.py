"""maturin's build backend, with the native `gribnote` program added to the wheel.

maturin builds a module or a program, not both. So it runs twice with the same options, which
compiles everything once: first for the program, which then joins the module's wheel as a script.
"""

import contextlib
import shutil
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import maturin  # type: ignore[import-untyped]
from maturin import (
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]

Settings = Mapping[str, Any] | None

# Where maturin looks for a wheel's scripts: the module's full name, and `.data`.
DATA = Path("gribnote._gribnote.data")


@contextlib.contextmanager
def program_in_place(settings: Settings) -> Iterator[None]:
    shutil.rmtree(DATA, ignore_errors=True)
    options = [*maturin.get_maturin_pep517_args(settings), "--bindings", "bin"]
    try:
        with tempfile.TemporaryDirectory() as folder:
            name = maturin.build_wheel(folder, {"maturin.build-args": options})
            with zipfile.ZipFile(Path(folder, name)) as wheel:
                [built] = [entry for entry in wheel.namelist() if ".data/scripts/" in entry]
                program = DATA / "scripts/gribnote"
                program.parent.mkdir(parents=True)
                program.write_bytes(wheel.read(built))
                program.chmod(0o755)
        yield
    finally:
        shutil.rmtree(DATA, ignore_errors=True)


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    with program_in_place(config_settings):
        return str(maturin.build_wheel(wheel_directory, config_settings))


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    with program_in_place(config_settings):
        return str(maturin.build_editable(wheel_directory, config_settings))
