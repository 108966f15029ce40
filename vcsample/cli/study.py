"""`vcsample study`."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vcsample.cli import options
from vcsample.cli.options import JsonFlag, MaxPatterns, Opener, Seed, SourceArgument
from vcsample.cli.terminal import print_json, print_table, progress_bar, tell, tell_notes
from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, Goal, checked_seed
from vcsample_core.methods.table import METHODS
from vcsample_core.results.output import check_output, write_whole
from vcsample_core.results.promise import counted, decimal
from vcsample_core.runtime.progress import Progress
from vcsample_core.sizing.plan import required_size

if TYPE_CHECKING:
    from vcsample_core.sources.source import Source
    from vcsample_core.study.design import Design

INTERRUPTED = 130


@dataclass
class Report:
    """`facts` go into the JSON, and `lines` above the table."""

    runs: list[Any] = field(default_factory=list)
    interrupted: bool = False
    facts: dict[str, object] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)
    table: dict[str, list[object]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, runs: Iterable[Any]) -> "Report":
        """Ctrl-C keeps the runs that have finished."""
        report = cls()
        try:
            for run in runs:
                report.runs.append(run)
        except KeyboardInterrupt:
            if not report.runs:
                raise
            report.interrupted = True
            report.notes.append(f"The study was stopped after {counted(len(report.runs), 'run')}.")
        return report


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
    from vcsample_core.study.design import DEFAULT_RUNS, Design
    from vcsample_core.study.export import runs_as_csv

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

    with progress_bar() as progress, opener.open(source, progress) as (dataset, _):
        if timing:
            report = _time_study(dataset.source, design, progress)
        else:
            report = _error_study(dataset.source, design, bool(sample_size), progress)
    tell_notes(report.notes)

    if output is not None:
        write_whole(output, [runs_as_csv(report.runs)])
        tell(f"Wrote {output}.")
    if as_json:
        details = {"runs": list(map(asdict, report.runs)), "notes": [*dataset.notes, *report.notes]}
        print_json({"baskets": dataset.baskets, "seed": seed} | report.facts | details)
    else:
        print(*report.lines, "", sep="\n")
        print_table(list(report.table), map(_dashed, zip(*report.table.values(), strict=True)))
    if report.interrupted:
        raise typer.Exit(INTERRUPTED)


def _error_study(data: "Source", design: "Design", sizes_given: bool, progress: Progress) -> Report:
    import numpy as np

    from vcsample_core.methods.certified.estimate import estimate_size
    from vcsample_core.methods.exact import exact_patterns
    from vcsample_core.sources.memory import MemorySource
    from vcsample_core.study import findings
    from vcsample_core.study.design import default_sizes, streaming_cost
    from vcsample_core.study.trials import run_trials
    from vcsample_core.workflow.advice import kth_frequency, stand_in

    goal, sample = design.goal, stand_in(data, progress)
    kth = kth_frequency(sample, goal, progress) if goal.needs_pilot else None
    required = required_size(goal, data.dimension(progress).d_index, kth)
    if not sizes_given:
        design = replace(design, sizes=default_sizes(data, required))
    if not data.cheap_passes:
        tell_notes([streaming_cost(design)])
    exact = exact_patterns(data, goal, design.max_patterns, progress)
    certified = estimate_size(MemorySource(sample), goal, np.random.default_rng(0), progress)

    report = Report.of(run_trials(data, design, exact, progress))
    points = findings.by_size(report.runs)
    sufficient = findings.smallest_sufficient(points, goal)
    report.facts = {"required": required, "certified": certified, "sufficient": sufficient}
    also = f", and the certified method would draw about {certified:,}" if certified else ""
    report.lines = [
        findings.verdict(points, goal, required),
        findings.caveat(goal),
        f"The data has {counted(data.n, 'basket')}{also}.",
        f"Errors are {goal.error}, with ε = {decimal(goal.epsilon)} (seed {design.seed}).",
    ]
    report.table = findings.overview(points, goal)
    report.notes += findings.remarks(points, goal, len(exact))
    return report


def _time_study(data: "Source", design: "Design", progress: Progress) -> Report:
    from vcsample_core.study import timing

    goal = design.goal
    if not data.cheap_passes:
        tell_notes([timing.streaming_cost(goal)])
    report = Report.of(timing.run_timings(data, goal, design.seed, design.max_patterns, progress))
    report.lines = [
        f"The time to mine {counted(data.n, 'basket')} (seed {design.seed}).",
        timing.what_is_timed(report.runs),
    ]
    ratios = [timing.speed_up(run, report.runs) for run in report.runs]
    report.table = {
        timing.threshold_symbol(goal): [decimal(run.threshold) for run in report.runs],
        "Method": [METHODS[run.method].title for run in report.runs],
        "Baskets mined": [run.sample_size for run in report.runs],
        "Seconds": [run.seconds for run in report.runs],
        "Speed-up": [ratio and f"{ratio:.1f}" for ratio in ratios],
    }
    report.notes += timing.timing_remarks(report.runs, goal)
    return report


def _dashed(row: Sequence[object]) -> list[object]:
    return ["-" if value is None else value for value in row]
