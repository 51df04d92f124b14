"""Web servers as they are: with outages, redirects, passwords, odd replies and odd pages."""

import base64
import gzip
import itertools
import threading
import time
from email.utils import formatdate

import pytest
from conftest import free_port, gribnote, records
from servers import SAMPLE, Reply, Server, page, redirect, same_but_path, wide

SECRET = "s3cr3t-signature"
WIDE = wide(12)
FIELDS = 22  # In SAMPLE.


@pytest.fixture
def server():
    with Server() as server:
        server.files = {"/wide": WIDE, "/a.grib2": SAMPLE}
        yield server


@pytest.fixture
def other():
    with Server("127.0.0.2") as server:
        server.files = {"/wide": WIDE}
        yield server


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    path = tmp_path_factory.mktemp("local") / "wide"
    path.write_bytes(WIDE)
    return records(path)


def basic(pair):
    return f"Basic {base64.b64encode(pair.encode()).decode()}"


@pytest.mark.parametrize("has_ranges", [True, False])
@pytest.mark.parametrize("has_tags", [True, False])
def test_faults_lose_no_record_and_repeat_none(server, local, has_ranges, has_tags):
    faults = ["cut", 503, "drop", "cut", 429, "cut", 500, None, None, None]

    def answer(request):
        fault = faults[(request.number - 1) % len(faults)]
        if fault == "drop" or isinstance(fault, int):
            return None if fault == "drop" else Reply(fault)
        if not has_ranges:
            del request.headers["Range"]
        reply = server.usual(request)
        reply.cut = fault == "cut"
        if not has_tags:
            del reply.headers["ETag"]
        return reply

    server.answer = answer
    same_but_path(records(f"{server.url}/wide"), local)
    assert len(server.seen) > 7


def test_a_server_that_is_down_for_a_while_is_waited_for(local):
    port, started = free_port(), []

    def start():
        started.append(Server(port=port))
        started[0].files = {"/wide": WIDE}

    threading.Timer(3, start).start()
    same_but_path(records(f"http://127.0.0.1:{port}/wide"), local)
    started[0].shutdown()


def test_a_dead_server_costs_its_time_once(server):
    server.answer = lambda request: Reply(503)
    urls = [f"{server.url}/{number}.grib2" for number in range(10)]
    ran = gribnote("scan", *urls, "--requests", 1, "--retry", "1s", status=1)
    assert ran.stderr.count("unreadable: the server answered 503") == 10
    assert server.paths()[-27:] == [f"/{n}.grib2" for n in range(1, 10) for _ in range(3)]
    gribnote("scan", urls[0], "--retry", "0", status=1)
    assert len(server.paths()) == 1


@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_is_honoured(server, status):
    def answer(request):
        pause = 1 if status == 429 else formatdate(time.time() + 2.5, usegmt=True)
        busy = Reply(status, b"", {"Retry-After": pause})
        return busy if request.number == 1 else server.usual(request)

    server.answer = answer
    assert len(records(f"{server.url}/a.grib2")) == FIELDS
    first, second = server.seen
    assert second.time - first.time >= 1
    server.answer = lambda request: Reply(status, b"", {"Retry-After": 3600})
    assert "a pause of 3600 s" in gribnote("scan", f"{server.url}/a", status=1).stderr


def test_the_rate_holds_for_each_host(server, other):
    other.files = server.files
    urls = [f"{host.url}/a.grib2?{number}" for number in range(8) for host in (server, other)]
    started = time.monotonic()
    assert len(records(*urls, "--rate", 300)) == 16 * FIELDS
    for host in (server, other):
        assert all(seen.time >= started + 0.2 * at for at, seen in enumerate(host.seen))
    order = sorted(server.seen + other.seen, key=lambda seen: seen.time)
    assert min(order.index(host.seen[-1]) for host in (server, other)) > 8, "they overlap"


def test_an_object_that_changes_is_a_finding(server):
    def answer(request):
        server.files["/wide"] = WIDE if request.number < 6 else WIDE[:-1] + b"8"
        return server.usual(request)

    server.answer = answer
    ran = gribnote("scan", f"{server.url}/wide", status=1)
    assert "unreadable: the object changed while it was being read" in ran.stderr


