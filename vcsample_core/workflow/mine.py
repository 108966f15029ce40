"""Mine a dataset, and compare the result with the exact one."""

from dataclasses import replace
from typing import Any

from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, Goal
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.methods.run import run
from vcsample_core.mining.patterns import Patterns
from vcsample_core.results.comparison import Comparison, compare
from vcsample_core.results.result import Result
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.workflow.dataset import Dataset
from vcsample_core.workflow.options import MineOptions


def mine_dataset(
    dataset: Dataset,
    goal: Goal,
    options: MineOptions,
    client: Any = None,
    progress: Progress = silent,
) -> Result:
    """The result's notes begin with the dataset's."""
    result = run(
        dataset.source.replicate(options.replicate),
        goal,
        method=options.method,
        engine=options.engine,
        seed=options.seed,
        verify=options.verify,
        sample_size=options.sample_size,
        samples=options.samples,
        max_patterns=options.max_patterns,
        client=client,
        progress=progress,
    )
    input_path = dataset.name if dataset.reading else None
    return replace(result, notes=dataset.notes + result.notes, input_path=input_path)


def compare_with_exact(
    result: Result,
    dataset: Dataset,
    max_patterns: int = DEFAULT_MAX_PATTERNS,
    progress: Progress = silent,
    exact: Patterns | None = None,
) -> Comparison:
    """Give `exact` where the exact result is known already."""
    if exact is None:
        exact = exact_patterns(dataset.source, result.goal, max_patterns, progress)
    return compare(result.patterns, result.goal, dataset.source, exact, progress)
