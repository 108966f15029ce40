"""The flags of `vcsample mine` that are the keywords of `Result.filter`."""

from typing import Annotated, Any

import typer


def _filter(help: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="Filters", show_default=False, **more)


def _items(help: str, name: str) -> Any:
    return _filter(f"{help} Repeatable.", name, metavar="ITEM")


def filter_options(
    with_items: Annotated[list[str] | None, _items("Patterns with this item.", "--with")] = None,
    without_items: Annotated[list[str] | None, _items("Without it.", "--without")] = None,
    if_items: Annotated[list[str] | None, _items("Rules with it on the left.", "--if")] = None,
    then_items: Annotated[list[str] | None, _items("With it on the right.", "--then")] = None,
    any_item: Annotated[bool, _filter("One of a flag's items is enough.", "--any-item")] = False,
    min_items: Annotated[int | None, _filter("The fewest items in a pattern.")] = None,
    max_items: Annotated[int | None, _filter("The most.")] = None,
    min_frequency: Annotated[float | None, _filter("The lowest frequency.")] = None,
    max_frequency: Annotated[float | None, _filter("The highest.")] = None,
    min_confidence: Annotated[float | None, _filter("The lowest confidence.")] = None,
    max_confidence: Annotated[float | None, _filter("The highest.")] = None,
    min_lift: Annotated[float | None, _filter("The lowest lift.")] = None,
    max_lift: Annotated[float | None, _filter("The highest.")] = None,
    closed: Annotated[bool, _filter("No larger itemset is as frequent.", "--closed")] = False,
    maximal: Annotated[bool, _filter("No larger itemset holds it.", "--maximal")] = False,
    non_redundant: Annotated[
        bool, _filter("No simpler rule is as confident.", "--non-redundant")
    ] = False,
    significant: Annotated[
        bool, _filter("Rules unlikely to be chance. Implies --evidence.", "--significant")
    ] = False,
    certain: Annotated[bool, _filter("Surely over the thresholds.", "--certain")] = False,
    borderline: Annotated[bool, _filter("Perhaps under them.", "--borderline")] = False,
    sort: Annotated[
        str | None, _filter("Such as lift or length. The largest is first.", metavar="MEASURE")
    ] = None,
) -> dict[str, Any]:
    return locals()
