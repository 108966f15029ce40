"""The folder given with `--data`: the only files on the server that a visitor may read."""

import os
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from vcsample_core.data.errors import DataError
from vcsample_ui.shell.launch import data_folder

MOST_LISTED = 1000


def listed_names() -> list[str]:
    """The files and folders on offer, down to the second level."""
    root = data_folder()
    if root is None:
        return []
    paths = (path for pattern in ("*", "*/*") for path in sorted(root.glob(pattern)))
    allowed = (path for path in paths if _is_allowed(path, root))
    return [path.relative_to(root).as_posix() for path in islice(allowed, MOST_LISTED)]


def allowed_path(name: str) -> Path:
    """A file that is outside is refused like one that is missing, to reveal neither."""
    root = data_folder()
    if root is not None and name and not Path(name).is_absolute():
        path = root / name
        if _is_allowed(path, root) and all(_is_sound(part, root) for part in _contents(path)):
            return path.resolve()
    raise DataError(f"This server offers no file {name!r:.80}. Choose another, or upload it.")


def is_offered(name: str) -> bool:
    try:
        return allowed_path(name).exists()
    except DataError:
        return False


def version_of(path: Path) -> tuple[tuple[str, int, int], ...]:
    """Changes whenever the data does, so that a cached reading is not served for a newer file."""
    files = [part for part in (path, *_contents(path)) if part.is_file()]
    return tuple((file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files)


def without_folder(message: str) -> str:
    """Visitors know files by their names in the folder, not by where the server keeps it."""
    root = data_folder()
    return message if root is None else message.replace(f"{root}{os.sep}", "")


def _is_allowed(path: Path, root: Path) -> bool:
    try:
        inside = _stays_in(path, root) and _stays_in(path.parent, root)
        if not inside:
            return False
        names = (*path.relative_to(root).parts, *path.resolve().relative_to(root).parts)
        return not any(name.startswith(".") for name in names) and (path.is_file() or path.is_dir())
    except OSError:
        return False


def _is_sound(part: Path, root: Path) -> bool:
    """Reading a folder passes over its hidden files, but would follow a link to one."""
    return _is_allowed(part, root) or not part.is_symlink()


def _stays_in(path: Path, root: Path) -> bool:
    try:
        return path.resolve().is_relative_to(root)
    except (OSError, ValueError, RuntimeError):  # A null byte, or a loop of links.
        return False


def _contents(path: Path) -> Iterator[Path]:
    return iter(sorted(path.rglob("*")) if path.is_dir() else ())
