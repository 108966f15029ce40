"""Text for the app: users' text escaped, and the core's settings called by their controls."""

import html
import re

from vcsample_core.data.messages import Setting, worded
from vcsample_core.data.text import printable

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds emoji, icons, links and arrows after Markdown's escapes are gone.
_STILL_INTERPRETED = re.compile(
    r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[<~>])(?=[-=])|(?<=-)(?=>|-(?:\s|$))", re.IGNORECASE
)
WORD_JOINER = "\u2060"
CONTROL_LABELS = {
    "basket_columns": "Basket columns",
    "max_length": "Length limit",
    "max_patterns": "Limit on patterns",
}
"""Any other control is labelled with its setting's own name."""


def plain(text: object) -> str:
    r"""For anything Streamlit renders as Markdown: labels, captions, messages and `st.table`.

    >>> print(plain("*2* for $1"))
    \*2\* for \$1
    """
    joined = _STILL_INTERPRETED.sub(WORD_JOINER, printable(str(text)).lstrip())
    return _PUNCTUATION.sub(r"\\\g<0>", joined)


def chart_text(text: object, width: int | None = None) -> str:
    """For Plotly, which renders some HTML. An ellipsis shows where `width` cut it.

    >>> chart_text("<b>tea</b>", width=6)
    '&lt;b&gt;te…'
    """
    return html.escape(shortened(printable(str(text)), width), quote=False)


def shortened(text: str, width: int | None) -> str:
    return text if width is None or len(text) <= width else text[: width - 1] + "…"


def as_control(setting: Setting) -> str:
    """
    >>> as_control(Setting("item_column")), as_control(Setting("layout", "long"))
    ('“Item column”', '“Layout” = long')
    """
    label = CONTROL_LABELS.get(setting.name, setting.name.replace("_", " ").capitalize())
    value = setting.value
    if isinstance(value, bool):
        value = "yes" if value else "no"
    elif isinstance(value, tuple):
        value = " and ".join(value)
    return f"“{label}”" if value is None else f"“{label}” = {value}"


def in_app_words(message: str | Exception) -> str:
    """Plain text, which still has to be escaped for the place that shows it."""
    return worded(message, as_control)
