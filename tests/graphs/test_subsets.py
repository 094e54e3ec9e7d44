import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ccycles as cc
from ccycles.graphs.random_graphs import null_pvalues


def by_the_book(p, relaxed_alpha):
    """Steps ii to v, transcribed with sets: every outcome that some choice among ties gives."""
    graph = nx.from_numpy_array(p > 0.05)

    def largest(nodes):
        cliques = list(nx.find_cliques(graph.subgraph(nodes)))
        return [c for c in cliques if 1 < len(c) == max(map(len, cliques))]

    def grown(subset, left, allowed):
        candidates = [
            j
            for j in left - set(subset)
            if (p[j, subset] <= 0.05).sum() <= allowed and p[j, subset].min() > (relaxed_alpha or 0)
        ]
        if not candidates:
            return [sorted(subset)]
        best = max(candidates, key=lambda j: ((p[j, subset] > 0.05).sum(), p[j, subset].sum()))
        entering = largest(candidates) or [[best]]
        return [end for new in entering for end in grown(subset + new, left, allowed)]

    def outcomes(left):
        firsts = [s for c in largest(left) for s in grown(c, left, max(1, int(0.4 * len(c))))]
        return [[s, *later] for s in firsts for later in outcomes(left - set(s))] or [[]]

    return [sorted(found, key=len, reverse=True) for found in outcomes(set(graph))]


@pytest.mark.parametrize("relaxed_alpha", [None, 0.005])
@pytest.mark.parametrize("top", [0.1, 0.2, 0.5])
def test_agrees_with_a_transcription_of_the_paper(relaxed_alpha, top):
    for seed in range(25):
        p = null_pvalues(13, seed) * top
        assert cc.find_subsets(p, relaxed_alpha=relaxed_alpha) in by_the_book(p, relaxed_alpha)


@given(st.integers(2, 50), st.floats(0.04, 1), st.integers(0, 10**6))
def test_subsets_are_disjoint_sorted_and_independent_of_order(count, top, seed):
    p = null_pvalues(count, seed) * top
    found = cc.find_subsets(p)
    members = sum(found, [])
    assert len(members) == len(set(members))
    assert [len(s) for s in found] == sorted(map(len, found), reverse=True)
    assert all((p + np.eye(count))[np.ix_(s, s)].min() > 0.005 for s in found)
    rest = np.setdiff1d(np.arange(count), members)
    assert (p[np.ix_(rest, rest)] <= 0.05).all()
    assert cc.find_subsets(p, min_size=4) == [s for s in found if len(s) >= 4]
    shuffle = np.random.default_rng(seed).permutation(count)
    renamed = cc.find_subsets(p[np.ix_(shuffle, shuffle)])
    assert count == 2 or [sorted(shuffle[s]) for s in renamed] == found
    tied = pd.DataFrame(np.where(p > 0.05, 0.5, 0.01))
    assert cc.find_subsets(tied.iloc[shuffle, shuffle[::-1]]) == cc.find_subsets(tied)


def test_a_cap_of_zero_gives_strict_cliques():
    p = null_pvalues(40)
    assert cc.find_subsets(p, max_failures=0) == cc.find_subsets(p, relaxation=0)
    sizes = [len(cc.find_subsets(p, max_failures=cap)[0]) for cap in (0, 1, None)]
    assert sizes[0] == len(cc.max_clique(p > 0.05)) < sizes[1] < sizes[2]


def test_a_missing_test_is_a_failed_one_and_the_input_is_untouched():
    p = np.full((5, 5), 0.5)
    p[0, 1] = p[1, 0] = p[4, :] = p[:, 4] = np.nan
    before = p.copy()
    assert cc.find_subsets(p) == [[0, 2, 3]]
    assert cc.find_subsets(p, relaxed_alpha=None) == [[0, 1, 2, 3]]
    np.testing.assert_array_equal(p, before)
    assert cc.find_subsets(np.zeros((4, 4))) == cc.find_subsets([[1.0]]) == []


def test_a_dense_graph_ends_with_one_warning():
    with pytest.warns(cc.CcyclesWarning, match="too dense") as caught:
        found = cc.find_subsets(null_pvalues(300) * 0.5, budget=1_000_000)
    assert len(caught) == 1 and len(found[0]) > 40


@pytest.mark.parametrize(
    "options",
    [
        {"alpha": 5},
        {"relaxation": -1},
        {"relaxed_alpha": 2},
        {"max_failures": 1.5},
        {"min_size": 1},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(cc.DataError, match=next(iter(options))):
        cc.find_subsets(null_pvalues(4), **options)


def test_a_relaxed_level_that_relaxes_nothing_is_pointed_out():
    with pytest.warns(cc.CcyclesWarning, match="not below"):
        cc.find_subsets(null_pvalues(4), alpha=0.001)
