import gzip
import subprocess
import sys
import tracemalloc

import pytest

from tests.core.reading.helpers import read
from tests.core.reading.writers import workbook, zipped
from vcsample_core.data.errors import Cancelled, DataError, SettingError
from vcsample_core.reading import limits
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import read_bytes

LINES = b"milk,bread\n" * 200


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("MAX_UPLOAD_BYTES", LINES, "larger than the limit"),
        ("MAX_UNPACKED_BYTES", gzip.compress(LINES), "unpacks to more"),
        ("MAX_UNPACKED_BYTES", zipped({"a": LINES}), "unpacks to more"),
        ("MAX_UNPACKED_BYTES", zipped({n: gzip.compress(LINES[:880]) for n in "ab"}), "unpacks"),
        ("MAX_LABEL_LENGTH", b"a,b\n" + b"x" * 1001, "Line 2 has an item of 1,001 characters"),
        ("MAX_BASKET_LENGTH", " ".join(map(str, range(1001))), "1,001 items"),
        ("MAX_ROW_BYTES", b"a," * 600, "Line 1 runs on"),
        ("MAX_SHEET_CELLS", workbook({"A": [["a"], *[[]] * 40, [None] * 40 + ["b"]]}), "spans 42"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_data_past_a_limit_is_refused(monkeypatch, limit, content, message):
    monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(DataError, match=message):
        read(content)


def test_a_basket_as_long_as_the_longest_of_webdocs_is_read():
    text = " ".join(map(str, range(71_472))) + "\n1 2\n"
    assert read_bytes(text.encode(), "long").baskets.lengths.tolist() == [71_472, 2]


def test_many_baskets_over_many_items_stay_sparse():
    count = 30_000
    text = "".join(f"item{row},item{(row + 1) % count}\n" for row in range(count)).encode()
    read_bytes(b"a,b\nb", "warm")
    tracemalloc.start()
    baskets = read_bytes(text, "wide").baskets
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (baskets.n, len(baskets.labels)) == (count, count)
    assert peak < count * count / 16


def test_progress_rises_and_can_cancel():
    shares = []

    def cancel(stage, done):
        shares.append(done)
        if done > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        read_bytes(b"a long label,another long label\n" * 200_000, "big", progress=cancel)
    assert len(shares) > 2
    assert shares == sorted(shares)
    assert shares[-1] < 1


def test_plain_text_needs_neither_pandas_nor_pyarrow():
    script = (
        "import sys; from vcsample_core.reading.read import read_bytes; read_bytes(b'a,b', 'x');"
        "sys.exit('pandas' in sys.modules or 'pyarrow' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize(
    "option", [{"layout": "wide"}, {"separator": "ab"}, {"encoding": "rot13"}, {"encoding": "x"}]
)
def test_a_bad_option_names_its_setting(option):
    with pytest.raises(SettingError, match=f"{next(iter(option))}="):
        ReadOptions(**option)
