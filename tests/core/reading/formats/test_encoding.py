import codecs

import pytest

from tests.core.reading.helpers import lists, notes, read
from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import is_routine


@pytest.mark.parametrize(
    ("encoding", "items"),
    [
        *((name, ["crème", "牛奶"]) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("cp1252", ["crème fraîche", "café"]),
        ("cp1252", ["Käse", "€5 voucher"]),
        ("cp1250", ["żółty ser", "śmietana"]),
        ("cp1250", ["masło", "żółty ser", "mąka"]),
        ("cp1250", ["řízek", "čaj", "těsto"]),
        ("cp1254", ["yoğurt", "şeker", "fıstık"]),
        ("cp850", ["Käse", "Müsli", "Brötchen"]),
        ("mac-roman", ["Käse", "Müsli", "Brötchen"]),
        ("cp1251", ["молоко", "хлеб", "сыр", "яблоки"]),
        ("cp1251", ["СЫР", "ХЛЕБ"]),
        ("koi8-r", ["молоко", "хлеб", "сыр"]),
        ("cp866", ["молоко", "хлеб", "сыр"]),
        ("cp1255", ["חלב", "לחם", "גבינה", "ביצים", "מים"]),
        ("cp1256", ["حليب", "خبز"]),
        ("cp874", ["ขนมปัง", "กาแฟ"]),
        ("big5", ["牛奶", "麵包"]),
        ("cp1252", ["½kg", "£1", "20°C", "5×2"]),
        ("cp1253", ["γάλα", "ψωμί", "τυρί", "καφές"]),
        ("shift_jis", ["牛乳", "パン", "りんご", "ソース"]),
        ("gbk", ["牛奶", "面包", "鸡蛋", "苹果"]),
        ("euc_kr", ["닭고기", "버섯", "깻잎", "고추장", "두부", "양파", "김치", "당근"]),
        ("euc_kr", ["우유", "사과", "계란", "라면"]),
    ],
)
def test_encodings_are_detected(encoding, items):
    text = ",".join(items) + f"\r\ntea,{items[0]}\r\n"
    assert lists(text.encode(encoding)) == [sorted(items), sorted(["tea", items[0]])]
    assert lists(text.encode(encoding), encoding=encoding)[0] == sorted(items)


def test_a_control_character_stays_in_its_label_and_is_pointed_out():
    content = b"tea\x1b[2J,milk\nbell\x07,milk\n"
    assert lists(content) == [["milk", "tea\x1b[2J"], ["bell\x07", "milk"]]
    assert "Kept 2 labels with a control character" in notes(content)


def test_a_code_page_that_shows_only_late_is_found():
    content = b"milk,bread\n" * 30_000 + "café,milk\n".encode("cp1252")
    assert lists(content)[-1] == ["café", "milk"]
    assert "cp1252" in notes(content)


def test_a_guessed_code_page_is_noted_with_a_label():
    content = "tea,crème\ntea\n".encode("cp1252")
    (note,) = (note for note in read(content).notes if "cp1252" in note)
    assert "gives 'crème'" in note
    assert not is_routine(note)
    assert "Guessed" not in notes(content, encoding="cp1252")


def test_a_given_code_page_overrules_a_false_mark():
    content = codecs.BOM_UTF8 + "café,tea\ntea\n".encode("cp1252")
    assert lists(content, encoding="cp1252")[0] == ["café", "tea"]


@pytest.mark.parametrize(
    ("true", "given"), [("utf-8-sig", "cp1252"), ("utf-16", "utf-8"), ("utf-8", "utf-16")]
)
def test_an_encoding_that_the_bytes_contradict_is_refused(true, given):
    with pytest.raises(DataError, match=f"not in {given}.*Leave out encoding="):
        read("café,tea\ntea\n".encode(true), encoding=given)
