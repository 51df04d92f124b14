"""Values against ecCodes: every packing that it writes, over many widths, and through a URL."""

import functools
import http.server
import sys
import threading

import pytest
from conftest import ROOT, records

sys.path.insert(0, str(ROOT / "scripts"))
from samples import packings  # noqa: E402

COLUMNS = ("min", "max", "mean", "std_dev", "missing")


@pytest.mark.parametrize(
    ("widths", "columns", "rows"),
    [(range(1, 33), 37, 23), ([11, 24], 331, 160)],
    ids=["every width", "many blocks"],
)
def test_statistics_agree_with_eccodes(tmp_path, widths, columns, rows):
    path = tmp_path / "fields.grib"
    readings = packings.write(packings.by_eccodes(widths, columns, rows), path)
    for record, reading in zip(records("--values", path), readings, strict=True):
        expected = pytest.approx([reading[name] for name in COLUMNS], abs=reading["max"] * 1e-9)
        assert [record[name] for name in COLUMNS] == expected, reading["sample"]


def test_a_url_gives_what_its_file_gives():
    folder = ROOT / "tests/data/values"
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/packings.grib"
        fetched = records("--values", url)
        server.shutdown()
    local = records("--values", folder / "packings.grib")
    assert all(record["mean"] is not None for record in local)
    assert [one | {"path": ""} for one in fetched] == [one | {"path": ""} for one in local]
