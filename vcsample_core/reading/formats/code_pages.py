"""Guessing a legacy code page, as the one in which the text is least surprising.

Surprise is the negative logarithm of a rough probability. A general detector needs sentences,
and a file of baskets may have only a few short labels.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple


class _Page(NamedTuple):
    encoding: str
    rarity: float
    """The surprise of meeting this code page at all."""
    alphabets: tuple[str, ...] = ()
    """For each language, its letters beyond ASCII, the commonest first."""
    ranges: tuple[tuple[bytes, float], ...] = ()
    """For a large script, the bytes of its everyday characters, and the surprise of each."""


_WESTERN = (
    "éèàêâçôîûùïëœü", "üäöß", "óíáéñú", "ãçáéíóêõâúô", "äåöøæé", "àèùòéì", "ëïéèöü", "áíðóþéúæöý",
    "éäüöèàñçáíóâêôïîãåøúßëùûìòõæœšž",
)  # fmt: skip
_CENTRAL = ("łęążóśćńź", "áíéýěčřžšůúňťďľôäó", "éáöóőüíúű", "ăşţâî", "čšžćđ")
_RUSSIAN = ("оаеинрктслвмпыдуябчгзйьшхжцфюіщёэъїє",)
_JAPANESE = ((rb"\x82[\x9f-\xf1]|\x83[\x40-\x96]|\x81[\x40-\x5b]", 5), (rb"[\x88-\x98].", 8.5))
_PAGES = (
    _Page("cp1252", 0, _WESTERN),
    _Page("cp1250", 2, _CENTRAL),
    _Page("cp1254", 3, ("ıüşçğöİâ",)),
    _Page("cp1257", 4, ("ėšųžūąįčę", "āēīšūņļžķģč", "äõüöšž")),
    _Page("iso8859-2", 5, _CENTRAL),
    _Page("mac-roman", 4, _WESTERN),
    _Page("cp850", 4, _WESTERN),
    _Page("cp1251", 2, _RUSSIAN),
    _Page("cp866", 4, _RUSSIAN),
    _Page("koi8-r", 5, _RUSSIAN),
    _Page("cp1253", 3, ("αοιτερνκςμπλυσάίηέόγδήφύχωθβώξζψϊΐ",)),
    _Page("cp1255", 3, ("יוהלמרתבאשנקםפעדחכןגסטצזךףץ",)),
    _Page("cp1256", 3, ("اليمورنبةتدسعكهفقحجشأزصطخضإىغءثذئظآؤیکپچگ",)),
    _Page("cp874", 3, ("านรอกเง่ม้ยัวีดลทติสะบปคหแพขจืไชู็ุำใ์โึผถศซธณษญฟ๊ภฝฉฐฮ๋ๆ",)),
    _Page("cp932", 2, ranges=(*_JAPANESE, (rb"[\xa6-\xdf]", 4.6), (rb"[\x81\x82].", 8))),
    _Page("euc_jp", 5, ranges=((rb"[\xa4\xa5].|\xa1\xbc", 5), (rb"[\xa1\xa3\xb0-\xcf].", 8.5))),
    _Page("gb18030", 2, ranges=((rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]", 7.8),)),
    _Page("cp950", 3, ranges=((rb"[\xa1\xa4-\xc6].", 8.2),)),
    _Page("cp949", 3, ranges=((rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]", 10),)),
)
_ASCII, _ACCENT, _SIGN, _CAPITALS, _ODD_PAIR, _UNKNOWN_BYTE = 3, 1.5, 4.5, 1, 5, 9
_USUAL_HANGUL = 6.6
_SIGNS = "\xa0£€°®™©½¼¾×’‘“”„–—…·´ºª«»µ¿¡№§¢¥±²³•"
_OTHER_SCRIPT = "[\u0370-\u0e7f\u3040-\ufffd]"
_ODD_NEIGHBOURS = (
    rf"(?<=[^\W\d])(?![\xa0’´–—])[{_SIGNS}](?=[^\W\d])",  # A sign inside a word.
    r"(?<![^\W\d])(?![àéèå×÷])[À-\u06ff](?![^\W\d])",  # A letter by itself.
    f"(?=[a-z]{_OTHER_SCRIPT}|{_OTHER_SCRIPT}[a-z])",
)


def likeliest_code_page(text: bytes) -> str | None:
    """None if it is gibberish in all of them.

    >>> likeliest_code_page("tea,СЫР,ХЛЕБ".encode("cp1251"))
    'cp1251'
    """
    # No byte below "0" is ever the second half of a character.
    words = dict.fromkeys(word for word in re.findall(rb"[0-9@-\xff]+", text) if not word.isascii())
    sample = b" ".join(list(words)[:2000])
    surprise, encoding = min(_candidates(text, sample), default=(math.inf, ""))
    high = sum(byte > 127 for byte in sample)
    return encoding if surprise < _ASCII * len(sample) + 5 * high + _UNKNOWN_BYTE else None


def _candidates(text: bytes, sample: bytes) -> Iterator[tuple[float, str]]:
    for page in _PAGES:
        with suppress(UnicodeError):
            text.decode(page.encoding)
            words = sample.decode(page.encoding)
            counts, shared = Counter(words).items(), page.rarity + _of_neighbours(words)
            for alphabet in page.alphabets or [""]:
                own = sum(count * _of_character(one, page, alphabet) for one, count in counts)
                yield shared + own, page.encoding


def _of_neighbours(words: str) -> float:
    cases = "".join("A" if one.isupper() else "a" if one.islower() else " " for one in words)
    odd = cases.count("aA") + cases.count("AAa")
    odd += sum(len(re.findall(pattern, words)) for pattern in _ODD_NEIGHBOURS)
    return _ODD_PAIR * odd + _CAPITALS * len(re.findall("AA+", cases))


def _of_character(character: str, page: _Page, alphabet: str) -> float:
    if character.isascii():
        return _ASCII
    if (rank := max(alphabet.find(character), alphabet.find(character.lower()))) >= 0:
        spread = max(len(alphabet) / 3.6, 2)  # Letters grow rarer by about one ratio.
        return math.log(spread) + rank / spread + _ACCENT * (alphabet < "\u0370")
    coded = character.encode(page.encoding)
    for pattern, surprise in page.ranges:
        if re.fullmatch(pattern, coded, re.DOTALL):
            return _USUAL_HANGUL if _is_usual_hangul(character) else surprise
    return (_SIGN if character in _SIGNS else _UNKNOWN_BYTE) * len(coded)


def _is_usual_hangul(character: str) -> bool:
    """Chinese that is read as Korean has its vowels and endings at random."""
    start, ending = divmod(ord(character) - ord("가"), 28)
    usual = start % 21 in (0, 1, 4, 5, 6, 8, 9, 13, 18, 20) and ending in (0, 1, 4, 8, 16, 17, 21)
    return usual and "가" <= character <= "힣"
