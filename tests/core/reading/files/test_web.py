import base64
import gzip
import io
import socket
import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import vcsample
from tests.core.reading.files.serving import serving
from tests.core.reading.writers import workbook, zipped
from tests.core.streaming.forms import BASKETS, lines, purchases
from vcsample import DataError
from vcsample.cli import main
from vcsample_core.reading.files import web

TEXT = lines(BASKETS).encode()
QUERY = "X-Signature=s3cr3t%2Fa%2bb&Expires=1&list=[1]*~"
BOTH_WAYS = pytest.mark.parametrize("stream", [False, True], ids=["loaded", "streamed"])


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(web, "RETRY_PAUSES", (0, 0))
    with serving() as running:
        running.content, running.url = TEXT, f"{running.root}/shop.csv"
        yield running


def is_whole(url, stream):
    source = vcsample.read(url, stream=stream).source
    return sorted(source.head(source.n).to_lists()) == sorted(map(sorted, BASKETS))


def as_parquet(baskets, group_rows):
    content = io.BytesIO()
    table = pa.table({"items": baskets})
    pq.write_table(table, content, group_rows, use_dictionary=False, compression="none")
    return content.getvalue()


@BOTH_WAYS
@pytest.mark.parametrize(
    "habit",
    [{}, {"ranges": False}, {"ranges": False, "length": False}, {"longest_range": 9_000}],
    ids=["ranges", "no ranges", "no length", "short ranges"],
)
def test_every_format_is_read_from_every_kind_of_server(server, habit, stream):
    vars(server).update(habit)
    order_lines = ("order_id,item,quantity\n" + "".join(purchases(BASKETS))).encode()
    packed = gzip.compress(TEXT), zipped({"a.csv": TEXT})
    for server.content in TEXT, *packed, as_parquet(BASKETS, 300), order_lines:
        assert is_whole(server.url, stream)


def test_a_workbook_behind_a_redirect_is_read(server):
    server.content = workbook({"Sheet1": [["milk", "tea"], ["jam"], ["tea", "jam", "milk"]]})
    assert vcsample.read(f"{server.root}/moved").baskets == 3


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (401, "401 Unauthorized, so access is denied"),
        (403, "403 Forbidden, so access is denied"),
        (404, "404 Not Found, so there is no such file"),
        (500, "500 Internal Server Error. Try again"),
        (503, "503 Service Unavailable. Try again"),
        ("cut", "connection was cut"),
    ],
)
@pytest.mark.parametrize("answered", [0, 3], ids=["at once", "later"])
@BOTH_WAYS
def test_a_lasting_fault_is_named(server, fault, cause, answered, stream):
    server.faults = [None] * answered + [fault] * 99
    with pytest.raises(DataError, match=f"^Cannot fetch '{server.url}'.*{cause}"):
        vcsample.read(server.url, stream=stream)


@pytest.mark.parametrize("length", [True, False])
def test_a_download_that_is_cut_is_not_taken_for_the_file(server, length):
    server.ranges, server.length, server.faults = False, length, ["cut"] * 99
    with pytest.raises(DataError, match="connection was cut"):
        vcsample.read(server.url)


@BOTH_WAYS
@pytest.mark.parametrize("ranges", [True, False])
def test_a_passing_fault_is_outlasted(server, ranges, stream):
    server.ranges, server.faults = ranges, [503, "cut", None] * 99
    assert is_whole(server.url, stream)


def test_silence_is_named_as_a_time_out(server, monkeypatch):
    monkeypatch.setattr(web, "TIMEOUT_SECONDS", 0.05)
    server.faults = ["silent"]
    with pytest.raises(DataError, match="timed out"):
        vcsample.read(server.url)


def test_a_refused_connection_is_named():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(DataError, match="refused"):
            vcsample.read(f"http://127.0.0.1:{unheard.getsockname()[1]}/shop.csv")


@pytest.mark.parametrize(
    ("path", "content", "faults", "cause"),
    [
        ("*.csv", b"", [404], "wildcards are not supported"),
        ("sales/", b"<!DOCTYPE html><a href='1.csv'>1.csv</a>", [], "a folder's listing"),
        ("empty.csv", b"", [], "empty|no rows|no item"),
    ],
)
def test_what_is_not_one_file_of_baskets_is_refused(server, path, content, faults, cause):
    server.content, server.faults = content, faults
    with pytest.raises(DataError, match=cause):
        vcsample.read(f"{server.root}/{path}")


