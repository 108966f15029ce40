"""Parquet files, a batch of rows at a time."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

from vcsample_core.reading.files.faults import FileFault, damaged
from vcsample_core.reading.notes import listed

BATCH_ROWS, BATCH_CELLS = 2**16, 2**22
_UNSUPPORTED = re.compile("not implemented|not built|encrypted|decrypt", re.IGNORECASE)


def batches(
    stream: IO[bytes], name: str, row_groups: Sequence[int] | None = None, most_rows: int = 0
) -> Iterator[Any]:
    """The rows of these row groups, or of all of them."""
    with _parquet(stream, name) as parquet:
        size = most_rows or max(16, min(BATCH_ROWS, BATCH_CELLS // max(len(parquet.schema), 1)))
        groups = range(parquet.num_row_groups) if row_groups is None else row_groups
        left = sum(parquet.metadata.row_group(group).num_rows for group in groups)
        for batch in parquet.iter_batches(size, list(groups), use_threads=False) if left else ():
            batch.validate()  # Not in full, which would refuse the time 24:00 of SQL.
            left -= batch.num_rows
            yield batch
        if left:
            raise ValueError("its rows are not as many as it says")


def row_group_sizes(stream: IO[bytes], name: str) -> list[int]:
    with _parquet(stream, name) as parquet:
        return [parquet.metadata.row_group(at).num_rows for at in range(parquet.num_row_groups)]


@contextmanager
def _parquet(stream: IO[bytes], name: str) -> Iterator[Any]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        yield pq.ParquetFile(
            stream, buffer_size=2**20, pre_buffer=False, page_checksum_verification=True
        )
    except (pa.ArrowException, OSError, ValueError) as error:
        if isinstance(error, NotImplementedError) or _UNSUPPORTED.search(str(error)):
            raise FileFault(
                f"{listed([name])} uses a feature of Parquet that pyarrow cannot read "
                f"({error!s:.120}). Save just the columns that you need, with ordinary types."
            ) from None
        raise damaged(name, error) from None
