"""Files at http:// and https:// addresses, fetched by ranges where the server allows it."""

import base64
import http.client
import re
import ssl
import time
import urllib.request
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import IO, Any, TypeVar
from urllib.error import HTTPError, URLError
from urllib.parse import quote, unquote, urlsplit

from vcsample_core.reading.files import signatures
from vcsample_core.reading.files.address import public_name, without_secrets
from vcsample_core.reading.files.faults import FileFault, changed
from vcsample_core.reading.files.file import BLOCK_BYTES, File
from vcsample_core.reading.files.stores import TemporaryCopy, open_ranges
from vcsample_core.runtime.progress import Progress

TIMEOUT_SECONDS = 30.0
RETRY_PAUSES = (0.5, 2.0)

_PASSING_STATUSES = {408, 429, 500, 502, 503, 504}
_CUT = (http.client.IncompleteRead, ConnectionResetError, ConnectionAbortedError, ssl.SSLEOFError)
_ASCII = "".join(map(chr, range(33, 127)))

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class OnWeb:
    url: str = field(repr=False)
    size: int
    version: str | None
    is_shared = True

    def open(self, end: int | None = None) -> IO[bytes]:
        return open_ranges(self._fetch, self.size, end)

    def has_changed(self) -> bool:
        return False  # Every answer is checked as it comes.

    def _fetch(self, start: int, end: int) -> bytes:
        def body(response: Any) -> bytes:
            stated = _stated_range(response)
            size = stated[1] if stated else response.length
            if _version(response) != self.version or size not in (None, self.size):
                raise changed(public_name(self.url))
            if not stated or stated[0] != start:
                raise _fault(self.url, "The server sent other bytes than were asked for.")
            return _exactly(response, min(end, stated[2]) - start)

        fetched = bytearray()
        while start < end:  # A server may send less of a range than was asked for.
            block = _get(self.url, f"{start}-{end - 1}", body)
            fetched, start = fetched + block, start + len(block)
        return bytes(fetched)


def web_file(url: str, progress: Progress) -> File:
    """A server that gives no ranges sends the whole file, which is then kept for every pass."""
    name = unquote(public_name(url).rstrip("/").rpartition("/")[2])

    def file_of(response: Any) -> File:
        head = response.read(signatures.HEAD_BYTES)
        if signatures.kind_of(head) == "a web page":
            raise _fault(
                url,
                "It is a web page, such as a folder's listing or a form to sign in.",
                "Give the address that downloads one file.",
            )
        if response.status != 206:
            copy = _download(response, head, progress)
            return File(name, copy.size, copy)
        if not (stated := _stated_range(response)):
            return _get(url, None, file_of)
        return File(name, stated[1], OnWeb(url, stated[1], _version(response)))

    return _get(url, f"0-{signatures.HEAD_BYTES - 1}", file_of)


def _download(response: Any, block: bytes, progress: Progress) -> TemporaryCopy:
    copy = TemporaryCopy()
    while block:
        copy.append(block)
        left = response.length
        progress("Downloading", None if left is None else copy.size / (copy.size + left))
        block = response.read(BLOCK_BYTES)
    if response.length:
        raise http.client.IncompleteRead(b"")
    return copy


def _get(url: str, wanted: str | None, use: Callable[[Any], Answer]) -> Answer:
    """`use(response)` for a range of bytes, tried again after a fault that may pass."""
    pauses = list(RETRY_PAUSES)
    while True:
        try:
            with _opener().open(_request(url, wanted), timeout=TIMEOUT_SECONDS) as response:
                return use(response)
        except (OSError, http.client.HTTPException, ValueError) as error:
            status = error.code if isinstance(error, HTTPError) else None
            cause = error.reason if isinstance(error, URLError) and not status else error
        if status == 416 and wanted:  # It is empty, or has shrunk. The whole of it shows which.
            wanted = None
        elif pauses and (status in _PASSING_STATUSES or isinstance(cause, _CUT)):
            time.sleep(pauses.pop(0))
        else:
            raise _refused(url, status) if status else _unreached(url, cause)


def _request(url: str, wanted: str | None) -> urllib.request.Request:
    """The URL goes as it is, since a signature covers its every escape."""
    parts = urlsplit(url)
    login, at, _ = parts.netloc.rpartition("@")
    scheme, rest = url.replace(login + at, "", 1).split("://", 1)
    host = len(parts.netloc) - len(login + at)
    request = urllib.request.Request(f"{scheme}://{rest[:host]}{quote(rest[host:], _ASCII)}")
    request.add_header("User-Agent", "vcsample")
    if wanted:
        request.add_header("Range", f"bytes={wanted}")
    if login:
        pair = f"{unquote(parts.username or '')}:{unquote(parts.password or '')}"
        token = base64.b64encode(pair.encode()).decode()
        request.add_unredirected_header("Authorization", f"Basic {token}")
    return request


@cache
def _opener() -> urllib.request.OpenerDirector:
    """One for all requests, since loading the system's certificates takes a while."""
    secure = urllib.request.HTTPSHandler(context=ssl.create_default_context())
    return urllib.request.build_opener(secure)


def _stated_range(response: Any) -> tuple[int, int, int] | None:
    """The start of what was sent, the size of the file, and the end of what was sent."""
    found = re.fullmatch(r"bytes (\d+)-(\d+)/(\d+)", response.headers.get("Content-Range", ""))
    if not found or int(found[2]) < int(found[1]):
        return None
    return int(found[1]), int(found[3]), int(found[2]) + 1


def _version(response: Any) -> str | None:
    version: str | None = response.headers.get("ETag") or response.headers.get("Last-Modified")
    return version


def _exactly(response: Any, size: int) -> bytes:
    body: bytes = response.read(size)
    if len(body) < size:
        raise http.client.IncompleteRead(b"")
    return body


def _refused(url: str, status: int) -> FileFault:
    answer = f"The server answered {status} {http.client.responses.get(status, '')}".strip()
    if status in (401, 403, 407):
        remedy = "Check your access to it, and that a signed link has not expired."
        return _fault(url, f"{answer}, so access is denied.", remedy)
    if status in (404, 410) and "*" in public_name(url):
        remedy = "Give one file, or download them all to a folder."
        return _fault(url, f"{answer}, and wildcards are not supported over HTTP.", remedy)
    if status in (404, 410):
        return _fault(url, f"{answer}, so there is no such file.", "Check the address.")
    return _fault(url, f"{answer}.")


def _unreached(url: str, error: object) -> FileFault:
    if isinstance(error, TimeoutError):
        return _fault(url, f"The server timed out, after {TIMEOUT_SECONDS:g} seconds of silence.")
    if isinstance(error, _CUT):
        return _fault(url, "The connection was cut before all of the answer had come.")
    if isinstance(error, ValueError | http.client.InvalidURL) and not isinstance(error, OSError):
        remedy = "Check it, and escape any / ? # or @ in a password."
        return _fault(url, "It is not a valid address.", remedy)
    reason = without_secrets(str(getattr(error, "strerror", None) or error), url)
    return _fault(
        url, f"The transfer failed ({reason:.200}).", "Check the address and the network."
    )


def _fault(url: str, cause: str, remedy: str = "Try again later, or download it.") -> FileFault:
    return FileFault(f"Cannot fetch {public_name(url)!r:.300}. {cause} {remedy}")
