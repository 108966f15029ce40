import pytest


def test_the_longest_basket_stands_in_for_d(command):
    found = command("size", "--longest", 200, "--baskets", 10**9, "--json").json
    assert (found["required"], found["d_index"]) == (4_046_052, 200)
    assert "at most 200" in command("size", "--longest", 200).out


@pytest.mark.parametrize(("longest", "questioned"), [(80, False), (79, True)])
def test_a_known_d_is_used_and_questioned_above_the_longest(command, longest, questioned):
    ran = command("size", "--d", 80, "--longest", longest, "--json")
    assert (ran.json["required"], "really 80?" in ran.err) == (1_646_052, questioned)


def test_the_pilot_counts_toward_the_whole_dataset(command):
    flags = ["size", "--d", 58, "--task", "top-k", "--error", "relative", "--json"]
    found = command(*flags).json
    assert found["total"] > found["pilot"] + found["required"] > found["required"]
    assert command(*flags, "--baskets", found["total"]).json["whole_dataset"]
    assert not command(*flags, "--baskets", found["total"] + 1).json["whole_dataset"]


def test_a_minimum_count_is_of_the_real_baskets(command):
    flags = ["size", "--d", 5, "--error", "relative", "--baskets", 1000, "--json"]
    simulated = command(*flags, "--min-count", 100, "--replicate", 50)
    assert simulated.json["required"] == command(*flags, "--theta", 0.1).json["required"]
    assert "Simulating 50 copies of 1,000 real baskets" in simulated.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--longest", 0], "longest basket"),
        (["example:toy", "--longest", 3], "either"),
        (["--d", 5, "--min-count", 3], "--min-count needs the number of baskets"),
    ],
)
def test_refusals(command, flags, cause):
    ran = command("size", *flags)
    assert (ran.code, cause in ran.err) == (2, True)
