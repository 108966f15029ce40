import io
import pickle

import pytest

from vcsample_core.data.errors import DataError
from vcsample_core.reading.decode.parts import Joiner
from vcsample_core.reading.detect.head import text_recipe
from vcsample_core.reading.options import ReadOptions
from vcsample_core.reading.read import read_bytes

BY_LINE = {
    "plain": "Tea,jam\r\n\r\ntea\r\n , \r\n\xa0\r\ncafé,tea\r\n",
    "header": "A title\n\nid,item 1,item 2\n1,café,jam\n,,\n2,,\n3,jam,\n",
    "comments": "@ITEM=1=tea\r1 2\r# remark\r\r2 3\r",
    "one-hot": "tea,jam,café\nx,,x\n,,\n\n,x,\n",
}
OTHERS = {"long": 'order,item,remark\n1,tea,"a\r\nb"\n2,café,\n1,jam,"""c"""\n2,TEA,\n1,tea,\n'}


def join_parts(parts, options):
    joiner = Joiner(options)
    for part in parts:
        joiner.add(part)
    return joiner.finish()


def is_basket(rule, line):
    return bool(line.strip(rule.blank + b"\r\n")) and line[0] not in rule.comments


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252"])
@pytest.mark.parametrize("form", BY_LINE)
def test_the_line_rule_picks_exactly_the_lines_that_are_baskets(form, encoding):
    content = BY_LINE[form].encode(encoding)
    recipe = pickle.loads(pickle.dumps(text_recipe(content, "data", ReadOptions())))
    lines = content[recipe.skip_bytes :].splitlines()
    parts = [recipe.decode(line) for line in lines]
    assert [len(part) for part in parts] == [is_basket(recipe.line_rule, line) for line in lines]
    baskets, _ = join_parts(parts, recipe.options)
    assert baskets.to_lists() == read_bytes(content, "data").baskets.to_lists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("form", BY_LINE | OTHERS)
def test_where_blocks_end_makes_no_difference(form, encoding):
    content = (BY_LINE | OTHERS)[form].encode(encoding)
    recipe = text_recipe(content, "data", ReadOptions())
    whole, whole_notes = join_parts(recipe.decode_stream(io.BytesIO(content)), recipe.options)
    for size in range(1, 12):
        parts = recipe.decode_stream(io.BytesIO(content), size)
        baskets, notes = join_parts(parts, recipe.options)
        assert (baskets.to_lists(), notes) == (whole.to_lists(), whole_notes)


def test_a_line_that_breaks_the_line_rule_is_refused():
    recipe = text_recipe(BY_LINE["header"].encode(), "data", ReadOptions())
    with pytest.raises(DataError, match="Not every line is a basket"):
        recipe.decode(b"id,item 1,item 2\n")
