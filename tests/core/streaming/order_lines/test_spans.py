"""The quick search for even rows finds what the general scanner does, or leaves the block to it."""

import numpy as np
import pytest

from vcsample_core.reading.formats.delimited import Delimited
from vcsample_core.streaming.order_lines.scan import spans
from vcsample_core.streaming.order_lines.scan.lines import Unusual

ORDINARY = ["1", "tea", '"7"', '"a b"', "é" * 40]
ODD = ["", " ", '""', '"', '"a,b"', 'a"', ' "a"', '"a""b"', "#", "\r", '"a\nb"', "a,b", "\n"]
SYNTAX, SKIPPED = Delimited(",", comments="#"), np.array([False, True, False])


def cells(text, final):
    try:
        found = spans.find_spans(text, SYNTAX, SKIPPED, True, final)
    except Unusual:
        return None
    pairs = zip(found.starts.ravel(), found.ends.ravel(), strict=True)
    texts = [text[start:end] for start, end in pairs]
    return texts, found.filled.tolist(), found.used_bytes, found.lines, +found.events


def test_any_block_has_the_same_cells_either_way(monkeypatch):
    rng, blocks = np.random.default_rng(0), []
    for _ in range(2_000):
        grid = rng.choice(np.array(ORDINARY, object), (4, 3))
        for _ in range(rng.integers(3)):
            grid[rng.integers(4), rng.integers(3)] = ODD[rng.integers(len(ODD))]
        ends = rng.choice(["\n", "\r\n"], 4)
        text = "".join(",".join(row) + end for row, end in zip(grid, ends, strict=True))
        blocks.append(((text + rng.choice(["", "", "2,a"])).encode(), bool(rng.integers(2))))
    quick = [cells(*block) for block in blocks]
    monkeypatch.setattr(spans, "_even_rows", lambda *_: (None, None, 0))
    assert quick == [cells(*block) for block in blocks]


@pytest.mark.parametrize("row", [b"1,,tea\n", b'"1","2","tea"\r\n'])
def test_ordinary_rows_need_no_general_scanner(row, monkeypatch):
    monkeypatch.setattr(spans.scanner, "cut", None)
    assert [cell.strip(b'"') for cell in cells(row * 30, True)[0]] == [b"1"] * 30 + [b"tea"] * 30
