"""Settings to and from a URL's parameters, under the command line's names and values."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, get_args

from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import DEFAULT_EPSILON, Goal
from vcsample_core.methods.table import METHODS
from vcsample_core.reading.options import ReadOptions, separator_name
from vcsample_core.results.promise import decimal
from vcsample_ui.shell.settings import Origin, OriginKind, Settings
from vcsample_ui.text import shortened

Query = dict[str, list[str]]
MOST_NOTES = 8
LONGEST_VALUE = 1000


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


def _parse_flag(text: str) -> bool:
    if text.lower() not in ("true", "1", "", "false", "0"):
        raise SettingError(f"{shortened(text, 40)!r} is not a yes or no. Give true or false.")
    return text.lower() in ("true", "1", "")


# In the order in which they are applied: ε's default follows the kind of error.
PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(["task", "error", "engine"], str),
    **dict.fromkeys(["epsilon", "delta", "theta", "gamma", "c", "c_relative"], parse_share),
    **dict.fromkeys(["k", "max_length", "replicate", "seed", "samples"], parse_whole),
    **dict.fromkeys(["sample_size", "max_patterns"], parse_whole),
    **dict.fromkeys(["d", "baskets", "longest", "items"], parse_whole),
    **dict.fromkeys(["verify", "compare"], _parse_flag),
    "method": str,
}
# Listed by name, so that a link can never carry SQL or the path of a file.
READING_IN_LINKS = (
    *("layout", "separator", "encoding", "sheet", "header", "keep_case", "exclude"),
    *("basket_columns", "item_column", "quantity_column"),
)
REPEATABLE = ("basket_columns", "exclude")


def from_query(query: Mapping[str, list[str]]) -> tuple[Settings, list[str]]:
    """Never fails: what cannot be used is left at its default, with a note."""
    unread, notes = {name: values for name, values in query.items() if values}, []

    def apply(field: str, current: Any, change: Callable[[Any, list[str]], Any]) -> Any:
        name = option_name(field)
        if (values := unread.pop(name, None)) is None:
            return current
        try:
            if sum(map(len, values)) > LONGEST_VALUE:
                raise SettingError(f"It is longer than {LONGEST_VALUE:,} characters.")
            if len(set(values)) > 1 and field not in REPEATABLE:
                raise SettingError("It is given more than once.")
            return change(current, values)
        except SettingError as error:
            notes.append(f"The link's {name} was not used, so the default applies. {error}")
            return current

    origin = Origin()
    if len(named := [kind for kind in get_args(OriginKind) if kind in unread]) > 1:
        notes.append(f"The link names more than one dataset. Its {named[-1]} is used.")
    if "sample-size" in unread and unread.get("method", ["vc"])[0] in set(METHODS) - {"vc"}:
        notes.append("The link's sample-size was not used: its method chooses the size.")
    for kind in get_args(OriginKind):
        origin = apply(kind, origin, _origin_change(kind))
    if origin.kind != "example":
        for name in READING_IN_LINKS:
            origin = apply(name, origin, _reading_change(name))
    settings = Settings(origin, replicate=origin.default_replication)
    for name in PARSERS:
        settings = apply(name, settings, _setting_change(name))
    notes += [
        f"The link's {shortened(name, 40)} is no setting for this data, and was left out."
        for name in unread
    ]
    if len(notes) > MOST_NOTES:
        notes[MOST_NOTES:] = [f"{len(notes) - MOST_NOTES} more of the link's parts were left out."]
    return settings, notes


def to_query(settings: Settings) -> Query:
    """Only what differs from the defaults, so that links stay short."""
    origin = settings.origin
    query = {} if origin == Origin() else {str(origin.kind): [origin.name]}
    query |= reading_arguments(origin.reading)
    default = Settings(goal=Goal(error=settings.goal.error), replicate=origin.default_replication)
    for name in PARSERS:
        usual = Goal().error if name == "error" else default.value(name)
        if settings.value(name) != usual:
            query[option_name(name)] = [as_text(settings.value(name))]
    return query


def reading_arguments(reading: ReadOptions) -> Query:
    query = {}
    for name, value in vars(reading).items():
        if value != getattr(ReadOptions(), name):
            values = value if name in REPEATABLE else [value]
            spell = separator_name if name == "separator" else as_text
            query[option_name(name)] = [spell(entry) for entry in values]
    return query


def as_text(value: Any) -> str:
    if isinstance(value, float):
        return decimal(value) if float(decimal(value)) == value else repr(value)
    return str(value).lower() if isinstance(value, bool) else str(value)


def option_name(field: str) -> str:
    return "basket-column" if field == "basket_columns" else field.replace("_", "-")


def _origin_change(kind: OriginKind) -> Callable[[Origin, list[str]], Origin]:
    return lambda _, values: Origin(kind, values[0])


def _reading_change(field: str) -> Callable[[Origin, list[str]], Origin]:
    def change(origin: Origin, values: list[str]) -> Origin:
        value: Any = values if field in REPEATABLE else values[0]
        if field in ("keep_case", "header"):
            value = _parse_flag(value)
        return replace(origin, reading=replace(origin.reading, **{field: value}))

    return change


def _setting_change(field: str) -> Callable[[Settings, list[str]], Settings]:
    def change(settings: Settings, values: list[str]) -> Settings:
        settings = settings.changed(**{field: PARSERS[field](values[0])})
        if field == "error":
            return settings.changed(epsilon=DEFAULT_EPSILON[settings.goal.error])
        return settings

    return change
