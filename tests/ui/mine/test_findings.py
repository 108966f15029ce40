"""From an upload to findings, on the Data page."""

import re

from tests.ui.driving import click, go, rerun, session, set_to, upload, visit, words

LINES = ["toast,coffee"] * 40 + ["coffee", "tea", "bread", "tea,NONE"] * 30 + ["caviar,tea"]
TILL = "\n".join(LINES).encode()
QUESTION = "What goes with …?"


def told(app):
    markup = "".join(part.proto.body for part in app.get("html") if "<ol" in part.proto.body)
    return [re.sub("<.*?>", "", entry) for entry in re.findall("<li>(.*?)</li>", markup)]


def till():
    return upload(visit(example="toy"), "till.csv", TILL)


def test_an_upload_gets_findings_and_its_proposal_goes_into_the_link():
    app = till()
    assert told(app)[0] == (
        "Of 40 baskets with toast, all 40 also had coffee (100%): "
        "2.3 times as often as baskets in general (43%). significant"
    )
    assert "Proposed from the data" in words(app)
    again = upload(visit(**app.query_params), "till.csv", TILL)
    assert session(again).settings == session(app).settings
    assert "Proposed" not in words(again)


def test_a_link_that_names_its_data_keeps_the_defaults_until_a_click():
    app = visit(example="toy")
    assert (session(app).settings.goal.theta, session(app).settings.method) == (0.02, "vc")
    assert session(click(app, "Propose settings")).settings.goal.theta == 0.25


def test_a_simulation_is_named_once():
    said = words(visit(example="toy", replicate=10**6))
    assert "Simulating 1,000,000 copies of 4 real baskets" in said
    assert said.count("copies") == 1


def test_a_proposal_follows_the_task_but_never_overrides_a_choice():
    app = go(till(), "Explore")
    assert len(session(click(app, "Find rules")).run.result) == 4
    assert "stale" not in words(app)
    session(app).change(theta=0.2)
    assert session(click(rerun(app), "Find itemsets")).settings.goal.theta == 0.2


def test_a_placeholder_is_pointed_out_left_out_and_put_back():
    app = till()
    assert "**NONE** looks like a placeholder" in words(app)
    assert "NONE" not in "".join(told(click(app, "Leave out NONE")))
    assert app.query_params["exclude"] in ("NONE", ["NONE"])
    assert "NONE" in "".join(told(click(app, ":small[NONE]")))
    assert "toast" not in "".join(told(click(app, ":small[toast]")))


def test_a_rare_item_has_partners_whatever_the_thresholds():
    app = set_to(till(), "multiselect", QUESTION, ["caviar"])
    assert told(app)[0].startswith("Of 1 basket with caviar, 1 also had tea (100%)")
    assert "No item goes with **caviar** more often than chance" in words(app)
    set_to(app, "multiselect", QUESTION, ["coffee"])
    row = app.dataframe[0].value.iloc[0]
    assert (row["item"], row["count"], row["significant"]) == ("toast", 40, "significant")
    assert "No basket holds" in words(set_to(app, "multiselect", QUESTION, ["coffee", "tea"]))


def test_a_link_asks_the_question_and_a_wrong_name_is_refused():
    assert told(visit(example="toy", goes_with="a"))[0].startswith("Of 3 baskets with a")
    assert "holds 'tea'" in words(visit(example="toy", goes_with="tea"))


def test_findings_that_are_all_chance_say_so():
    independent = upload(visit(example="toy"), "t.csv", b"tea,jam\ntea,egg\nham,jam\nham,egg\n" * 9)
    assert "than chance could explain" in words(independent)
    assert "than chance could explain" not in words(till())


def test_an_answer_tells_the_partners_that_it_counts_and_leads_on():
    baskets = b"tea,a1,b1,c1,d1\n" * 30 + b"tea,jam\n" + b"jam,ham\n" * 60
    app = set_to(upload(visit(example="toy"), "t.csv", baskets), "multiselect", QUESTION, ["tea"])
    assert "4 items go with" in words(app)
    assert len(told(app)) == 4
    assert any("report" in link.proto.label for link in app.get("page_link"))


def test_proposed_rules_open_by_lift_until_another_order_is_chosen():
    app = click(go(till(), "Explore"), "Find rules")
    assert app.dataframe[0].value["lift"].is_monotonic_decreasing
    assert app.query_params["sort"] in ("lift", ["lift"])
    assert "sort" not in rerun(set_to(app, "selectbox", "Sort by", "frequency")).query_params
