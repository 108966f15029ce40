"""The options that several commands share, each declared once."""

import functools
import inspect
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vcsample.cli.terminal import tell_notes
from vcsample_core.data.goal import ErrorKind, Goal, Task
from vcsample_core.data.thresholds import parse_share
from vcsample_core.reading.options import LAYOUTS, SEPARATORS, ReadOptions
from vcsample_core.runtime.progress import Progress

if TYPE_CHECKING:
    from vcsample_core.workflow.dataset import Dataset

Command = Callable[..., None]
DEFAULT = Goal()

SOURCE_HELP = "A file, a folder, a database, - for standard input, or example:complete-journey."
SourceArgument = Annotated[str, typer.Argument(help=SOURCE_HELP, show_default=False)]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Replicate = Annotated[int, typer.Option(help="Simulate this many copies of the data.")]
Seed = Annotated[int | None, typer.Option(help="The same seed gives the same result.")]
MaxPatterns = Annotated[int, typer.Option(help="Stop with an error past this many patterns.")]


def _goal(help: str, *names: str) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="Goal")


def _share(help: str) -> Any:
    """A number, or a ratio such as 5/7."""
    return typer.Option(
        help=help,
        parser=lambda text: parse_share(str(text)),
        metavar="SHARE",
        rich_help_panel="Goal",
    )


def _reading(help: str, *names: str) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="Reading", show_default=False)


def goal_options(
    task: Annotated[Task, _goal("The patterns to find.")] = DEFAULT.task,
    error: Annotated[ErrorKind, _goal("Within ε, or within ε × the true value.")] = DEFAULT.error,
    epsilon: Annotated[float | None, _goal("Accuracy ε: 0.01, or 0.05 when relative.")] = None,
    delta: Annotated[float, _goal("Risk δ that the promise fails.")] = DEFAULT.delta,
    theta: Annotated[float, _share("Minimum frequency θ, such as 0.02 or 5/7.")] = DEFAULT.theta,
    min_count: Annotated[int | None, _goal("The fewest baskets, in place of --theta.")] = None,
    k: Annotated[int, _goal("Number of itemsets K, for top-k.", "--k")] = DEFAULT.k,
    gamma: Annotated[float, _share("Minimum confidence γ, for rules.")] = DEFAULT.gamma,
    max_length: Annotated[int | None, _goal("The most items in a pattern.")] = None,
    c: Annotated[float, _goal("The constant of absolute samples.", "--c")] = DEFAULT.c,
    c_relative: Annotated[float, _goal("The constant of relative samples.")] = DEFAULT.c_relative,
) -> Goal:
    goal = Goal(**locals())
    for name, needed in (("gamma", "rules"), ("k", "top-k")):
        if task != needed and getattr(goal, name) != getattr(DEFAULT, name):
            tell_notes([f"--{name} has no effect without --task {needed}."])
    return goal


@dataclass(frozen=True)
class Opener:
    """How to open a source, and on which cluster."""

    options: ReadOptions
    stream: bool | None
    scheduler: str | None

    @contextmanager
    def open(self, source: str, progress: Progress) -> Iterator[tuple["Dataset", Any]]:
        """The dataset, and the cluster's client if there is one."""
        progress("Starting", None)
        from vcsample_core.streaming.cluster import connect
        from vcsample_core.workflow.dataset import open_dataset

        with ExitStack() as stack:
            client = (
                None if self.scheduler is None else stack.enter_context(connect(self.scheduler))
            )
            dataset = open_dataset(
                source, self.options, stream=self.stream, client=client, progress=progress
            )
            try:
                yield dataset, client
            finally:  # A misreading may be why the work failed.
                tell_notes(dataset.notes)


def reading_options(
    layout: Annotated[str | None, _reading(f"One of {', '.join(LAYOUTS)}.")] = None,
    separator: Annotated[str | None, _reading(f"A character, or {', '.join(SEPARATORS)}.")] = None,
    encoding: Annotated[str | None, _reading("Such as utf-8 or cp1252.")] = None,
    basket_columns: Annotated[
        list[str] | None, _reading("A column that names the basket. Repeatable.", "--basket-column")
    ] = None,
    item_column: Annotated[str | None, _reading("The column of items.")] = None,
    quantity_column: Annotated[str | None, _reading("Rows of zero or less are returns.")] = None,
    exclude: Annotated[list[str] | None, _reading("An item to leave out. Repeatable.")] = None,
    keep_case: Annotated[bool, _reading("Keep Milk and MILK apart.", "--keep-case")] = False,
    sheet: Annotated[str | None, _reading("The sheet of a workbook.")] = None,
    header: Annotated[bool | None, _reading("Whether the first row names the columns.")] = None,
    all_sheets: Annotated[bool, _reading("Read every visible sheet.", "--all-sheets")] = False,
    weight_column: Annotated[str | None, _reading("How many times each basket occurred.")] = None,
    bins: Annotated[int | None, _reading("Cut a table's numbers into this many ranges.")] = None,
    names: Annotated[str | None, _reading("A file of item codes and their names.")] = None,
    name_column: Annotated[str | None, _reading("The column of --names to use.")] = None,
    table: Annotated[str | None, _reading("A database's table or view.")] = None,
    query: Annotated[str | None, _reading("A SELECT, in place of --table.")] = None,
    stream: Annotated[bool | None, _reading("Read in passes. The default for large files.")] = None,
    scheduler: Annotated[str | None, _reading("A Dask scheduler's address, or local.")] = None,
) -> Opener:
    chosen = dict(locals())
    del chosen["stream"], chosen["scheduler"]
    return Opener(ReadOptions(**chosen), stream, scheduler)


def with_groups(**groups: Callable[..., object]) -> Callable[[Command], Command]:
    """Replace each named parameter of a command by the options of the function that builds it."""
    members = {name: inspect.signature(build).parameters for name, build in groups.items()}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathered(**given: Any) -> None:
            for name, build in groups.items():
                given[name] = build(**{option: given.pop(option) for option in members[name]})
            command(**given)

        own = [p for p in inspect.signature(command).parameters.values() if p.name not in groups]
        shared = [parameter for group in members.values() for parameter in group.values()]
        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *shared)]
        vars(gathered)["__signature__"] = inspect.Signature(parameters)
        gathered.__annotations__ = {p.name: p.annotation for p in parameters}
        return gathered

    return decorate
