"""From a path or a URL to the files that it names."""

import glob
import os
import sys
from pathlib import Path

from vcsample_core.data.errors import DataError
from vcsample_core.reading.files.address import has_wildcard, is_url, is_web, local_path
from vcsample_core.reading.files.delta import LOG_FOLDER, piece_of_table
from vcsample_core.reading.files.faults import plain_faults
from vcsample_core.reading.files.file import File
from vcsample_core.reading.files.folders import Found, data_among, is_hidden
from vcsample_core.reading.files.stores import OnDisk
from vcsample_core.reading.notes import count_of, listed
from vcsample_core.runtime.progress import Progress, silent


def find_files(address: str, progress: Progress = silent) -> Found:
    """A file, a folder, a wildcard, a URL, or "-" for standard input."""
    if address == "-":
        return Found([File.of_pipe(sys.stdin.buffer, "standard input")], [])
    if not address or "\0" in address:
        raise DataError("That is not a path. Give a file or a folder.")
    if is_web(address):
        from vcsample_core.reading.files.web import web_file

        return Found([web_file(address, progress)], [])
    if is_url(address) and not address.lower().startswith("file://"):
        from vcsample_core.reading.files.cloud import cloud_files

        return cloud_files(address)
    with plain_faults(address):
        return _local_files(Path(local_path(address) or address))


def _local_files(place: Path) -> Found:
    if place.is_dir():
        if "=" in place.name:
            _check_outside_delta(place.absolute().parent)
        return _walk(place, [place])
    if place.is_file():
        return Found([_on_disk(place, place.name)], [])
    if has_wildcard(str(place)) and not os.path.lexists(place):
        return _matching(place)
    with place.open("rb") as stream:  # A pipe, which can be read only once.
        return Found([File.of_pipe(stream, place.name)], [])


def _matching(pattern: Path) -> Found:
    root = next(folder for folder in pattern.parents if not has_wildcard(str(folder)))
    matches = sorted(map(Path, glob.glob(str(pattern), recursive=True)))  # noqa: PTH207
    if not matches:
        raise DataError(f"No file matches {listed([str(pattern)])}. Check the path.")
    for folder in {match.parent for match in matches}:
        _check_outside_delta(folder.absolute())
    return _walk(root, matches)


def _walk(root: Path, tops: list[Path]) -> Found:
    """The files at and below `tops`, each once. No link is followed out of `root`."""
    real_root, waiting = root.resolve(), tops[::-1]
    files: dict[Path, File] = {}
    unopened, links, seen = [], [], set()
    while waiting:
        path = waiting.pop()
        if path in seen:
            continue
        seen.add(path)
        name, target = path.relative_to(root).as_posix(), Path(os.path.realpath(path))
        if not target.is_relative_to(real_root) or (
            path != root and path.is_symlink() and path.is_dir()
        ):
            links.append(name)
        elif path.is_dir() and (path == root or not is_hidden(path.name)):
            waiting += sorted(path.iterdir(), reverse=True)
        elif target.is_file() and target not in files:
            files[target] = _on_disk(path, name)
        else:
            unopened.append(name)
    found = data_among(files.values(), unopened)
    if links:
        found.notes.append(f"Did not follow {count_of(len(links), 'link')}: {listed(links)}.")
    return found


def _on_disk(path: Path, name: str) -> File:
    store = OnDisk.at(path)
    return File(name, store.size, store)


def _check_outside_delta(folder: Path) -> None:
    """The files and partitions in a Delta table hold deleted rows too. Only its log says which."""
    while "=" in folder.name:
        folder = folder.parent
    if (folder / LOG_FOLDER).is_dir():
        raise piece_of_table(folder.name)
