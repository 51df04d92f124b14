#!/usr/bin/env python3
"""Regenerate testdata and tests/data. Needs the packages of scripts/requirements.txt.

ecCodes encodes the messages and says what they hold, so the tests do not check gribnote's
parsers against themselves.
"""

import json
from pathlib import Path

from samples import bufr, deliveries, fixtures, grids, local_definitions, packings, readings

ROOT = Path(__file__).resolve().parent.parent

if __name__ == "__main__":
    bufr.generate(ROOT)
    grids.generate(ROOT)
    local_definitions.generate(ROOT)
    packings.generate(ROOT)
    lines = []
    for folder, files in (("testdata", deliveries.files()), ("tests/data", fixtures.files())):
        for name, data in files.items():
            path = ROOT / folder / name
            path.write_bytes(data)
            if path.suffix != ".bz2":
                records = ({"path": f"{folder}/{name}"} | r for r in readings.of_file(path))
                lines += [json.dumps(record, separators=(",", ":")) for record in records]
    (ROOT / "tests/data/eccodes.jsonl").write_text("\n".join(lines) + "\n")
