"""`check` with those who consume its output, and with a server that fails."""

import functools
import http.server
import os
import shutil
import subprocess
import threading
import urllib.request

from conftest import BINARY, TESTDATA, free_port, gribnote, listens, running, wait_until


def delivery(folder):
    folder.mkdir()
    for path in TESTDATA.glob("gfs.*"):
        shutil.copy(path, folder)
    return folder


def test_the_node_exporter_serves_two_feeds_and_hides_no_failure(tmp_path):
    (tmp_path / "empty.grib2").touch()
    gribnote("check", TESTDATA, "--metrics", tmp_path / "gfs.prom")
    gribnote("check", tmp_path / "empty.grib2", "--metrics", tmp_path / "icon.prom", status=1)
    port = free_port()
    with running(
        "prometheus-node-exporter",
        f"--web.listen-address=127.0.0.1:{port}",
        "--collector.disable-defaults",
        "--collector.textfile",
        f"--collector.textfile.directory={tmp_path}",
    ):
        wait_until(lambda: listens(port))
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        lines = direct.open(f"http://127.0.0.1:{port}/metrics").read().decode().splitlines()
    assert 'gribnote_check_success{feed="gfs"} 1' in lines
    assert 'gribnote_check_success{feed="icon"} 0' in lines
    assert "node_textfile_scrape_error 0" in lines
    assert 'promhttp_metric_handler_errors_total{cause="gathering"} 0' in lines


def test_an_unchanged_archive_opens_no_file(tmp_path):
    feed, trace = delivery(tmp_path / "feed"), tmp_path / "trace"
    gribnote("scan", "--sidecar", "-f", "idx", feed)
    gribnote("learn", feed, "-o", tmp_path / "expect.toml")
    check = ["check", feed, "--expect", tmp_path / "expect.toml", "--state", tmp_path / "qa.db"]

    def opened():
        subprocess.run(
            ["strace", "-f", "-e", "open,openat", "-o", trace, BINARY, *check], check=True
        )
        return sum(".grib2" in line for line in trace.read_text().splitlines())

    assert opened() >= 6
    assert opened() == 0


def test_chromium_reads_the_page_as_it_was_meant(tmp_path):
    feed, page = delivery(tmp_path / "feed"), tmp_path / "qa.html"
    gribnote("learn", feed, "-o", tmp_path / "expect.toml")
    (feed / "gfs.t06z.f006.grib2").unlink()
    (feed / "<img src=x>.grib2").touch()
    gribnote("check", feed, "--expect", tmp_path / "expect.toml", "--html", page, status=1)
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync"
    flags += " --disable-background-networking --disable-component-update"
    flags += " --no-sandbox" if os.geteuid() == 0 else ""
    command = ["chromium", *flags.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    shown = subprocess.run(
        [*command, "--dump-dom", page.as_uri()], capture_output=True, text=True, timeout=120
    ).stdout
    assert 'class="hole" title="6 h: missing"' in shown
    assert "&lt;img src=x&gt;.grib2" in shown and "<img" not in shown


class Flaky(http.server.SimpleHTTPRequestHandler):
    """Answers 503 to the paths that end in one of `failing`."""

    failing = ()

    def send_head(self):
        if self.path.endswith(self.failing):
            self.send_error(503)
            return None
        return super().send_head()

    def log_message(self, *_):
        pass


def test_an_outage_is_a_finding_and_the_state_forgets_nothing(tmp_path, monkeypatch):
    feed = delivery(tmp_path / "feed")
    (feed / "cut.grib2").write_bytes((TESTDATA / "ifs-ens.grib2").read_bytes()[:-9])
    handler = functools.partial(Flaky, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        root = f"http://127.0.0.1:{server.server_port}/feed/"

        def check(url, failing, status):
            monkeypatch.setattr(Flaky, "failing", failing)
            flags = ["--state", tmp_path / "qa.db", "--new-only", "--retry", "0"]
            return gribnote("check", url, *flags, status=status)

        first = check(root, (), 1)
        assert "truncated" in first.stdout and "(headers only)" in first.stderr
        outage = check(root, ("/feed/",), 1).stdout.splitlines()
        assert len(outage) == 1 and "unreadable" in outage[0]
        assert check(root, (), 0).stdout == ""
        index = check(root + "gfs.t06z.f000.grib2", (".idx",), 1).stdout
        assert "unreadable: gfs.t06z.f000.grib2.idx" in index and "503" in index
        server.shutdown()
