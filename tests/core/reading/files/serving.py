"""A web server on the loopback address, which can misbehave in the ways that real ones do."""

import re
import threading
import zlib
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Server(ThreadingHTTPServer):
    """Serves `content` at every path. Each of the next answers has one of the `faults`."""

    def __init__(self, context=None):
        super().__init__(("127.0.0.1", 0), Handler)
        if context:
            self.socket = context.wrap_socket(self.socket, server_side=True)
        self.root = f"{'https' if context else 'http'}://127.0.0.1:{self.server_port}"
        self.content, self.faults, self.requests, self.sent = b"", [], [], 0
        self.ranges = self.length = self.etag = True
        self.longest_range = 2**40
        self.stopped = threading.Event()


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_GET(self):
        server = self.server
        server.requests.append((self.path, self.headers))
        fault = server.faults.pop(0) if server.faults else None
        self.close_connection = True
        if fault == "silent":
            server.stopped.wait(10)
        elif self.path.startswith("/moved"):
            self.begin(302, {"Location": "/shop.csv", "Content-Length": 0})
        elif isinstance(fault, int):
            self.begin(fault, {"Content-Length": 0})
        else:
            with suppress(ConnectionError):
                self.send_content(is_cut=fault == "cut")

    def do_HEAD(self):
        self.do_GET()

    def send_content(self, is_cut):
        server, status, headers = self.server, 200, {}
        body = whole = server.content
        if server.ranges and (asked := re.match(r"bytes=(\d+)-(\d+)", self.headers["Range"] or "")):
            start = int(asked[1])
            body = whole[start : int(asked[2]) + 1][: server.longest_range]
            status = 206 if body else 416
            headers["Content-Range"] = f"bytes {start}-{start + len(body) - 1}/{len(whole)}"
        if server.etag:
            headers["ETag"] = f'"{zlib.crc32(whole)}"'
        server.sent += len(body)
        if server.length:
            headers["Content-Length"] = len(body)
        else:
            headers["Transfer-Encoding"] = "chunked"
            body = b"%x\r\n%s\r\n0\r\n\r\n" % (len(body), body)
        self.begin(status, headers)
        self.wfile.write(body[: len(body) // 2] if is_cut else body)

    def begin(self, status, headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.end_headers()

    def log_message(self, *_):
        pass


@contextmanager
def serving(context=None):
    with Server(context) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.stopped.set()
            server.shutdown()
