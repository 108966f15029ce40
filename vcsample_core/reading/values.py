"""What a cell's text means as a number, a yes or no, a date or a basket's key."""

import re
from collections.abc import Iterable
from datetime import date

from vcsample_core.reading.spelling import PLACEHOLDERS, clean_label

YES = frozenset(
    {"true", "t", "yes", "y", "x", "✓", "✔", "wahr", "ja", "vrai", "oui", "verdadero", "sí", "si"}
    | {"vero", "sì", "verdadeiro", "sim", "waar", "tak", "да", "истина", "是"}
    | {"checked", "selected", "ticked", "☑", "☒", "✅"}
)
NO = frozenset(
    {"false", "f", "no", "n", "falsch", "nein", "faux", "non", "falso", "não", "onwaar", "nee"}
    | {"nie", "нет", "ложь", "否"}
    | {"unchecked", "not checked", "unselected", "not selected", "unticked", "☐"}
)

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?\d{1,3}([ .,'’])\d{3}(\1\d{3})*([.,]\d+)?", re.ASCII)
_MONEY = re.compile(r"-?(?:R?[$€£¥₹₽₩] ?-?[\d., ]+|[\d., ]+(?:[$€£¥₹₽₩%円元]|[.,]\d\d))")
_NOT = "not|non|no|un|nicht|niet|não|pas|nie|ne|ikke|inte|ei|не|未|不"
_OPPOSITES = {("on", "off"), ("present", "absent"), ("+", "-")}
_MONTH_NAMES = (
    "jan ene gen", "feb fév fev", "mar mär mrz", "apr avr abr", "may mai mag", "jun juin giu",
    "jul juil lug", "aug aoû ago", "sep set", "oct okt ott out", "nov", "dec dez déc dic",
)  # fmt: skip
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_TIME = r"(\d{1,2}):(\d\d)(?::(\d\d)([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?"
_FIELD = r"(\d{1,4}|[^\W\d]{3,10})(?:st|nd|rd|th)?"
_DATE = re.compile(
    rf"{_WEEKDAY}{_FIELD}([-/. 年])[ ]?{_FIELD}(?:[-/.,月] ?| )(\d{{1,4}})日?(?:(?:t|,? ){_TIME})?"
)
_CLOCK = re.compile(_TIME)


def number(text: str) -> float | None:
    """The value of a clean cell. Its sign is exact; a lone comma is taken as a decimal one.

    >>> [number(text) for text in ("0,5", "1.234,5", "−2", "3-", "(4)", "nan")]
    [0.5, 1234.5, -2.0, -3.0, -4.0, None]
    """
    if text.isascii() and text.isdecimal():
        return float(text)
    text = text.replace("−", "-")
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):
        text = "-" + text.removesuffix("-").strip("()")
    if _NUMBER.fullmatch(text):
        return float(text.replace(",", "."))
    if (grouped := _GROUPED.fullmatch(text)) and not (grouped[3] or "").startswith(grouped[1]):
        return float(text.replace(grouped[1], "").replace(",", "."))
    return None


def quantity(text: str) -> float | None:
    """A number, which may have a unit after it: `2 kg`."""
    return number(re.sub(r"(?<=\d) ?[^\W\d]{1,8}\.?$", "", text))


def is_fraction(text: str) -> bool:
    return bool((number(text) or 0) % 1)


def is_money(text: str) -> bool:
    """
    >>> [is_money(text) for text in ("$4", "4,00 €", "12%", "4.50", "4.0", "450")]
    [True, True, True, True, False, False]
    """
    return _MONEY.fullmatch(text) is not None


def opposites(one: str, other: str) -> tuple[str, str] | None:
    """The word for yes and the word for no, if the two show which is which.

    >>> opposites("Nicht gewählt", "Gewählt"), opposites("off", "on"), opposites("male", "female")
    (('Gewählt', 'Nicht gewählt'), ('on', 'off'), None)
    """
    for yes, no in ((one, other), (other, one)):
        word = re.escape(yes.lower())
        denied = re.fullmatch(rf"(?:{_NOT})[ _-]?{word}|{word} (?:{_NOT})", no.lower())
        if denied or (yes.lower(), no.lower()) in _OPPOSITES:
            return yes, no
    return None


def presence(text: str) -> float | None:
    """Above zero if a clean one-hot cell says that its item is there; None if it says nothing."""
    word = text.lower()
    if word in YES:
        return 1
    return 0 if not word or word in NO or word in PLACEHOLDERS else number(text)


def is_flag(text: str) -> bool:
    return presence(text) in (0, 1)


def moment(text: str, day_first: bool = True) -> str | None:
    """A date, with its time unless that is midnight, in one spelling; or None.

    `day_first` only settles dates such as 01/02/2015.

    >>> {moment(text) for text in ("21.07.2015", "7/21/15", "2015-07-21 00:00", "Jul 21, 2015")}
    {'2015-07-21'}
    """
    found = _DATE.fullmatch(text.lower()) if len(text) < 60 else None
    if not found:
        return None
    first, mark, second, third, *time = found.groups()
    if mark == " " and (first + second).isdecimal():
        return None
    if first.isdecimal() and len(first) == 4:
        year, orders = first, [(second, third)]
    elif len(third) in (2, 4):
        year, orders = third, [(first, second), (second, first)]
        if day_first or mark == ".":
            orders.reverse()
    else:
        return None
    day = next(filter(None, (_day(year, *order) for order in orders)), None)
    return day if day is None or time[0] is None else day + _clock(*time)


def _clock(hour: str, minute: str, seconds: str, fraction: str, half: str, zone: str) -> str:
    """A time after its date, or nothing at midnight."""
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    clock = f"{hours:02}:{minute}:{seconds or '00'}{(fraction or '').rstrip('0').rstrip('.,')}"
    if clock == "00:00:00":
        return ""
    zone = (zone or "").replace(":", "")
    return f" {clock}{'' if zone in ('z', 'utc', '+0000') else zone}"


def _day(year: str, month: str, day: str) -> str | None:
    try:
        named = _MONTHS.get(month[:4]) or _MONTHS.get(month[:3])
        century = 0 if len(year) == 4 else 1900 if int(year) > 68 else 2000
        return date(century + int(year), named or int(month), int(day)).isoformat()
    except ValueError:
        return None


def is_clock(text: str) -> bool:
    return bool(_CLOCK.fullmatch(text.lower()))


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """What dates such as 21/07/2015 show about 01/02/2015, if anything."""
    votes = 0
    for text in texts:
        if found := re.match(r"(\d\d?)[-/](\d\d?)[-/]", text):
            votes += (int(found[1]) > 12) - (int(found[2]) > 12)
    return None if votes == 0 else votes > 0


def basket_key(text: str, dated: bool, day_first: bool) -> str:
    """One spelling for a cell that names a basket. "" if it names none.

    >>> basket_key("17850.0", False, True), basket_key("20150721", True, True)
    ('17850', '2015-07-21')
    """
    key = text if text.isdecimal() else clean_label(text)
    if key.isdecimal():
        return (dated and len(key) == 8 and _day(key[:4], key[4:6], key[6:])) or key
    if key.lower() in PLACEHOLDERS:
        return ""
    if whole := re.fullmatch(r"(\d+)[.,]0", key):
        return whole[1]
    if not any(map(str.isdigit, key)):
        return key.casefold()  # A name. In a code such as a1B, letter case may matter.
    return (dated and moment(key, day_first)) or key
