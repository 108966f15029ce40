"""How to mine, as opposed to what to find, which is the `Goal`."""

from dataclasses import dataclass

from vcsample_core.data.goal import DEFAULT_MAX_PATTERNS
from vcsample_core.sizing.majority import DEFAULT_SAMPLES


@dataclass(frozen=True)
class MineOptions:
    """Each field is the argument of `vcsample.mine` that has its name."""

    method: str = "vc"
    engine: str = "native"
    replicate: int = 1
    seed: int | None = None
    verify: bool = False
    sample_size: int | None = None
    samples: int = DEFAULT_SAMPLES
    max_patterns: int = DEFAULT_MAX_PATTERNS
    evidence: bool = False
