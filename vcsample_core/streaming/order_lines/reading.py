"""An engine as a reading: left where it is, or loaded."""

from collections.abc import Iterable

import numpy as np

from vcsample_core.data.messages import Note
from vcsample_core.reading.decode.parts import no_item
from vcsample_core.reading.decode.recipe import Recipe
from vcsample_core.reading.detect.sense import check_sense
from vcsample_core.reading.notes import event_notes
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import Reading
from vcsample_core.runtime.progress import Progress
from vcsample_core.sources.memory import MemorySource
from vcsample_core.streaming.order_lines.engine import Engine
from vcsample_core.streaming.order_lines.source import OrderLineSource

JUDGED_BASKETS = 2_000
STREAMED = Note("Streamed: the rows stay where they are, and are not loaded.", routine=True)


def reading_of(
    engine: Engine,
    recipe: Recipe,
    given: ReadOptions,
    notes: Iterable[str],
    load: bool,
    progress: Progress,
) -> Reading:
    source, census = OrderLineSource.over(engine, given), engine.census
    events = event_notes(census.events)
    if not source.labels:
        raise no_item([*events, *source.label_notes])
    if load:
        baskets = source.load(np.ones(len(census.spellings), np.bool_), progress)
        check_sense(baskets, recipe, given)
        later = source.notes(len(baskets.items), int(baskets.weights[baskets.lengths == 0].sum()))
        all_notes = (*notes, *events, *later, *source.label_notes)
        return Reading.of(MemorySource(baskets), recipe, all_notes)
    mentions = sum(census.uses)
    # Judging takes a pass, so it waits for counts that give cause for doubt.
    if census.n == 1 or mentions < 1.1 * census.n or mentions < 2 * len(source.labels):
        head = source.head(JUDGED_BASKETS)
        check_sense(head, recipe, given, whole=head.n == census.n)
    return Reading.of(source, recipe, (*notes, *events, *source.label_notes, STREAMED))
