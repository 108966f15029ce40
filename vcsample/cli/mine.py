"""`vcsample mine`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from vcsample.cli import options
from vcsample.cli.filters import filter_options
from vcsample.cli.options import JsonFlag, MaxPatterns, Opener, Replicate, Seed, SourceArgument
from vcsample.cli.terminal import (
    FINDINGS,
    TABLE_ROWS,
    print_findings,
    print_json,
    print_table,
    progress_bar,
    row_limit,
    tell,
    tell_notes,
)
from vcsample.saving import check_target, save_result
from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, Goal
from vcsample_core.data.messages import Note, Setting
from vcsample_core.data.text import listed, printable
from vcsample_core.results.promise import proof
from vcsample_core.runtime.progress import Progress, Stopwatch
from vcsample_core.sizing.majority import DEFAULT_SAMPLES
from vcsample_core.workflow.options import MineOptions

if TYPE_CHECKING:
    from vcsample_core.results.comparison import Comparison
    from vcsample_core.results.filters import Filters
    from vcsample_core.results.result import Result
    from vcsample_core.workflow.dataset import Dataset


@options.with_groups(
    goal=options.goal_options, opener=options.reading_options, wanted=filter_options
)
def mine(
    source: SourceArgument,
    goal: Goal,
    opener: Opener,
    wanted: dict[str, Any],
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
    evidence: Annotated[
        bool, typer.Option("--evidence", help="Add true counts, and test each rule against chance.")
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
    from vcsample_core.mining.warm import start_compiling, warm_up
    from vcsample_core.results.filters import Filters
    from vcsample_core.results.summary import result_summary
    from vcsample_core.runtime.compiled import compiling
    from vcsample_core.workflow.mine import check_filters, compare_with_exact, mine_dataset

    limit, filters = row_limit(limit, as_json), Filters.from_arguments(**wanted)
    check_filters(filters, goal, method)  # Before a long read.
    if samples != DEFAULT_SAMPLES and method != "parma":
        tell_notes(["--samples has no effect without --method parma."])
    if output is not None:
        check_target(output, source)

    how = MineOptions(
        method, engine, replicate, seed, verify, sample_size, samples, max_patterns, evidence
    )
    start_compiling(everything=compare)
    if compiling() and sys.stderr.isatty():
        tell("Compiling for this machine. That takes a few seconds, and only on first use.")
    watch, comparison = Stopwatch(), None
    with progress_bar() as progress, opener.open(source, progress) as (dataset, client):
        watch.lap("read")
        progress("Loading the miner (compiled once, on first use)", None)
        warm_up(everything=compare)  # A comparison of times must leave compiling out.
        watch.lap("kernels")
        result = mine_dataset(dataset, goal, how, client, progress, filters)
        if compare:
            watch.lap("mine")
            comparison = compare_with_exact(result, dataset, max_patterns, progress)
            watch.lap("compare")
        if not len(result):
            advice = _advice(dataset, result, filters, max_patterns, progress)
            result = replace(result, notes=(*result.notes, advice))
        result = replace(result, seconds=watch.seconds | result.seconds)
        if output is not None:
            save_result(output, result, comparison, dataset, progress)

    tell_notes(result.notes[len(dataset.notes) :])
    if output is not None:
        tell(f"Wrote {output}.")
    if as_json:
        print_json(result_summary(result, comparison, limit))
        return
    _print_result(result, comparison, limit)
    if comparison is not None:
        _print_comparison(result.unfiltered, comparison)


def _advice(
    dataset: "Dataset", result: "Result", filters: "Filters", limit: int, progress: Progress
) -> Note:
    """Why there is no pattern, and what would give some."""
    from vcsample_core.workflow.advice import readable_goal, stand_in
    from vcsample_core.workflow.no_match import diagnose

    whole, goal, baskets = result.unfiltered, result.goal, stand_in(dataset.source, progress)
    if len(whole) or whole.focus:
        why, _, missing, better = diagnose(
            whole, filters.spelled_as(whole), baskets, limit, progress
        )
        instead = " `vcsample partners` needs no threshold." * bool(missing)
    else:
        why, instead = "Nothing reaches the thresholds.", ""
        better = readable_goal(baskets, goal, progress)
    changes = vars(better or goal).items() - vars(goal).items()
    parts = [part for change in sorted(changes, reverse=True) for part in (" ", Setting(*change))]
    return Note(why, *((" Try", *parts, ".") if parts else ()), instead)


def _print_result(result: "Result", comparison: "Comparison | None", limit: int | None) -> None:
    from vcsample_core.results.findings import certainty, findings
    from vcsample_core.results.tables import LABEL_COLUMNS, first_rows

    seed = "" if result.sample_size == result.baskets else f" (seed {result.seed})"
    print(f"{result.headline}{seed}.\n{printable(result.promise)}")
    if result.verification:
        print(proof(result.verification.passes, result.verification.border_size))
    if words := certainty(result):
        print(words)
    verdicts = result.evidence.significant if result.evidence else None
    if verdicts is not None and not verdicts.all():
        significant = int(verdicts.sum())
        print(f"Significant: {significant:,} of {len(result):,}. Any other rule may be chance.")
    if limit and len(result):
        print_findings(findings(result, FINDINGS))
        names, rows = first_rows(result, listed, comparison, limit)
        print()
        print_table(names, rows, labels=sum(name in LABEL_COLUMNS for name in names))
        if len(result) > limit:
            print(f"… and {len(result) - limit:,} more. Use --limit or --output to see them.")


def _print_comparison(result: "Result", comparison: "Comparison") -> None:
    print(f"\n{comparison.overlap}")
    for promise in comparison.promises:
        verdict = "kept" if promise.kept else f"BROKEN ({promise.violations:,})"
        print(f"  {verdict}  {promise.name}: {promise.statement}")
    sampled, exact = result.seconds["mine"], comparison.exact_seconds
    if exact is not None and not result.exact:
        print(f"Sampling took {sampled:.2g} s, and mining exactly {exact:.2g} s.")
        if exact < sampled:
            print("Sampling did not pay here. It wins on large files and large tables.")
