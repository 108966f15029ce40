"""Files on a local disk or behind fsspec, and the check that they stay as they were."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from vcsample_core.data.errors import DataError
from vcsample_core.reading.files import find as files
from vcsample_core.reading.notes import listed

CHANGED = "It changed while it was being read. Run again once nothing writes to it, or use a copy."


class FileFault(DataError):
    """A fault whose message names its file."""


@dataclass(frozen=True)
class StoredFile:
    """`path` is absolute, so that a worker finds the same file. `name` is for messages."""

    path: str
    name: str
    size: int
    version: str
    system: Any = None
    """The fsspec file system, or None for the local one."""
    packing: str | None = None

    def open(self) -> IO[bytes]:
        """The bytes as they are stored."""
        stream: IO[bytes] = (
            self.system.open(self.path, "rb") if self.system else Path(self.path).open("rb")  # noqa: SIM115
        )
        return stream

    @contextmanager
    def stream(self, start: int = 0) -> Iterator[Any]:
        """The unpacked bytes from `start` on."""
        with ExitStack() as stack:
            stream = stack.enter_context(self.open())
            if self.packing:
                stream = stack.enter_context(files.UNPACKERS[self.packing](stream))
            stream.seek(start)
            yield stream

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Around any reading: the file must not change, and every fault names it."""
        try:
            with files.reading(self.name):
                self.check_unchanged()
                try:
                    yield
                except Exception:
                    self.check_unchanged()  # A change is the cause of whatever else went wrong.
                    raise
                self.check_unchanged()
        except FileFault:
            raise
        except DataError as error:
            named = self.name in str(error)[: len(self.path) + 20].partition(": ")[0]
            where = "" if named else f"In {listed([self.name])}: "
            raise FileFault(f"{where}{error}") from error

    def check_unchanged(self) -> None:
        if _version(self.path, self.system) != self.version:
            raise DataError(CHANGED)


def is_url(path: str) -> bool:
    return "://" in path


def find_files(path: str) -> tuple[list[StoredFile], list[str]]:
    """The file, or the folder's data files in order, and notes on those that were passed over."""
    with files.reading(path):
        if is_url(path):
            return _find_remote(path)
        place = Path(path)
        if not place.is_dir():
            return [_local(place, place.name)], []
        paths, notes = files.folder_files(place)
        return [_local(one, str(one.relative_to(place))) for one in paths], notes


def _local(path: Path, name: str) -> StoredFile:
    absolute = str(path.absolute())
    return StoredFile(absolute, name, path.stat().st_size, _version(absolute, None))


def _find_remote(url: str) -> tuple[list[StoredFile], list[str]]:
    import fsspec

    try:
        system, root = fsspec.core.url_to_fs(url)
    except (ImportError, ValueError) as error:
        raise DataError(
            f"There is no driver for {listed([url.partition('://')[0]])} paths: {error}. "
            "Install the one that fsspec needs, such as s3fs, gcsfs or adlfs."
        ) from None
    system.invalidate_cache()
    if not system.exists(root):
        raise DataError(f"There is no {listed([url])}. Check the path and your access to it.")
    if system.isdir(root):
        names = {path: path.removeprefix(root).lstrip("/") for path in system.find(root)}
    else:
        names = {root: root.rpartition("/")[2]}
    found, passed = [], []
    for path, name in sorted(names.items(), key=lambda pair: _walking_order(pair[1])):
        *folders, last = name.split("/")
        if path != root and any(map(files.is_hidden, (*folders, last))):
            continue
        if path == root or files.is_data(last):
            found.append(StoredFile(path, name, system.size(path), _version(path, system), system))
        else:
            passed.append(last)
    return found, files.passed_over(passed)


def _walking_order(name: str) -> tuple[list[str], str]:
    """A folder's own files come before its folders' files, as they do on a local disk."""
    *folders, last = name.split("/")
    return folders, last


def _version(path: str, system: Any) -> str:
    if system is None:
        status = Path(path).stat()
        return f"{status.st_size} {status.st_mtime_ns}"
    system.invalidate_cache(path)
    return str(system.ukey(path))
