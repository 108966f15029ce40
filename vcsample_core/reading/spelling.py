"""When two spellings are one item."""

import re
import unicodedata

# The byte-order mark, zero-width space, word joiner, soft hyphen, direction marks and DOS's EOF.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\xad\u200e\u200f\x1a"))
_APOSTROPHES = re.compile("[`´‘’ʼ]")
_OTHER_WIDTHS = re.compile("[\uff01-\uffee]+")

PLACEHOLDERS = frozenset(
    {"none", "null", "nan", "na", "n/a", "#n/a", "<na>", "nil", "unknown", "missing", "undefined"}
    | {"?", "-", "--", "\\n", "(blank)", "(null)"}
    | {"#ref!", "#value!", "#name?", "#div/0!", "#num!", "#null!"}
)


def clean_label(text: str) -> str:
    """The text without stray spaces, and with its accents composed. "" is no item.

    >>> clean_label(" cafe\\u0301\\xa0 noir ")
    'café noir'
    """
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def plain_type(label: str) -> str:
    """With one kind of apostrophe, and letters of the usual width. `m²` is still not `m2`.

    >>> plain_type("baker’s ＸＬ ﾊﾟﾝ m²")
    "baker's XL パン m²"
    """
    if label.isascii():
        return label.replace("`", "'")
    label = _OTHER_WIDTHS.sub(lambda found: unicodedata.normalize("NFKC", found[0]), label)
    return _APOSTROPHES.sub("'", label)


def label_key(text: str, keep_case: bool = False) -> str:
    """Spellings with the same key are one item.

    >>> label_key("MILK ") == label_key("Milk"), label_key("007") == label_key("7")
    (True, False)
    """
    if keep_case:
        return clean_label(text)
    if text.isalnum() and text.isascii():  # Most labels of large data, and there are many.
        return text.lower()
    label = plain_type(clean_label(text))
    return label.lower() if label.isascii() else unicodedata.normalize("NFC", label.casefold())