@pytest.mark.parametrize("form", ["text", "gzip", "parquet"])
def test_a_pass_fetches_a_byte_about_once(server, form):
    if form == "parquet":
        codes = np.random.default_rng(0).integers(500, size=1_600_000)
        server.content = as_parquet(pa.ListArray.from_arrays(range(0, 1_600_001, 8), codes), 9_000)
    else:
        server.content = TEXT * 150 if form == "text" else gzip.compress(TEXT * 150, 0)

    def passes_made_by(work):
        server.sent = 0
        return work(), server.sent / len(server.content)

    assert passes_made_by(lambda: vcsample.read(server.url, layout="baskets"))[1] < 1.3
    data, passes = passes_made_by(lambda: vcsample.read(server.url, layout="baskets", stream=True))
    assert passes < 1.3
    goal = vcsample.Goal(theta=0.1, epsilon=0.05)
    result, passes = passes_made_by(lambda: vcsample.mine(data, goal, method="certified", seed=0))
    assert not result.exact
    assert passes < (0.01 if form == "gzip" else 1.3)


@pytest.mark.parametrize(
    ("etag", "later"),
    [(True, TEXT.replace(b"milk", b"silk")), (False, TEXT.replace(b"milk", b"silk")),
     (False, TEXT * 2), (False, TEXT[:99]), (False, b"")],
    ids=["new tag", "disguised", "grown", "shrunk", "emptied"],
)  # fmt: skip
def test_a_file_that_changes_between_passes_is_refused(server, etag, later):
    server.etag = etag
    data = vcsample.read(server.url, stream=True)
    server.content = later
    with pytest.raises(DataError, match="changed while it was being read"):
        vcsample.mine(data, method="exact")


def test_a_signed_url_is_sent_as_given_and_a_login_as_a_header(server):
    assert is_whole(server.root.replace("//", "//ann:p%40ss@") + f"/a%2Fb%20c.csv?{QUERY}", True)
    login = f"Basic {base64.b64encode(b'ann:p@ss').decode()}"
    sent = {(path, headers["Authorization"]) for path, headers in server.requests}
    assert sent == {(f"/a%2Fb%20c.csv?{QUERY}", login)}


def test_a_login_does_not_follow_a_redirect(server):
    assert is_whole(server.root.replace("//", "//ann:pass@") + "/moved", False)
    assert {path for path, headers in server.requests if headers["Authorization"]} == {"/moved"}


def test_secrets_are_in_no_message_or_export(server, tmp_path, capsys):
    url = server.url.replace("//", "//ann:s3cr3t@") + f"?{QUERY}"

    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words])
        return stop.value.code

    for suffix in ("json", "csv", "html"):
        assert not run("mine", url, "--theta", 0.3, "--output", tmp_path / f"out.{suffix}")
    assert not run("profile", url, "--json", "--stream")
    assert run("mine", url, "--item-column", "absent") == 2
    assert run("mine", url.replace("s3cr3t@", "s3cr3t/s3cr3t@").replace("ann", "127.0.0.1")) == 2
    shown = repr(vcsample.read(url))
    server.faults = [403]
    assert run("mine", url) == 2
    shown += "".join([*capsys.readouterr(), *(path.read_text() for path in tmp_path.iterdir())])
    assert server.url in shown
    assert "s3cr3t" not in shown


def test_https_works_with_a_trusted_certificate_only(tmp_path, monkeypatch, request):
    pytest.importorskip("cryptography")
    (both := tmp_path / "server.pem").write_bytes(key_and_certificate())
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(both)
    request.addfinalizer(web._opener.cache_clear)
    with serving(context) as server:
        server.content = TEXT
        with pytest.raises(DataError, match="certificate verify failed"):
            vcsample.read(f"{server.root}/shop.csv")
        monkeypatch.setenv("SSL_CERT_FILE", str(both))
        web._opener.cache_clear()
        assert is_whole(f"{server.root}/shop.csv", True)


def key_and_certificate():
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec

    key, now, day = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC), timedelta(1)
    address = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    name = x509.Name.from_rfc4514_string("CN=test")
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(address, critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    return key.private_bytes(pem, form, serialization.NoEncryption()) + certificate.public_bytes(
        pem
    )
