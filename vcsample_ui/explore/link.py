"""The Explore page's filters and tab in its link, under the names of the command line's flags."""

from collections.abc import Callable
from functools import partial
from typing import Any

from vcsample_core.data.goal import check_choice
from vcsample_core.results.filters import ITEM_ARGUMENTS, RANGES, SWITCHES, Filters
from vcsample_ui.explore.items import own_labels
from vcsample_ui.explore.partners import PARAMETER, TITLE
from vcsample_ui.explore.state import Exploring
from vcsample_ui.explore.views import PLOTS
from vcsample_ui.shell.link_values import option_name, parse_flag, parse_share, parse_whole
from vcsample_ui.shell.page import View
from vcsample_ui.shell.page_link import keep_in_link

TABS = {
    "table": "Table",
    "partners": TITLE,
    **{name.lower(): name for name in PLOTS},
    "reproduce": "Reproduce this",
}
PARSERS: dict[str, Callable[[str], Any]] = {
    **{
        f"{end}_{word}": parse_whole if name == "length" else parse_share
        for name, word in RANGES.items()
        for end in ("min", "max")
    },
    **{argument: parse_flag for choices in SWITCHES.values() for argument in choices},
    **dict.fromkeys(["any_item", "significant"], parse_flag),
    "sort": str,
}


def parameter_name(argument: str) -> str:
    """
    >>> parameter_name("then_items"), parameter_name("min_items")
    ('then', 'min-items')
    """
    return argument.removesuffix("_items") if argument in ITEM_ARGUMENTS else option_name(argument)


PARAMETERS = (*map(parameter_name, [*ITEM_ARGUMENTS, *PARSERS]), "tab", "all-measures", PARAMETER)


def read_link(view: View, state: Exploring) -> None:
    """Each parameter is tried alone, so that a bad one costs no other."""
    link, data = view.link, view.require_data()

    def given(argument: str, value: Any) -> Filters:
        return Filters.from_arguments(**state.filters.arguments() | {argument: value})

    def items(argument: str, names: list[str]) -> Filters:
        return given(argument, own_labels(data, names))

    def one(argument: str, text: str) -> Filters:
        return given(argument, PARSERS[argument](text))

    for argument in ITEM_ARGUMENTS:
        name = parameter_name(argument)
        state.filters = link.take_all(name, state.filters, partial(items, argument))
    for argument in PARSERS:
        state.filters = link.take(parameter_name(argument), state.filters, partial(one, argument))
    state.asked = link.take_all(PARAMETER, state.asked, partial(own_labels, data))
    state.tab = link.take("tab", state.tab, _tab)
    state.all_measures = link.take("all-measures", state.all_measures, parse_flag)


def write_link(state: Exploring) -> None:
    values = {parameter_name(name): value for name, value in state.filters.arguments().items()}
    tab = None if state.tab == Exploring.tab else state.tab
    keep_in_link(
        values | {"tab": tab, "all-measures": state.all_measures or None, PARAMETER: state.asked}
    )


def _tab(name: str) -> str:
    check_choice("tab", name, tuple(TABS))
    return name
