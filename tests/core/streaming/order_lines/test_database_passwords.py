"""No message, name or saved file shows a password."""

import json
import socket
import sys
import traceback

import pytest

import vcsample
from benchmarks.postgres import HOST
from tests.core.streaming.order_lines.conftest import PASSWORD
from tests.core.streaming.order_lines.shop import BASKETS, TABLE, engine_of
from vcsample import DataError, VcsampleError
from vcsample_core.streaming.order_lines.databases import (
    database_name,
)


def test_a_failure_to_connect_names_the_cause_and_never_the_password(server, monkeypatch):
    def refusal(url):
        with pytest.raises(DataError) as caught:
            vcsample.read(url, table="lines")
        assert "s3c" not in "".join(traceback.format_exception(caught.value, limit=0))
        return str(caught.value)

    right = server.url("reader", PASSWORD)
    assert "Check the user's name and the password" in refusal(server.url("reader", "s3cond"))
    assert '"postgres2" does not exist' in refusal(right + "2")
    assert "Cannot connect" in refusal(server.url("reader", "a") + "?password=s3cond")
    with socket.socket() as unused:
        unused.bind((HOST, 0))
        assert "server is running" in refusal(
            server.url("reader", PASSWORD, unused.getsockname()[1])
        )
    assert "cannot be understood" in refusal(right.replace(f":{server.port}", ":s3c"))
    assert "No driver for postgresql+none" in refusal(right.replace("://", "+none://"))
    monkeypatch.setitem(sys.modules, "psycopg", None)
    assert "pip install 'vcsample[postgres]'" in refusal(right)


def test_a_password_with_a_bare_at_sign_is_not_taken_for_a_host():
    with pytest.raises(DataError, match="%40") as caught:
        database_name(f"postgresql://reader:one@s3c@{HOST}/postgres")
    assert "s3c" not in str(caught.value)


def test_the_password_is_in_nothing_that_is_shown_or_saved(stores, capsys):
    from vcsample.cli import main

    url = stores.postgres(TABLE)
    for place in (url, f"{url}?password={PASSWORD}", engine_of(url)):
        data = vcsample.read(place, stream=True)
        result = vcsample.mine(data)
        assert data.name.endswith(url.replace(f":{PASSWORD}", "").removeprefix("postgresql"))
        assert PASSWORD not in f"{data!r} {data.reading!r} {result!r} {vars(result)}"
    for saved in (stores.folder / "result.json", stores.folder / "report.html"):
        with pytest.raises(SystemExit):
            main(["mine", url, "--table", "lines", "--json", "--output", str(saved)])
        shown = capsys.readouterr()
        assert json.loads(shown.out)["baskets"] == len(BASKETS)
        assert PASSWORD not in shown.out + shown.err + saved.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "written",
    [
        "postgressql://reader:s3cret@{}/postgres",
        "PostgreSQL://reader:s3cret@{}/postgres",
        "jdbc:postgresql://{}/postgres?user=reader&password=s3cret",
        "jdbc:postgresql://{}/d?password=s3cret",
        "URL=postgresql://reader:s3cret@{}/postgres",
        "postgresql:/reader:s3cret@{}/postgres",
        " postgresql://reader:s3cret@{}/postgres",
        "postgresql://reader:s3cret/postgres",
        "host={} user=reader password=s3cret",
    ],
)
def test_a_miswritten_url_does_not_show_its_password(server, written):
    with pytest.raises(VcsampleError) as caught:
        vcsample.read(written.format(f"{HOST}:{server.port}"), table="lines")
    assert "s3c" not in str(caught.value)
