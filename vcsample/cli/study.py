"""`vcsample study`."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from vcsample.cli import options
from vcsample.cli.options import JsonFlag, MaxPatterns, Opener, Seed, SourceArgument
from vcsample.cli.terminal import print_json, print_table, progress_bar, tell, tell_notes
from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, Goal, checked_seed
from vcsample_core.results.output import check_output, write_whole

INTERRUPTED = 130


@options.with_groups(goal=options.goal_options, opener=options.reading_options)
def study(
    source: SourceArgument,
    goal: Goal,
    opener: Opener,
    sample_size: Annotated[
        list[int] | None,
        typer.Option(help="A size to draw. Repeatable. By default, eight up to the VC bound's."),
    ] = None,
    runs: Annotated[int | None, typer.Option(help="Samples of each size. By default, 5.")] = None,
    timing: Annotated[
        bool, typer.Option("--timing", help="Time sampling against exact mining instead.")
    ] = False,
    seed: Seed = None,
    max_patterns: MaxPatterns = DEFAULT_MAX_PATTERNS,
    output: Annotated[Path | None, typer.Option(help="Write every run to a .csv file.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Measure the error of samples of many sizes against the exact result."""
    from vcsample_core.mining.warm import start_compiling
    from vcsample_core.study.design import DEFAULT_RUNS, Design
    from vcsample_core.study.export import runs_as_csv
    from vcsample_core.study.summary import error_study, time_study

    if timing and (sample_size or runs is not None):
        raise SettingError(
            "With --timing each method runs once, at its own size. "
            "Leave out --sample-size and --runs."
        )
    if output is not None:
        check_output(output, [".csv"], source)
    seed = checked_seed(seed)
    runs = DEFAULT_RUNS if runs is None else runs
    # Checked before the data is read. The default sizes need the data, and come later.
    design = Design(goal, tuple(sample_size or [1]), runs, seed, max_patterns)

    start_compiling()
    with progress_bar() as progress, opener.open(source, progress) as (dataset, _):
        data = dataset.source
        design = replace(design, goal=goal.for_baskets(data.n))
        if timing:
            report = time_study(data, design, progress, tell_notes)
        else:
            report = error_study(data, design, bool(sample_size), progress, tell_notes)
    tell_notes(report.notes)

    if output is not None:
        write_whole(output, [runs_as_csv(report.runs)])
        tell(f"Wrote {output}.")
    if as_json:
        sizes = () if timing else ("required", "certified", "sufficient")
        facts = {name: getattr(report, name) for name in sizes}
        details = {"runs": list(map(asdict, report.runs)), "notes": [*dataset.notes, *report.notes]}
        print_json({"baskets": dataset.baskets, "seed": seed} | facts | details)
    else:
        print(*report.lines, "", sep="\n")
        print_table(list(report.table), map(_dashed, zip(*report.table.values(), strict=True)))
    if report.interrupted:
        raise typer.Exit(INTERRUPTED)


def _dashed(row: Sequence[object]) -> list[object]:
    return ["-" if value is None else value for value in row]
