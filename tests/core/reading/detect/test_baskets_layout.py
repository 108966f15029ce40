import pytest

from tests.core.reading.helpers import SHOPPING, lists, notes, read

FORMS = {
    "ragged": "milk,bread\neggs\nmilk,bread,eggs\njam,milk\n",
    "no last line end": "milk,bread\neggs\nmilk,bread,eggs\njam,milk",
    "padded": "milk,bread,\neggs,,\nmilk,bread,eggs\njam,milk,\n",
    "spaces": "milk bread\neggs\nmilk  bread eggs \njam milk\n",
    "tabs": "milk\tbread\neggs\nmilk\tbread\teggs\njam\tmilk\n",
    "bars": "milk | bread\neggs\nmilk | bread | eggs\njam | milk\n",
    "semicolons and CR": "milk;bread\reggs\rmilk;bread;eggs\rjam;milk\r",
    "sep line": "sep=:\r\nmilk:bread\r\neggs\r\nmilk:bread:eggs\r\njam:milk\r\n",
    "blank rows": "\nmilk,bread\n,,\neggs\n \n\xa0\nmilk,bread,eggs\n\njam,milk\n,\n",
    "all quoted": '"milk","bread",""\n"eggs","",""\n"milk", "bread", "eggs"\n"jam","milk",""\n',
    "repeats": "milk,bread,milk\neggs\nmilk,bread,eggs\njam,MILK\n",
    "title": "Sales for March\n\nmilk,bread\neggs\nmilk,bread,eggs\njam,milk\n",
    "comment": "# exported, by hand\nmilk,bread\neggs\nmilk,bread,eggs\njam,milk\n",
    "header": "Item 1,Item 2,Item 3\nmilk,bread,\neggs,,\nmilk,bread,eggs\njam,milk,\n",
    "R header": "V1,V2,V3\nmilk,bread,\neggs,,\nmilk,bread,eggs\njam,milk,\n",
    "pandas header": "0,1,2\nmilk,bread,\neggs,,\nmilk,bread,eggs\njam,milk,\n",
    "pandas index": ",0,1,2\n0,milk,bread,\n1,eggs,,\n2,milk,bread,eggs\n3,jam,milk,\n",
    "short header": "Items\nmilk,bread\neggs\nmilk,bread,eggs\njam,milk\n",
    "id and short header": "TID,ITEMS\n1,milk,bread\n2,eggs\n3,milk,bread,eggs\n4,jam,milk\n",
    "id and padded header": "id,items,,\n1,milk,bread,\n2,eggs,,\n3,milk,bread,eggs\n4,jam,milk,\n",
    "ids": "17,milk,bread\n23,eggs\n42,milk,bread,eggs\n57,jam,milk\n",
    "coded ids": "T100,milk,bread\nT200,eggs\nT300,milk,bread,eggs\nT400,jam,milk\n",
    "tags": "T1: milk, bread\nT2: eggs\nT3: milk, bread, eggs\nT4: jam, milk\n",
    "dates": "1/1/2020,milk,bread\n1/1/2020,eggs\n2/1/2020,milk,bread,eggs\n2/1/2020,jam,milk\n",
    "id, date and count": "Bon;Datum;n;Artikel 1;Artikel 2;Artikel 3\n7;1.1.20;2;milk;bread;\n"
    "8;1.1.20;1;eggs;;\n9;1.1.20;3;milk;bread;eggs\n10;2.1.20;2;jam;milk;\n",
    "titles and header": "Till 4\nPrinted,today\n\nid,item1,item2,item3\n1,milk,bread,\n2,eggs,,\n"
    "3,milk,bread,eggs\n4,jam,milk,\n",
    "one cell": '"milk,bread"\neggs\n"milk,bread,eggs"\n"jam,milk"\n',
    "one cell, header": 'einkäufe\n"milk,bread"\n"eggs"\n"milk,bread,eggs"\n"jam,milk"\n',
    "one cell, id": 'id,products\n1,"milk, bread"\n2,eggs\n3,"milk, bread, eggs"\n4,"jam, milk"\n',
    "one cell, singular": 'order,item\n1,"milk,bread"\n2,eggs\n3,"milk,bread,eggs"\n4,"jam,milk"\n',
    "one cell, unquoted": "1;milk,bread\n2;eggs\n3;milk,bread,eggs\n4;jam,milk\n",
    "one cell, bars": "date,basket,total\n2020-01-01,milk|bread,2.5\n2020-01-01,eggs,1\n"
    "2020-01-02,milk|bread|eggs,3.5\n2020-01-03,jam|milk,4\n",
    "one cell, spaces": "tid\titems\n1\tmilk bread\n2\teggs\n3\tmilk bread eggs\n4\tjam milk\n",
    "one cell, lines": 'id,items\n1,"milk\nbread"\n2,eggs\n3,"milk\nbread\neggs"\n4,"jam\nmilk"\n',
    "one cell, customers": 'customer,items\nann,"milk,bread"\nann,eggs\nbob,"milk,bread,eggs"\n'
    'bob,"jam,milk"\n',
    "python lists": "['milk', 'bread']\n['eggs']\n['milk', 'bread', 'eggs']\n['jam', 'milk']\n",
    "python lists in CSV": ",what\n0,\"['milk', 'bread']\"\n1,['eggs']\n"
    "2,\"['milk', 'bread', 'eggs']\"\n3,\"['jam', 'milk']\"\n",
    "python literal": "[['milk', 'bread'], ['eggs'],\n ['milk', 'bread', 'eggs'], ['jam', 'milk']]",
    "numpy lists": "['milk' 'bread']\n['eggs']\n['milk' 'bread' 'eggs']\n['jam' 'milk']\n",
    "tuples": "('milk', 'bread')\n('eggs',)\n('milk', 'bread', 'eggs')\n('jam', 'milk')\n",
    "braces": "{milk,bread}\n{eggs}\n{milk,bread,eggs}\n{jam,milk}\n",
    "braces and ids": "T1 {milk, bread}\nT2 {eggs}\nT3 {milk, bread, eggs}\nT4 {jam, milk}\n",
    "arules": (
        '"items","TID"\n"{milk,bread}",1\n"{eggs}",2\n"{milk,bread,eggs}",3\n"{jam,milk}",4\n'
    ),
    "pasted twice": "id,item 1,item 2,item 3\n1,milk,bread,\n2,eggs,,\nid,item 1,item 2,item 3\n"
    "3,milk,bread,eggs\n4,jam,milk,\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_baskets(form):
    reading = read(FORMS[form])
    assert (reading.layout, reading.baskets.to_lists()) == ("baskets", SHOPPING)


@pytest.mark.parametrize(
    ("text", "separator"),
    [
        ("milk", ","),
        ("milk,bread", ","),
        ("a b c", " "),
        ("a,b\na,c\nb,c", ","),
        ("a,b\nc,d\ne,f", ","),
        ("a b\na b\na c", " "),
        ("milk,bread\nmilk,bread\nmilk,bread", ","),
        ("beer,nuts\nmilk,bread\nmilk,bread\nmilk,bread", ","),
        ("1 2\n1 3\n1 4\n2 3\n2 4\n3 4", " "),
        ("1,2\n1,3\n1,4\n2,3\n2,4\n3,4", ","),
        ("1,2,3\n2,3\n3,4,5\n4", ","),
        ("1 2 3\n2 3 4\n3 4 5", " "),
        ("0 1\n0 1 2\n1", " "),
        ("007,7\n7,7.0\n07", ","),
        ("NA,None\nnull,NA,nan", ","),
        ("item1,item2,item3\nitem2,item4\nitem1", ","),
        ("item0,item1\nitem2,item3\nitem4,item5", ","),
        ("I1,I2,I5\nI2,I4\nI2,I3\nI1,I2,I4", ","),
        ("date,milk\nfig,milk\nfig,nuts", ","),
        ("book,card\npen,ink\npen", ","),
        ("whole milk\nbrown bread\nwhole milk", ","),
        ("whole milk,brown bread\nrolls/buns\nwhole milk", ","),
        ('12" pizza,baker\'s yeast\n\'nduja,12" pizza,7" single', ","),
        ('"Best" beans,milk\nmilk', ","),
        ("#1 combo,fries\n#2 combo,fries\n%fat milk,@home", ","),
        ("milk (1l),tea (green)\nmilk (1l)\ntea (green),[new] jam", ","),
        ("Cheese, blue;Milk, whole\nMilk, whole\nCheese, blue;Tea;Milk, whole", ";"),
        ("牛奶,面包\n面包,鸡蛋,牛奶\nحليب", ","),
        ("A1,B2\nA2,B2,A1\nA3,A1", ","),
        ("milk,7up\nbread,7up\neggs,7up,milk", ","),
    ],
)
def test_plain_text_is_taken_as_it_stands(text, separator):
    assert lists(text) == [sorted(line.split(separator)) for line in text.split("\n")]


def test_a_header_of_any_words_is_known_by_their_never_coming_again():
    assert lists("first,second,third\n" + FORMS["padded"] * 2) == SHOPPING * 2


def test_items_with_spaces_may_stand_on_the_lines_of_a_cell():
    assert lists('id,items\n1,"ice tea\r\njam"\n2,ice tea\n') == [["ice tea", "jam"], ["ice tea"]]


def test_a_quoted_separator_stays_in_its_item():
    text = '"salt, fine",tea\ntea,"12"" pizza"\n"salt, fine"\n'
    assert lists(text) == [["salt, fine", "tea"], ['12" pizza', "tea"], ["salt, fine"]]


def test_an_id_or_an_empty_list_with_no_item_is_an_empty_basket():
    assert lists("id,items\n1,a|b\n2,\n3,b\n") == [["a", "b"], [], ["b"]]
    assert lists("['a', 'b']\n[]\n['b']\n") == [["a", "b"], [], ["b"]]


def test_numbered_rows_of_numbers_lose_their_numbers_unless_told_otherwise():
    text = "".join(f"{row}, 50{', 60' * (row % 2)}\n" for row in range(1, 11))
    assert lists(text)[:2] == [["50", "60"], ["50"]]
    assert "basket_columns='none'" in notes(text)
    assert lists(text, basket_columns="none")[1] == ["2", "50"]


def test_the_header_can_be_forced_either_way():
    assert lists("items\na,b\n", header=False) == [["items"], ["a", "b"]]
    assert lists("a,b\na,c\nc,a\n", header=True, layout="baskets") == [["a", "c"], ["a", "c"]]


def test_a_given_separator_is_the_only_one():
    assert lists("a b\nb c\n", separator="none") == [["a b"], ["b c"]]
    assert lists("a;b\nb;c\n", separator="comma") == [["a;b"], ["b;c"]]


def test_spellings_merge_into_the_commonest():
    text = "MILK,cafe\u0301\nMilk, café\nMilk\xa0,ice  tea\nice tea"
    assert lists(text) == [["Milk", "café"], ["Milk", "café"], ["Milk", "ice tea"], ["ice tea"]]
    assert "for 1 item, such as 'MILK' and 'Milk'. To keep them apart, use keep_case" in notes(text)
    assert lists(text, keep_case=True)[0] == ["MILK", "café"]


def test_a_placeholder_is_kept_until_it_is_excluded():
    text = "NONE\ntea,NONE\ntea,jam\n"
    assert "'NONE' occurs 2 times and looks like a placeholder" in notes(text)
    assert lists(text, exclude="none") == [[], ["tea"], ["jam", "tea"]]
    assert "exclude='gin' matches no item" in notes(text, exclude="gin")


def test_skipped_rows_and_repeats_are_counted():
    assert "Skipped 6 blank rows" in notes(FORMS["blank rows"])
    assert "Ignored 1 repeat" in notes(FORMS["repeats"])
    assert "Skipped 2 title rows" in notes(FORMS["titles and header"])
