"""The values in a link, to and from text. What cannot be used gets a note, never a failure."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar, cast

from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import whole_number
from vcsample_core.results.promise import decimal
from vcsample_ui.text import in_app_words, shortened

Query = dict[str, list[str]]
Value = TypeVar("Value")
LONGEST_VALUE = 2000


class LinkReader:
    """Gives out each of a link's parameters once. A parser refuses a value with `SettingError`."""

    def __init__(self, query: Mapping[str, list[str]]) -> None:
        self.unread = {name: values for name, values in query.items() if values}
        self.notes: list[str] = []

    def take(self, name: str, default: Value, parse: Callable[[str], Value]) -> Value:
        def only(values: list[str]) -> Value:
            if len(set(values)) > 1:
                raise SettingError("It is given more than once.")
            return parse(values[0])

        return self.take_all(name, default, only)

    def take_all(self, name: str, default: Value, parse: Callable[[list[str]], Value]) -> Value:
        """For a parameter that may be repeated."""
        if (values := self.unread.pop(name, None)) is None:
            return default
        try:
            if sum(map(len, values)) > LONGEST_VALUE:
                raise SettingError(f"It is longer than {LONGEST_VALUE:,} characters.")
            return parse(values)
        except SettingError as error:
            reason = in_app_words(error)
            self.notes.append(f"The link's {name} was not used, so the default applies. {reason}")
            return default


def parse_share(text: str) -> float:
    """
    >>> parse_share("0,013"), parse_share("1.3%")
    (0.013, 0.013)
    """
    number = text.strip().replace(",", ".")
    try:
        return float(f"{number[:-1].strip()}e-2" if number.endswith("%") else number)
    except ValueError:
        raise SettingError(
            f"{shortened(text, 40)!r} is no number. Give one such as 0.02."
        ) from None


def parse_whole(text: str) -> int:
    """
    >>> parse_whole("1,000,000"), parse_whole("2e9")
    (1000000, 2000000000)
    """
    number = text.strip().lower()
    if re.fullmatch(r"[0-9]{1,3}([, _][0-9]{3}){1,9}|-?[0-9]{1,30}", number):
        return int(re.sub("[, _]", "", number))
    if match := re.fullmatch(r"([0-9]{1,15})e([0-9]{1,2})", number):
        return int(match[1] + "0" * int(match[2]))
    raise SettingError(f"{shortened(text, 40)!r} is no whole number. Give one such as 1000.")


def parse_flag(text: str) -> bool:
    if text.lower() not in ("true", "1", "", "false", "0"):
        raise SettingError(f"{shortened(text, 40)!r} is not a yes or no. Give true or false.")
    return text.lower() in ("true", "1", "")


def parse_choice(choices: Sequence[Value], text: str) -> Value:
    """
    >>> parse_choice((0.1, 0.2), "0.2"), parse_choice(range(1, 9), "8")
    (0.2, 8)
    """
    if isinstance(choices, range):
        return cast(Value, whole_number("It", parse_whole(text), choices[0], choices[-1]))
    named = {as_text(choice): choice for choice in choices}
    if text not in named:
        raise SettingError(f"{shortened(text, 40)!r} is not one of {', '.join(named)}.")
    return named[text]


def as_text(value: Any) -> str:
    if isinstance(value, float):
        return decimal(value) if float(decimal(value)) == value else repr(value)
    return str(value).lower() if isinstance(value, bool) else str(value)


def option_name(field: str) -> str:
    return "basket-column" if field == "basket_columns" else field.replace("_", "-")
