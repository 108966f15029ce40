"""Text that some program would like to interpret, and results that are made of it."""

import vcsample

LABELS = [
    "=1+1",
    "+1",
    "-rf",
    "@sum(A1)",
    "007",
    "NA",
    "1/2",
    "it's",
    '"quoted"',
    "salt, coarse",
    "$HOME $(touch made)",
    "`touch made`",
    "two\nlines",
    "tab\there",
    "bell\x07\x1b[2J",
    "back\\slash",
    "{braces}",
    "</script><script>document.title='taken'</script>",
    '<img src="x" onerror="document.title=\'taken\'">',
    "<r>rich & raw</r>",
    "_x0041_",
    ":red[x]",
    "*",
    "**bold**",
    "%{x}",
    "crème 茶 \U0001f9c0",
]


def exactly(baskets, task="itemsets", **goal):
    return vcsample.mine(baskets, vcsample.Goal(task, **goal), method="exact", seed=0)


def awkward_baskets(labels=LABELS):
    """Each label with its neighbour, so that each is a pattern's side alone and in company."""
    return [[label, labels[place - 1]] for place, label in enumerate(labels)]


def awkward_result(task):
    return exactly(awkward_baskets(), task, theta=0.01, gamma=0.1)


def keys(frame):
    """A frame's patterns, in order."""
    if "itemsets" in frame:
        return list(frame["itemsets"])
    return list(zip(frame["antecedents"], frame["consequents"], strict=True))
