"""Which encoding a text file is in."""

import codecs
import re
from contextlib import suppress
from itertools import islice
from typing import IO

from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note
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
_WESTERN = (
    "äöüßé",
    "àâçéèêëîïôùûüœæ",
    "áéíñóúü¿¡",
    "áâãàçéêíóôõú",
    "àèéìòù",
    "åäöæøé",
    "éèêñçäöüïà",
)
# charset-normalizer needs more text than a few accented labels, so Latin alphabets come first.
_ALPHABETS = (
    ("cp1252", _WESTERN),
    ("cp1250", ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľôä", "áéíóöőúüű", "ăâîşţ", "čćđšž")),
    ("cp1254", ("çğıİöşüâ",)),
    ("cp1257", ("ąčęėįšųūž", "āčēģīķļņšūž")),
    ("mac-roman", _WESTERN),
    ("cp850", _WESTERN),
)
_SYMBOLS = "\xa0£€°®™©½¼¾×’‘“”–—…·´ºª«»µ"
_OTHERS = ["cp1251", "cp932", "gb18030", "cp949", "cp950", "euc_jp", "cp1253", "cp1255", "cp1256"]
_OTHERS += ["cp874", "koi8_r", "cp866", "cp1252", "cp1250", "iso8859_2"]
# Hangul, the first level of hanzi or kanji, and kana. Each range also takes in punctuation.
_EVERYDAY_CHARACTERS = {
    "cp949": rb"[\xa1\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
}
_USUAL_ENDINGS = (0, 1, 4, 8, 16, 17, 21)  # None, ㄱ, ㄴ, ㄹ, ㅁ, ㅂ and ㅇ.
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_HIGH_LINE = re.compile(rb"(?<![^\r\n])[^\r\n\x80-\xff]*+[\x80-\xff][^\r\n]*")


def find_encoding(head: bytes, given: str | None) -> tuple[str, int]:
    """The encoding, and the length of the byte-order mark, which outranks anything given."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding, len(mark)
    even, odd = head[:4096:2].count(0), head[1:4096:2].count(0)
    order = "le" if odd >= even else "be"
    if given:
        name = codecs.lookup(given).name.removesuffix("-sig")
        return (f"{name}-{order}" if name in ("utf-16", "utf-32") else name), 0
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
        lines += high_lines(block)
    encoding = legacy_encoding(b"\n".join(lines) + b"\n")
    if encoding is None:
        return None, []
    texts = [line.decode(encoding, "replace") for line in lines[:50]]
    return encoding, encoding_notes(encoding, texts, guessed=True)


def high_lines(text: bytes) -> list[bytes]:
    """The lines that are not plain ASCII."""
    return [] if text.isascii() else _HIGH_LINE.findall(text)


def legacy_encoding(text: bytes) -> str | None:
    """The likeliest code page. None if none fits, or if part of the text is in UTF-8."""
    lines = list(dict.fromkeys(high_lines(text)))[:500]
    if len(lines) > 1 and not text.endswith((b"\n", b"\r")) and text.endswith(lines[-1]):
        lines.pop()  # It may end in half a character.
    if 4 * sum(line.decode(errors="ignore").encode() == line for line in lines) >= len(lines):
        return None
    evidence = b"\n".join(lines)
    words = set(re.findall(rb"[A-Za-z\x80-\xff]+", evidence))
    high = re.findall(rb"[\x80-\xff]+", b" ".join(words))
    short_runs = sum(len(run) for run in high if len(run) > 2) * 3 < sum(map(len, high))
    if short_runs or all(re.search(rb"[A-Za-z]", word) for word in words):
        fits = {encoding: _fit(words, encoding, alphabets) for encoding, alphabets in _ALPHABETS}
        best = max(fits, key=lambda encoding: fits[encoding])
        if fits[best] >= 0.75:
            return best
    for encoding, character in _EVERYDAY_CHARACTERS.items():
        others = re.sub(rb"[\0-\x7f]|" + character, b"", evidence)
        if 20 * len(others) <= len(re.findall(rb"[\x80-\xff]", evidence)):
            with suppress(UnicodeError):
                if not _is_odd_hangul(evidence.decode(encoding)):
                    return encoding
    from charset_normalizer import from_bytes

    wordy = b" ".join(sorted(word for word in words if not word.isascii()))
    for sample in (wordy, evidence):
        if match := from_bytes(sample, cp_isolation=_OTHERS, preemptive_behaviour=False).best():
            with suppress(UnicodeError):
                evidence.decode(match.encoding)
                return codecs.lookup(match.encoding).name
    return None


def _is_odd_hangul(text: str) -> bool:
    """Chinese read as Korean ends its syllables at random. Korean seldom leaves seven endings."""
    endings = [(ord(syllable) - ord("가")) % 28 for syllable in set(re.findall("[가-힣]", text))]
    return 4 * sum(ending not in _USUAL_ENDINGS for ending in endings) > len(endings)


def _fit(words: set[bytes], encoding: str, alphabets: tuple[str, ...]) -> float:
    """The share of the accented characters that one language, or a sign beside a word, explains."""
    try:
        text = b" ".join(words).decode(encoding)
    except UnicodeError:
        return 0
    accented = [character for character in text if not character.isascii()]
    signs = len(re.findall(rf"[\xa0’´–—]|(?<![^\W\d])[{_SYMBOLS}]|[{_SYMBOLS}](?![^\W\d])", text))
    letters = max(
        sum(character in alphabet + alphabet.upper() for character in accented)
        for alphabet in alphabets
    )
    return (signs + letters) / len(accented)
