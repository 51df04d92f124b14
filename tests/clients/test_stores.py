"""Object storage, against nginx, moto and a faulty server, all started here on loopback."""

import gzip
import http.server
import os
import random
import shutil
import subprocess
import sys
import threading

import boto3
import pytest
from conftest import TESTDATA, free_port, gribnote, listens, records, running, wait_until

SECRET = "s3cr3t-signature"


def wide(count):
    """Messages of about 0.5 MB, made by lengthening the data section of a sample."""
    sample, generator = (TESTDATA / "gfs.t06z.f006.grib2").read_bytes(), random.Random(1)
    data = 16
    while sample[data + 4] != 7:
        data += int.from_bytes(sample[data : data + 4])
    for _ in range(count):
        size = generator.randrange(400_000, 600_000)
        body = sample[16:data] + (size + 5).to_bytes(4) + b"\7" + generator.randbytes(size)
        yield sample[:8] + (len(body) + 20).to_bytes(8) + body + b"7777"


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    root = tmp_path_factory.mktemp("site") / "data"
    shutil.copytree(TESTDATA, root / "samples")
    (root / "wide.grib2").write_bytes(b"".join(wide(300)))
    dense = (TESTDATA / "gfs.t06z.f006.grib2").read_bytes() * 500
    (root / "dense.grib2").write_bytes(dense)
    (root / "packed a+b.gz").write_bytes(gzip.compress(dense))
    (root / "readme.txt").write_text("no data")
    return root


def same_but_path(remote, local):
    assert len(remote) == len(local) > 0
    assert [r | {"path": 0} for r in remote] == [r | {"path": 0} for r in local]


@pytest.fixture
def nginx(archive, tmp_path):
    port, log = free_port(), tmp_path / "access.log"
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (tmp_path / "nginx.conf").write_text(f"""
        daemon off; master_process off; pid {tmp_path}/pid; events {{}}
        http {{
            {" ".join(f"{kind}_temp_path {tmp_path};" for kind in kinds)}
            log_format sizes $bytes_sent; access_log {log} sizes;
            server {{
                listen 127.0.0.1:{port}; root {archive.parent}; autoindex on;
                location /whole/ {{ alias {archive}/; max_ranges 0; }}
            }}
        }}""")
    with running("nginx", "-e", "stderr", "-c", tmp_path / "nginx.conf"):
        wait_until(lambda: listens(port))
        yield f"http://127.0.0.1:{port}", lambda: [int(size) for size in log.read_text().split()]


def test_nginx_gives_the_records_of_a_local_scan(archive, nginx):
    for folder in ("data", "whole"):  # The second ignores Range.
        remote = records(f"{nginx[0]}/{folder}/", "--bufr", "data")
        same_but_path(remote, records(archive, "--bufr", "data"))


@pytest.mark.parametrize("requests", [1, 16])
def test_large_messages_are_hopped(archive, nginx, requests):
    url, sent = nginx
    remote = records(f"{url}/data/wide.grib2", "--requests", requests)
    same_but_path(remote, records(archive / "wide.grib2"))
    share = sum(sent()) / (archive / "wide.grib2").stat().st_size
    print(f"{requests} in flight: {share:.2%} of the bytes in {len(sent())} requests")
    assert share < 0.03
    assert len(sent()) < 300 * (1.02 if requests == 1 else 1.2)


def test_small_messages_are_streamed(nginx):
    assert len(records(f"{nginx[0]}/data/dense.grib2")) == 11000
    assert len(nginx[1]()) < 30


def test_every_command_reads_urls(archive, nginx, tmp_path):
    for command in (["extract", "-l", "500hPa"], ["learn"], ["summary", "-f", "jsonl"]):
        remote, local = tmp_path / f"remote-{command[0]}", tmp_path / f"local-{command[0]}"
        gribnote(*command, f"{nginx[0]}/data/samples/", "-o", remote)
        gribnote(*command, archive / "samples", "-o", local)
        assert remote.read_bytes() == local.read_bytes()


def test_azure_objects_are_read_by_ranges(archive, nginx):
    env = {"AZURE_STORAGE_ACCOUNT_NAME": "account", "AZURE_STORAGE_ENDPOINT": nginx[0]}
    same_but_path(records("az://data/wide.grib2", env=env), records(archive / "wide.grib2"))


