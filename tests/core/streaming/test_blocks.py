"""The kernels that find lines, against plain Python."""

import io

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from vcsample_core.reading.detect.head import text_recipe
from vcsample_core.reading.options import ReadOptions
from vcsample_core.streaming.blocks import LineFinder
from vcsample_core.streaming.long_lines import LongLines

RECIPE = text_recipe(b"# shop\n1 2 3\n2 4\n", "shop.dat", ReadOptions())
PIECES = [b"1", b"23 ", b"x", b"-", b" ", b"\t", b"#", b"\n", b"\r", b"\r\n", b"5 " * 31, b"6" * 63]


@given(
    st.lists(st.sampled_from(PIECES), min_size=30, max_size=200).map(b"".join), st.integers(0, 70)
)
def test_lines_are_counted_found_and_measured(text, more_than):
    finder, longest, found, long, skipped = LineFinder(RECIPE), LongLines(4), b"", b"", np.zeros(2)
    for block in finder.blocks(io.BytesIO(text)):
        found += block.copy(block.starts(np.arange(block.n)))
        long += block.copy(finder.long_lines(block, more_than)[0])
        longest.add(block, *finder.long_lines(block, longest.others_at_most))
        skipped += block.blanks, block.comments
    lines = text.splitlines()
    baskets = [line for line in lines if line.strip() and not line.startswith(b"#")]
    blanks = sum(not line.strip() for line in lines)
    assert found.splitlines() == baskets
    assert skipped.tolist() == [blanks, len(lines) - len(baskets) - blanks]
    wanted = {line for line in baskets if len(line.split()) > more_than}
    assert wanted <= set(long.splitlines())
    assert b"#" in text or wanted == set(long.splitlines())
    left_out = set(baskets) - set(longest.text().splitlines())
    assert all(len(line.split()) <= longest.others_at_most for line in left_out)
