"""Users' text, escaped for the two places that would otherwise interpret it."""

import html
import re

from vcsample_core.data.text import printable

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds emoji, icons, links and arrows after Markdown's escapes are gone.
_STILL_INTERPRETED = re.compile(
    r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[<~>])(?=[-=])|(?<=-)(?=>|-(?:\s|$))", re.IGNORECASE
)
WORD_JOINER = "\u2060"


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
