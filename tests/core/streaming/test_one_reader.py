"""Loading and streaming give the same baskets, or both refuse, whatever the file and options."""

import bz2
import gzip
import lzma

import numpy as np
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from tests.core.reading.test_formats import FORMS
from tests.core.reading.test_properties import (
    ENCODINGS,
    WESTERN,
    WITH_SEPARATORS,
    as_content,
    as_grid,
    random_baskets,
)
from tests.core.reading.writers import zipped
from vcsample_core.data.errors import DataError, SettingError
from vcsample_core.reading.options import LAYOUTS, ReadOptions
from vcsample_core.streaming import shards
from vcsample_core.streaming.open import open_source

SHAPES = ["ragged", "padded", "joined", "listed", "long", "onehot", "table"]
FORMATS = [*ENCODINGS, "excel", "parquet", "json", "json lines"]
PACKINGS = [bytes, bytes, gzip.compress, bz2.compress, lzma.compress, lambda it: zipped({"a": it})]
OPTIONS = st.builds(
    ReadOptions,
    layout=st.sampled_from([None] * 8 + list(LAYOUTS)),
    exclude=st.sampled_from([(), ("milk", "7")]),
    keep_case=st.booleans(),
)
IN_ONE_FOLDER = [HealthCheck.function_scoped_fixture, HealthCheck.too_slow]


def counted(baskets):
    weighted = zip(baskets.to_lists(), baskets.weights.tolist(), strict=True)
    return sorted([label.lower() for label in one] for one, times in weighted for _ in range(times))


def outcome(path, options, stream):
    """What each kind of pass finds. A line's fault may show only once that line is parsed."""
    try:
        reading = open_source(str(path), options, stream=stream)
        source = reading.source
        survey = source.survey()
        dealt = source.deck(np.random.default_rng(0)).deal(source.n)
        return {
            "layout": reading.layout,
            "baskets": sorted(map(sorted, counted(dealt))),
            "items": dict(zip(source.labels, survey.item_counts.tolist(), strict=True)),
            "lengths": survey.length_counts.tolist(),
            "d-index": source.dimension().d_index,
        }
    except (DataError, SettingError):
        return None


def agreed(folder, content, options):
    path = folder / "data"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    loaded = outcome(path, options, stream=False)
    assert outcome(path, options, stream=True) == loaded
    return loaded


@pytest.mark.parametrize("format_", FORMATS)
@settings(max_examples=2, suppress_health_check=IN_ONE_FOLDER)
@given(seed=st.integers(0, 2**32), options=OPTIONS)
def test_every_shape_in_every_format(format_, seed, options, tmp_path, monkeypatch):
    monkeypatch.setattr(shards, "SMALLEST_SHARD", 400)
    rng = np.random.default_rng([seed, *format_.encode()])
    for shape in SHAPES:
        labels = rng.choice(WESTERN + WITH_SEPARATORS, 12, replace=False).tolist()
        header, rows, baskets = as_grid(shape, random_baskets(rng, labels), labels, rng)
        pack = PACKINGS[rng.integers(len(PACKINGS))]
        found = agreed(tmp_path, pack(as_content(format_, header, rows, rng)), options)
        assert options.layout or len(found["baskets"]) == len(baskets)


@pytest.mark.parametrize("form", FORMS)
def test_every_format_in_every_layout(form, tmp_path):
    found = [agreed(tmp_path, FORMS[form], ReadOptions(layout)) for layout in (None, *LAYOUTS)]
    assert len(found[0]["baskets"]) == 4


def test_json_lines_of_flags(tmp_path):
    flags = np.random.default_rng(0).integers(2, size=(200, 8)).tolist()
    found = agreed(tmp_path, "\n".join(map(str, flags)), ReadOptions("onehot"))
    assert list(found["items"].values()) == [sum(column) for column in zip(*flags, strict=True)]


HEADS = {
    "1 2 3\n2 4\n5\n": ReadOptions(),
    "milk,tea\njam\ntea,gin,jam\r\n": ReadOptions(),
    'id,items\n1,"milk|tea"\n2,jam\n': ReadOptions(item_column="items"),
    "id;milk;tea\n1;1;0\n2;0;1\n": ReadOptions("onehot", basket_columns="id"),
    "items,times\nmilk|tea,3\njam,1\n": ReadOptions("baskets", weight_column="times"),
}
ODD_PIECES = [
    *',,;| \t\n\n\n\r"#%@01',
    "\r\n",
    "milk",
    "MILK",
    "é",
    "\xa0",
    "Total",
    "id",
    "9" * 70,
]


@settings(max_examples=30, suppress_health_check=IN_ONE_FOLDER)
@given(st.sampled_from(list(HEADS)), st.lists(st.sampled_from(ODD_PIECES), max_size=12))
@example("milk,tea\njam\ntea,gin,jam\r\n", ['"\nfig\nrum\n"'])
def test_odd_lines_that_come_after_the_head(tmp_path, monkeypatch, head, pieces):
    monkeypatch.setattr("vcsample_core.reading.detect.head.HEAD_BYTES", 2_000)
    rows = head.partition("\n")[2]
    agreed(tmp_path, head + rows * 300 + "".join(pieces) + "\n" + rows * 30, HEADS[head])
