import pytest

from vcsample_core.streaming import blocks, first_pass, shards, text


@pytest.fixture(autouse=True)
def tiny_blocks(monkeypatch):
    """So that a small file has many shards and blocks, and most of their edges cut a line."""
    monkeypatch.setattr(shards, "SMALLEST_SHARD", 1_500)
    monkeypatch.setattr(blocks, "SCAN_BYTES", 700)
    monkeypatch.setattr(first_pass, "LONG_LINES", 100)
    for name in ("DECODE_BYTES", "PICKED_BYTES", "FIRST_BYTES"):
        monkeypatch.setattr(text, name, 900)
