"""Settings to and from a URL's parameters, under the command line's names and values."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from vcsample_core.data.goal import DEFAULT_EPSILON, Goal
from vcsample_core.methods.table import METHODS
from vcsample_ui.shell.link_values import (
    LinkReader,
    Query,
    as_text,
    option_name,
    parse_flag,
    parse_share,
    parse_whole,
)
from vcsample_ui.shell.origin import origin_from_link, origin_query
from vcsample_ui.shell.settings import Settings
from vcsample_ui.text import shortened

MOST_NOTES = 8


# In the order in which they are applied: ε's default follows the kind of error.
PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(["task", "error", "engine"], str),
    **dict.fromkeys(["epsilon", "delta", "theta", "gamma", "c", "c_relative"], parse_share),
    **dict.fromkeys(["k", "max_length", "replicate", "seed", "samples"], parse_whole),
    **dict.fromkeys(["sample_size", "max_patterns"], parse_whole),
    **dict.fromkeys(["d", "baskets", "longest", "items"], parse_whole),
    **dict.fromkeys(["verify", "compare"], parse_flag),
    "method": str,
}


def from_query(query: Mapping[str, list[str]]) -> tuple[Settings, list[str]]:
    """Never fails: what cannot be used is left at its default, with a note."""
    link = LinkReader(query)
    unread, notes = link.unread, link.notes
    origin = origin_from_link(link)
    if "sample-size" in unread and unread.get("method", ["vc"])[0] in set(METHODS) - {"vc"}:
        notes.append("The link's sample-size was not used: its method chooses the size.")
    settings = Settings(origin, replicate=origin.default_replication)
    for name in PARSERS:
        settings = link.take(option_name(name), settings, partial(_changed, settings, name))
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
    # Always named: an empty link leaves the app free to propose settings.
    query = {str(origin.kind): [origin.name]} | origin_query(origin)
    default = Settings(goal=Goal(error=settings.goal.error), replicate=origin.default_replication)
    for name in PARSERS:
        usual = Goal().error if name == "error" else default.value(name)
        if settings.value(name) != usual:
            query[option_name(name)] = [as_text(settings.value(name))]
    return query


def _changed(settings: Settings, field: str, text: str) -> Settings:
    settings = settings.changed(**{field: PARSERS[field](text)})
    if field == "error":
        return settings.changed(epsilon=DEFAULT_EPSILON[settings.goal.error])
    return settings
