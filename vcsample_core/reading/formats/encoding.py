"""Which encoding a text file is in."""

import codecs
import re
from itertools import islice
from typing import IO

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note, Setting
from vcsample_core.reading.formats.code_pages import likeliest_code_page
from vcsample_core.reading.formats.delimited import NotUtf8
from vcsample_core.reading.notes import listed, settings
from vcsample_core.runtime.progress import Progress

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_HIGH_LINE = re.compile(rb"(?<![^\r\n])[^\r\n\x80-\xff]*+[\x80-\xff][^\r\n]*")


def find_encoding(head: bytes, given: str | None) -> tuple[str, int]:
    """The encoding, and the length of the byte-order mark."""
    mark, marked = next((pair for pair in _MARKS if head.startswith(pair[0])), (b"", None))
    even, odd = head[:4096:2].count(0), head[1:4096:2].count(0)
    order = marked[-2:] if marked and marked != "utf-8" else "le" if odd >= even else "be"
    if given:
        name = codecs.lookup(given).name.removesuffix("-sig")
        name = f"{name}-{order}" if name in ("utf-16", "utf-32") else name
        _check_given(name, marked, head[len(mark) :])
        return name, len(mark)
    if marked:
        return marked, len(mark)
    if max(even, odd) > 3 * min(even, odd) and max(even, odd) * 50 > min(len(head), 4096):
        return f"utf-16-{order}", 0
    if _is_binary(head):
        raise DataError(
            "This is not text, nor a gzip, zip, Parquet or Excel file. Export the baskets as CSV, "
            "or name the text's encoding with ",
            settings("encoding"),
        )
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError as error:
        legacy = legacy_encoding(head)
        if legacy is None:
            raise NotUtf8(len((head[: error.start] + b".").splitlines())) from None
        return legacy, 0
    return "utf-8", 0


def _check_given(given: str, marked: str | None, text: bytes) -> None:
    """Some programs write UTF-8's mark before text in a code page, so that may be overruled."""
    if given.startswith(("utf-16", "utf-32")):
        fits = marked == given or (not marked and b"\0" in text)
    elif marked == "utf-8" and given != marked:
        fits = text.isascii() or "\ufffd" in text.decode(errors="replace")[:-1]
    else:
        fits = marked in (None, given)
    if not fits:
        sign = f"its byte-order mark says {marked}" if marked else "it has no zero bytes"
        raise DataError(f"The text is not in {given}: {sign}. Leave out ", Setting("encoding"), ".")


def decoded_lines(text: bytes, encoding: str, final: bool) -> list[str]:
    """With their ends. Unless the text is `final`, it may stop in the middle of a character."""
    try:
        decoded = codecs.getincrementaldecoder(encoding)().decode(text, final)
        decoded.encode()
    except UnicodeError as error:
        before = text[: getattr(error, "start", 0)].decode(encoding, "ignore")
        raise DataError(
            f"Line {len(_LINE.findall(before + '.')):,} is not {encoding} text. Check that the "
            "file is not cut short, and name its encoding, such as cp1252, with ",
            settings("encoding"),
        ) from None
    return _LINE.findall(decoded)


def encoding_notes(encoding: str, lines: list[str], guessed: bool, what: str = "text") -> list[str]:
    """A code page can only be guessed, so its note shows what it makes of some labels.

    >>> print(*encoding_notes("cp1252", ["tea,crème"], guessed=True))
    Guessed that the text is in cp1252, which gives 'crème'. If that is wrong, set encoding=.
    """
    if encoding == "utf-8":
        return []
    if not guessed or encoding.startswith("utf"):
        return [Note(f"Read the {what} as {encoding}.", routine=True)]
    accented = islice((line for line in lines if not line.isascii()), 50)
    cells = (cell.strip() for line in accented for cell in re.split('[,;|\t"]', line[:10_000]))
    examples = list(dict.fromkeys(cell for cell in cells if not cell.isascii()))[:3]
    gives = f", which gives {listed(examples)}" if examples else ""
    remedy = ["set ", settings("encoding")] if what == "text" else ["save it as UTF-8."]
    return [Note(f"Guessed that the {what} is in {encoding}{gives}. If that is wrong, ", *remedy)]


def _is_binary(head: bytes) -> bool:
    """Text may hold a stray control character, but not many of many kinds."""
    controls = re.findall(rb"[\1-\6\x0e-\x19\x1c-\x1f]", head)
    return b"\0" in head or (len(set(controls)) >= 4 and 50 * len(controls) > len(head))


def late_encoding(stream: IO[bytes], progress: Progress) -> tuple[str | None, list[str]]:
    """The code page of a file whose head is plain ASCII, and the note on that guess."""
    lines: list[bytes] = []
    while len(lines) < 500 and (block := stream.read(2**22) + stream.readline(2**22)):
        progress("Finding the encoding", None)
        lines += _high_lines(block)
    encoding = legacy_encoding(b"\n".join(lines) + b"\n")
    if encoding is None:
        return None, []
    texts = [line.decode(encoding, "replace") for line in lines[:50]]
    return encoding, encoding_notes(encoding, texts, guessed=True)


def _high_lines(text: bytes) -> list[bytes]:
    """The lines that are not plain ASCII."""
    return [] if text.isascii() else _HIGH_LINE.findall(text)


def legacy_encoding(text: bytes) -> str | None:
    """The likeliest code page. None if none fits, or if part of the text is in UTF-8."""
    lines = list(dict.fromkeys(_high_lines(text)))[:500]
    if len(lines) > 1 and not text.endswith((b"\n", b"\r")) and text.endswith(lines[-1]):
        lines.pop()  # It may end in half a character.
    if 4 * sum(line.decode(errors="ignore").encode() == line for line in lines) >= len(lines):
        return None
    return likeliest_code_page(b"\n".join(lines))
