import os
import signal

import numpy as np
import pytest
from support import (
    DAY,
    across_water,
    assert_budgets,
    daily_tube,
    names,
    supercools,
    symmetric,
)

import femthaw as ft
from femthaw._recording import recorder
from femthaw._solver import leg, run

X = np.linspace(0, 1e-3, 41)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"degree": 3}, "degree=3 is out of range"),
        ({"elements": 1}, "elements=1 is out of range"),
        ({"elements": 10**9}, "out of range. Give 2 to 20,000"),
        ({"elements": 2.5}, "not a whole number"),
        ({"rtol": 1e-15}, "rtol=1e-15 is out of range"),
        ({"dt": 0}, "dt=0 is not positive"),
        ({"dt": 1e-9}, "steps for this run.*limit"),
        ({"save_at": [-1]}, "save_at holds t=-1"),
        ({"save_at": "soon"}, "not a list of numbers"),
        ({"save_at": np.arange(1e5), "elements": 5000}, "frames.*limit"),
        ({"start": 5.0}, "start=5.0 is of the wrong kind"),
    ],
)
def test_bad_numerics_are_refused(options, message):
    with pytest.raises(ft.CaseError, match=message):
        ft.solve(ft.Case(), **options)


@supercools
def test_save_at_keeps_those_fields_and_no_others(cycle):
    times = [0.0, 0.5, 3000.0, 40000.0, 70000.0]
    saved = ft.solve(cycle.case, save_at=times)
    assert sum(stage.frames.times.size for stage in saved._stages) == len(times) + 1
    for t in [*times, 108000.0]:
        assert saved.at(t).temperature(X) == pytest.approx(cycle.at(t).temperature(X), abs=1e-13)
    assert saved.at(1234.0).s_wi == cycle.at(1234.0).s_wi
    with pytest.raises(ft.CaseError, match=r"not kept.*save_at"):
        saved.at(1234.0).temperature(0.0)


@supercools
def test_thinning_keeps_to_its_budget_and_its_error_bound(cycle, monkeypatch):
    monkeypatch.setattr(recorder, "FRAME_BYTES", 2e6)
    monkeypatch.setattr(recorder, "FEWEST_FRAMES", 0)
    monkeypatch.setattr(recorder, "HISTORY_BYTES", 1e5)
    thinned = ft.solve(cycle.case)
    assert sum(stage.frames.values.nbytes for stage in thinned._stages) < 2e6
    assert thinned.events == cycle.events
    assert cycle.thinning_error == 0 < thinned.thinning_error < 1e-3
    for t in cycle.t[100::97]:
        found, whole = thinned.at(t), cycle.at(t)
        assert found.s_wi == pytest.approx(whole.s_wi, abs=1e-3 * thinned.thinning_error)
        assert found.temperature(0.0) == pytest.approx(
            whole.temperature(0.0), abs=1.3 * thinned.thinning_error
        )


@pytest.mark.parametrize("t", [900.0, 10000.0, 24000.0, 40000.0])
@supercools
def test_a_continued_run_agrees_with_an_unbroken_one(cycle, t):
    continued = ft.solve(cycle.case, start=cycle.at(t), elements=16)
    later = [event for event in cycle.events if event.time > t]
    assert continued.t[0] == t
    assert names(continued) == [event.name for event in later]
    assert [e.time for e in continued.events] == pytest.approx([e.time for e in later], rel=1e-5)
    assert continued.pressure[-1] == pytest.approx(cycle.pressure[-1], rel=1e-5)
    assert_budgets(continued)


@supercools
def test_a_run_can_go_on_from_each_event(cycle):
    for index, event in enumerate(cycle.events[:4]):
        continued = ft.solve(cycle.case, start=cycle.at(event.time))
        assert names(continued)[-(5 - index) :] == names(cycle)[index + 1 :]
        assert continued.s_wi[-1] == pytest.approx(cycle.s_wi[-1], rel=1e-5)


def test_a_start_must_fit_the_case(warm):
    with pytest.raises(ft.CaseError, match="same length"):
        ft.solve(ft.Case(length=1.0), start=warm)
    with pytest.raises(ft.CaseError, match="later t_end"):
        ft.solve(ft.Case(t_end=10.0), start=warm)


def test_a_boundary_layer_that_the_mesh_misses_is_reported_and_the_remedy_works():
    case = symmetric(0.0, water_fraction=0.8, right=ft.Temperature(-30), transport="conservative",
                     initial=ft.Initial(concentration=1.2), t_end=0.1)  # fmt: skip
    with pytest.warns(ft.ResolutionWarning) as caught:
        coarse = ft.solve(case, elements=3)
    assert any("boundary layer in the dissolved gas" in str(w.message) for w in caught)
    fine, finest = (across_water(ft.solve(case, elements=n).final) for n in (96, 192))
    assert fine == pytest.approx(finest, rel=1e-2)
    assert across_water(coarse.final) != pytest.approx(finest, rel=1e-2)


def test_a_negative_concentration_is_reported():
    with pytest.warns(ft.ResolutionWarning) as caught:
        solution = ft.solve(ft.Case(water_fraction=0.8, t_end=0.1), elements=2)
    assert across_water(solution.final).min() < 0
    assert any("goes negative" in str(w.message) and "elements=8" in str(w.message) for w in caught)


def test_the_papers_law_can_overdraw_the_gas_on_any_mesh():
    case = symmetric(40.0, gas_fraction=1e-3, water_fraction=0.5, right=ft.HeatFlux(0),
                     initial=ft.Initial(concentration=1.2))  # fmt: skip
    with pytest.warns(ft.ModelWarning, match="transport='conservative'"):
        assert ft.solve(case, elements=128).gas_density.min() < 0
    assert ft.solve(case.replace(transport="conservative"), elements=128).gas_density.min() > 0


def test_initial_data_between_the_nodes_are_reported():
    spike = ft.Initial(ice=lambda x: -float(np.exp(-(((x - 5.4e-4) / 3e-6) ** 2))))
    with pytest.warns(ft.ResolutionWarning, match="initial.ice"):
        ft.solve(ft.Case(initial=spike), elements=32)
    broad = ft.Initial(ice=lambda x: -float(np.exp(-(((x - 5.4e-4) / 2e-5) ** 2))))
    assert ft.solve(ft.Case(initial=broad, t_end=1.0)).at(0).temperature(5.4e-4) < -0.99


def test_ctrl_c_keeps_the_run_so_far(monkeypatch, request):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))

    def interrupting(*arguments):
        if arguments[1].clock.time > 3000:
            os.kill(os.getpid(), signal.SIGINT)
        return compiled(*arguments)

    compiled = leg.advance
    monkeypatch.setattr(leg, "advance", interrupting)
    with pytest.raises(KeyboardInterrupt) as raised:
        ft.solve(daily_tube(3 * DAY))
    solution = raised.value.solution
    assert (solution.stop, solution.partial) == ("interrupted", True)
    assert 3000 < solution.t[-1] < DAY
    assert solution.melt_time == pytest.approx(1874.172, rel=1e-5)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_the_limit_on_steps_keeps_the_run_so_far(monkeypatch):
    monkeypatch.setattr(run, "MOST_STEPS", 500)
    with pytest.raises(ft.SolverError, match="limit of 500 steps") as raised:
        ft.solve(ft.Case(), elements=32)
    assert "PARTIAL" in str(raised.value.solution)


def test_a_progress_bar_shows_when_asked_and_not_otherwise(capsys):
    ft.solve(ft.Case())
    assert capsys.readouterr() == ("", "")
    ft.solve(ft.Case(), progress=True)
    assert "100%" in capsys.readouterr().err