class Faulty(http.server.BaseHTTPRequestHandler):
    """Serves `server.content`, as `server.fault` says for the number of each request."""

    protocol_version = "HTTP/1.1"

    def do_GET(self):
        server = self.server
        with server.lock:
            server.seen.append(self)
            fault, content = server.fault(len(server.seen)), server.content
        if fault == "drop":
            self.close_connection = True
            return
        if isinstance(fault, int):
            return self.reply(fault, f"{self.path} {self.headers}".encode(), {})
        headers = {"ETag": '"new"' if fault == "changed" else '"old"'} if server.has_tags else {}
        status, body = 200, content
        if server.has_ranges and "Range" in self.headers:
            first, last = map(int, self.headers["Range"].removeprefix("bytes=").split("-"))
            headers["Content-Range"] = f"bytes {first}-{last}/{len(content)}"
            status, body = 206, content[first : last + 1]
        self.reply(status, body, headers, fault == "cut")

    def reply(self, status, body, headers, is_cut=False):
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if is_cut else body)
        self.close_connection = is_cut

    def log_message(self, *arguments):
        pass


@pytest.fixture
def faulty():
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Faulty)
    server.content, server.seen, server.lock = b"".join(wide(12)), [], threading.Lock()
    server.has_ranges, server.has_tags, server.fault = True, True, lambda number: None
    server.url = f"http://127.0.0.1:{server.server_port}"
    server.handle_error = lambda *arguments: None
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield server
    server.shutdown()


@pytest.mark.parametrize("has_ranges", [True, False])
@pytest.mark.parametrize("has_tags", [True, False])
def test_faults_lose_no_record_and_repeat_none(faulty, tmp_path, has_ranges, has_tags):
    faulty.has_ranges, faulty.has_tags = has_ranges, has_tags
    faults = [None, 503, "drop", None, None, "cut", 503, "cut", "drop", None]
    faulty.fault = lambda number: faults[number % len(faults)]
    (tmp_path / "a").write_bytes(faulty.content)
    same_but_path(records(f"{faulty.url}/a"), records(tmp_path / "a"))
    assert len(faulty.seen) > 7


def test_an_object_that_changes_is_a_finding(faulty):
    faulty.fault = lambda number: "changed" if number > 6 else None
    ran = gribnote("scan", f"{faulty.url}/a", status=1)
    assert "unreadable: the object changed while it was being read" in ran.stderr


@pytest.mark.parametrize("fault", [None, 400, 403, 404, 503, "drop"])
def test_no_secret_is_shown_or_stored(faulty, tmp_path, fault):
    faulty.fault, faulty.content = lambda number: fault, faulty.content[:700_000]
    url = f"{faulty.url.replace('//', f'//user:{SECRET}@')}/a.grib2?X-Amz-Signature={SECRET}"
    kept = ["--state", tmp_path / "state", "--html", tmp_path / "page"]
    runs = [gribnote("check", url, *kept, status=1)]
    if fault in (None, 403):
        env = {"AWS_ENDPOINT_URL": faulty.url, "AWS_ACCESS_KEY_ID": SECRET}
        env |= {"AWS_SECRET_ACCESS_KEY": SECRET, "AWS_SESSION_TOKEN": SECRET}
        runs.append(gribnote("scan", "-f", "jsonl", url, "s3://b/a", status=1, env=env))
    assert faulty.seen[0].path == f"/a.grib2?X-Amz-Signature={SECRET}"
    assert all(SECRET not in ran.stdout + ran.stderr for ran in runs)
    assert all(SECRET.encode() not in path.read_bytes() for path in tmp_path.iterdir())


def test_access_is_anonymous_and_asks_no_metadata_service(faulty):
    # Each store's metadata service is pointed at this server too, where a request would show.
    host = faulty.url.removeprefix("http://")
    env = {"AWS_ENDPOINT_URL": faulty.url, "AWS_METADATA_ENDPOINT": faulty.url}
    env |= {"GOOGLE_BASE_URL": faulty.url, "GCE_METADATA_HOST": host, "GCE_METADATA_IP": host}
    env |= {"AZURE_STORAGE_ACCOUNT_NAME": "account", "AZURE_STORAGE_ENDPOINT": faulty.url}
    env |= {"IDENTITY_ENDPOINT": f"{faulty.url}/identity"}
    faulty.fault = lambda number: 403
    gribnote("scan", "s3://b/a", "gs://b/a", "az://b/a", status=1, env=env)
    assert [request.path for request in faulty.seen] == ["/b/a"] * 3
    assert not any("Authorization" in request.headers for request in faulty.seen)


