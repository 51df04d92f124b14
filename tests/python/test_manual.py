"""The manual's Python examples run, in the order of their page."""

import re
import subprocess

import pytest
from archives import PROGRAM, ROOT, TESTDATA


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_examples_run(page, tmp_path, monkeypatch):
    (tmp_path / "testdata").symlink_to(TESTDATA)
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```(\w*)\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert any(language == "python" for language, _ in blocks)
    for language, block in blocks:
        if language == "python":
            exec(block, {})
        for line in re.findall(r"(?m)^gribnote (references .*)", block):
            subprocess.run(f"'{PROGRAM}' {line}", shell=True, check=True)
