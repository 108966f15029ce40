"""The Python interface's functions."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from vcsample.answers import Comparison, Dataset, Partners, Profile, Result, made_public
from vcsample.saving import check_target, save_result
from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, Goal, checked_seed
from vcsample_core.mining.warm import start_compiling
from vcsample_core.reading.options import ReadOptions
from vcsample_core.results.filters import Filters
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sizing.majority import DEFAULT_SAMPLES
from vcsample_core.sources.profile import profile_source
from vcsample_core.workflow.dataset import open_data
from vcsample_core.workflow.mine import compare_with_exact, mine_dataset
from vcsample_core.workflow.options import MineOptions
from vcsample_core.workflow.partners import find_partners

if TYPE_CHECKING:
    from vcsample_core.study.summary import Study

Data = Any  # Whatever `read` takes.
Items = str | Iterable[str] | None


def read(
    data: Data,
    *,
    layout: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    basket_columns: Iterable[str] = (),
    item_column: str | None = None,
    quantity_column: str | None = None,
    exclude: Iterable[str] = (),
    keep_case: bool = False,
    sheet: str | None = None,
    header: bool | None = None,
    weight_column: str | None = None,
    bins: int | None = None,
    names: str | os.PathLike[str] | None = None,
    name_column: str | None = None,
    all_sheets: bool = False,
    labels: Iterable[object] = (),
    table: str | None = None,
    query: str | None = None,
    stream: bool | None = None,
    client: Any = None,
    progress: Progress = silent,
) -> Dataset:
    """Read baskets. What the options leave unsaid is detected, and the `notes` say how.

    Args:
        data: A file or folder, a URL, `"example:NAME"`, a database's URL, file or engine, a frame
            (pandas, Polars, Arrow, DuckDB or Dask), a matrix, or a list of lists or of dicts.
        layout: "baskets" (one to a row), "long" (an item to a row), "onehot" or "table".
        separator: The character between cells, or its name, such as "tab".
        encoding: A text file's encoding, such as "cp1252".
        basket_columns: The columns that together name a row's basket.
        item_column: The column of items.
        quantity_column: Rows where it is zero or less are returns. "none" keeps them.
        exclude: Items to leave out.
        keep_case: Keep Milk and MILK apart.
        sheet: The sheet of a workbook.
        header: Whether the first row names the columns.
        weight_column: A whole number that says how many times the basket occurred.
        bins: Cut each numeric column of a table into this many ranges of about equal count.
        names: A file that looks up item codes, its first column, to names.
        name_column: The column of `names` to use, such as a category.
        all_sheets: Read a workbook's visible sheets as one dataset.
        labels: The items that a matrix's columns stand for.
        table: A database's table or view.
        query: A SELECT, in place of `table`.
        stream: Read in passes, and not into memory. By default, large files are streamed.
        client: A `distributed.Client`, to make the passes on its cluster.
        progress: Called with a stage and the share done. Raising `Cancelled` stops the work.

    >>> read([["milk", "bread"], ["milk"]]).baskets
    2
    """
    if client is not None and not hasattr(client, "scheduler"):
        raise SettingError(f"The client is {client!r:.60}. Give a distributed.Client(address).")
    options = ReadOptions(
        layout=layout,
        separator=separator,
        encoding=encoding,
        basket_columns=_several(basket_columns),
        item_column=item_column,
        quantity_column=quantity_column,
        exclude=_several(exclude),
        keep_case=keep_case,
        sheet=sheet,
        header=header,
        weight_column=weight_column,
        bins=bins,
        names=cast(Any, names),
        name_column=name_column,
        all_sheets=all_sheets,
        labels=cast(Any, labels),
        table=table,
        query=query,
    )
    dataset = open_data(data, options, stream=stream, client=client, progress=progress)
    return dataset if isinstance(dataset, Dataset) else made_public(Dataset, dataset)


def profile(data: Data, *, client: Any = None, progress: Progress = silent) -> Profile:
    """Count the baskets and items, and find the d-index with its proofs.

    Args:
        data: A `Dataset`, or whatever `read` takes.
        client, progress: As for `read`.

    >>> profile("example:toy").d_index
    2
    """
    source = read(data, client=client, progress=progress).source
    return made_public(Profile, profile_source(source, progress))


def mine(
    data: Data,
    goal: Goal | None = None,
    *,
    method: str = "vc",
    engine: str = "native",
    replicate: int = 1,
    seed: int | None = None,
    verify: bool = False,
    sample_size: int | None = None,
    samples: int = DEFAULT_SAMPLES,
    max_patterns: int = DEFAULT_MAX_PATTERNS,
    evidence: bool = False,
    with_items: Items = None,
    if_items: Items = None,
    then_items: Items = None,
    client: Any = None,
    progress: Progress = silent,
) -> Result:
    """Find the goal's patterns. Where a method would draw every basket, the result is exact.

    Args:
        data: A `Dataset`, or whatever `read` takes.
        goal: The patterns wanted, and the error allowed. By default, `Goal()`.
        method: "vc" sizes one sample by the d-index. "certified" draws far fewer baskets, and is
            fully proved. "parma" takes the median of several samples. "exact" counts them all.
        engine: "native", or mlxtend's "fpgrowth" or "apriori", which give the same more slowly.
        replicate: Simulate this many copies of the data. No frequency changes.
        seed: The same seed gives the same result. Without one, the result says which was chosen.
        verify: Count the sampled result on all the data, and return the exact one.
        sample_size: Draw this many baskets, whatever the bound says, and give up the guarantee.
        samples: PARMA's odd number of samples.
        max_patterns: Past this many patterns, raise `LimitError`. Nothing is ever cut short.
        evidence: Add each pattern's true count, and each rule's p-value and significance.
        with_items, if_items, then_items: As for `Result.filter`. Given here, they also narrow an
            exact search that would otherwise pass `max_patterns`.
        client, progress: As for `read`.

    >>> mine([["milk", "bread"], ["milk"], ["tea"]], Goal(min_count=2))
    <Result: 1 itemset from the whole dataset of 3 baskets>
    """
    goal = _checked(goal)
    filters = Filters.from_arguments(
        with_items=with_items, if_items=if_items, then_items=then_items
    )
    start_compiling()
    dataset = read(data, client=client, progress=progress)
    options = MineOptions(
        method, engine, replicate, seed, verify, sample_size, samples, max_patterns, evidence
    )
    return made_public(Result, mine_dataset(dataset, goal, options, client, progress, filters))


def partners(
    data: Data, *items: str, min_count: int = 1, client: Any = None, progress: Progress = silent
) -> Partners:
    """Find what goes with some items. It counts for this question, so it needs no θ or γ.

    Args:
        data: A `Dataset`, or whatever `read` takes.
        items: The labels that a basket must hold, all of them.
        min_count: The fewest of those baskets that a partner must be in.
        client, progress: As for `read`.

    >>> partners([["tea", "jam"], ["tea"], ["egg"]], "tea").to_frame()["item"].tolist()
    ['jam']
    """
    names = [str(name) for item in items for name in _several(item)]
    dataset = read(data, client=client, progress=progress)
    return made_public(Partners, find_partners(dataset, names, min_count, progress))


def compare(
    result: Result,
    data: Data,
    *,
    max_patterns: int = DEFAULT_MAX_PATTERNS,
    progress: Progress = silent,
) -> Comparison:
    """Mine exactly, and check each promise of a result. Filters do not count against it.

    Args:
        result: What `mine` gave.
        data: What it was mined from.
        max_patterns: The limit on the exact result.
        progress: As for `read`.

    >>> compare(mine("example:toy"), "example:toy").recall
    1.0
    """
    _check_result(result)
    found = compare_with_exact(result, read(data, progress=progress), max_patterns, progress)
    return made_public(Comparison, found, result=result)


def study(
    data: Data,
    goal: Goal | None = None,
    *,
    sample_sizes: Iterable[int] = (),
    runs: int = 5,
    seed: int | None = None,
    max_patterns: int = DEFAULT_MAX_PATTERNS,
    client: Any = None,
    progress: Progress = silent,
) -> "Study":
    """Measure the error of samples of many sizes against the exact result.

    Args:
        data, goal, seed, max_patterns, client, progress: As for `mine`.
        sample_sizes: The sizes to draw. By default, eight up to what the VC bound asks for.
        runs: The samples of each size.

    >>> len(study("example:toy", sample_sizes=[100, 1000], runs=3).to_frame())
    6
    """
    from vcsample_core.study.design import Design
    from vcsample_core.study.summary import error_study

    goal, sizes = _checked(goal), _several(sample_sizes)
    start_compiling()
    dataset = read(data, client=client, progress=progress)
    goal = goal.for_baskets(dataset.baskets)
    design = Design(goal, sizes or (1,), runs, checked_seed(seed), max_patterns)
    return error_study(dataset.source, design, bool(sizes), progress)


def save(result: Result, path: str | os.PathLike[str]) -> None:
    """Write a result whole or not at all, and never over the data that it was mined from.

    Args:
        result: What `mine` or `Result.filter` gave.
        path: A `.csv`, `.xlsx`, `.parquet` or `.json` file, or an `.html` report.
    """
    _check_result(result)
    check_target(Path(path), result.input_path)
    save_result(Path(path), result)


def _checked(goal: Goal | None) -> Goal:
    if not isinstance(goal, Goal | None):
        raise SettingError(f"The goal is {goal!r:.40}. Give one such as vcsample.Goal(theta=0.02).")
    return goal or Goal()


def _check_result(result: object) -> None:
    if not isinstance(result, Result):
        hint = " To write this one, use its to_frame()." * hasattr(result, "to_frame")
        raise SettingError(
            f"The result is of type {type(result).__name__}. Give what vcsample.mine gave.{hint}"
        )


def _several(values: Any) -> tuple[Any, ...]:
    if values is None:
        return ()
    return (values,) if isinstance(values, str | int) else tuple(values)
