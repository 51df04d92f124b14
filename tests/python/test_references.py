"""Saved references read as the engine does, through kerchunk and through the engine."""

import gzip
import json
import tarfile

import numpy as np
import pytest
import xarray as xr
from archives import (
    CORPUS,
    GFS,
    ROOT,
    TESTDATA,
    count,
    message,
    needs_corpus,
    open_tree,
    plane,
    python,
    run,
    shared,
    write,
)
from numpy.testing import assert_array_equal

FORMATS = ["refs.json", "refs.parquet"]

WITHOUT_THE_WHEEL = """
import sys
sys.modules["gribnote"] = None
import xarray as xr
ours = xr.open_dataset(sys.argv[1], engine="kerchunk")
theirs = xr.open_dataset(sys.argv[2], engine="cfgrib", indexpath="")
xr.testing.assert_equal(ours.load(), theirs.load())
for name, variable in theirs.data_vars.items():
    assert ours[name].standard_name == variable.standard_name
    assert ours[name].units == variable.units.replace("**", "")
"""


def by_kerchunk(refs, group=None):
    """As docs/python.md tells those who lack the wheel."""
    if group is None:
        return xr.open_dataset(str(refs), engine="kerchunk")
    options = {"fo": str(refs), "remote_protocol": "file"}
    url = f"reference://{group}"
    return xr.open_dataset(url, engine="zarr", consolidated=False, storage_options=options)


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(
    "path",
    [None, pytest.param(CORPUS / "grib1/era5-levels-members.grib", marks=needs_corpus)],
    ids=["made", "era5"],
)
def test_kerchunk_alone_reads_what_cfgrib_does(tmp_path, path, name):
    keys = {"productDefinitionTemplateNumber": 1}
    made = [
        message(number + level, **keys, number=number, level=level)
        for number in (0, 1)
        for level in (500, 850)
    ]
    path = path or write(tmp_path / "members.grib2", *made[:-1])
    assert run("references", path, "-o", tmp_path / name).stderr == ""
    ran = python(WITHOUT_THE_WHEEL, tmp_path / name, path)
    assert ran.returncode == 0, ran.stderr


@pytest.mark.parametrize("name", FORMATS)
def test_our_codec_serves_every_field(tmp_path, name):
    inputs = sorted(TESTDATA.glob("gfs*.grib2"))
    run("references", *inputs, "--codec", "gribnote", "-o", tmp_path / name)
    (live, _), (saved, _) = open_tree(inputs), open_tree(tmp_path / name)
    xr.testing.assert_identical(saved, live)
    for group, node in live.children.items():
        xr.testing.assert_equal(by_kerchunk(tmp_path / name, group), node.to_dataset())


@pytest.mark.parametrize(
    ("awkward", "reason"),
    [
        (shared(message(1, level=700), message(2)), "shared message"),
        (message(alternativeRowScanning=1), "alternating rows"),
        (message(9990), "9999"),
        (message(9990, packingType="grid_complex_spatial_differencing"), "9999"),
    ],
    ids=["shared", "alternating", "simple", "complex"],
)
def test_what_kerchunks_codec_misreads_is_left_to_ours(tmp_path, awkward, reason):
    path, refs = (
        write(tmp_path / "a.grib2", message(9990.5, level=850), awkward),
        tmp_path / "r.json",
    )
    ran = run("references", path, "-o", refs, status=1)
    assert reason in ran.stderr and "--codec gribnote" in ran.stderr
    stock, (live, _) = by_kerchunk(refs), open_tree(path)
    assert 500 not in stock.isobaricInhPa.values and reason in stock.gribnote_findings
    xr.testing.assert_equal(open_tree(refs)[0].t, stock.t)
    assert count(open_tree(refs)[0]) == count(live) - 1
    run("references", path, "--codec", "gribnote", "-o", refs)
    xr.testing.assert_equal(open_tree(refs)[0], live)
    for group, node in live.children.items() or [(None, live)]:
        xr.testing.assert_equal(by_kerchunk(refs, group), node.to_dataset())


