"""Selecting through the .idx or .index beside a URL: few requests, and never a lost field."""

import json
import re

import pytest
import servers
from conftest import TESTDATA, gribnote, records
from servers import SAMPLE, Reply, Server, same_but_path, section, widened

# NCEP's abbreviations, with their categories and numbers.
PARAMETERS = {"HGT": (3, 5), "TMP": (0, 0), "RH": (1, 1), "UGRD": (2, 2), "VGRD": (2, 3)}
ONE = ["-w", "abbrev=TMP", "-l", "500hPa"]


def field(code, hectopascals, size):
    message = bytearray(widened(SAMPLE, size))
    at = section(message, 4)
    message[at + 9 : at + 11] = code
    message[at + 22 : at + 28] = b"\x64\0" + (hectopascals * 100).to_bytes(4)
    return bytes(message)


def forecast(levels, size):
    return b"".join(field(code, level, size) for level in levels for code in PARAMETERS.values())


def index_of(path, kind="idx"):
    return gribnote("scan", "-f", kind, path).stdout


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    path = tmp_path_factory.mktemp("local") / "a.grib2"
    path.write_bytes(forecast(range(100, 1000, 100), 150_000))
    return path


@pytest.fixture
def server(local):
    with Server() as server:
        server.files = {"/a.grib2": local.read_bytes(), "/a.grib2.idx": index_of(local).encode()}
        yield server


def requests_for(server, local, *selection):
    """Holds a scan and an extract to the local ones, and gives the requests of the dearer."""
    url, counts = f"{server.url}/a.grib2", []
    same_but_path(records(url, *selection), records(local, *selection))
    counts.append(len(server.paths()))
    for source, name in ((url, "remote"), (local, "local")):
        gribnote("extract", source, *selection, "-o", local.with_name(name))
    assert local.with_name("remote").read_bytes() == local.with_name("local").read_bytes()
    return max(*counts, len(server.paths()))


def test_one_field_of_700_takes_four_requests(tmp_path):
    path = tmp_path / "gfs.f006"
    path.write_bytes(forecast(range(5, 705, 5), 500_000))
    gribnote("scan", "--sidecar", path)
    with servers.nginx(tmp_path, f"root {tmp_path};") as (port, sent):
        for flags, fewest, most in (([], 4, 4), (["--no-index"], 700, 760)):
            url = f"http://127.0.0.1:{port}/gfs.f006"
            gribnote("extract", url, *ONE, *flags, "-o", tmp_path / "one")
            sizes = sent()
            print(f"{flags}: {len(sizes)} requests, {sum(sizes):,} of {path.stat().st_size:,} B")
            assert fewest <= len(sizes) <= most
            assert (tmp_path / "one").read_bytes() == field(PARAMETERS["TMP"], 500, 500_000)
    path.unlink()


@pytest.mark.parametrize(
    ("selection", "most"),
    [
        (ONE, 4),
        (["-l", "300..700hPa"], 4),
        (["-w", "abbrev=UGRD,VGRD", "-l", "200hPa", "-l", "500hPa"], 5),
        (["-w", "shortName=t,level=500"], 4),
        (["-w", "abbrev!=TMP", "-w", "step_end=6h", "-l", "900hPa"], 4),
        (["-w", "abbrev=RH", "-w", "message>40"], 12),
    ],
)
def test_neighbours_come_together(server, local, selection, most):
    assert requests_for(server, local, *selection) <= most


def test_an_index_of_mars_keys_serves_too(tmp_path):
    local, sample = tmp_path / "a.grib2", TESTDATA / "ifs-ens.grib2"
    content, rows = sample.read_bytes(), records(sample)
    local.write_bytes(b"".join(widened(content[row["offset"] :], 300_000) for row in rows))
    lines = index_of(local, "index").splitlines()
    wanted = json.loads(lines[-2])
    keys = [key for key in ("param", "levtype", "levelist", "number", "step") if key in wanted]
    words = {"number": "member"}
    selection = ",".join(f"{words.get(key, key)}={wanted[key]}" for key in keys)
    with Server() as server:
        server.files = {"/a.grib2": local.read_bytes(), "/a.index": "\n".join(lines[::-1]).encode()}
        # One asks for an .idx, and one for the control, whose line gives no member.
        assert requests_for(server, local, "-w", selection) <= 5
        assert len(server.files["/a.grib2"]) > 256 << 10 and len(rows) > 5


