"""What S3, Google and Azure do and moto does not, from a server that plays their parts."""

import gzip
import re

import pytest
from conftest import gribnote, records
from servers import SAMPLE, Reply, Server, refusal, wide

FIELDS = 22  # In SAMPLE.
KEYS = {"AWS_ACCESS_KEY_ID": "key", "AWS_SECRET_ACCESS_KEY": "secret"}


@pytest.fixture
def store():
    with Server() as server:
        server.files = {"/b/a.grib2": SAMPLE}
        endpoints = ("AWS_ENDPOINT_URL", "GOOGLE_BASE_URL", "AZURE_STORAGE_ENDPOINT")
        server.env = dict.fromkeys(endpoints, server.url)
        yield server


def signer(request):
    """The key and the region of a signed request."""
    found = re.search(r"Credential=(\w+)/\d+/([\w-]+)/", request.headers["Authorization"] or "")
    return found and found.groups()


def paths(store, *arguments, **options):
    rows = records(*arguments, "-w", "message=1", env=store.env, **options)
    return [row["path"] for row in rows]


def test_access_is_anonymous_and_asks_no_metadata_service(store):
    # Each store's metadata service is pointed at this server too, where a request would show.
    host = store.url.removeprefix("http://")
    env = store.env | {"AWS_METADATA_ENDPOINT": store.url, "AZURE_STORAGE_ACCOUNT_NAME": "account"}
    env |= {"GCE_METADATA_HOST": host, "GCE_METADATA_IP": host}
    env |= {"IDENTITY_ENDPOINT": f"{store.url}/identity"}
    store.answer = lambda request: Reply(403)
    gribnote("scan", "s3://b/a", "gs://b/a", "az://b/a", status=1, env=env)
    gribnote("scan", "s3://b/a", "--anonymous", status=1, env=env | KEYS)
    assert not any("Authorization" in request.headers for request in store.seen)
    assert store.paths() == ["/b/a"] * 4


@pytest.mark.parametrize("status", [301, 400])
def test_a_buckets_region_is_followed(store, status):
    elsewhere = {
        301: refusal(301, "PermanentRedirect", {"x-amz-bucket-region": "eu-central-1"}),
        400: Reply(400, b"<Code>AuthorizationHeaderMalformed</Code><Region>eu-central-1</Region>"),
    }[status]
    store.answer = lambda r: store.usual(r) if signer(r)[1] == "eu-central-1" else elsewhere
    assert len(records("s3://b/", env=store.env | KEYS)) == FIELDS
    assert [signer(seen)[1] for seen in store.seen] == ["us-east-1"] + ["eu-central-1"] * 2


@pytest.mark.parametrize(
    ("status", "code"), [(400, "ExpiredToken"), (403, "InvalidObjectState"), (404, "NoSuchBucket")]
)
def test_the_stores_own_word_is_shown(store, status, code):
    store.answer = lambda request: refusal(status, code)
    for url in ("s3://b/a.grib2", "s3://b/"):
        assert f"({code})" in gribnote("scan", url, status=1, env=store.env | KEYS).stderr


def test_profiles_are_read(store, tmp_path):
    (tmp_path / ".aws").mkdir()
    (tmp_path / ".aws/config").write_text(
        "[default]\nregion = us-west-2\n[profile work]\nregion = eu-west-1\n"
        "[profile company]\nsso_session = company\n"
    )
    (tmp_path / ".aws/credentials").write_text(
        "[default]\naws_access_key_id = usual\naws_secret_access_key = a\n"
        "[work]\naws_access_key_id = work\naws_secret_access_key = b\naws_session_token = c\n"
    )
    env = store.env | {"HOME": str(tmp_path)}
    for more, signed in (
        ({}, ("usual", "us-west-2")),
        (KEYS | {"AWS_REGION": "ap-south-1"}, ("key", "ap-south-1")),
        ({"AWS_PROFILE": "work"}, ("work", "eu-west-1")),
    ):
        records("s3://b/a.grib2", env=env | more)
        assert signer(store.seen[-1]) == signed
    assert store.seen[-1].headers["x-amz-security-token"] == "c"
    for name, words in (("typo", "no profile has that name"), ("company", "export-credentials")):
        ran = gribnote("scan", "s3://b/a.grib2", status=1, env=env | {"AWS_PROFILE": name})
        assert words in ran.stderr

    # Stale keys in the default profile shut nobody out of a public bucket.
    unsigned = store.usual
    store.answer = lambda r: refusal(400, "ExpiredToken") if signer(r) else unsigned(r)
    assert len(records("s3://b/", env=env)) == FIELDS
    unsigned = lambda request: refusal(403, "AccessDenied")  # noqa: E731
    assert "ExpiredToken" in gribnote("scan", "s3://b/", status=1, env=env).stderr


