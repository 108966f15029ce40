"""Getting the kernels ready, on every core, ahead of the work that is timed or waited for."""

from functools import cache

from vcsample_core.data.rows import ROW_KERNELS
from vcsample_core.mining import counting, rules
from vcsample_core.mining.bitsets import pack, search_bitsets
from vcsample_core.mining.lists import search_lists
from vcsample_core.mining.ranked import arrange_block, count_items, merge_ranked
from vcsample_core.mining.tree import spell
from vcsample_core.runtime.compiled import compile_ahead, load

# Every job runs these. Which of the others it needs depends on its task and its baskets.
COMMON = (*ROW_KERNELS, count_items, merge_ranked, arrange_block, spell)
OTHERS = (search_lists, search_bitsets, pack, *rules.KERNELS, *counting.KERNELS)


@cache
def start_compiling(everything: bool = False) -> None:
    """Have those that are not cached compiled in the background."""
    compile_ahead(*COMMON, *(OTHERS if everything else ()))


def warm_up(everything: bool = True) -> None:
    """Wait until they are ready to run. Later calls are free."""
    load(*COMMON, *(OTHERS if everything else ()))