def test_padded_messages_and_levels_whose_value_an_index_omits(server, tmp_path):
    messages = [bytearray(field((0, 0), level, 150_000)) for level in range(100, 1000, 100)]
    at = section(messages[4], 4)
    messages[4][at + 22 : at + 28] = b"\x75\0" + (30).to_bytes(4)
    local = tmp_path / "a.grib2"
    local.write_bytes(b"".join(message + bytes(-len(message) % 120) for message in messages))
    server.files = {"/a.grib2": local.read_bytes(), "/a.grib2.idx": index_of(local).encode()}
    assert requests_for(server, local, "-l", "mixed layer depth 30 m") == 4


def test_a_listing_tells_where_an_index_is(server, local):
    server.files = {f"/b{path}": content for path, content in server.files.items()}
    server.files["/b/bare.grib2"] = SAMPLE
    assert len(records("s3://b/", *ONE, env={"AWS_ENDPOINT_URL": server.url})) == 2
    assert sorted(server.paths()) == ["/b", *["/b/a.grib2"] * 3, "/b/a.grib2.idx", "/b/bare.grib2"]


def test_a_field_that_is_not_there_costs_no_search(server):
    assert records(f"{server.url}/a.grib2", "-w", "abbrev=APCP") == []
    assert len(server.paths()) == 3


@pytest.mark.parametrize("condition", ["name=Temperature", "offset>3000000", "discipline=0"])
def test_what_the_index_does_not_say_is_read(server, local, condition):
    requests_for(server, local, "-w", condition)
    requests_for(server, local, "-w", condition, "-l", "500hPa")


def swapped(index):
    return re.sub("(TMP|RH)(?=:500)", lambda name: {"TMP": "RH", "RH": "TMP"}[name[0]], index)


def lines_but(unwanted):
    return lambda index: "".join(line for line in index.splitlines(True) if unwanted not in line)


MISLEADING = {
    "other names": lambda index: index.replace("TMP", "var0_0_0"),
    "other case": lambda index: index.replace("TMP", "tmp"),
    "other levels": lambda index: index.replace("500 mb", "isobaric 50000"),
    "other times": lambda index: index.replace("6 hour fcst", "valid at +360"),
    "unknown template": lambda index: index.replace("500 mb:6 hour fcst", "no_level:anl"),
    "swapped": swapped,
    "another run": lambda index: swapped(index).replace("d=20260115", "d=20260114"),
    "another step": lambda index: index.replace("6 hour", "3 hour"),
    "shifted": lambda index: re.sub(r"(?m)^(\d+:\d+)\d:", r"\g<1>7:", index),
    "a line lost": lines_but("TMP:500 mb"),
    "too short": lambda index: "".join(index.splitlines(True)[:12]),
    "cut in a line": lambda index: index[: index.index("TMP:500") + 2],
    "empty": lambda index: "",
    "a page": lambda index: "<html>Not found</html>",
}


@pytest.mark.parametrize("kind", MISLEADING)
def test_a_misleading_index_loses_no_field(server, local, kind):
    server.files["/a.grib2.idx"] = MISLEADING[kind](index_of(local)).encode()
    requests_for(server, local, *ONE, "-w", "step_end=6h")


def test_a_late_disagreement_neither_loses_nor_repeats(server, tmp_path):
    local = tmp_path / "a.grib2"
    local.write_bytes(forecast(range(10, 510, 10), 800_000))
    server.files = {
        "/a.grib2": local.read_bytes(),
        "/a.grib2.idx": swapped(index_of(local)).encode(),
    }
    requests_for(server, local, "-w", "abbrev=TMP")


def test_an_index_that_answers_503_is_a_finding_and_loses_nothing(server):
    server.answer = lambda r: Reply(503) if r.path.endswith(".idx") else server.usual(r)
    ran = gribnote("scan", f"{server.url}/a.grib2", *ONE, "-f", "jsonl", "--retry", "0", status=1)
    assert "unreadable: a.grib2.idx: the server answered 503" in ran.stderr
    assert len(ran.stdout.splitlines()) == 1


def test_a_check_sees_every_message(server):
    server.files["/a.grib2"] = server.files["/a.grib2"].replace(b"7777GRIB", b"7776GRIB", 3)
    assert "bad-end" in gribnote("check", f"{server.url}/a.grib2", *ONE, status=1).stdout
