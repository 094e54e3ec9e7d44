"""Interactive explorers for Jupyter: call one as the last line of a cell."""

from typing import TYPE_CHECKING

from ccycles._lazy import lazy_getattr

# Written by hand: a public name stands once in this table and once in the imports below.
_HOMES: dict[str, list[str]] = {
    "breaks.cointegration": ["explore_break_test"],
    "disaggregation.fernandez": ["explore_fernandez"],
    "graphs.random_graphs": ["explore_percolation"],
    "pairwise.cofeatures": ["explore_common_cycle"],
    "pairwise.robust": ["explore_volatility"],
    "partition.hauser": ["explore_pam"],
    "structural.convergence": ["explore_gaps"],
    "widgets.approximate": ["explore_approximate"],
    "widgets.breaks": ["explore_breaks"],
    "widgets.common_cycles": ["explore_discovery"],
    "widgets.disaggregation": ["explore_disaggregation"],
    "widgets.forecast": ["explore_forecasts"],
    "widgets.graphs": ["explore_monte_carlo"],
    "widgets.partition": ["explore_partition"],
    "widgets.structural": ["explore_convergence", "explore_stochastic_cycle"],
}

if TYPE_CHECKING:
    from ccycles.structural.convergence import explore_gaps as explore_gaps
    from ccycles.breaks.cointegration import explore_break_test as explore_break_test
    from ccycles.disaggregation.fernandez import explore_fernandez as explore_fernandez
    from ccycles.graphs.random_graphs import explore_percolation as explore_percolation
    from ccycles.pairwise.cofeatures import explore_common_cycle as explore_common_cycle
    from ccycles.pairwise.robust import explore_volatility as explore_volatility
    from ccycles.partition.hauser import explore_pam as explore_pam
    from ccycles.widgets.approximate import explore_approximate as explore_approximate
    from ccycles.widgets.breaks import explore_breaks as explore_breaks
    from ccycles.widgets.common_cycles import explore_discovery as explore_discovery
    from ccycles.widgets.disaggregation import explore_disaggregation as explore_disaggregation
    from ccycles.widgets.forecast import explore_forecasts as explore_forecasts
    from ccycles.widgets.graphs import explore_monte_carlo as explore_monte_carlo
    from ccycles.widgets.partition import explore_partition as explore_partition
    from ccycles.widgets.structural import explore_convergence as explore_convergence
    from ccycles.widgets.structural import explore_stochastic_cycle as explore_stochastic_cycle
else:
    __all__ = sorted(name for names in _HOMES.values() for name in names)
    __getattr__ = lazy_getattr(__name__, _HOMES)

    def __dir__() -> list[str]:
        return __all__
