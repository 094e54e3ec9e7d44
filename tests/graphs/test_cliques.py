import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import ccycles as cc
from ccycles.graphs import search


def is_clique(graph, nodes):
    return all(b in graph[a] for a in nodes for b in nodes if a != b)


@given(st.integers(1, 40), st.floats(0, 1), st.integers(0, 10**6))
def test_size_equals_networkx(count, density, seed):
    graph = nx.gnp_random_graph(count, density, seed=seed)
    clique = cc.max_clique(graph)
    assert clique.exact and is_clique(graph, clique.nodes)
    assert len(clique.nodes) == nx.max_weight_clique(graph, None)[1]


@pytest.mark.parametrize("count", [63, 64, 65, 128, 129, 200])
def test_sizes_around_a_word_boundary(count):
    graph = nx.gnp_random_graph(count, 0.3, seed=count)
    assert len(cc.max_clique(graph)) == nx.max_weight_clique(graph, None)[1]
    assert cc.max_clique(nx.complete_graph(count)).nodes == list(range(count))


@pytest.mark.parametrize("seed", range(10))
def test_a_search_that_stops_and_resumes_is_still_exact(seed, monkeypatch):
    graph = nx.gnp_random_graph(70, 0.5 + seed / 22, seed=seed)
    whole = cc.max_clique(graph)
    monkeypatch.setattr(search, "_FIRST_SLICE", 10)
    monkeypatch.setattr(search, "_SLICE", 1000)
    sliced = cc.max_clique(graph)
    assert sliced.exact and len(sliced) == len(whole) and is_clique(graph, sliced.nodes)


@pytest.mark.parametrize("budget", [1, 10_000, 10_000_000])
def test_a_hard_graph_gives_a_clique_marked_inexact(budget):
    graph = nx.gnp_random_graph(250, 0.9, seed=0)
    with pytest.warns(cc.CcyclesWarning, match="budget"):
        clique = cc.max_clique(graph, budget=budget)
    assert not clique.exact and len(clique) > 20 and is_clique(graph, clique.nodes)
    assert "larger one may exist" in repr(clique)


def test_every_form_of_a_graph_gives_the_same_clique():
    graph = nx.gnp_random_graph(30, 0.5, seed=1)
    matrix, frame = nx.to_numpy_array(graph), nx.to_pandas_adjacency(graph)
    backwards = nx.MultiGraph([*reversed(list(graph.edges)), (3, 3), *graph.edges])
    forms = [matrix, matrix > 0, matrix.tolist(), matrix + np.eye(30), sparse.csr_array(matrix)]
    forms += [frame.iloc[::-1], frame.iloc[:, ::-1].astype("Int64"), backwards]
    assert all(cc.max_clique(form).nodes == cc.max_clique(graph).nodes for form in forms)


def test_empty_graphs_and_odd_labels():
    assert cc.max_clique(nx.Graph()).nodes == []
    assert cc.max_clique(nx.empty_graph(["b", "a"])).nodes == ["a"]
    clique = cc.max_clique(nx.complete_graph(["$a$", 2, ("x", 1), "<b>"]))
    assert len(pickle.loads(pickle.dumps(clique)).nodes) == 4
    assert "<b>" not in clique._repr_html_()
    clique.plot().canvas.draw()


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        (nx.DiGraph([(0, 1)]), "directed"),
        (np.ones((2, 3)), "square"),
        ("graph", "numbers"),
        ([[0, 1], [0, 0]], "symmetric.*0, 1"),
        ([[0, np.nan], [np.nan, 0]], "gap"),
        (pd.DataFrame(1, ["a", "b"], ["a", "c"]), "same labels"),
        (pd.DataFrame(1, ["a", "a"], ["a", "a"]), "repeats 'a'"),
        (sparse.eye_array(50_000), "at most 20,000"),
    ],
)
def test_refusals(graph, words):
    with pytest.raises(cc.DataError, match=words):
        cc.max_clique(graph)


def test_pvalues_given_as_a_graph_are_pointed_out():
    with pytest.warns(cc.CcyclesWarning, match="threshold"):
        cc.max_clique(np.full((3, 3), 0.01))
