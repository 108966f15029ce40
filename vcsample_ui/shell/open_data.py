"""The dataset that a visitor has open, with what has been worked out from it."""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace

import numpy as np

from vcsample_core.data.arrays import Floats, Integers
from vcsample_core.data.baskets import Baskets
from vcsample_core.data.errors import DataError, LimitError
from vcsample_core.data.goal import Goal
from vcsample_core.data.messages import Note, Setting, is_routine
from vcsample_core.dimension.index import Dimension
from vcsample_core.methods.exact import exact_patterns
from vcsample_core.mining.miner import Miner
from vcsample_core.mining.patterns import Patterns
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import read_bytes
from vcsample_core.runtime.progress import Progress, silent
from vcsample_core.sources.memory import MemorySource
from vcsample_core.sources.profile import Profile, profile_source
from vcsample_core.sources.source import Source
from vcsample_core.workflow.advice import forecast, stand_in
from vcsample_core.workflow.dataset import EXAMPLE_PREFIX, Dataset, dataset_from, open_data
from vcsample_ui.shell.cache import MEGABYTE, BoundedCache
from vcsample_ui.shell.databases import engine_of, version
from vcsample_ui.shell.folder import allowed_path, is_offered, version_of, without_folder
from vcsample_ui.shell.launch import cluster_client
from vcsample_ui.shell.origin import Origin
from vcsample_ui.shell.settings import exact_key

HEAD_BASKETS = 20
SLIDER_K = 1000
GUESS_PATTERNS = 200_000

# Examples, and the server's own files and tables. An upload lives only in its visitor's session.
SHARED = BoundedCache(max_entries=6, max_bytes=1500 * MEGABYTE)


@dataclass(frozen=True, eq=False)
class OpenData:
    """`stand_in` is the data itself, or a fixed sample where it is large. It is what guesses use.

    For streamed data `profile` describes the stand-in, since the true one needs a full pass.
    """

    dataset: Dataset
    dimension: Dimension
    head: Baskets
    stand_in: Baskets
    profile: Profile
    cache: BoundedCache = field(default_factory=lambda: BoundedCache(256, 150 * MEGABYTE))

    @property
    def source(self) -> Source:
        """Unreplicated."""
        return self.dataset.source

    @property
    def streamed(self) -> bool:
        return not self.source.cheap_passes

    @property
    def whole(self) -> Baskets | None:
        """Every basket, where they are at hand."""
        return self.source.whole(1) if self.source.cheap_passes else None

    def ranked_lengths(self) -> Integers:
        """The distinct baskets' lengths, longest first. Of streamed data, only the long ones."""
        whole = self.whole
        if whole is None:
            return self.dimension.longest_lengths
        return self.cache.get("lengths", lambda: np.sort(whole.merged().lengths)[::-1])

    def certified_size(self, goal: Goal, progress: Progress, copies: int = 1) -> int | None:
        """About how many baskets the certified method would draw, if a quick pilot can tell.

        It is all of them, with their `copies`, where the method would mine exactly.
        """
        return self.cache.get(
            certified_key(goal, copies),
            lambda: forecast(self.stand_in, goal, self.source.n, copies, progress),
        )

    def exact(self, goal: Goal, max_patterns: int, progress: Progress) -> tuple[Patterns, float]:
        """The exact result and the seconds it took, computed once for each goal."""

        def compute() -> tuple[Patterns, float]:
            start = time.perf_counter()
            patterns = exact_patterns(self.source, goal, max_patterns, progress)
            return patterns, time.perf_counter() - start

        return self.cache.get(("exact", exact_key(goal)), compute)

    def kth_frequency(self, goal: Goal) -> float | None:
        """A guess of f_K, or None where too many itemsets tie. One search serves the slider."""
        for k in (max(goal.k, SLIDER_K), goal.k):
            frequencies = self._top_frequencies(k, goal.max_length)
            if len(frequencies):
                return float(frequencies[: goal.k][-1])
        return None

    def _top_frequencies(self, k: int, max_length: int | None) -> Floats:
        def compute() -> Floats:
            try:
                top = Miner("native", max_length, GUESS_PATTERNS).top_k(self.stand_in, k)
            except LimitError:
                return np.empty(0)
            return np.sort(top.frequencies)[::-1]

        return self.cache.get(("top", k, max_length), compute)


def certified_key(goal: Goal, copies: int = 1) -> tuple[object, ...]:
    return ("certified", exact_key(goal), goal.error, goal.epsilon, goal.delta, copies)


def open_origin(
    origin: Origin, content: bytes | None, work: Callable[[], AbstractContextManager[Progress]]
) -> OpenData:
    """`work` queues for the processor. Data that is already open needs no turn."""
    options, versions = _with_look_up(origin.reading)
    if origin.kind == "upload":
        with work() as progress:
            return _described(_read(origin, options, content, progress), progress)
    if origin.kind != "example":
        versions += version(origin)
    key = (origin, versions)
    with nullcontext(silent) if key in SHARED else work() as progress:
        return SHARED.get(key, lambda: _described(_read(origin, options, None, progress), progress))


def _with_look_up(options: ReadOptions) -> tuple[ReadOptions, tuple[object, ...]]:
    """A visitor names a look-up, but only the server's folder is searched for it."""
    if not isinstance(options.names, str):
        return options, ()
    if not is_offered(options.names):
        raise DataError(
            f"The look-up {options.names!r:.80} is not on this server. Upload it under ",
            *(Setting("names"), "."),
        )
    path = allowed_path(options.names)
    return replace(options, names=str(path)), version_of(path)


def _read(
    origin: Origin, options: ReadOptions, content: bytes | None, progress: Progress
) -> Dataset:
    if content is not None:
        return dataset_from(origin.name, read_bytes(content, origin.name, options, progress))
    if origin.kind == "example":
        return open_data(EXAMPLE_PREFIX + origin.name, options, progress=progress)
    data = engine_of(origin.name) if origin.kind == "database" else allowed_path(origin.name)
    opened = open_data(data, options, client=cluster_client(), progress=progress)
    table = opened.reading and opened.reading.options.table
    name = f"{origin.name}: {table}" if table else origin.name
    return replace(opened, name=name, notes=tuple(map(_without_folder, opened.notes)))


def _without_folder(note: str) -> Note:
    parts = (without_folder(part) if isinstance(part, str) else part for part in Note(note).parts)
    return Note(*parts, routine=is_routine(note))


def _described(dataset: Dataset, progress: Progress) -> OpenData:
    source = dataset.source
    sample = stand_in(source, progress)
    profile = profile_source(source if source.cheap_passes else MemorySource(sample), progress)
    return OpenData(dataset, source.dimension(progress), source.head(HEAD_BASKETS), sample, profile)
