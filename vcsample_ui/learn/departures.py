"""The fold-out on where vcsample departs from the paper."""

import streamlit as st

TEXT = """
vcsample follows Riondato and Upfal, *Efficient Discovery of Association Rules and Frequent Itemsets
through Sampling with Tight Performance Guarantees*. It corrects the paper in these places.

1. **The scan starts empty.** The paper keeps its first basket without testing it, so the order can
   change its answer: {bread, jam, tea}, {bread, jam}, {tea} gives 2, and the reverse gives 1.
2. **A repeated basket counts once.** BMS-WebView-1 then has d-bound 49 and d-index 47. The paper's
   57 is what counting the repeats gives.
3. **Relative samples take the constant c′ = 1.** The paper's experiments take 0.5, for which it
   has no bound. On the tight family with d = 49 (θ = 0.6, ε = δ = 0.01), 0.5 misses a frequent
   itemset in 9% of runs, where 1% is allowed. With 1, none of 20,000 runs did.
4. **Relative samples have a floor.** On ten equally common one-item baskets (θ = ε = δ = 0.1), the
   paper's 10,402 draws miss a frequent item in 40% of runs. The floor's 37,267 miss in under 1%.
5. **With relative error, a rule's frequency is within ε times its own true value.** The paper
   states ε times the threshold θ, which is more than its proof gives.
6. **Rules with absolute error cap the sample's own error.** Without the cap a confidence could be
   off by more than ε, and the paper's formula has no value once ε passes both θ and γ.
7. **Relative top-K begins with a pilot sample,** which puts a floor under the K-th frequency. The
   paper's lemma uses a threshold θ that this task does not have.
"""


def fold_out() -> None:
    with st.expander("Where vcsample departs from the paper"):
        st.markdown(TEXT)
        st.caption("ε is the accuracy, δ the risk, θ the minimum frequency and γ the confidence.")
