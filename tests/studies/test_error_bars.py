import math
from contextlib import nullcontext

import numpy as np
import pytest
from layered import TABLE, stack_of
from support import symmetric

import femthaw as ft
from femthaw._studies import error_estimate
from femthaw._studies.error_bars import format_bar
from femthaw._studies.error_references import MOST_REFERENCES

pytestmark = pytest.mark.filterwarnings("ignore::femthaw.ResolutionWarning")
MELT_TIME = 1867.91054  # of symmetric(1.0), from tests/data/spectral_reference.json
NEUMANN = ft.reference.neumann()


def assert_holds_closely(bar, error):
    assert np.max(np.abs(error)) <= bar <= 10 * np.max(np.abs(error))


def temperature_error(solution, t):
    x = np.linspace(0, 2, 2001)
    return solution.at(t).temperature(x) - NEUMANN.temperature(x, t)


@pytest.mark.parametrize(
    "numerics", [{}, {"degree": 1, "elements": 4}, {"elements": 8, "order": 1, "dt": 0.01}], ids=str
)
def test_positions_and_temperatures_against_neumann(numerics):
    solution = ft.solve(NEUMANN.case, **numerics)
    bars = ft.estimate_error(solution)
    assert_holds_closely(bars.positions, solution.s_wi - NEUMANN.s_wi(solution.t))
    assert bars.windows[-1] == pytest.approx([0.01, 1.0], rel=2e-2)
    errors = [temperature_error(solution, t) for t in np.geomspace(*bars.windows[-1], 50)]
    assert_holds_closely(bars.temperature, errors)
    assert (bars.melt_time, bars.freeze_time, bars.pressure) == (None, None, None)


def test_saved_times_and_given_times_are_covered_however_early():
    saved = ft.solve(NEUMANN.case, elements=4, rtol=1e-2, save_at=[1e-5])
    bars = ft.estimate_error(saved)
    assert bars.times.tolist() == [1e-5, 1.0]
    assert_holds_closely(bars.temperature, [temperature_error(saved, t) for t in bars.times])
    with pytest.raises(ft.CaseError, match="were not kept"):
        ft.estimate_error(saved, times=[0.5])
    start = ft.solve(symmetric(1.0), elements=4)
    error = start.at(0.014).concentration(start.at(0.014).s_wi * (1 - 1e-4)) - 0.563827987
    assert ft.estimate_error(start, times=[0.014]).concentration >= abs(error)


def test_the_events_of_a_stack_and_their_table():
    solution = ft.solve(stack_of("freezing_drop"), elements=4, rtol=1e-2)
    bars = ft.estimate_error(solution)
    listed = TABLE["freezing_drop"]["events"]
    for event, bar, (_, time) in zip(solution.events, bars.events, listed, strict=True):
        assert_holds_closely(bar, event.time - time)
    assert bars.freeze_time == pytest.approx(bars.events[-1])
    for text in (str(bars), bars._repr_html_()):
        assert "water_gone" in text
        assert format_bar(bars.freeze_time, "s") in text


def test_finite_differences():
    solution = ft.reference.solve_fd(symmetric(1.0), cells=4, rtol=1e-4, save_at=[])
    assert_holds_closely(ft.estimate_error(solution).melt_time, solution.melt_time - MELT_TIME)


def test_a_continued_run():
    case = symmetric(1.0)
    start = ft.solve(case, order=5, rtol=1e-8).at(900.0)
    solution = ft.solve(case, start=start, elements=4, rtol=1e-2, save_at=[])
    bars = ft.estimate_error(solution)
    assert_holds_closely(bars.melt_time, solution.melt_time - MELT_TIME)
    assert "at 900 s counts as exact" in str(bars)


def test_a_partial_run():
    case = NEUMANN.case.replace(left=ft.Temperature(lambda t: 1.0 if t < 0.5 else math.nan))
    with pytest.raises(ft.SolverError) as failure:
        ft.solve(case, elements=4, save_at=[])
    solution = failure.value.solution
    bars = ft.estimate_error(solution)
    assert_holds_closely(bars.positions, solution.s_wi - NEUMANN.s_wi(solution.t))
    assert "partial" in str(bars)


def test_a_loaded_run_needs_its_functions(tmp_path):
    case = symmetric(1.0, left=ft.Temperature(lambda t: 1.0), t_end=2000.0)
    with pytest.warns(ft.DataWarning):
        ft.solve(case, elements=4, rtol=1e-2, save_at=[]).save(tmp_path / "run.h5")
    loaded = ft.load(tmp_path / "run.h5")
    with pytest.raises(ft.CaseError, match=r"left\.value was the function.*case=case"):
        ft.estimate_error(loaded)
    with pytest.raises(ft.CaseError, match=r"length=0\.002, but the solution had 0\.001"):
        ft.estimate_error(loaded, case=case.replace(length=2e-3))
    bars = ft.estimate_error(loaded, case=case)
    assert_holds_closely(bars.melt_time, loaded.melt_time - MELT_TIME)


def test_a_case_with_another_series_is_not_the_one_that_was_solved():
    def case(last):
        return ft.Case(left=ft.Temperature(ft.Series([0, 100], [1, last])))

    solution = ft.solve(case(1), elements=4, rtol=1e-2, save_at=[])
    with pytest.raises(ft.CaseError, match=r"left\.value=.*Give the case that was solved"):
        ft.estimate_error(solution, case=case(2))
    assert ft.estimate_error(solution, case=case(1)).positions < 1e-6


@pytest.mark.parametrize("too_early", [True, False])
def test_an_event_that_comes_or_goes_with_the_numerics(too_early):
    """The run ends between the true time of the melt and the one that coarse numerics give."""
    case = NEUMANN.case.replace(length=1.0, right=ft.HeatFlux(0.0))
    true = (2 * NEUMANN.mu) ** -2
    numerics = {"elements": 8, "rtol": 1e-2} if too_early else {"degree": 1, "elements": 2}
    found = ft.solve(case, **numerics).melt_time
    assert (found < true) == too_early
    bars = ft.estimate_error(ft.solve(case.replace(t_end=(found + true) / 2), **numerics))
    assert bars.melt_time == math.inf
    assert np.isinf(bars.events).sum() == too_early
    assert ("come or go" if too_early else "lacks, the first ice_gone") in " ".join(bars.notes)


def test_progress_is_reported_from_within_each_run(monkeypatch):
    """A bar appears only at a report, and one run may take minutes."""
    shares = []
    monkeypatch.setattr(error_estimate, "progress_bar", lambda *_: nullcontext(shares.append))
    ft.estimate_error(ft.solve(NEUMANN.case, elements=4, rtol=1e-2, max_step=1e-4, save_at=[]))
    assert shares == sorted(shares)
    assert shares.count(0.0) > 1  # while the mesh is sought
    assert any(0 < share < 1 / MOST_REFERENCES for share in shares)


def test_a_printed_bar_is_rounded_up():
    assert format_bar(1.01e-3, "s") == "0.0011 s"


def test_only_a_solution_has_an_error():
    with pytest.raises(ft.CaseError, match=r"what ft\.solve or ft\.load returns"):
        ft.estimate_error(ft.Case())
