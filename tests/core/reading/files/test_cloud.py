"""S3 is played by moto, on the loopback address and with made-up credentials."""

import gzip
import json
import os
import zipfile

import fsspec
import pyarrow as pa
import pytest

import vcsample
from tests.core.reading.files.serving import serving
from tests.core.reading.writers import parquet
from tests.core.streaming.forms import BASKETS, lines
from vcsample import DataError

TEXT = lines(BASKETS).encode()
OBJECTS = {
    "all.csv": TEXT,
    "odd [name].csv": TEXT,
    "sales/": b"",
    "sales/1.csv": lines(BASKETS[:500]).encode(),
    "sales/late/2.csv.gz": gzip.compress(lines(BASKETS[500:]).encode()),
    "sales/_SUCCESS": b"",
    "sales/README.md": b"About",
    "sales-old/1.csv": b"gin,rum\n",
    "tills/store=1/0.csv": b"order,item\n1,tea\n1,jam\n2,tea\n2,rum\n",
    "tills/store=2/0.csv": b"order,item\n1,gin\n1,jam\n",
    "delta/old.parquet": parquet(pa.table({"items": [["gin"]]})),
    "delta/new.parquet": parquet(pa.table({"items": BASKETS})),
    f"delta/_delta_log/{0:020}.json": json.dumps({"add": {"path": "new.parquet"}}).encode(),
}


def point_at(endpoint, patch):
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        patch.delenv(name)
    settings = {
        "ENDPOINT_URL": endpoint, "ACCESS_KEY_ID": "testing", "SECRET_ACCESS_KEY": "testing",
        "DEFAULT_REGION": "us-east-1", "EC2_METADATA_DISABLED": "true", "MAX_ATTEMPTS": "1",
        "CONFIG_FILE": os.devnull, "SHARED_CREDENTIALS_FILE": os.devnull,
    }  # fmt: skip
    for name, value in settings.items():
        patch.setenv(f"AWS_{name}", value)
    patch.setenv("no_proxy", "*")
    patch.setitem(fsspec.config.conf, "s3", {"endpoint_url": endpoint})


@pytest.fixture(scope="module")
def bucket():
    pytest.importorskip("s3fs")
    server = pytest.importorskip("moto.server").ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    with pytest.MonkeyPatch.context() as patch:
        point_at(f"http://127.0.0.1:{server.get_host_and_port()[1]}", patch)
        system = fsspec.filesystem("s3")
        system.mkdir("shop")

        def put(key, content):
            system.call_s3("put_object", Bucket="shop", Key=key, Body=content)

        for key, content in OBJECTS.items():
            put(key, content)
        yield put
    server.stop()


def baskets_of(url, **how):
    source = vcsample.read(url, **how).source
    return sorted(source.head(source.n).to_lists())


@pytest.mark.parametrize(
    ("path", "stream"),
    [("all.csv", True), ("odd [name].csv", False), ("sales", True), ("sales/", False),
     ("sales/*", False), ("sales/**/*.csv*", False), ("a?l.csv", False), ("delta", True)],
)  # fmt: skip
def test_a_file_a_folder_and_a_wildcard_give_their_own_baskets(bucket, path, stream):
    assert baskets_of(f"s3://shop/{path}", stream=stream) == sorted(map(sorted, BASKETS))


def test_what_a_listing_passes_over_is_noted(bucket):
    assert "Passed over 1 file: 'README.md'." in vcsample.read("s3://shop/sales").notes


def test_partitions_are_columns(bucket):
    found = baskets_of("s3://shop/tills", basket_columns=["store", "order"])
    assert found == [["gin", "jam"], ["jam", "tea"], ["rum", "tea"]]


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("s3://shop/absent.csv", "no such file"),
        ("s3://absent/all.csv", "no such file"),
        ("s3://shop/sales/*.json", "No file matches"),
        ("s3://shop/delta/*.parquet", "piece of a Delta table"),
        ("nosuch://folder/file.csv", "no driver for 'nosuch'"),
    ],
)
def test_a_wrong_address_is_named(bucket, url, cause):
    with pytest.raises(DataError, match=cause):
        vcsample.read(url)


def test_an_object_that_changes_between_passes_is_refused(bucket):
    bucket("live.csv", TEXT)
    data = vcsample.read("s3://shop/live.csv", stream=True)
    bucket("live.csv", TEXT.replace(b"milk", b"silk"))
    with pytest.raises(DataError, match="changed while it was being read"):
        vcsample.mine(data, method="exact")


def test_denied_access_is_not_called_a_missing_file(monkeypatch):
    pytest.importorskip("s3fs")
    with serving() as server:
        server.faults = [403] * 99
        point_at(server.root, monkeypatch)
        with pytest.raises(DataError, match="Access is denied"):
            vcsample.read("s3://shop/all.csv")


@pytest.mark.parametrize("stream", [True, False])
def test_a_chain_of_systems_is_followed(stream, tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name in ("sales/1.csv", "sales/late/2.csv.gz", "sales-old/1.csv"):
            archive.writestr(name, OBJECTS[name])
    found = baskets_of(f"zip://sales::{archive.filename}", stream=stream)
    assert found == sorted(map(sorted, BASKETS))
