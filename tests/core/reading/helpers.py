from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import read_bytes

SHOPPING = [["bread", "milk"], ["eggs"], ["bread", "eggs", "milk"], ["jam", "milk"]]


def read(content, name="data", **options):
    """Read text or bytes, and check that the resolved options give the same baskets again."""
    content = content.encode() if isinstance(content, str) else content
    reading = read_bytes(content, name, ReadOptions(**options))
    again = read_bytes(content, name, reading.options)
    assert again.baskets.to_lists() == reading.baskets.to_lists()
    return reading


def lists(content, name="data", **options):
    return read(content, name, **options).baskets.to_lists()


def notes(content, name="data", **options):
    return "\n".join(read(content, name, **options).notes)
