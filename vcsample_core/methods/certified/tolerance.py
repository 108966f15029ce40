"""What the accuracy ε allows, for absolute and for relative error."""

from vcsample_core.data.arrays import Floats
from vcsample_core.data.goal import Goal


def allowance(goal: Goal, threshold: float) -> float:
    """How far below a threshold a reported pattern may truly be."""
    return goal.epsilon * threshold if goal.relative else goal.epsilon


def allowed_truths(goal: Goal, estimates: Floats, threshold: float) -> tuple[Floats, Floats]:
    """The least and the greatest true values for which reporting each estimate is ε-close."""
    if goal.relative:
        least, greatest = estimates / (1 + goal.epsilon), estimates / (1 - goal.epsilon)
    else:
        least, greatest = estimates - goal.epsilon, estimates + goal.epsilon
    return least.clip(min=threshold - allowance(goal, threshold)), greatest
