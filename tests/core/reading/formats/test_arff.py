import pytest

from tests.core.reading.helpers import lists, notes, read
from vcsample_core.data.errors import DataError

WEATHER = (
    "% a remark\n@relation 'the weather' % and another\n"
    "@attribute sky {sun, 'light, rain', '?', '5\\% cloud'} % not {snow}\n"
    "@ATTRIBUTE 'the air'\t{hot cold}\n@data % now the rows\n"
)


@pytest.mark.parametrize(
    ("row", "sky"),
    [
        ("sun,hot % a remark, with a comma and an apostrophe's end", "sun"),
        ("sun hot", "sun"),
        ("sun\thot", "sun"),
        ("  sun ,  'hot'", "sun"),
        ("'light, rain' hot", "light, rain"),
        ('"light, rain",hot%remark', "light, rain"),
        ("'?',hot", "?"),
        ("'5\\% cloud',hot", "5% cloud"),
        ("'5% cloud',hot % remark", "5% cloud"),
        ("'it\\'s \\u00e9\\\\',hot", "it's é\\"),
        ("baker's sky,hot", "baker's sky"),
        ("{0 '?'} % a remark", "?"),
        ("{0 'light, rain', 1 hot}", "light, rain"),
        ("{}", "sun"),
    ],
)
def test_each_way_of_writing_a_row(row, sky):
    found = lists(f"{WEATHER}{row}\n?,cold\n{{0 ?}}\n", layout="table")
    assert found == [[f"sky={sky}", "the air=hot"], ["the air=cold"], ["the air=hot"]]


def test_a_row_of_unknowns_still_counts():
    assert lists(WEATHER + "sun,hot\n?,?\n", layout="table")[1] == []


def test_a_number_that_a_sparse_row_leaves_out_is_zero():
    text = "@relation r\n@attribute sky {sun,rain}\n@attribute wind numeric\n@data\n{1 3}\n{0 rain}"
    found = lists(text, layout="table", basket_columns="none")
    assert found == [["sky=sun", "wind=3"], ["sky=rain", "wind=0"]]


def test_a_number_is_one_value_however_it_is_written():
    text = "@relation r\n@attribute sky {sun,\n rain}\n@attribute wind real\n@data\n"
    found = lists(text + "sun,0.0\n{}\nsun,0e3\n", layout="table", basket_columns="none")
    assert found == [["sky=sun", "wind=0"]] * 3


def test_a_value_belongs_to_its_attribute_under_a_comment_of_any_length():
    names = "@attribute v1 {n,y}\n@attribute v2 {n,y}\n@attribute side {left,right}\n"
    text = "% a remark\n" * 15_000 + f"@relation r\n{names}@data\ny,?,left\nn,y,right\nn,n,right\n"
    assert lists(text)[1] == ["side=right", "v1=n", "v2=y"]


def test_instance_weights_say_how_often_a_row_occurred():
    text = WEATHER + "sun,hot,{3}\nsun cold\n{1 cold}, {2}\n"
    assert read(text).baskets.weights.tolist() == [3, 1, 2]
    assert "instance weight" in notes(text)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("sun\n", "Line 6 does not fit the 2"),
        ("sun,hot,dry\n", "does not fit"),
        ("{2 hot}\n", "does not fit"),
        ("{0 sun, 0 '?'}\n", "does not fit"),
        ("{0 sun, 1\n", "does not fit"),
        ("sun,hot,{0.5}\n", "'0.5' in the weight column"),
        ("sun,hot\nsun,cold\n" * 9000 + "sun,hot,{2}\n", "Line 18,006 has an instance weight"),
    ],
    ids=range(7),
)
def test_a_row_that_does_not_fit_is_refused(rows, message):
    with pytest.raises(DataError, match=message):
        read(WEATHER + rows)
