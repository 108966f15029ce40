import bz2
import gzip
import lzma
import struct
import zipfile

import pytest

import vcsample
from tests.core.reading.writers import zipped
from tests.core.streaming.forms import BASKETS, lines
from vcsample import DataError
from vcsample_core.reading.files import compression

FIRST, SECOND = lines(BASKETS[:200]).encode(), lines(BASKETS[200:300]).encode()
PACKERS = {"gzip": gzip.compress, "zlib": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}


@pytest.fixture(params=PACKERS)
def pack(request, monkeypatch):
    monkeypatch.setattr(compression, "READ_BYTES", 64)
    if request.param == "zlib":
        monkeypatch.setattr(compression, "igzip_lib", None)
    return PACKERS[request.param]


@pytest.fixture(params=[False, True], ids=["loaded", "streamed"])
def read(request, tmp_path):
    def read(content):
        (tmp_path / "shop").write_bytes(content)
        return vcsample.read(tmp_path / "shop", stream=request.param)

    return read


def test_every_stream_of_a_file_is_read(pack, read):
    for padding in (b"", bytes(4), bytes(200)):
        assert read(pack(FIRST) + padding + pack(b"") + pack(SECOND) + padding).baskets == 300


def test_a_later_stream_that_is_cut_short_or_damaged_is_refused(pack, read):
    later = pack(SECOND)
    cut = [later[:size] for size in (1, 9, len(later) // 2, len(later) - 1)]
    flipped = [later[:at] + bytes([later[at] ^ 255]) + later[at + 1 :] for at in (0, 99, -6)]
    for wrong in (*cut, *flipped, SECOND):
        with pytest.raises(DataError, match="'shop' is damaged or cut short"):
            read(pack(FIRST) + wrong)


def with_header_field(offset, value):
    content = bytearray(zipped({"a.csv": FIRST}))
    struct.pack_into("<H", content, offset, value)
    struct.pack_into("<H", content, content.rindex(b"PK\1\2") + offset + 2, value)
    return content


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (with_header_field(8, 9), "packed with Deflate64"),
        (with_header_field(6, 1), "locked with a password"),
        (with_header_field(14, 1), "damaged"),
        (zipped({"a.csv": FIRST})[:-30], "damaged or cut short"),
        (gzip.compress(gzip.compress(gzip.compress(FIRST))), "packed too many times"),
        (b"\x28\xb5\x2f\xfd" + FIRST, "compressed with Zstandard"),
        (b"ARROW1\0\0" + FIRST, "an Arrow or Feather file"),
        (b"Obj\1" + FIRST, "an Avro file"),
        (b"PARE\x10" + FIRST, "an encrypted Parquet file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_unpacked_is_named(content, cause, read):
    with pytest.raises(DataError, match=cause):
        read(content)


def test_an_archive_from_windows_is_a_folder(read):
    data = read(zipped({"x\\1.csv": FIRST, "x\\README.txt": b"Our sales", "x\\2.csv": SECOND}))
    assert data.baskets == 300
    assert "Passed over 1 file: 'x/README.txt'." in data.notes


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_the_other_methods_of_zip_are_read(method, read, tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w", method) as archive:
        archive.writestr("a.csv", FIRST)
    assert read((tmp_path / "all.zip").read_bytes()).baskets == 200
