"""Grouping on a cluster: Dask shuffles the rows once, and the workers keep the baskets."""

import uuid
from collections import Counter
from collections.abc import Sequence
from typing import Any

import dask
import dask.dataframe as dd
import pyarrow as pa

from vcsample_core.reading.notes import Event
from vcsample_core.runtime.progress import Progress
from vcsample_core.streaming.grouping import PURCHASES, HeldShard, group, purchases
from vcsample_core.streaming.runner import Client, map_tasks
from vcsample_core.streaming.shards import LazyShard, Shard


def group_on_cluster(
    pieces: Sequence[tuple[Shard, int]], buckets: int, client: Client, progress: Progress
) -> tuple[list[Shard], Counter[Event]]:
    """As `group_on_disk`. If a worker dies, Dask makes its buckets again from the files."""
    decoded = [dask.delayed(_decode, nout=2)(_lazy(piece), file, buckets) for piece, file in pieces]
    rows = dd.from_delayed(
        [frame for frame, _ in decoded], PURCHASES.empty_table().to_pandas(), verify_meta=False
    )
    shuffled = rows.set_index("bucket", divisions=list(range(buckets + 1)), shuffle_method="tasks")
    grouped = [dask.delayed(_group)(partition) for partition in shuffled.to_delayed()]
    all_events = dask.delayed(sum)([events for _, events in decoded], Counter())
    *held, events = client.persist([*grouped, all_events], optimize_graph=False)
    sizes = map_tasks(_size, held, client, progress, "Grouping the rows into baskets")
    [decoding] = map_tasks(
        Counter[Event], [events], client, progress, "Grouping the rows into baskets"
    )
    shards: list[Shard] = [LazyShard(lazy, n) for lazy, (n, _) in zip(held, sizes, strict=True)]
    return shards, sum((grouping for _, grouping in sizes), decoding)


def _lazy(piece: Shard) -> Any:
    if isinstance(piece, LazyShard):
        return piece.lazy
    return dask.delayed(piece, name=f"piece-{uuid.uuid4().hex}", traverse=False)


def _decode(piece: Shard, file: int, buckets: int) -> tuple[Any, Counter[Event]]:
    tables, events = [PURCHASES.empty_table()], Counter[Event]()
    for part in piece.parts():
        tables.append(purchases(part, file, buckets))
        events.update(part.events)
    return pa.concat_tables(tables).to_pandas(), events


def _group(frame: Any) -> HeldShard:
    return group(pa.Table.from_pandas(frame.reset_index(), PURCHASES))


def _size(shard: HeldShard) -> tuple[int, Counter[Event]]:
    return shard.n, shard.part.events
