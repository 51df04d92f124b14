"""How fields become cubes, and how the cubes are read."""

import gzip
import io
import multiprocessing
import pickle
import tarfile
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import xarray as xr
from archives import GFS, TESTDATA, count, message, open_tree, plane, run, shared, write
from gribnote import GribnoteWarning
from numpy.testing import assert_array_equal

HOUR = np.timedelta64(1, "h")


def cube(inputs, **options):
    return xr.open_dataset(inputs, engine="gribnote", **options)


@pytest.fixture(scope="module")
def forecast(tmp_path_factory):
    """Two days, three steps and two levels, in a file a day, with the last field missing."""
    folder = tmp_path_factory.mktemp("forecast")
    for day in (15, 16):
        fields = [
            message(
                day * 1000 + step * 10 + level // 100,
                dataDate=20260100 + day,
                step=step,
                level=level,
            )
            for step in (0, 6, 12)
            for level in (500, 850)
        ]
        write(folder / f"{day}.grib2", *fields[: 6 if day == 15 else 5])
    return folder


def test_a_folder_is_one_cube_with_cf_names_and_holes(forecast):
    t = cube(forecast).t
    assert t.dims == ("time", "step", "isobaricInhPa", "latitude", "longitude")
    assert (t.standard_name, t.units, t.dtype) == ("air_temperature", "K", np.float32)
    assert (t.isobaricInhPa.units, list(t.isobaricInhPa)) == ("hPa", [850, 500])
    assert (list(t.latitude), list(t.longitude)) == ([50, 49, 48], [10, 11, 12, 13])
    one = t.sel(time="2026-01-16", step=6 * HOUR, isobaricInhPa=850)
    assert_array_equal(one, plane(16068))
    assert one.valid_time == np.datetime64("2026-01-16T06")
    assert t[1, 2, 0].isnull().all() and int(t.isnull().sum()) == 12


def test_lists_and_patterns_name_the_same_inputs(forecast):
    for inputs in (sorted(forecast.iterdir(), reverse=True), str(forecast / "*.grib2")):
        xr.testing.assert_identical(cube(inputs), cube(forecast))


def test_any_index_reads_what_numpy_would_pick(forecast):
    lazy, whole = cube(forecast, cache=False).t, cube(forecast).t.load()
    random = np.random.default_rng(1)

    def pick(length):
        start, stop = random.integers(-length - 1, length + 1, 2)
        return [
            random.integers(-length, length),
            slice(start, stop, random.choice([1, 1, 2])),
            slice(None, None, -random.integers(1, 3)),
            random.integers(-length, length, 3),
        ][random.integers(4)]

    for _ in range(200):
        key = tuple(map(pick, whole.shape))
        assert_array_equal(lazy[key], whole[key])
    points = {"latitude": xr.DataArray([0, 2], dims="p"), "step": xr.DataArray([1, 0], dims="p")}
    assert_array_equal(lazy.isel(points), whole.isel(points))


def test_selection_and_squeezing(forecast):
    one = {"where": "step_end=6h", "level": "500hPa"}
    assert cube(forecast, **one).t.dims == ("time", "latitude", "longitude")
    assert cube(forecast, **one, squeeze=False).t.shape == (2, 1, 1, 3, 4)
    assert not cube(forecast, drop_variables="t").data_vars
    with pytest.raises(TypeError, match="use where="):
        cube(forecast, filter_by_keys={})


