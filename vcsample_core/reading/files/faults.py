"""What can go wrong with a file's bytes, in words."""

import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Setting
from vcsample_core.reading import limits
from vcsample_core.reading.notes import listed

_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError)


class FileFault(DataError):
    """A fault whose message names its file. `cause` is the kind that it was before it was named."""

    cause: type[DataError] = DataError


def in_file(name: str, error: DataError) -> FileFault:
    if isinstance(error, FileFault):
        return error
    fault = FileFault(f"In {listed([name])}: ", *error.parts)
    fault.cause = type(error)
    return fault


def damaged(name: str, error: BaseException) -> FileFault:
    return FileFault(
        f"{listed([name])} is damaged or cut short ({str(error).strip():.120}). Download or "
        "export it again."
    )


def changed(name: str) -> FileFault:
    return FileFault(
        f"{listed([name])} changed while it was being read. Run again once nothing writes to it, "
        "or use a copy."
    )


def check_unpacked(size: int, name: str) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        raise FileFault(
            f"{listed([name])} unpacks to more than the limit of "
            f"{limits.MAX_UNPACKED_BYTES / 2**30:g} GB for loading. Unpack it first, or give its "
            "path with ",
            Setting("stream", True),
            ".",
        )


@contextmanager
def plain_faults(name: str) -> Iterator[None]:
    """Turn the system's and the unpackers' complaints into the core's own error."""
    try:
        yield
    except DataError:
        raise
    except (*_DAMAGE, UnicodeError, OverflowError) as error:
        if isinstance(error, OSError) and error.filename is not None:
            raise FileFault(
                f"Cannot read {error.filename!r}: {error.strerror}. Check the path and its "
                "permissions."
            ) from None
        raise damaged(name, error) from None
