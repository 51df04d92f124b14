"""Every kind of URL, against the real programs nginx and moto, started here on loopback."""

import gzip
import os
import shutil
import subprocess
import sys

import boto3
import pytest
import servers
from conftest import TESTDATA, free_port, gribnote, listens, records, running, wait_until
from servers import SAMPLE, same_but_path, wide


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    root = tmp_path_factory.mktemp("site") / "data"
    shutil.copytree(TESTDATA, root / "samples")
    (root / "wide.grib2").write_bytes(wide(300))
    dense = SAMPLE * 500
    (root / "dense.grib2").write_bytes(dense)
    (root / "packed a+b.gz").write_bytes(gzip.compress(dense))
    (root / "readme.txt").write_text("no data")
    return root


@pytest.fixture
def nginx(archive, tmp_path):
    settings = f"root {archive.parent}; location /whole/ {{ alias {archive}/; max_ranges 0; }}"
    with servers.nginx(tmp_path, settings) as (port, sent):
        yield f"http://127.0.0.1:{port}", sent


def test_nginx_gives_the_records_of_a_local_scan(archive, nginx):
    for folder in ("data", "whole"):  # The second ignores Range.
        remote = records(f"{nginx[0]}/{folder}/", "--bufr", "data")
        same_but_path(remote, records(archive, "--bufr", "data"))


@pytest.mark.parametrize("requests", [1, 16])
def test_large_messages_are_hopped(archive, nginx, requests):
    url, sent = nginx
    remote = records(f"{url}/data/wide.grib2", "--requests", requests)
    same_but_path(remote, records(archive / "wide.grib2"))
    sizes = sent()
    share = sum(sizes) / (archive / "wide.grib2").stat().st_size
    print(f"{requests} in flight: {share:.2%} of the bytes in {len(sizes)} requests")
    assert share < 0.03
    assert len(sizes) < 300 * (1.02 if requests == 1 else 1.2)


def test_what_is_read_whole_takes_few_requests(archive, nginx, tmp_path):
    url, sent = nginx
    for name in ("samples/era5.grib", "packed a+b.gz"):
        same_but_path(records(f"{url}/data/{name}"), records(archive / name))
        assert len(sent()) == 1
    values = ["--values", "-l", "500hPa"]
    dense = records(f"{url}/data/dense.grib2", *values, "--no-index")
    same_but_path(dense, records(archive / "dense.grib2", *values))
    assert len(sent()) == 2
    gribnote("extract", f"{url}/data/wide.grib2", "-o", tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == (archive / "wide.grib2").read_bytes()
    assert len(sent()) == 2


def test_a_folder_needs_no_slash(archive, nginx):
    same_but_path(records(f"{nginx[0]}/data/samples"), records(archive / "samples"))


def test_small_messages_are_streamed(nginx):
    assert len(records(f"{nginx[0]}/data/dense.grib2")) == 11000
    assert len(nginx[1]()) < 30


def test_every_command_reads_urls(archive, nginx, tmp_path):
    for command in (["extract", "-l", "500hPa"], ["learn", "--values"], ["summary", "-f", "jsonl"]):
        remote, local = tmp_path / f"remote-{command[0]}", tmp_path / f"local-{command[0]}"
        gribnote(*command, f"{nginx[0]}/data/samples/", "-o", remote)
        gribnote(*command, archive / "samples", "-o", local)
        assert remote.read_bytes() == local.read_bytes()


def test_azure_objects_are_read_by_ranges(archive, nginx):
    env = {"AZURE_STORAGE_ACCOUNT_NAME": "account", "AZURE_STORAGE_ENDPOINT": nginx[0]}
    same_but_path(records("az://data/wide.grib2", env=env), records(archive / "wide.grib2"))


def test_tls_needs_a_trusted_certificate_and_plain_http_needs_none(archive, nginx, tmp_path):
    def certify(name, *options):
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"]
        files = ["-keyout", f"{name}.key", "-out", f"{name}.pem", "-subj", f"/CN={name}"]
        command = ["openssl", "req", "-x509", "-days", "2", *key, *files, *options]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        return str(tmp_path / f"{name}.pem")

    ours, other = certify("ours"), certify("other")
    leaf = ["-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:FALSE"]
    certificate = certify("server", "-CA", ours, "-CAkey", "ours.key", *leaf)
    settings = f"root {archive.parent}; ssl_certificate {certificate};"
    settings += f"ssl_certificate_key {tmp_path}/server.key;"
    for folder in ("tls", "none"):
        (tmp_path / folder).mkdir()
    no_store = {"SSL_CERT_FILE": os.devnull, "SSL_CERT_DIR": str(tmp_path / "none")}
    name, local = "data/samples/era5.grib", records(archive / "samples/era5.grib")
    same_but_path(records(f"{nginx[0]}/{name}", env=no_store), local)
    with servers.nginx(tmp_path / "tls", settings, "ssl") as (port, _):
        url = f"https://127.0.0.1:{port}"
        same_but_path(records(f"{url}/{name}", env=no_store | {"SSL_CERT_FILE": ours}), local)
        bucket = no_store | {"AWS_ENDPOINT_URL": url}
        same_but_path(records(f"s3://{name}", env=bucket | {"AWS_CA_BUNDLE": ours}), local)
        for source, env, why in (
            (f"{url}/{name}", no_store | {"SSL_CERT_FILE": other}, "certificate"),
            (f"s3://{name}", bucket | {"AWS_CA_BUNDLE": other}, "certificate"),
            (f"s3://{name}", bucket | {"AWS_CA_BUNDLE": "absent.pem"}, "CA bundle absent.pem"),
        ):
            assert why in gribnote("scan", source, status=1, env=env).stderr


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
    (tmp_path / "in/wide.grib2").write_bytes(wide(20))
    for path in filter(os.path.isfile, (tmp_path / "in").rglob("*")):
        put(f"archive/{path.relative_to(tmp_path / 'in')}", path.read_bytes())
    put("archive/folder/", b"")
    for url in (
        "s3://bucket/archive",
        "s3://bucket/archive/",
        "gs://bucket/archive/",
        "gcs://bucket/archive",
    ):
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
        assert f'state="read"}} {read}\n' in (tmp_path / "m.prom").read_text()


def test_state_notices_an_index_that_arrives_later(s3, tmp_path):
    put, env = s3
    check = ["check", "s3://bucket/indexed", "--state", tmp_path / "qa.db"]
    put("indexed/a.grib", (TESTDATA / "era5.grib").read_bytes())
    gribnote(*check, env=env)
    put("indexed/a.grib.idx", b"1:7:d=26011506:Z:500 mb:anl:\n")
    assert "stale-index" in gribnote(*check, status=1, env=env).stdout


def test_unusual_keys_lose_nothing(s3):
    put, env = s3
    keys = sorted(f"odd/{name}.grib2" for name in ("a//b", "c\x01d", "e f+g%20", "h?i#j", "ü"))
    for key in keys:
        put(key, SAMPLE)
    put("odd/folder.grib2/", b"")
    found = records("s3://bucket/odd", "-w", "message=1", env=env)
    assert [record["path"] for record in found] == [f"s3://bucket/{key}" for key in keys]
