"""Servers for the tests, all on loopback, and the data that they serve."""

import contextlib
import http.server
import random
import threading
import time
import urllib.parse
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

from conftest import TESTDATA, free_port, listens, running, wait_until

SAMPLE = (TESTDATA / "gfs.t06z.f006.grib2").read_bytes()


def section(message, number):
    at = 16
    while message[at + 4] != number:
        at += int.from_bytes(message[at : at + 4])
    return at


def widened(message, size):
    """The first message of these bytes, with a data section of this size."""
    data = (size + 5).to_bytes(4) + b"\7" + random.Random(size).randbytes(size)
    body = message[16 : section(message, 7)] + data
    return message[:8] + (len(body) + 20).to_bytes(8) + body + b"7777"


def wide(count):
    """Messages of about 0.5 MB."""
    sizes = random.Random(1)
    return b"".join(widened(SAMPLE, sizes.randrange(400_000, 600_000)) for _ in range(count))


def same_but_path(remote, local):
    assert len(remote) == len(local) > 0
    assert [r | {"path": 0} for r in remote] == [r | {"path": 0} for r in local]


@contextlib.contextmanager
def nginx(folder, settings, listen=""):
    """Gives the port, and a function for the sizes of the replies since it was last called."""
    port, log = free_port(), folder / "access.log"
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(f"""
        daemon off; master_process off; pid {folder}/pid; events {{}}
        http {{
            {" ".join(f"{kind}_temp_path {folder};" for kind in kinds)}
            log_format sizes $bytes_sent; access_log {log} sizes;
            server {{ listen 127.0.0.1:{port} {listen}; autoindex on; {settings} }}
        }}""")

    def sent():
        sizes = [int(size) for size in log.read_text().split()]
        log.write_text("")
        return sizes

    with running("nginx", "-e", "stderr", "-c", folder / "nginx.conf"):
        wait_until(lambda: listens(port))
        yield port, sent


@dataclass
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)
    chunked: bool = False
    cut: bool = False


class Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        path, _, query = self.path.partition("?")
        request = Request(
            urllib.parse.unquote(path), dict(urllib.parse.parse_qsl(query)), self.path, self.headers
        )
        with self.server.lock:
            self.server.seen.append(request)
            request.number = len(self.server.seen)
        reply = self.server.answer(request)
        self.close_connection = reply is None or reply.cut
        if reply is None:
            return
        body, framing = reply.body, {"Content-Length": len(reply.body)}
        if reply.chunked:
            body = b"%x\r\n%s\r\n0\r\n\r\n" % (len(body), body)
            framing = {"Transfer-Encoding": "chunked"}
        self.send_response(reply.status)
        for name, value in (reply.headers | framing).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if reply.cut else body)

    def log_message(self, *arguments):
        pass


@dataclass
class Request:
    path: str
    query: dict
    target: str
    headers: dict
    number: int = 0
    time: float = field(default_factory=time.monotonic)


class Server(http.server.ThreadingHTTPServer):
    """Serves `files` by path, until a test puts its own function in the place of `answer`.

    An answer of None drops the connection.
    """

    request_queue_size = 64

    def __init__(self, host="127.0.0.1", port=0):
        super().__init__((host, port), Handler)
        self.files, self.seen, self.lock = {}, [], threading.Lock()
        self.url, self.answer = f"http://{host}:{self.server_port}", self.usual
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def __exit__(self, *arguments):
        self.shutdown()
        self.server_close()

    def handle_error(self, *arguments):
        pass

    def paths(self):
        """The paths that were asked for since it was last called."""
        paths, self.seen = [request.path for request in self.seen], []
        return paths

    def usual(self, request):
        if "list-type" in request.query:
            return self.listing(request)
        if request.path not in self.files:
            return Reply(404)
        content = self.files[request.path]
        reply = Reply(200, content, {"ETag": f'"{hash(content)}"'})
        if "Range" in request.headers:
            first, last = request.headers["Range"].removeprefix("bytes=").split("-")
            first, last = int(first), min(int(last or len(content)), len(content) - 1)
            if first > last:
                return Reply(416)
            reply.headers["Content-Range"] = f"bytes {first}-{last}/{len(content)}"
            reply.status, reply.body = 206, content[first : last + 1]
        return reply

    def listing(self, request):
        """S3's, in pages of five, and encoded if that is asked for."""
        bucket, start = f"{request.path}/", int(request.query.get("continuation-token", 0))
        under = bucket + request.query.get("prefix", "")
        paths = sorted(path for path in self.files if path.startswith(under))
        is_encoded = request.query.get("encoding-type") == "url"
        parts = ["<EncodingType>url</EncodingType>"] if is_encoded else []
        for path in paths[start : start + 5]:
            key = (urllib.parse.quote_plus if is_encoded else escape)(path.removeprefix(bucket))
            parts.append(
                f"<Contents><Key>{key}</Key><ETag>&quot;{hash(self.files[path])}&quot;</ETag>"
                f"<Size>{len(self.files[path])}</Size>"
                "<LastModified>2026-01-15T06:00:00.000Z</LastModified></Contents>"
            )
        if start + 5 < len(paths):
            parts.append(f"<NextContinuationToken>{start + 5}</NextContinuationToken>")
        return Reply(200, f"<ListBucketResult>{''.join(parts)}</ListBucketResult>".encode())


def refusal(status, code, headers=None):
    return Reply(status, f"<Error><Code>{code}</Code></Error>".encode(), headers or {})


def page(html):
    return Reply(200, html.encode(), {"Content-Type": "text/html"})


def redirect(to, status=302):
    return Reply(status, b"", {"Location": to})
