"""Programs written against a release keep working, and the results that they stored still open."""

import gzip
import inspect
import json
import pickle

import pytest

from tools import release

pytestmark = pytest.mark.filterwarnings("ignore::ccycles.CcyclesWarning")


@pytest.fixture(scope="module", params=sorted(release.RECORDS.glob("*.json")), ids=lambda p: p.stem)
def record(request):
    stored = gzip.decompress(request.param.with_suffix(".pickle.gz").read_bytes())
    return json.loads(request.param.read_text()) | {"results": pickle.loads(stored)}


def broken(before, now):
    """The parameters for which a call that once worked might not."""
    optional = {name for name, kind, required in now if not required or kind.startswith("VAR")}
    names = [name for name, _, _ in now]
    for position, (name, kind, required) in enumerate(before):
        positional = kind == "POSITIONAL_OR_KEYWORD"
        moved = positional and [p[:2] for p in now[position : position + 1]] != [(name, kind)]
        if name not in names or moved or not (required or name in optional):
            yield name
    yield from set(names) - optional - {name for name, _, _ in before}


def test_a_changed_signature_is_noticed():
    a, b = ("a", "POSITIONAL_OR_KEYWORD", True), ("b", "POSITIONAL_OR_KEYWORD", False)
    assert [*broken([a], [a, b])] == []
    assert [*broken([a, b], [b, a])] == ["a", "b"]
    assert [*broken([b], [b, a])] == [*broken([a], [])] == ["a"]


def test_released_names_and_arguments_are_kept(record):
    now = release.interface()
    assert record["interface"].keys() - now.keys() == set()
    faults = {name: [*broken(was, now[name])] for name, was in record["interface"].items() if was}
    assert {name: fault for name, fault in faults.items() if fault} == {}


def test_released_calls_still_run_and_give_the_same_attributes(record):
    for name, result in release.results().items():
        assert all(hasattr(result, key) for key in record["totals"].get(name, [])), name


def test_stored_results_hold_the_same_numbers(record):
    for name, result in record["results"].items():
        now = release.totals(result)
        assert {key: now[key] for key in record["totals"][name]} == pytest.approx(
            record["totals"][name], rel=1e-6
        ), name


def test_stored_results_still_show_themselves_and_can_be_stored_again(record):
    for name, result in record["results"].items():
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result.summary()), name
        if hasattr(result, "plot"):
            assert result.plot().axes, name
        for method in ("conf_int", "forecast"):
            if inspect.ismethod(call := getattr(result, method, None)):
                assert call(*[2] * (method == "forecast")) is not None, name