@pytest.mark.parametrize("fault", [None, 400, 403, 404, 503, "drop"])
def test_no_secret_is_shown_or_stored(server, tmp_path, fault):
    server.files = {"/a.grib2": WIDE[:700_000], "/b/a": WIDE[:700_000]}
    if fault:
        echo = lambda request: f"<Code>{request.target}</Code>{request.headers}".encode()  # noqa: E731
        server.answer = lambda request: None if fault == "drop" else Reply(fault, echo(request))
    url = f"{server.url.replace('//', f'//user:{SECRET}@')}/a.grib2?X-Amz-Signature={SECRET}"
    kept = ["--state", tmp_path / "state", "--html", tmp_path / "page"]
    runs = [gribnote("check", url, *kept, "--retry", "0", status=1)]
    env = {"AWS_ENDPOINT_URL": server.url, "AWS_ACCESS_KEY_ID": SECRET}
    env |= {"AWS_SECRET_ACCESS_KEY": SECRET, "AWS_SESSION_TOKEN": SECRET}
    others = ["s3://b/a", f"ftp://user:{SECRET}@127.0.0.1/a", "--retry", "0"]
    runs.append(gribnote("scan", "-f", "jsonl", url, *others, status=1, env=env))
    assert server.seen[0].target == f"/a.grib2?X-Amz-Signature={SECRET}"
    assert all(SECRET not in ran.stdout + ran.stderr for ran in runs)
    assert all(SECRET.encode() not in path.read_bytes() for path in tmp_path.iterdir())


def test_urls_that_differ_only_in_their_query_are_all_checked(server):
    server.files["/filter"] = WIDE[:700_000]
    urls = [f"{server.url}/filter?file={name}" for name in ("a", "b", "b")]
    assert gribnote("check", *urls, status=1).stdout.count("truncated") == 2


def test_a_redirect_is_followed_once_and_again_when_its_link_expires(server, other, local):
    server.answer = lambda request: redirect(f"{other.url}/wide?ticket={request.number}")
    same_but_path(records(f"{server.url}/latest"), local)
    assert len(server.paths()) == 1 and len(other.paths()) > 10

    def answer(request):
        is_expired = request.number > 5 and request.query["ticket"] == "1"
        return Reply(403) if is_expired else other.usual(request)

    other.answer = answer
    same_but_path(records(f"{server.url}/latest"), local)
    assert len(server.paths()) == 2


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (Reply(302), "302 Found without saying where"),
        (redirect("/again"), "redirects more than 10 times"),
        (redirect("file:///data"), "other than a web URL"),
    ],
)
def test_a_redirect_that_leads_nowhere_is_called_that(server, reply, words):
    server.answer = lambda request: reply
    said = gribnote("scan", f"{server.url}/a", status=1).stderr
    assert words in said and "region" not in said


def test_a_password_goes_to_its_host_alone(server, other, tmp_path):
    def answer(request):
        if request.headers["Authorization"] != basic("me:p@ss word"):
            return Reply(401)
        links = page(f'<a href="{server.url}/a.grib2">a</a> <a href="wide">b</a>')
        special = {"/": links, "/wide": redirect(f"{other.url}/wide")}
        return special.get(request.path) or server.usual(request)

    server.answer = answer
    assert "401" in gribnote("scan", f"{server.url}/", status=1).stderr
    assert len(records(f"{server.url.replace('//', '//me:p%40ss%20word@')}/")) == FIELDS + 12
    for entry in ("machine 127.0.0.1", "default"):
        (tmp_path / ".netrc").write_text(f'{entry}\n  login me\n  password "p@ss word"\n')
        assert len(records(f"{server.url}/", env={"HOME": str(tmp_path)})) == FIELDS + 12
    assert other.seen and not any("Authorization" in seen.headers for seen in other.seen)

    with (tmp_path / ".netrc").open("a") as netrc:
        netrc.write("machine 127.0.0.2 login you password yours")
    records(f"{server.url}/wide", env={"NETRC": str(tmp_path / ".netrc")})
    assert other.seen[-1].headers["Authorization"] == basic("you:yours")


def test_a_login_on_another_host_that_ends_in_a_cookie(server, other, local, tmp_path):
    def answer(request):
        if request.path == "/back":
            return Reply(302, b"", {"Location": "/wide", "Set-Cookie": "session=1; Path=/"})
        is_known = request.headers["Cookie"] == "session=1"
        return server.usual(request) if is_known else redirect(f"{other.url}/login")

    def log_in(request):
        is_known = request.headers["Authorization"] == basic("me:mine")
        return redirect(f"{server.url}/back") if is_known else Reply(401)

    server.answer, other.answer = answer, log_in
    (tmp_path / ".netrc").write_text("machine 127.0.0.2 login me password mine")
    same_but_path(records(f"{server.url}/wide", env={"HOME": str(tmp_path)}), local)
    assert other.paths() == ["/login"]
    assert not any("Authorization" in seen.headers for seen in server.seen)


