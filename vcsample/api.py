"""The Python interface: read, profile, mine, compare and save."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from vcsample_core.data.errors import SettingError
from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS, Goal
from vcsample_core.reading.options import ReadOptions
from vcsample_core.results.comparison import Comparison
from vcsample_core.results.export import FORMATS
from vcsample_core.results.output import check_output, write_whole
from vcsample_core.results.result import Result
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sizing.majority import DEFAULT_SAMPLES
from vcsample_core.sources.profile import Profile, profile_source
from vcsample_core.workflow.dataset import Dataset, open_data
from vcsample_core.workflow.mine import compare_with_exact, mine_dataset
from vcsample_core.workflow.options import MineOptions

__all__ = [
    "Comparison",
    "Dataset",
    "Profile",
    "Result",
    "compare",
    "mine",
    "profile",
    "read",
    "save",
]

Data = Dataset | str | os.PathLike[str] | Iterable[Any]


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
    """Read a path, `"example:NAME"`, a pandas or Dask frame, or a list of lists of items.

    What the options leave unsaid is detected, and the dataset's `notes` say how. Large files are
    streamed, on a cluster if `client` is a `distributed.Client`.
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
        names=None if names is None else os.fspath(names),
        name_column=name_column,
        all_sheets=all_sheets,
        labels=tuple(map(str, labels)),
        table=table,
        query=query,
    )
    return open_data(data, options, stream=stream, client=client, progress=progress)


def profile(data: Data, *, client: Any = None, progress: Progress = silent) -> Profile:
    """Count the baskets and items, and find the d-index with its proofs."""
    return profile_source(read(data, client=client, progress=progress).source, progress)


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
    client: Any = None,
    progress: Progress = silent,
) -> Result:
    """Find the goal's patterns by the method "vc", "certified", "parma" or "exact".

    Where the method would draw as many baskets as there are, the result is exact instead. `verify`
    makes any result exact. `sample_size` overrides the bound and gives up the guarantee.
    """
    if not isinstance(goal, Goal | None):
        raise SettingError(f"The goal is {goal!r:.40}. Give one such as vcsample.Goal(theta=0.02).")
    dataset = read(data, client=client, progress=progress)
    options = MineOptions(
        method, engine, replicate, seed, verify, sample_size, samples, max_patterns
    )
    return mine_dataset(dataset, goal or Goal(), options, client, progress)


def compare(
    result: Result,
    data: Data,
    *,
    max_patterns: int = DEFAULT_MAX_PATTERNS,
    progress: Progress = silent,
) -> Comparison:
    """Mine `data` exactly, and check each promise of the result that was mined from it."""
    return compare_with_exact(result, read(data, progress=progress), max_patterns, progress)


def save(result: Result, path: str | os.PathLike[str]) -> None:
    """Write a `.csv`, `.xlsx`, `.parquet` or `.json` file, whole or not at all."""
    file = Path(path)
    check_output(file, FORMATS, result.input_path)
    write_whole(file, [FORMATS[file.suffix.lower()].write(result, None)])


def _several(values: Iterable[str]) -> tuple[str, ...]:
    return (values,) if isinstance(values, str | int) else tuple(values)