@pytest.fixture(scope="module")
def s3():
    port = free_port()
    url, keys = f"http://127.0.0.1:{port}", {"aws_access_key_id": "k", "aws_secret_access_key": "s"}
    server = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", port]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with running(*server, **quiet), pytest.MonkeyPatch.context() as patch:
        patch.setitem(os.environ, "AWS_EC2_METADATA_DISABLED", "true")
        wait_until(lambda: listens(port))
        client = boto3.client("s3", endpoint_url=url, region_name="us-east-1", **keys)
        client.create_bucket(Bucket="bucket", ACL="public-read")

        def put(key, body, acl="public-read"):
            client.put_object(Bucket="bucket", Key=key, Body=body, ACL=acl)

        yield put, {"AWS_ENDPOINT_URL": url, "GOOGLE_BASE_URL": url}


def test_s3_gives_the_records_of_a_local_scan(archive, s3, tmp_path):
    put, env = s3
    shutil.copytree(archive, tmp_path / "in", ignore=shutil.ignore_patterns("wide*"))
    (tmp_path / "in/wide.grib2").write_bytes(b"".join(wide(20)))
    for path in filter(os.path.isfile, (tmp_path / "in").rglob("*")):
        put(f"archive/{path.relative_to(tmp_path / 'in')}", path.read_bytes())
    put("archive/folder/", b"")
    for url in ("s3://bucket/archive", "s3://bucket/archive/", "gs://bucket/archive/"):
        same_but_path(records(url, env=env), records(tmp_path / "in"))
    shard = ["--shard", "2/3"]
    same_but_path(records("s3://bucket/archive", *shard, env=env), records(tmp_path / "in", *shard))
    assert "no object" in gribnote("scan", "s3://bucket/nothing", status=1, env=env).stderr


def test_a_long_prefix_is_listed_whole(s3):
    put, env = s3
    keys = [f"many/{number:04}.bufr" for number in range(1100)]
    for key in keys:
        put(key, (TESTDATA / "aircraft.bufr").read_bytes())
    paths = [record["path"] for record in records("s3://bucket/many/", env=env)]
    assert paths == [f"s3://bucket/{key}" for key in keys]


def test_credentials_come_from_the_environment(s3):
    put, env = s3
    put("private.grib", (TESTDATA / "era5.grib").read_bytes(), acl="private")
    assert "403" in gribnote("scan", "s3://bucket/private.grib", status=1, env=env).stderr
    keys = {"AWS_ACCESS_KEY_ID": "k", "AWS_SECRET_ACCESS_KEY": "s"}
    assert len(records("s3://bucket/private.grib", env=env | keys)) == 5


def test_state_goes_by_the_etag(s3, tmp_path):
    put, env = s3
    whole = (TESTDATA / "gfs.t06z.f006.grib2").read_bytes()
    kept = ["--state", tmp_path / "qa.db", "--metrics", tmp_path / "m.prom"]
    # The same bytes again, and then other bytes of the same size.
    for body, read, status in ((whole, 1, 0), (whole, 0, 0), (whole[:-1] + b"8", 1, 1)):
        put("watched/a.grib2", body)
        gribnote("check", "s3://bucket/watched", *kept, status=status, env=env)
        assert f'{{state="read"}} {read}\n' in (tmp_path / "m.prom").read_text()


def test_state_notices_an_index_that_arrives_later(s3, tmp_path):
    put, env = s3
    check = ["check", "s3://bucket/indexed", "--state", tmp_path / "qa.db"]
    put("indexed/a.grib", (TESTDATA / "era5.grib").read_bytes())
    gribnote(*check, env=env)
    put("indexed/a.grib.idx", b"1:7:d=26011506:Z:500 mb:anl:\n")
    assert "stale-index" in gribnote(*check, status=1, env=env).stdout


def test_urls_that_differ_only_in_their_query_are_all_checked(faulty):
    faulty.content = faulty.content[:700_000]
    urls = [f"{faulty.url}/filter?file={name}" for name in ("a", "b", "b")]
    assert gribnote("check", *urls, status=1).stdout.count("truncated") == 2