@pytest.mark.parametrize(
    "oddity", ["chunked", "no total", "odd date", "short ranges", "wrong part", "refuses", "lapses"]
)
def test_odd_replies_give_the_same_records(server, local, oddity):
    def answer(request):
        wanted = request.headers["Range"]
        if wanted and oddity == "refuses":
            return Reply(501)
        if wanted and oddity in ("short ranges", "wrong part"):
            first = int(wanted[6:].split("-")[0]) + (oddity == "wrong part")
            request.headers.replace_header("Range", f"bytes={first}-{first + 2999}")
        if oddity == "lapses" and request.number % 5 == 0:
            del request.headers["Range"]
        reply = server.usual(request)
        reply.chunked = oddity in ("chunked", "no total")
        if wanted and oddity == "no total":
            reply.headers["Content-Range"] = reply.headers["Content-Range"].split("/")[0] + "/*"
        if oddity == "odd date":
            reply.headers["Last-Modified"] = "15.1.2026 6h"
            del reply.headers["ETag"]
        return reply

    server.answer = answer
    same_but_path(records(f"{server.url}/wide", "--retry", "0"), local)


def test_a_server_without_ranges_is_asked_once(server, local):
    server.answer = lambda request: Reply(200, WIDE, chunked=True)
    same_but_path(records(f"{server.url}/filter?file=a"), local)
    assert len(server.paths()) == 1


def test_a_compressed_object_is_streamed_whatever_its_name(server, local):
    server.files |= {"/a.gz": gzip.compress(WIDE, 1), "/packed": gzip.compress(WIDE, 1)}
    for name, requests in (("a.gz", 1), ("packed", 2)):
        same_but_path(records(f"{server.url}/{name}"), local)
        assert len(server.paths()) == requests
    assert "404" in gribnote("scan", f"{server.url}/absent.gz", status=1).stderr


def test_index_pages_as_servers_write_them(server):
    names = ["a.grib2", "moved/b.grib2", "plain/c.grib2", "plain/d.grib2"]
    server.files = {f"/2026/{name}": SAMPLE for name in names}
    server.files["/2026/about.html"] = b"<p>"
    special = {
        "/latest/": redirect("/2026/"),
        "/2026/": page(
            "<a href=../>up</a><a href=a.grib2>a</a><A HREF=moved>b</A><a href='plain'>c</a>"
            "<a href=about.html>d</a><a href=empty>e</a>"
        ),
        "/2026/moved": redirect("/2026/moved/", 301),
        "/2026/moved/": page("<a href=b.grib2>b</a>"),
        "/2026/plain": page("<a href=plain/c.grib2>c</a><a href=/2026/plain/d.grib2>d</a>"),
        "/2026/empty": redirect("empty/"),
        "/2026/empty/": page("<a href=../>up</a>"),
    }
    server.answer = lambda request: special.get(request.path) or server.usual(request)

    def found(url, *options):
        rows = records(f"{server.url}/{url}", "-w", "message=1", *options)
        return [row["path"].removeprefix(f"{server.url}/2026/") for row in rows]

    assert found("latest/") == names
    shards = [found("latest/", "--shard", f"{shard}/3") for shard in (1, 2, 3)]
    assert sorted(itertools.chain(*shards)) == names
    assert found("2026/*/[bd].grib2") == ["moved/b.grib2", "plain/d.grib2"]
    assert "matches" in gribnote("scan", f"{server.url}/2026/*.bufr", status=1).stderr


def test_a_page_to_log_in_is_no_folder(server):
    def answer(request):
        login = page("<html><a href=help>help</a>")
        return login if request.path.startswith("/login/") else redirect("/login/")

    server.answer = answer
    for name in ("a.grib2", "gfs.f006"):
        assert "web page" in gribnote("scan", f"{server.url}/{name}", status=1).stderr


def test_one_page_for_every_path_is_not_walked_for_ever(server):
    server.answer = lambda request: page("<a href=a/>a</a><a href=b/>b</a>")
    assert "repeats" in gribnote("scan", f"{server.url}/", status=1).stderr
    assert len(server.seen) < 20


def test_every_shard_reports_a_missing_folder(server):
    for shard, name in itertools.product((1, 2, 3), ("absent", "absent/")):
        gribnote("scan", f"{server.url}/{name}", "--shard", f"{shard}/3", status=1)


def test_an_outage_keeps_the_earlier_output(server, tmp_path):
    server.answer = lambda request: Reply(503)
    for command, name in (("extract", "a.gz"), ("scan", "a.grib2"), ("summary", "folder/")):
        (tmp_path / "out").write_text("earlier")
        gribnote(command, f"{server.url}/{name}", "--retry", "0", "-o", tmp_path / "out", status=1)
        assert (tmp_path / "out").read_text() == "earlier"


def test_an_index_that_cannot_be_had_is_a_finding(server):
    def answer(request):
        return Reply(status) if request.path.endswith(".idx") else server.usual(request)

    server.answer, check = answer, ["check", f"{server.url}/a.grib2", "--retry", "0"]
    for status in (404, 403):  # noqa: B007
        assert gribnote(*check).stdout == ""
    status = 503
    said = gribnote(*check, status=1).stdout
    assert "unreadable" in said and "503" in said
