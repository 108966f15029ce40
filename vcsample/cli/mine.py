"""`vcsample mine`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from vcsample.cli import options
from vcsample.cli.options import JsonFlag, MaxPatterns, Opener, Replicate, Seed, SourceArgument
from vcsample.cli.terminal import print_json, print_table, progress_bar, tell, tell_notes
from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, Goal, whole_number
from vcsample_core.data.text import listed
from vcsample_core.results.output import check_output, write_whole
from vcsample_core.results.promise import decimal, proof
from vcsample_core.runtime.progress import Progress, Stopwatch
from vcsample_core.sizing.majority import DEFAULT_SAMPLES
from vcsample_core.workflow.options import MineOptions

if TYPE_CHECKING:
    from vcsample_core.results.comparison import Comparison
    from vcsample_core.results.result import Result
    from vcsample_core.workflow.dataset import Dataset

TABLE_ROWS = 30
REPORT = ".html"


@options.with_groups(goal=options.goal_options, opener=options.reading_options)
def mine(
    source: SourceArgument,
    goal: Goal,
    opener: Opener,
    method: Annotated[
        Literal["vc", "certified", "parma", "exact"], typer.Option(help="How to sample.")
    ] = "vc",
    engine: Annotated[
        Literal["native", "fpgrowth", "apriori"], typer.Option(help="Our miner, or mlxtend's.")
    ] = "native",
    replicate: Replicate = 1,
    seed: Seed = None,
    max_patterns: MaxPatterns = DEFAULT_MAX_PATTERNS,
    samples: Annotated[int, typer.Option(help="PARMA's odd number of samples.")] = DEFAULT_SAMPLES,
    sample_size: Annotated[
        int | None, typer.Option(help="Draw this many baskets, with no guarantee.")
    ] = None,
    verify: Annotated[
        bool, typer.Option("--verify", help="Count on all the data, and prove the result exact.")
    ] = False,
    compare: Annotated[
        bool, typer.Option("--compare", help="Check each promise against the exact result.")
    ] = False,
    limit: Annotated[
        int | None, typer.Option(help=f"Print this many patterns; {TABLE_ROWS} in a table.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option(help="Write a .csv, .xlsx, .parquet, .json or .html file.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Find frequent itemsets, top-K itemsets or rules."""
    from vcsample_core.mining.warm import warm_up
    from vcsample_core.results.export import FORMATS
    from vcsample_core.results.summary import result_summary
    from vcsample_core.workflow.mine import compare_with_exact, mine_dataset

    whole_number("--limit", limit or 0, least=0)
    if output is not None:
        check_output(output, [*FORMATS, REPORT], source)

    how = MineOptions(method, engine, replicate, seed, verify, sample_size, samples, max_patterns)
    watch, comparison = Stopwatch(), None
    with progress_bar() as progress:
        progress("Loading the miner (compiled once, on first use)", None)
        warm_up()
        watch.lap("kernels")
        with opener.open(source, progress) as (dataset, client):
            watch.lap("read")
            result = mine_dataset(dataset, goal, how, client, progress)
            if compare:
                watch.lap("mine")
                comparison = compare_with_exact(result, dataset, max_patterns, progress)
                watch.lap("compare")
            if not len(result):
                result = replace(result, notes=result.notes + _advice(dataset, goal, progress))
            result = replace(result, seconds=watch.seconds | result.seconds)
            if output is not None and output.suffix.lower() == REPORT:
                write_whole(output, [_report(result, dataset, comparison, progress)])
            elif output is not None:
                write_whole(output, [FORMATS[output.suffix.lower()].write(result, comparison)])

    tell_notes(result.notes[len(dataset.notes) :])
    if output is not None:
        tell(f"Wrote {output}.")
    if as_json:
        print_json(result_summary(result, comparison, limit))
    else:
        _print_result(result, comparison, TABLE_ROWS if limit is None else limit)


def _advice(dataset: "Dataset", goal: Goal, progress: Progress) -> tuple[str, ...]:
    from vcsample_core.workflow.advice import readable_goal, stand_in

    better = readable_goal(stand_in(dataset.source, progress), goal, progress) or goal
    flags = [
        f"--{name.replace('_', '-')} {decimal(value)}"
        for name, value in vars(better).items()
        if value != vars(goal)[name]
    ]
    return (f"For some dozens of patterns, try {' '.join(flags)}.",) if flags else ()


def _report(
    result: "Result", dataset: "Dataset", comparison: "Comparison | None", progress: Progress
) -> bytes:
    from vcsample_core.sources.profile import profile_source
    from vcsample_ui.report.html import html_report

    return html_report(result, dataset, profile_source(dataset.source, progress), comparison)


def _print_result(result: "Result", comparison: "Comparison | None", limit: int) -> None:
    from vcsample_core.results.tables import LABEL_COLUMNS, first_rows

    seed = "" if result.sample_size == result.baskets else f" (seed {result.seed})"
    print(f"{result.headline}{seed}.\n{result.promise}")
    if result.verification:
        print(proof(result.verification.passes, result.verification.border_size))
    if not len(result):
        print("Nothing reaches the thresholds. Lower --theta, or --gamma for rules.")
    elif limit:
        names, rows = first_rows(result, listed, comparison, limit)
        print()
        print_table(names, rows, labels=sum(name in LABEL_COLUMNS for name in names))
    if len(result) > limit > 0:
        print(f"… and {len(result) - limit:,} more. Use --limit or --output to see them.")
    if comparison is not None:
        print(
            f"\nThe exact result has {comparison.exact_count:,}. "
            f"Recall is {comparison.recall:.3f} and precision {comparison.precision:.3f}."
        )
        for promise in comparison.promises:
            verdict = "kept" if promise.kept else f"BROKEN ({promise.violations:,})"
            print(f"  {verdict}  {promise.name}: {promise.statement}")
