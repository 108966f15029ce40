"""A whole error study in one call, for the command line and for Python."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from vcsample_core.methods.certified.estimate import estimate_size
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.methods.table import METHODS
from vcsample_core.results.promise import counted, decimal
from vcsample_core.runtime.progress import Progress
from vcsample_core.sizing.plan import required_size
from vcsample_core.sources.memory import MemorySource
from vcsample_core.sources.source import Source
from vcsample_core.study import findings, timing
from vcsample_core.study.design import Design, default_sizes, streaming_cost
from vcsample_core.study.trials import run_trials
from vcsample_core.workflow.advice import guessing_rng, kth_frequency, stand_in

if TYPE_CHECKING:
    import pandas as pd

Warn = Callable[[list[str]], None]  # Told what a study will cost, before it starts.


@dataclass(eq=False)
class Study:
    """Every run of a study, and what they add up to.

    `required` is the size that the VC bound asks for, `certified` about what that method would
    draw, and `sufficient` the smallest size tried from which the promise held. Ctrl-C keeps the
    runs that have finished, and sets `interrupted`.
    """

    seed: int
    required: int | None = None
    certified: int | None = None
    sufficient: int | None = None
    interrupted: bool = False
    runs: list[Any] = field(default_factory=list, repr=False)
    lines: list[str] = field(default_factory=list, repr=False)
    table: dict[str, list[object]] = field(default_factory=dict, repr=False)
    notes: list[str] = field(default_factory=list, repr=False)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each run, with the columns of the command's CSV."""
        import pandas as pd

        return pd.DataFrame(list(map(asdict, self.runs)))


def error_study(
    source: Source, design: Design, sizes_given: bool, progress: Progress, warn: Warn | None = None
) -> Study:
    goal, sample = design.goal, stand_in(source, progress)
    kth = kth_frequency(sample, goal, progress) if goal.needs_pilot else None
    required = required_size(goal, source.dimension(progress).d_index, kth)
    if not sizes_given:
        design = replace(design, sizes=default_sizes(source, required))
    if warn and not source.cheap_passes:
        warn([streaming_cost(design)])
    exact = exact_patterns(source, goal, design.max_patterns, progress)
    certified = estimate_size(MemorySource(sample), goal, guessing_rng(), progress, n=source.n)

    study = _gather(
        Study(design.seed, required, certified), run_trials(source, design, exact, progress)
    )
    points = findings.by_size(study.runs)
    study.sufficient = findings.smallest_sufficient(points, goal)
    also = f", and the certified method would draw about {certified:,}" if certified else ""
    study.lines = [
        findings.verdict(points, goal, required),
        findings.caveat(goal),
        f"The data has {counted(source.n, 'basket')}{also}.",
        f"Errors are {goal.error}, with ε = {decimal(goal.epsilon)} (seed {design.seed}).",
    ]
    study.table = findings.overview(points, goal)
    study.notes += findings.remarks(points, goal, len(exact))
    return study


def time_study(
    source: Source, design: Design, progress: Progress, warn: Warn | None = None
) -> Study:
    goal = design.goal
    if warn and not source.cheap_passes:
        warn([timing.streaming_cost(goal)])
    runs = timing.run_timings(source, goal, design.seed, design.max_patterns, progress)
    study = _gather(Study(design.seed), runs)
    study.lines = [
        f"The time to mine {counted(source.n, 'basket')} (seed {design.seed}).",
        timing.what_is_timed(study.runs),
    ]
    ratios = [timing.speed_up(run, study.runs) for run in study.runs]
    study.table = {
        timing.threshold_symbol(goal): [decimal(run.threshold) for run in study.runs],
        "Method": [METHODS[run.method].title for run in study.runs],
        "Baskets mined": [run.sample_size for run in study.runs],
        "Seconds": [run.seconds for run in study.runs],
        "Speed-up": [ratio and f"{ratio:.1f}" for ratio in ratios],
    }
    study.notes += timing.timing_remarks(study.runs, goal)
    return study


def _gather(study: Study, runs: Iterable[Any]) -> Study:
    try:
        for run in runs:
            study.runs.append(run)
    except KeyboardInterrupt:
        if not study.runs:
            raise
        study.interrupted = True
        study.notes.append(f"The study was stopped after {counted(len(study.runs), 'run')}.")
    return study
