"""Read a file or its bytes into baskets."""

import sys
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from vcsample_core.data.baskets import Baskets
from vcsample_core.progress import Progress, silent
from vcsample_core.reading.delimited import Delimited
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.parts import Part, join_parts

DETECT = ReadOptions()


@dataclass(frozen=True, eq=False)
class Reading:
    baskets: Baskets
    layout: str
    notes: tuple[str, ...]
    options: ReadOptions
    columns: tuple[str, ...]
    sheets: tuple[str, ...]
    raw_rows: tuple[str, ...]


def read_path(path: str, options: ReadOptions = DETECT, progress: Progress = silent) -> Reading:
    content = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    return read_bytes(content, path, options, progress)


def read_bytes(
    content: bytes, name: str, options: ReadOptions = DETECT, progress: Progress = silent
) -> Reading:
    progress("Reading", None)
    separator = options.separator or ("," if b"," in content[:65536] else " ")
    cells = Delimited(separator).scan(content).cells
    part = Part(cells.codes, cells.offsets, tuple(cells.texts), np.bincount(cells.codes), Counter())
    baskets, notes = join_parts([part], options)
    resolved = replace(options, layout="baskets", separator=separator, header=False)
    raw_rows = tuple(content[:65536].decode(errors="replace").splitlines()[:20])
    return Reading(baskets, "baskets", notes, resolved, (), (), raw_rows)
