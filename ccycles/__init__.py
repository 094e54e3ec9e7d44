"""What many economic time series have in common: cycles, trends, breaks and predictors.

The public interface is what `dir(ccycles)` lists; the sub-packages are its implementation.
"""

from typing import TYPE_CHECKING

from ccycles._lazy import lazy_getattr

__version__ = "0.2.0"

# Written by hand: a public name stands once in this table and once in the imports below.
_HOMES: dict[str, list[str]] = {
    "breaks.adf": ["break_coint_test"],
    "breaks.critical_values": ["break_null_distribution", "trinh_critical_values"],
    "breaks.search": ["search_break_models"],
    "breaks.simulate": ["simulate_breaks"],
    "core.errors": ["CcyclesWarning", "DataError"],
    "data.read": ["read_series"],
    "datasets": ["datasets"],
    "disaggregation.facts": ["StylizedFacts", "stylized_facts"],
    "disaggregation.methods": ["disaggregate"],
    "disaggregation.results": ["Disaggregation"],
    "disaggregation.system": ["DisaggregatedSystem", "disaggregate_system"],
    "forecast.accuracy": ["diebold_mariano"],
    "forecast.aggregate": ["forecast_aggregate"],
    "forecast.backtest": ["backtest"],
    "forecast.history": ["aggregate_index"],
    "graphs.cliques": ["max_clique"],
    "graphs.percolation": ["percolation_threshold", "simulate_recovery"],
    "graphs.subsets": ["find_subsets"],
    "pairwise.discovery": ["discover_cycles"],
    "pairwise.monte_carlo": ["monte_carlo_cycles"],
    "pairwise.polynomial": ["discover_polynomial", "polynomial_test", "simulate_polynomial"],
    "pairwise.scan": ["pairwise_sccf"],
    "pairwise.sccf": ["sccf_test"],
    "pairwise.sectoral": ["discover_sectoral", "sectoral_test", "simulate_sectoral"],
    "pairwise.simulate": ["score_subsets", "simulate_cycles"],
    "pairwise.weak_form": ["discover_weak_form", "simulate_weak_form", "weak_form_test"],
    "partition.backtest": ["partition_backtest"],
    "partition.grid": ["partition_grid"],
    "partition.pam": ["pam"],
    "partition.permutation": ["partition_permutation_test"],
    "partition.predictability": ["predictability_matrix", "predictability_test"],
    "partition.simulate": ["simulate_partition"],
    "partition.var": ["partition_var"],
    "selection.gets": ["select_regressors"],
    "selection.saturation": ["impulse_saturation"],
    "structural.autoregressions": ["balanced_growth_vecm", "johansen_test"],
    "structural.common_cycle": ["common_cycle_test"],
    "structural.comparison": ["compare_trend_models"],
    "structural.model": ["StructuralModel"],
    "structural.parameters": ["simulate_structural"],
    "structural.results": ["StructuralResult"],
    "structural.stecm": ["STECM", "STECMResult"],
    "widgets": ["widgets"],
}

if TYPE_CHECKING:
    from ccycles.structural.autoregressions import balanced_growth_vecm as balanced_growth_vecm
    from ccycles.structural.autoregressions import johansen_test as johansen_test
    from ccycles.breaks.adf import break_coint_test as break_coint_test
    from ccycles.breaks.critical_values import break_null_distribution as break_null_distribution
    from ccycles.breaks.critical_values import trinh_critical_values as trinh_critical_values
    from ccycles.breaks.search import search_break_models as search_break_models
    from ccycles.breaks.simulate import simulate_breaks as simulate_breaks
    from ccycles.core.errors import CcyclesWarning as CcyclesWarning
    from ccycles.core.errors import DataError as DataError
    from ccycles.data.read import read_series as read_series
    from ccycles import datasets as datasets
    from ccycles.disaggregation.facts import StylizedFacts as StylizedFacts
    from ccycles.disaggregation.facts import stylized_facts as stylized_facts
    from ccycles.disaggregation.methods import disaggregate as disaggregate
    from ccycles.disaggregation.results import Disaggregation as Disaggregation
    from ccycles.disaggregation.system import DisaggregatedSystem as DisaggregatedSystem
    from ccycles.disaggregation.system import disaggregate_system as disaggregate_system
    from ccycles.forecast.accuracy import diebold_mariano as diebold_mariano
    from ccycles.forecast.aggregate import forecast_aggregate as forecast_aggregate
    from ccycles.forecast.backtest import backtest as backtest
    from ccycles.forecast.history import aggregate_index as aggregate_index
    from ccycles.graphs.cliques import max_clique as max_clique
    from ccycles.graphs.percolation import percolation_threshold as percolation_threshold
    from ccycles.graphs.percolation import simulate_recovery as simulate_recovery
    from ccycles.graphs.subsets import find_subsets as find_subsets
    from ccycles.pairwise.discovery import discover_cycles as discover_cycles
    from ccycles.pairwise.monte_carlo import monte_carlo_cycles as monte_carlo_cycles
    from ccycles.pairwise.polynomial import discover_polynomial as discover_polynomial
    from ccycles.pairwise.polynomial import polynomial_test as polynomial_test
    from ccycles.pairwise.polynomial import simulate_polynomial as simulate_polynomial
    from ccycles.pairwise.scan import pairwise_sccf as pairwise_sccf
    from ccycles.pairwise.sccf import sccf_test as sccf_test
    from ccycles.pairwise.sectoral import discover_sectoral as discover_sectoral
    from ccycles.pairwise.sectoral import sectoral_test as sectoral_test
    from ccycles.pairwise.sectoral import simulate_sectoral as simulate_sectoral
    from ccycles.pairwise.simulate import score_subsets as score_subsets
    from ccycles.pairwise.simulate import simulate_cycles as simulate_cycles
    from ccycles.pairwise.weak_form import discover_weak_form as discover_weak_form
    from ccycles.pairwise.weak_form import simulate_weak_form as simulate_weak_form
    from ccycles.pairwise.weak_form import weak_form_test as weak_form_test
    from ccycles.partition.backtest import partition_backtest as partition_backtest
    from ccycles.partition.grid import partition_grid as partition_grid
    from ccycles.partition.pam import pam as pam
    from ccycles.partition.permutation import (
        partition_permutation_test as partition_permutation_test,
    )
    from ccycles.partition.predictability import predictability_matrix as predictability_matrix
    from ccycles.partition.predictability import predictability_test as predictability_test
    from ccycles.partition.simulate import simulate_partition as simulate_partition
    from ccycles.partition.var import partition_var as partition_var
    from ccycles.selection.gets import select_regressors as select_regressors
    from ccycles.selection.saturation import impulse_saturation as impulse_saturation
    from ccycles.structural.common_cycle import common_cycle_test as common_cycle_test
    from ccycles.structural.comparison import compare_trend_models as compare_trend_models
    from ccycles.structural.model import StructuralModel as StructuralModel
    from ccycles.structural.parameters import simulate_structural as simulate_structural
    from ccycles.structural.results import StructuralResult as StructuralResult
    from ccycles.structural.stecm import STECM as STECM
    from ccycles.structural.stecm import STECMResult as STECMResult
    from ccycles import widgets as widgets
else:
    __all__ = sorted(name for names in _HOMES.values() for name in names)
    __getattr__ = lazy_getattr(__name__, _HOMES)

    def __dir__() -> list[str]:
        return __all__
