"""The long layout: rows go to a bucket by their basket's key, and each bucket becomes a shard.

One machine and a cluster fill the buckets differently, but alike: they end with the same shards.
"""

import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vcsample_core.data.rows import offsets_of
from vcsample_core.reading.decode.parts import Part
from vcsample_core.reading.notes import Event
from vcsample_core.streaming.shards import DecodedShard, shard_bytes

LARGEST_BUCKET = 2**25  # Of the rows as text. A bucket is grouped in memory.

PURCHASES = pa.schema(
    {"bucket": pa.int32(), "file": pa.int32(), "key": pa.large_string(), "item": pa.large_string()}
)
"""A row for each item bought, and a row with no item for a basket that had a return."""


@dataclass(frozen=True, eq=False)
class HeldShard(DecodedShard):
    """Baskets that are decoded already."""

    part: Part

    @property
    def n(self) -> int:
        return len(self.part)

    def parts(self) -> Iterator[Part]:
        yield self.part


def bucket_count(text_bytes: int) -> int:
    return max(1, -(-text_bytes // min(shard_bytes(text_bytes), LARGEST_BUCKET)))


def purchases(part: Part, file: int, buckets: int) -> Any:
    """The part as a table of `PURCHASES`."""
    assert part.keys is not None
    keys = (*part.keys, *part.return_keys)
    bucket = np.array([zlib.crc32(key.encode()) % buckets for key in keys], np.int32)
    lengths = np.append(np.diff(part.offsets), np.ones(len(part.return_keys), np.int64))
    key_of_row = np.repeat(np.arange(len(keys)), lengths)
    codes = np.append(part.codes, np.full(len(part.return_keys), len(part.spellings)))
    columns = [
        bucket[key_of_row],
        np.full(len(codes), file, np.int32),
        pa.array(keys, pa.large_string()).take(key_of_row),
        pa.array((*part.spellings, None), pa.large_string()).take(codes),
    ]
    return pa.table(columns, schema=PURCHASES)


def group(bucket: Any) -> HeldShard:
    """One bucket's baskets in the order of their keys, whatever order its rows arrived in."""
    bought = bucket.filter(bucket["item"].is_valid())
    keys = bought["key"].combine_chunks().dictionary_encode()
    items = bought["item"].combine_chunks().dictionary_encode()
    rank = np.argsort(np.asarray(pc.sort_indices(keys.dictionary)))
    baskets = rank[np.asarray(keys.indices)]
    order = np.argsort(baskets, kind="stable")
    offsets = offsets_of(np.bincount(baskets))
    events = Counter({Event.RETURNED_BASKET: pc.count_distinct(bucket["key"]).as_py() - len(rank)})
    if len(rank):
        files = np.asarray(bought["file"])[order]
        spans = np.minimum.reduceat(files, offsets[:-1]) < np.maximum.reduceat(files, offsets[:-1])
        events[Event.SPANS_FILES] = int(np.count_nonzero(spans))
    codes = np.asarray(items.indices)[order]
    spellings = tuple(items.dictionary.to_pylist())
    return HeldShard(Part(codes, offsets, spellings, np.bincount(codes), events))
