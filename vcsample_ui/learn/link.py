"""The lesson in a link, so that a lecturer can hand out exactly what is on the screen."""

from collections.abc import Sequence
from functools import partial

from vcsample_core.data.errors import SettingError
from vcsample_ui.learn.path import STEPS
from vcsample_ui.learn.state import CHOICES, ITEMS, MAX_ROWS, Basket, Lesson, parse_rows
from vcsample_ui.shell.link_values import as_text, option_name, parse_choice
from vcsample_ui.shell.page_link import PageLink, keep_in_link

PARAMETERS = ("step", "grid", "ticked", "workbench", "wanted", *map(option_name, CHOICES))


def follow_link(link: PageLink, lesson: Lesson) -> None:
    """Take what a link brought, and write back whatever differs from a fresh lesson."""
    lesson.step = link.take("step", lesson.step, _parse_step)
    for name, choices in CHOICES.items():
        parse = partial(parse_choice, choices)
        setattr(lesson, name, link.take(option_name(name), getattr(lesson, name), parse))
    grid, workbench = lesson.grid, lesson.workbench
    grid.rows = link.take("grid", grid.rows, _parse_grid)
    ticked = link.take("ticked", sorted(grid.picked), partial(_parse_numbers, len(grid.rows)))
    grid.picked = {row for row in ticked if row < len(grid.rows)}
    workbench.rows = link.take("workbench", workbench.rows, _parse_grid)
    lesson.wanted = link.take("wanted", lesson.wanted, partial(_parse_numbers, lesson.tight_d))

    fresh = _spelled(Lesson())
    keep_in_link({name: text for name, text in _spelled(lesson).items() if text != fresh[name]})


def _spelled(lesson: Lesson) -> dict[str, str]:
    def numbers(rows: Sequence[int]) -> str:
        return ",".join(str(row + 1) for row in sorted(rows)) or "none"

    return {
        "step": STEPS[lesson.step].name,
        **{option_name(name): as_text(getattr(lesson, name)) for name in CHOICES},
        "grid": ",".join(map(" ".join, lesson.grid.rows)) or " ",
        "ticked": numbers(list(lesson.grid.picked)),
        "workbench": ",".join(map(" ".join, lesson.workbench.rows)) or " ",
        "wanted": numbers(lesson.wanted),
    }


def _parse_step(text: str) -> int:
    """By name, or by the number on its button."""
    names = [step.name for step in STEPS]
    if text.isdecimal():
        return parse_choice(range(len(names)), text)
    return names.index(parse_choice(names, text))


def _parse_grid(text: str) -> list[Basket]:
    rows = parse_rows(text)
    if len(rows) > MAX_ROWS or not all(item in ITEMS for row in rows for item in row):
        raise SettingError(
            f"Give at most {MAX_ROWS} baskets, with commas between them, "
            f"of the items {' '.join(ITEMS)}."
        )
    return rows


def _parse_numbers(baskets: int, text: str) -> list[int]:
    parts = [] if text == "none" else text.split(",")
    return sorted({parse_choice(range(1, baskets + 1), part) - 1 for part in parts})
