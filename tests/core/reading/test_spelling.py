import pytest

from tests.core.reading.helpers import lists, notes, read
from vcsample_core.data.messages import is_routine


@pytest.mark.parametrize(
    ("usual", "other"),
    [("cook’s salt", "cook's salt"), ("l'eau", "l´eau"), ("XL tea", "ＸＬ tea"), ("パン", "ﾊﾟﾝ")],
)
def test_apostrophes_and_widths_are_merged_with_a_note(usual, other):
    text = f"{usual},jam\n{other},jam\n{usual}\n"
    assert lists(text)[1] == sorted([usual, "jam"])
    assert "Merged spellings that differ in the kind of apostrophe" in notes(text)
    assert "letter case" not in notes(text)
    assert lists(text, keep_case=True)[1] == sorted([other, "jam"])
    assert "Kept apart labels" in notes(text, keep_case=True)


def test_other_lookalikes_stay_apart():
    assert lists("m²,m2,x\n½,1⁄2\nx\n")[:2] == [["m2", "m²", "x"], ["1⁄2", "½"]]


@pytest.mark.parametrize("text", ["nan,tea\ntea\n", "items\n['tea', nan]\n['tea']\n"])
def test_the_text_nan_is_noted(text):
    assert "'nan' occurs 1 time" in notes(text)


def test_only_notes_that_cannot_have_changed_the_answer_are_routine():
    found = read("tea,tea, jam\n\nTea\ntea,none\n".encode("utf-16"), layout="baskets").notes
    routine = " ".join(filter(is_routine, found))
    for word in ("blank row", "repeat", "Tidied", "utf-16"):
        assert word in routine
    for word in ("letter case", "placeholder"):
        assert word in " ".join(found)
        assert word not in routine
