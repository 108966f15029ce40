"""Mine a dataset, weigh the evidence for its patterns, and compare them with the exact ones."""

import time
from dataclasses import replace
from typing import Any

from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, Goal
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.methods.run import run
from vcsample_core.mining.patterns import Patterns
from vcsample_core.results.comparison import Comparison, compare
from vcsample_core.results.evidence import weigh_evidence
from vcsample_core.results.filters import Filters, filtered
from vcsample_core.results.items import codes_in_source
from vcsample_core.results.result import Focus, Result
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.workflow.dataset import Dataset
from vcsample_core.workflow.options import MineOptions

UNFILTERED = Filters()


def check_filters(filters: Filters, goal: Goal, method: str) -> None:
    """Refuse a filter that this run's result could not answer. It needs no data."""
    filters.check_fits(goal, has_intervals=method == "certified", has_evidence=True)


def mine_dataset(
    dataset: Dataset,
    goal: Goal,
    options: MineOptions,
    client: Any = None,
    progress: Progress = silent,
    filters: Filters = UNFILTERED,
) -> Result:
    """The result's notes begin with the dataset's. Filters on items narrow an exact search."""
    goal = goal.for_baskets(dataset.baskets)
    check_filters(filters, goal, options.method)
    source = dataset.source.replicate(options.replicate)
    result = run(
        source,
        goal,
        method=options.method,
        engine=options.engine,
        seed=options.seed,
        verify=options.verify,
        sample_size=options.sample_size,
        samples=options.samples,
        max_patterns=options.max_patterns,
        focus=_focus(filters, goal, dataset, progress),
        client=client,
        progress=progress,
    )
    result = replace(
        result,
        notes=dataset.notes + result.notes + source.cost(),
        input_path=dataset.path,
        data_name=dataset.name,
        keep_case=keeps_case(dataset),
    )
    if options.evidence or filters.significant:
        result = with_evidence(result, dataset, progress)
    return result if filters == UNFILTERED else filtered(result, filters)


def with_evidence(result: Result, dataset: Dataset, progress: Progress = silent) -> Result:
    start = time.perf_counter()
    evidence = weigh_evidence(result.patterns, dataset.source, progress)
    seconds = result.seconds | {"evidence": time.perf_counter() - start}
    return replace(result, evidence=evidence, seconds=seconds)


def compare_with_exact(
    result: Result,
    dataset: Dataset,
    max_patterns: int = DEFAULT_MAX_PATTERNS,
    progress: Progress = silent,
    exact: Patterns | None = None,
) -> Comparison:
    """Give `exact` where it is known already. A filtered result is judged before its filters."""
    source, whole, seconds = dataset.source, result.unfiltered, None
    if exact is None:
        start = time.perf_counter()
        exact = exact_patterns(source, result.goal, max_patterns, progress, whole.focus)
        seconds = time.perf_counter() - start
    found = compare(whole.patterns, result.goal, source, exact, progress)
    found = replace(found, exact_seconds=seconds)
    return found.take(result.narrowing.rows) if result.narrowing else found


def keeps_case(dataset: Dataset) -> bool:
    return dataset.reading is not None and dataset.reading.options.keep_case


def _focus(filters: Filters, goal: Goal, dataset: Dataset, progress: Progress) -> Focus | None:
    """Looks up every name, so that a wrong one is refused before the work."""
    right, left, anywhere, _ = (
        codes_in_source(names, dataset.source, keeps_case(dataset), progress)
        for names in (filters.right, filters.left, filters.items, filters.without)
    )
    if filters.any_item or goal.task == "top-k" or not right + left + anywhere:
        return None
    labels = dataset.source.labels
    items = tuple(labels[code] for code in dict.fromkeys(right + left + anywhere))
    return Focus(items, tuple(labels[code] for code in right))
