import json

import pytest

from tests.core.reading.helpers import lists, notes, read
from tests.core.reading.shop import BASKETS, LINES
from vcsample_core.data.errors import DataError

PAIRS = LINES.to_numpy().tolist()
ROWS = "".join(f"| {order} | {item} |\n" for order, item in PAIRS)
BARE = "".join(f" {order} | {item}\n" for order, item in PAIRS)
BORDER = "+-----+------+\n"
TABLES = {
    "plain": f"| order | item |\n| --- | --- |\n{ROWS}",
    "aligned": f"| **order** | `item` |\r\n|-:|:-:|\r\n{ROWS}",
    "no outer bars": f"order | item\n--- | ---\n{BARE}",
    "psql": f" order | item\n-------+------\n{BARE}({len(PAIRS)} rows)\n",
    "MySQL": f"{BORDER}| order | item |\n{BORDER}{ROWS}{BORDER}",
    "grid": f"{BORDER}| order | item |\n{BORDER.replace('-', '=')}"
    + ROWS.replace("\n", "\n" + BORDER),
    "lists": "| basket | items |\n|---|---|\n"
    + "".join(f"| {n} | {', '.join(basket)} |\n" for n, basket in enumerate(BASKETS)),
}
OTHERS = {
    "baskets": "\n".join(map(",".join, BASKETS)) + "\n",
    "order lines": LINES.to_csv(index=False),
    "JSON": json.dumps(BASKETS, indent=1) + "\n",
    "JSON Lines": LINES.to_json(orient="records", lines=True),
}


@pytest.mark.parametrize("form", TABLES)
def test_a_drawn_table_is_read_without_its_lines(form):
    assert lists(TABLES[form]) == BASKETS
    assert lists(f"Here are the sales:\n\n{TABLES[form]}\nEnjoy!\n") == BASKETS


@pytest.mark.parametrize("form", [*OTHERS, "plain"])
@pytest.mark.parametrize(
    ("above", "below"),
    [
        ('```csv title="a b"\n', "```"),
        ("~~~\n", "~~~\n\n"),
        ("```\n", ""),
        pytest.param("Some words.\n" * 300 + "```\n", "```", id="long"),
        ("Sales:\n```\n", "```\nBye, now"),
    ],
)
def test_a_fence_and_what_surrounds_it_are_no_items(form, above, below):
    assert lists(above + (OTHERS | TABLES)[form] + below) == BASKETS


def test_the_text_around_is_noted():
    assert "2 lines of text around it: 'Hi' and 'Bye'" in notes("Hi\n```\na,b\nb\n```\nBye")


def test_an_escaped_bar_and_a_row_of_dashes_are_cells():
    text = "| x | y |\n|---|---|\n| a \\| b | c |\n| - | - |\n"
    assert lists(text, layout="table") == [["x=a | b", "y=c"], ["x=-", "y=-"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("```\na,b\n```\nand\n```\nc,d\n```\n", "Line 5 begins a second block"),
        ("|a|b|\n|-|-|\n|1|x|\n\n|c|d|\n|-|-|\n", "Line 5 is a row of a table"),
        ("```tea,jam\ntea```", "Line 1 has a code fence beside"),
        ("┌───┬───┐\n│ a │ b │\n│ … │ … │\n└───┴───┘\n", "may leave out rows"),
        ('Hi\n```\na,b\n"c,d\n```\n', "Line 4 opens a quote"),
    ],
)
def test_what_is_not_one_block_is_refused_with_its_line(text, message):
    with pytest.raises(DataError, match=message):
        read(text)
