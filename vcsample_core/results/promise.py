"""A goal's promise, in plain words."""

from decimal import Decimal

from vcsample_core.data.goal import Goal

FILTERED = "This list is filtered, so it is not complete"


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "rule"), counted(1200, "rule")
    ('1 rule', '1,200 rules')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def decimal(value: float) -> str:
    """Twelve significant digits at most, and never an exponent.

    >>> decimal(0.03 - 0.01), decimal(5e-05)
    ('0.02', '0.00005')
    """
    return f"{Decimal(f'{value:.12g}'):f}"


def lower_first(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def chance(goal: Goal) -> str:
    return f"{(100 - 100 * Decimal(repr(goal.delta))).normalize():f}%"


def share_of_data(size: int, baskets: int) -> str:
    """
    >>> share_of_data(1_206_052, 3_526_480), share_of_data(466_052, 9835)
    ('34.2% of 3,526,480 baskets', '47.4 times the 9,835 baskets there are')
    """
    share = size / baskets
    if share < 1:
        return f"{decimal(float(f'{100 * share:.3g}'))}% of {baskets:,} baskets"
    times = f"{share:.3g}" if share < 100 else f"{share:,.0f}"
    return f"{times} times the {counted(baskets, 'basket')} there are"


def copies_of(copies: int, real_baskets: int) -> str:
    """
    >>> copies_of(10_000, 155_659)
    '10,000 copies of 155,659 real baskets'
    """
    return f"{copies:,} copies of {counted(real_baskets, 'real basket')}"


def pattern_noun(goal: Goal) -> str:
    return "rule" if goal.task == "rules" else "itemset"


def wanted(goal: Goal) -> str:
    limit = f" of up to {counted(goal.max_length, 'item')}" if goal.max_length else ""
    if goal.task == "top-k":
        return f"every itemset{limit} among the {goal.k:,} most frequent, ties included"
    frequent = f"every {pattern_noun(goal)}{limit} with frequency at least {decimal(goal.theta)}"
    if goal.task == "rules":
        return f"{frequent} and confidence at least {decimal(goal.gamma)}"
    return frequent


def tolerance(goal: Goal) -> str:
    return f"{decimal(100 * goal.epsilon)}%" if goal.relative else decimal(goal.epsilon)


def exact_promise(goal: Goal) -> str:
    return f"This result is exact: it holds {wanted(goal)}, and no other."


def proof(passes: int, border_size: int) -> str:
    return (
        f"Proved in {passes} {'pass' if passes == 1 else 'passes'} over the data: nothing "
        "qualifies just outside the result, in its negative border of "
        f"{counted(border_size, 'itemset')}."
    )


def sampled_promise(goal: Goal) -> str:
    rules = goal.task == "rules"
    measures = "each rule's own frequency and confidence" if rules else "each frequency"
    uncovered = " It does not cover lift, or the frequency of one side alone." * rules
    return (
        f"With probability at least {chance(goal)}, this holds {wanted(goal)}, none that falls "
        f"short by more than {tolerance(goal)}, and {measures} to within {tolerance(goal)}."
        f"{uncovered}"
    )


def basis(goal: Goal, method: str) -> str:
    """What the promise rests on."""
    if method == "certified":
        return "This is proved, with no empirical constant."
    constants = {}
    if goal.task == "top-k" or (goal.task == "itemsets" and not goal.relative):
        constants["c"] = goal.c
    if goal.task == "rules" or goal.relative:
        constants["c′"] = goal.c_relative
    named = " and ".join(f"{name} = {decimal(value)}" for name, value in constants.items())
    sentence = f"The bound takes {named}: an empirical choice, not a theorem."
    if constants.get("c′", 1) <= 0.5:
        return f"{sentence} A c′ of 0.5 or less is known to break the promise on some data."
    if constants.get("c′", 1) < 1 or constants.get("c", 1) < 0.5:
        return f"{sentence} That is below the default, so the promise may not hold."
    return sentence
