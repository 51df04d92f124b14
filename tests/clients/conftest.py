"""Checks against real clients and servers. GRIBNOTE names the binary; see docs/architecture.md."""

import contextlib
import json
import os
import socket
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("GRIBNOTE", ROOT / "target/release/gribnote")).resolve()
TESTDATA = ROOT / "testdata"


def gribnote(*arguments, status=0, env=None):
    """Runs with no credentials or proxies but those given, so that it reaches only loopback."""
    command = [BINARY, *map(str, arguments)]
    ran = subprocess.run(command, capture_output=True, text=True, env=env or {}, timeout=120)
    assert ran.returncode == status, ran.stderr
    return ran


def records(*arguments, **options):
    lines = gribnote("scan", "--format", "jsonl", *arguments, **options).stdout.splitlines()
    return [json.loads(line) for line in lines]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.1)


def listens(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def running(*command, **options):
    process = subprocess.Popen(list(map(str, command)), **options)
    try:
        yield process
    finally:
        process.terminate()
        process.wait(timeout=30)