def test_nothing_to_open_says_why(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.grib"):
        cube(tmp_path / "absent.grib")
    with pytest.raises(ValueError, match="observations lie on no grid"):
        cube(TESTDATA / "synop.bufr")
    with pytest.raises(TypeError, match="paths and URLs"):
        cube(io.BytesIO(b"GRIB"))


def test_several_cubes_need_a_choice():
    with pytest.raises(ValueError, match="open_datatree.*isobaricInhPa"):
        cube(GFS)
    tree, _ = open_tree(GFS)
    xr.testing.assert_equal(cube(GFS, group="isobaricInhPa"), tree["isobaricInhPa"].to_dataset())
    assert set(xr.open_groups(GFS, engine="gribnote")) == set(tree.groups)


def total(array):
    return float(array.sum())


@pytest.mark.parametrize("scheduler", ["threads", "processes"])
def test_dask_reads_a_field_a_chunk(forecast, scheduler):
    t = cube(forecast, chunks={}).t
    assert t.data.chunksize == (1, 1, 1, 3, 4)
    xr.testing.assert_equal(t.compute(scheduler=scheduler, num_workers=2), cube(forecast).t)


def test_a_cube_survives_pickling_a_fork_and_a_change_of_folder(forecast, monkeypatch):
    monkeypatch.chdir(forecast)
    t = cube(".", cache=False).t
    monkeypatch.chdir("/")
    xr.testing.assert_identical(pickle.loads(pickle.dumps(t)), cube(forecast).t)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(total, (t,)) == total(t)


def test_a_field_that_was_replaced_is_not_served_in_its_place(tmp_path):
    path = write(tmp_path / "latest.grib2", message())
    t = cube(path).t
    write(path, message(dataDate=20260116))
    with pytest.raises(OSError, match="latest.grib2: byte 0: unreadable: .* is gone"):
        t.load()
    write(path, b"")
    with pytest.raises(OSError, match="shorter"):
        t.load()


def test_colliding_fields_are_reported_and_kept(tmp_path):
    path = write(tmp_path / "a.grib2", message(1), message(2, level=850), message(3), message(4))
    tree, [finding] = open_tree(path)
    assert (finding.rule, finding.offset) == ("collision", 2 * len(message()))
    assert_array_equal(tree.t.sel(isobaricInhPa=500), plane(1))
    assert_array_equal(tree.t_duplicate.sel(isobaricInhPa=500), [plane(3), plane(4)])


def test_damage_is_reported_and_the_rest_opens(tmp_path):
    path = write(tmp_path / "cut.grib2", message(), message(level=850)[:-9])
    with pytest.warns(GribnoteWarning, match="truncated") as caught:
        dataset = cube(path)
    assert caught[0].filename == __file__
    assert "truncated" in dataset.gribnote_findings
    assert_array_equal(dataset.t, plane())


def test_what_follows_an_axis_is_a_coordinate_and_the_rest_a_dimension(tmp_path):
    def field(value, step, process):
        return message(value, step=step, generatingProcessIdentifier=process)

    t = cube(write(tmp_path / "gfs.grib2", field(1, 0, 81), field(2, 6, 96))).t
    assert (t.dims[0], t.process.dims, list(t.process)) == ("step", ("step",), [81, 96])
    t = cube(write(tmp_path / "two.grib2", field(1, 6, 81), field(2, 6, 96))).t
    assert_array_equal(t.sel(process=96), plane(2))


def test_the_hash_of_the_rest_is_a_dimension_only_for_twins(tmp_path):
    def field(value, step, number, kind):
        keys = {"productDefinitionTemplateNumber": 1, "typeOfEnsembleForecast": kind}
        return message(value, **keys, step=step, perturbationNumber=number)

    apart = [field(1, 0, 1, 2), field(2, 0, 2, 4), field(3, 6, 1, 4), field(4, 6, 2, 2)]
    t = cube(write(tmp_path / "apart.grib2", *apart)).t
    assert t.dims[:2] == ("number", "step") and "extra_id" not in t.coords
    assert_array_equal(t, [[plane(1), plane(3)], [plane(2), plane(4)]])
    t = cube(write(tmp_path / "twins.grib2", field(1, 0, 1, 2), field(2, 0, 1, 4))).t
    assert t.dims[0] == "extra_id" and sorted(t[:, 0, 0]) == [1, 2]


def test_sums_over_two_intervals_have_a_cell_each(tmp_path):
    def rain(value, steps):
        keys = {"productDefinitionTemplateNumber": 8, "parameterCategory": 1, "parameterNumber": 52}
        surface = {"typeOfFirstFixedSurface": 1, "typeOfStatisticalProcessing": 1}
        return message(value, **keys, **surface, stepRange=steps)

    tp = cube(write(tmp_path / "tp.grib2", rain(1, "0-6"), rain(2, "0-12"), rain(3, "6-12"))).tp
    assert (tp.units, tp.cell_methods) == ("kg m-2", "step: sum")
    assert_array_equal(tp.sel(interval=6 * HOUR), [plane(1), plane(3)])
    assert_array_equal(tp.sel(interval=tp.step), [plane(1), plane(2)])


def test_percentiles_and_probabilities_are_variables_of_their_own(tmp_path):
    percentiles = [
        message(n, productDefinitionTemplateNumber=6, percentileValue=n) for n in (90, 10)
    ]
    above = {"probabilityType": 1, "scaleFactorOfUpperLimit": 0, "scaledValueOfUpperLimit": 273}
    probability = message(5, productDefinitionTemplateNumber=5, **above)
    dataset = cube(write(tmp_path / "a.grib2", *percentiles, probability, message()))
    assert set(dataset.data_vars) == {"t", "t_percentile", "t_probability"}
    assert_array_equal(dataset.t_percentile.sel(percentile=10), plane(10))
    assert not {"units", "standard_name"} & set(dataset.t_probability.attrs)


def test_layers_lie_at_their_middle(tmp_path):
    def layer(top, bottom):
        keys = {"typeOfFirstFixedSurface": 106, "typeOfSecondFixedSurface": 106}
        keys |= {"scaleFactorOfFirstFixedSurface": 1, "scaledValueOfFirstFixedSurface": top}
        keys |= {"scaleFactorOfSecondFixedSurface": 1, "scaledValueOfSecondFixedSurface": bottom}
        return message(top, **keys)

    soil = cube(write(tmp_path / "soil.grib2", layer(1, 7), layer(0, 1)))
    lower = soil.sel(depthBelowLandLayer=0.4)
    assert (lower.depthBelowLandLayer_top, lower.depthBelowLandLayer_bottom) == (0.1, 0.7)
    assert_array_equal(lower.to_dataarray()[0], plane(1))


def test_rows_and_columns_are_put_in_order(tmp_path):
    snake = plane()
    snake[1] = snake[1, ::-1]
    assert_array_equal(
        cube(write(tmp_path / "a.grib2", message(alternativeRowScanning=1))).t, snake
    )
    by_columns = cube(write(tmp_path / "b.grib2", message(jPointsAreConsecutive=1))).t
    assert_array_equal(by_columns, plane().reshape(4, 3).T)


def test_containers_open_as_their_contents(tmp_path):
    contents = shared(message(1, level=850), message(2, level=700)) + message(3)
    plain = cube(write(tmp_path / "plain.grib2", contents))
    assert_array_equal(plain.t, [plane(1), plane(2), plane(3)])
    write(tmp_path / "a.grib2.gz", gzip.compress(contents))
    for name, mode in (("a.tar", "w"), ("a.tar.xz", "w:xz")):
        with tarfile.open(tmp_path / name, mode) as tar:
            tar.add(__file__, "first.txt")
            tar.add(tmp_path / "plain.grib2", "in/plain.grib2")
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.write(tmp_path / "plain.grib2", "plain.grib2")
    for name in ("a.grib2.gz", "a.tar", "a.tar.xz", "a.zip"):
        xr.testing.assert_identical(cube(tmp_path / name), plain)
        assert_array_equal(cube(tmp_path / name).t[1], plane(2))


@pytest.fixture
def server(forecast, monkeypatch):
    """Serves the forecast's files, by ranges, and notes each request."""
    requests = []

    class Files(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.headers["Range"])
            body = (forecast / self.path.split("?")[0].lstrip("/")).read_bytes()
            first, _, last = (self.headers["Range"] or "=0-").split("=")[1].partition("-")
            part = body[int(first) : int(last or len(body)) + 1]
            self.send_response(206 if self.headers["Range"] else 200)
            self.send_header(
                "Content-Range", f"bytes {first}-{int(first) + len(part) - 1}/{len(body)}"
            )
            self.send_header("Content-Length", str(len(part)))
            self.end_headers()
            self.wfile.write(part if self.command == "GET" else b"")

        do_HEAD = do_GET

        def log_message(self, *_):
            pass

    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Files) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}", requests
        running.shutdown()


def test_a_url_is_read_a_range_a_field_also_after_a_fork(forecast, server):
    (url, requests), size = server, len(message())
    t = cube([f"{url}/15.grib2?token=secret", f"{url}/16.grib2"], cache=False).t
    requests.clear()
    assert_array_equal(t[0, 0, 0], plane(15008))
    # The first read of a server also asks for one byte.
    assert [each for each in requests if each != "bytes=0-0"] == [f"bytes={size}-{2 * size - 1}"]
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(total, (t,)) == total(cube(forecast).t)


def test_references_name_urls_but_never_their_secrets(server, tmp_path):
    url, refs = server[0], tmp_path / "refs.json"
    ran = run("references", f"{url}/15.grib2?token=hush", f"{url}/16.grib2", "-o", refs, status=1)
    assert "may be a secret" in ran.stderr and "hush" not in ran.stderr + refs.read_text()
    tree, _ = open_tree(refs)
    assert count(tree) == 5
    assert_array_equal(tree.t[0, 0], plane(16008))
