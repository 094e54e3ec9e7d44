"""The exact clique search beside networkx's."""

from collections.abc import Iterator

import networkx as nx

import ccycles as cc
from tools.bench import Figure, seconds


def run() -> Iterator[Figure]:
    graphs = [nx.gnp_random_graph(160, 0.7, seed=seed) for seed in range(3)]
    ours: list[int] = []
    theirs: list[int] = []

    def search() -> None:
        ours[:] = [len(cc.max_clique(graph).nodes) for graph in graphs]

    def baseline() -> None:
        theirs[:] = [nx.max_weight_clique(graph, weight=None)[1] for graph in graphs]

    figure = Figure(
        "max_clique on G(160, 0.7), mean of 3 graphs",
        seconds(search) / len(graphs),
        seconds(baseline, repeats=1, warm=False) / len(graphs),
        against="networkx.max_weight_clique",
        target="30 times",
    )
    if ours != theirs:
        raise RuntimeError(f"clique sizes differ: {ours} against networkx's {theirs}")
    yield figure