def test_one_odd_key_costs_at_most_itself_and_markers_are_skipped(store):
    good = ["a.grib2", "c//d.grib2", "e\x01.grib2", "f.grib2/g.grib2", "z.grib2"]
    store.files = {f"/b/{key}": SAMPLE for key in [*good, "h/../a.grib2"]}
    store.files |= {f"/b/{key}": b"" for key in ("f.grib2", "i.grib2/", "j.grib2_$folder$")}
    assert paths(store, "s3://b", status=1) == [f"s3://b/{key}" for key in good]
    (finding,) = gribnote("scan", "s3://b", status=1, env=store.env).stderr.splitlines()
    assert finding.startswith("s3://b/h/../a.grib2: byte 0: unreadable")


def test_patterns_match_keys(store):
    store.files = {f"/b/{day}/f{step}.grib2": SAMPLE for day in ("d1", "d2") for step in (0, 6)}
    assert paths(store, "s3://b/d*/f6.grib2") == ["s3://b/d1/f6.grib2", "s3://b/d2/f6.grib2"]
    assert paths(store, "s3://b/d[2-9]") == ["s3://b/d2/f0.grib2", "s3://b/d2/f6.grib2"]
    assert "matches" in gribnote("scan", "s3://b/*/x", status=1, env=store.env).stderr


def test_an_unchanged_prefix_costs_only_its_listing(store, tmp_path):
    (tmp_path / "a").write_bytes(SAMPLE)
    index = gribnote("scan", "-f", "idx", tmp_path / "a").stdout.encode()
    store.files = {f"/b/feed/{number}.grib2": SAMPLE for number in range(8)}
    store.files |= {f"/b/feed/{number}.grib2.idx": index for number in range(6)}
    check = ["check", "s3://b/feed/", "--state", tmp_path / "state"]
    gribnote(*check, env=store.env)
    assert sorted(store.paths()) == sorted(["/b"] * 3 + list(store.files)), "one GET each"
    gribnote(*check, env=store.env)
    assert store.paths() == ["/b"] * 3
    # The listing's first page ends between this file and its index.
    store.files["/b/feed/2.grib2.idx"] = b"1:7:d=2026011506:TMP:500 mb:anl:\n"
    assert "stale-index" in gribnote(*check, status=1, env=store.env).stdout


@pytest.mark.parametrize("failing_page", [None, "5"])
def test_an_outage_makes_no_old_finding_new(store, tmp_path, failing_page):
    store.files = {f"/b/feed/{number}.grib2": SAMPLE[:-9] for number in range(8)}
    check = ["check", "s3://b/feed/", "--state", tmp_path / "state", "--new-only", "--retry", "0"]
    assert gribnote(*check, status=1, env=store.env).stdout.count("truncated") == 8

    def answer(request):
        fails = request.path == "/b" and request.query.get("continuation-token") == failing_page
        return refusal(503, "SlowDown") if fails else store.usual(request)

    store.answer = answer
    said = gribnote(*check, status=1, env=store.env).stdout
    assert "SlowDown" in said and "truncated" not in said
    store.answer, store.seen = store.usual, []
    assert gribnote(*check, env=store.env).stdout == ""
    assert store.paths() == ["/b"] * 2


@pytest.mark.parametrize("content", [SAMPLE, wide(6)], ids=["small", "large"])
def test_google_may_unpack_an_object_on_the_way(store, content):
    store.files = {"/b/a.grib2": gzip.compress(content, 1)}
    headers = {"x-goog-stored-content-encoding": "gzip", "ETag": 'W/"other"'}
    unpacked = Reply(200, content, headers, chunked=True)
    store.answer = lambda request: store.usual(request) if request.query else unpacked
    for url in ("gs://b/a.grib2", "gcs://b/"):
        assert records(url, env=store.env)[-1]["message"] == content.count(b"GRIB\xff\xff")


def test_azure_is_listed_and_its_container_stays_in_the_path(store):
    store.files = {"/b/run/a.grib2": SAMPLE, "/b/run/b c.grib2": SAMPLE}
    sized = f"<Content-Length>{len(SAMPLE)}</Content-Length><Etag>{hash(SAMPLE)}</Etag>"
    folder = "<Content-Length>0</Content-Length><ResourceType>directory</ResourceType>"
    pages = {
        None: ("<Name>run/a.grib2</Name>", sized, "<NextMarker>2!a</NextMarker>"),
        "2!a": ('<Name Encoded="true">run/b%20c.grib2</Name>', sized, "<NextMarker>3</NextMarker>"),
        "3": ("<Name>run/d.grib2</Name>", folder, "<NextMarker />"),
    }

    def answer(request):
        if request.query.get("comp") != "list":
            return store.usual(request)
        name, properties, marker = pages[request.query.get("marker")]
        blobs = f"<Blobs><Blob>{name}<Properties>{properties}</Properties></Blob></Blobs>"
        return Reply(
            200, f"\ufeff<EnumerationResults>{blobs}{marker}</EnumerationResults>".encode()
        )

    store.answer = answer
    store.env |= {"AZURE_STORAGE_ACCOUNT_NAME": "account", "AZURE_STORAGE_SAS_KEY": "sv=1&sig=x"}
    for root in ("az://b", "abfs://b", "abfss://b@account.dfs.core.windows.net"):
        assert paths(store, f"{root}/run") == [f"{root}/run/a.grib2", f"{root}/run/b c.grib2"]
    assert all(request.query["sig"] == "x" for request in store.seen)