GRIDS_AND_PACKINGS = [
    *sorted(ROOT.glob("tests/data/grids/*.grib*")),
    *sorted(ROOT.glob("tests/data/values/*.grib*")),
    *sorted(CORPUS.glob("grib[12]/*")),
]


@pytest.mark.parametrize("path", GRIDS_AND_PACKINGS, ids=lambda path: path.name)
def test_no_reference_reads_wrongly_through_kerchunks_codec(tmp_path, path):
    refs = tmp_path / "refs.json"
    ran = run("references", path, "-o", refs, status=None)
    if not refs.exists():
        assert ran.returncode == 1 and "not-served" in ran.stderr
        return
    ours, _ = open_tree(refs)
    for group, node in ours.children.items() or [(None, ours)]:
        theirs = by_kerchunk(refs, group)
        for name, variable in node.variables.items():
            if name in ("latitude", "longitude"):
                apart = (theirs[name].values - variable.values + 180) % 360 - 180
                assert np.nanmax(np.abs(apart)) < 1e-3, (group, name)
            elif name in node.data_vars:
                # kerchunk takes milliseconds for each hole, and a lagged ensemble has thousands.
                is_sparse = variable.ndim > 2 and np.prod(variable.shape[:-2]) > 1000
                part = {variable.dims[0]: 0} if is_sparse else {}
                pair = theirs[name].isel(part), variable.isel(part)
                np.testing.assert_allclose(*pair, 1e-6, 1e-12, err_msg=group or "")


def test_a_tar_has_byte_ranges_and_a_compressed_file_has_none(tmp_path):
    with tarfile.open(tmp_path / "a.tar", "w") as tar:
        tar.add(write(tmp_path / "a.grib2", message()), "a.grib2")
    packed = write(tmp_path / "b.grib2.gz", gzip.compress(message(level=850)))
    ran = run("references", tmp_path / "a.tar", packed, "-o", tmp_path / "refs.json", status=1)
    assert "b.grib2.gz" in ran.stderr and "has no byte range" in ran.stderr
    assert_array_equal(by_kerchunk(tmp_path / "refs.json").t, plane())


def test_an_array_of_several_parquet_files_keeps_its_cells(tmp_path):
    def field(n):
        return message(n, dataDate=20200101 + n // 12 * 10000 + n % 12 * 100, step=n, level=n + 1)

    path = write(tmp_path / "diagonal.grib2", *map(field, range(50)))
    run("references", path, "-o", tmp_path / "refs.parquet")
    assert (tmp_path / "refs.parquet/t/refs.1.parq").exists()
    for t in (by_kerchunk(tmp_path / "refs.parquet").t, open_tree(tmp_path / "refs.parquet")[0].t):
        assert_array_equal(t[49, 49, 0], plane(49))
        assert_array_equal(t[0, 0, 49], plane(0))
        assert t[49, 0, 0].isnull().all()


@pytest.mark.parametrize("name", FORMATS)
def test_stale_references_fail_in_the_engine(tmp_path, name):
    path = write(tmp_path / "latest.grib2", message())
    run("references", path, "-o", tmp_path / name)
    write(path, message(dataDate=20260116))
    with pytest.raises(OSError, match="write its references again"):
        open_tree(tmp_path / name)[0].load()


def test_references_of_another_kind_are_refused(tmp_path):
    refs = tmp_path / "refs.json"
    run("references", GFS, "--codec", "gribnote", "-o", refs)
    saved = json.loads(refs.read_text())
    with pytest.raises(ValueError, match="open as they were written"):
        open_tree(refs, level="500hPa")
    for changed, reason in [
        (json.dumps(saved | {"gribnote": {"version": 2}}), "version is 2"),
        (json.dumps({"version": 1, "refs": saved["refs"]}), 'try engine="kerchunk"'),
        (json.dumps(saved)[:-50], "refs.json: EOF"),
    ]:
        refs.write_text(changed)
        with pytest.raises(ValueError, match=reason):
            open_tree(refs)
