"""Write a file whole or not at all, and never over the input."""

import os
import secrets
import shutil
from collections.abc import Collection, Iterable
from fnmatch import fnmatch
from glob import iglob
from pathlib import Path

from vcsample_core.data.errors import SettingError
from vcsample_core.reading.files.address import has_wildcard, local_path


def check_output(path: Path, suffixes: Collection[str] = (), source: str | None = None) -> None:
    """Refuse now what would fail, or do harm, after the work is done."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise SettingError(
            f"The name {path.name} is not that of a format that can be written here. "
            f"End it in one of {', '.join(suffixes)}."
        )
    try:
        if not path.resolve().parent.is_dir():
            raise SettingError(
                f"The folder {path.parent} does not exist. Create it, or use another."
            )
        if path.exists() and not path.is_file():
            raise SettingError(f"{path} is not an ordinary file. Give the name of a file to write.")
        if source is not None and _is_input(path, source):
            raise SettingError(f"Writing {path} would change the input. Write to another place.")
    except OSError as error:
        raise _cannot_write(path, error) from error


def write_whole(path: Path, blocks: Iterable[bytes]) -> None:
    target = path.resolve()
    draft = target.with_name(f".vcsample-{secrets.token_hex(6)}.part")
    try:
        file = draft.open("xb")
    except OSError as error:
        raise _cannot_write(path, error) from error
    try:
        with file:
            file.writelines(blocks)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise _cannot_write(path, error) from error
    finally:
        draft.unlink(missing_ok=True)


def _is_input(path: Path, source: str) -> bool:
    if source == "-":
        return path.exists() and os.path.samestat(path.stat(), os.fstat(0))
    place = local_path(source)
    if not place:
        return False
    origin = Path(place).expanduser()
    if origin.exists() or not has_wildcard(place):
        return _is_within(path, origin)
    matches = map(Path, iglob(str(origin), recursive=True))  # noqa: PTH207
    would_match = fnmatch(str(path.absolute()), str(origin.absolute()))
    return would_match or any(_is_within(path, match) for match in matches)


def _is_within(path: Path, origin: Path) -> bool:
    if origin.is_dir():
        return path.resolve().is_relative_to(origin.resolve())
    return origin.exists() and path.exists() and path.samefile(origin)


def _cannot_write(path: Path, error: OSError) -> SettingError:
    return SettingError(f"{path} cannot be written: {error.strerror}. Write to another place.")
