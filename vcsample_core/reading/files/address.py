"""Paths and URLs as people give them, and what of them may be shown."""

import os
import re
from pathlib import Path

# The second form is a password with an unescaped / ? or #, which is no port number.
_LOGIN = re.compile(r"(?<=://)(?:[^/?#]*|[^/:?#@\[]*:(?!\d*(?:[/?#]|$))[^@]*)@")
_WILDCARD = re.compile(r"[*?]|\[.+\]")


def is_url(address: str) -> bool:
    return re.match(r"(?:\w+::)*[A-Za-z][\w+.-]*://", address) is not None


def is_web(address: str) -> bool:
    return address.lower().startswith(("http://", "https://"))


def has_wildcard(path: str) -> bool:
    return _WILDCARD.search(path) is not None


def public_name(address: str) -> str:
    """A URL without its login, query and fragment, which may hold secrets. A path as it is.

    >>> public_name("https://ann:se/cret@example.org:8443/sales.csv?signature=a1#top")
    'https://example.org:8443/sales.csv'
    """
    if not is_url(address):
        return address
    return re.split(r"[?#]", _LOGIN.sub("", address), maxsplit=1)[0]


def without_secrets(text: str, address: str) -> str:
    """Another library's message, which may quote any part of the address."""
    text = re.sub(r"""\w+://[^\s'"]+""", lambda url: public_name(url[0]), text)
    passwords = [login[:-1].split(":", 1)[-1] for login in _LOGIN.findall(address)]
    for secret in filter(None, [address.partition("?")[2], *passwords]):
        text = text.replace(secret, "…")
    return text


def local_path(address: str) -> str | None:
    """The file, folder or wildcard on this machine that reading `address` would read, if any.

    >>> local_path("zip://sales.csv::/data/all.zip"), local_path("s3://shop/all.zip")
    ('/data/all.zip', None)
    """
    if not is_url(address):
        return address
    last = address if is_web(address) else address.rpartition("::")[2]
    if last.lower().startswith(("file://", "local://")):
        from urllib.request import url2pathname

        written = re.sub(r"^localhost(?=/)", "", last.partition("://")[2])
        path = written if os.path.lexists(written) else url2pathname(written)
        return str(Path(path).expanduser())
    return None if is_url(last) else last
