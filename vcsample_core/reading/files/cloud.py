"""Files, folders and wildcards behind fsspec, such as s3://, gs:// and sftp://."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import takewhile
from typing import IO, Any

import fsspec

from vcsample_core.data.errors import DataError, VcsampleError
from vcsample_core.reading.files.address import has_wildcard, public_name, without_secrets
from vcsample_core.reading.files.delta import LOG_FOLDER, piece_of_table
from vcsample_core.reading.files.faults import FileFault
from vcsample_core.reading.files.file import File
from vcsample_core.reading.files.folders import Found, data_among
from vcsample_core.reading.files.stores import open_ranges
from vcsample_core.reading.notes import listed

# Each system has its own word for what changes with a file's content.
_VERSION_KEYS = ("ETag", "etag", "generation", "CRC", "mtime", "last_modified", "modify")

Details = dict[str, Any]


@dataclass(frozen=True)
class InCloud:
    url: str = field(repr=False)
    system: Any = field(repr=False)
    path: str = field(repr=False)
    size: int
    version: str | None
    is_shared = True

    def open(self, end: int | None = None) -> IO[bytes]:
        if not getattr(self.system, "async_impl", False):  # Its own files seek best.
            with _named_faults(self.url):
                stream: IO[bytes] = self.system.open(self.path, "rb")
            return stream
        return open_ranges(self._fetch, self.size, end)

    def has_changed(self) -> bool:
        with _named_faults(self.url):
            self.system.invalidate_cache(self.path)
            details = self.system.info(self.path)
        return (details["size"], _version(details)) != (self.size, self.version)

    def _fetch(self, start: int, end: int) -> bytes:
        with _named_faults(self.url):
            return bytes(self.system.cat_file(self.path, start=start, end=end))


def cloud_files(url: str) -> Found:
    with _named_faults(url):
        system, path = _connect(url)
        system.invalidate_cache()
        is_pattern = has_wildcard(path) and not system.exists(path)
        if not is_pattern and (details := system.info(path))["type"] != "directory":
            return Found([_file(url, system, path, details, path.rpartition("/")[2])], [])
        root, listing = _matching(system, path) if is_pattern else (path, _below(system, path))
        if is_pattern or "=" in root.rstrip("/").rpartition("/")[2]:
            _check_outside_delta(system, root, listing)
    if is_pattern and not listing:
        raise DataError(f"No file matches {listed([public_name(url)])}. Check the path.")
    return data_among(
        _file(url, system, one, details, one.lstrip("/").removeprefix(root.strip("/")).lstrip("/"))
        for one, details in listing.items()
    )


def _connect(url: str) -> tuple[Any, str]:
    for link in url.split("::")[:-1] or [url]:
        protocol = link.partition("://")[0]
        try:
            fsspec.get_filesystem_class(protocol)
        except (ImportError, ValueError) as error:
            raise DataError(
                f"There is no driver for {listed([protocol])} paths: {error}. Install the one "
                "that fsspec needs, such as s3fs, gcsfs or adlfs."
            ) from None
    system, path = fsspec.core.url_to_fs(url)
    return system, path


def _below(system: Any, folder: str) -> dict[str, Details]:
    """Without the empty objects that stand for folders."""
    found = system.find(folder, detail=True).items()
    return {path: one for path, one in found if one["type"] == "file" and not path.endswith("/")}


def _matching(system: Any, pattern: str) -> tuple[str, dict[str, Details]]:
    root = "/".join(takewhile(lambda name: not has_wildcard(name), pattern.split("/")))
    listing: dict[str, Details] = {}
    for path, details in system.glob(pattern, detail=True).items():
        if details["type"] == "directory":
            listing |= _below(system, path)
        elif not path.endswith("/"):
            listing[path] = details
    return root, listing


def _check_outside_delta(system: Any, folder: str, listing: dict[str, Details]) -> None:
    folder = folder.rstrip("/")
    while "=" in folder.rpartition("/")[2]:
        folder = folder.rpartition("/")[0]
    log = f"{folder}/{LOG_FOLDER}"
    if not any(path.startswith(log) for path in listing) and system.exists(log):
        raise piece_of_table(folder.rpartition("/")[2])


def _file(url: str, system: Any, path: str, details: Details, name: str) -> File:
    if details.get("size") is None:
        raise DataError(f"{listed([public_name(url)])} has no stated size. Download it first.")
    store = InCloud(url, system, path, details["size"], _version(details))
    return File(name.partition("?")[0], store.size, store)


def _version(details: Details) -> str | None:
    return next((str(details[key]) for key in _VERSION_KEYS if details.get(key)), None)


@contextmanager
def _named_faults(url: str) -> Iterator[None]:
    """Each driver has exceptions of its own, and any of them may quote the URL's secrets."""
    try:
        yield
    except VcsampleError:
        raise
    except Exception as error:
        said = without_secrets(str(error) or type(error).__name__, url)[:200]
        if isinstance(error, FileNotFoundError):
            cause = f"There is no such file or folder ({said}). Check the path."
        elif isinstance(error, PermissionError) or "credentials" in said.lower():
            cause = f"Access is denied ({said}). Check your credentials, and their rights."
        elif "timeout" in type(error).__name__.lower():
            cause = f"The server timed out ({said}). Try again later."
        else:
            cause = f"The transfer failed ({said}). Check the address and the network."
        raise FileFault(f"Cannot fetch {public_name(url)!r:.300}. {cause}") from None
