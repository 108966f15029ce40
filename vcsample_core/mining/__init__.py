"""Exact mining and counting of weighted baskets held in memory.

1. `ranked` numbers the frequent items from the commonest down, drops the rest, divides the weights
   by their common factor, and merges the baskets that are then equal.
2. `search` goes depth first, extending an itemset only by commoner items, so each is met once.
   The single items are dealt into fixed shares, which `jobs` runs on every core.
3. Where an itemset's baskets are sparse, `lists` finds its extensions in a `projection` of those.
4. Where they are dense, `bitsets` packs them 64 to a word, and counts by AND and popcount. An item
   that is in all of them (a perfect extension) is not searched: it doubles what was found.
5. Each itemset is a node of a `tree`, paid for from one budget, which both limits and cancels.
6. Top-K bisects on the threshold, with a small budget. `counting` reuses steps 1, 3 and 4.
7. `rules` moves items to the consequent one by one, for as long as the confidence holds.
"""
