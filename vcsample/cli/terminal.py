"""What the commands print. Answers go to standard output, and all else to standard error."""

import json
import shlex
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from vcsample_core.data.goal import whole_number
from vcsample_core.data.messages import Setting, is_routine, worded
from vcsample_core.data.text import cell_text, printable
from vcsample_core.runtime.progress import Progress, silent

if TYPE_CHECKING:
    from vcsample_core.results.findings import Finding

FINDINGS = 3
TABLE_ROWS = 30
FLAGS = {  # Where the flag is not the setting's own name.
    "basket_columns": "basket-column",
    **{f"{word}_items": word for word in ("with", "without", "if", "then")},
}


def as_flag(setting: Setting) -> str:
    """
    >>> as_flag(Setting("basket_columns", ("till", "sale day"))), as_flag(Setting("header", False))
    ("--basket-column till --basket-column 'sale day'", '--no-header')
    """
    name, value = FLAGS.get(setting.name, setting.name.replace("_", "-")), setting.value
    if value is None or isinstance(value, bool):
        return f"--no-{name}" if value is False else f"--{name}"
    values = value if isinstance(value, tuple) else (value,)
    return " ".join(f"--{name} {shlex.quote(str(one))}" for one in values)


def for_terminal(message: str | Exception) -> str:
    return worded(message, as_flag)


def tell(message: str) -> None:
    print(*map(printable, message.split("\n")), sep="\n", file=sys.stderr)


def tell_notes(notes: Iterable[str]) -> None:
    """What may have changed the answer comes first, and the routine findings share a line."""
    routine = []
    for note in notes:
        if is_routine(note):
            routine.append(for_terminal(note))
        else:
            tell(f"Note: {for_terminal(note)}")
    if routine:
        tell(f"Routine: {' '.join(routine)}")


def print_json(answer: dict[str, Any]) -> None:
    if "notes" in answer:
        answer = answer | {
            "notes": list(map(for_terminal, sorted(answer["notes"], key=is_routine)))
        }
    print(json.dumps(answer, allow_nan=False))


def print_facts(facts: dict[str, object]) -> None:
    width = max(map(len, facts))
    for name, value in facts.items():
        print(f"{name:<{width}}  {cell_text(value)}")


def print_findings(findings: Iterable["Finding"]) -> None:
    lines = [
        f"- {printable(one.sentence)}" + f" [{one.verdict}]" * bool(one.verdict)
        for one in findings
        if one.left
    ]
    if lines:
        print("", *lines, sep="\n")


def row_limit(limit: int | None, as_json: bool) -> int | None:
    """A table has a limit unless one is given, and JSON has none."""
    if limit is None:
        return None if as_json else TABLE_ROWS
    return whole_number("--limit", limit, least=0)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 0) -> None:
    """The first `labels` columns are text. They print last, so that long ones break no column."""
    from rich.cells import cell_len

    spellings = [_p_value if name == "p_value" else cell_text for name in header]
    texts = ([spell(value) for spell, value in zip(spellings, row, strict=True)] for row in rows)
    cells = [[*line[labels:], *line[:labels]] for line in (header, *texts)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for line in cells:
        padded = []
        for place, (cell, width) in enumerate(zip(line, widths, strict=True)):
            gap = " " * (width - cell_len(cell))
            padded.append(gap + cell if place < len(line) - labels else cell + gap)
        print("  ".join(padded).rstrip())


def _p_value(p: Any) -> str:
    return f"{p:.1e}" if p >= 1e-300 else "<1e-300"


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar that vanishes when the work is done, and only on a terminal."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (bars.TextColumn("{task.description}", markup=False), bars.BarColumn())
    with bars.Progress(
        *columns,
        bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        known, unknown = bar.add_task("", total=1, visible=False), bar.add_task("", total=None)

        def report(stage: str, done: float | None) -> None:
            stage = printable(stage)
            bar.update(known, description=stage, completed=done or 0, visible=done is not None)
            bar.update(unknown, description=stage, visible=done is None)

        yield report


@contextmanager
def exiting_cleanly() -> Iterator[None]:
    """A kill or a closed terminal unwinds like Ctrl-C, so that no temporary file is left."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    in_main = threading.current_thread() is threading.main_thread()
    taken = [n for n in numbers if in_main and signal.getsignal(n) is signal.SIG_DFL]
    for number in taken:
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
