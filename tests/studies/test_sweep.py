import csv
import math
import os
import threading

import joblib
import pytest
from support import symmetric

import femthaw as ft


def cases():
    good = [symmetric(1.0, left=ft.Temperature(lambda t, k=k: k), t_end=2000.0) for k in (1, 2, 3)]
    bad = symmetric(1.0, left=ft.Temperature(lambda t: 1 if t < 50 else math.nan), t_end=100.0)
    return [good[0], bad, *good[1:]]


def check(results):
    first, failure, *others = results
    assert first.melt_time == pytest.approx(1867.91054, rel=1e-5)
    assert [r.melt_time for r in others] == [ft.solve(case).melt_time for case in cases()[2:]]
    assert isinstance(failure, ft.SolverError)
    assert failure.solution.t[-1] == pytest.approx(50, abs=0.1)


def test_lambdas_run_in_order_and_a_failure_loses_nothing():
    check(ft.sweep(cases(), n_jobs=2))


def test_the_same_call_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        with joblib.parallel_config(backend="dask"):
            check(ft.sweep(cases()))
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0


def test_a_case_that_cannot_be_sent_or_kills_its_worker_loses_only_itself():
    lock = threading.Lock()
    unsendable = ft.Case(left=ft.Temperature(lambda t: float(lock.locked())), t_end=1.0)
    fatal = ft.Case(left=ft.Temperature(lambda t: os._exit(1)), t_end=1.0)
    results = ft.sweep([ft.Case(), unsendable, fatal, "no case", ft.Case()], n_jobs=2)
    assert [isinstance(result, ft.Solution) for result in results] == [
        True,
        False,
        False,
        False,
        True,
    ]


def test_a_mistake_in_the_numerics_is_raised_once():
    with pytest.raises(ft.CaseError, match="no argument 'element'"):
        ft.sweep([ft.Case()], element=4)


def test_the_table_holds_inputs_and_results_and_no_formulas(tmp_path):
    given = [symmetric(1.0, name='=HYPERLINK("x"),\n1'), cases()[1]]
    ft.write_sweep_csv(tmp_path / "a.csv", given, ft.sweep(given, n_jobs=1))
    with (tmp_path / "a.csv").open(encoding="utf-8") as file:
        good, bad = csv.DictReader(file)
    assert (good["name"], good["right.ambient"]) == ('\'=HYPERLINK("x"), 1', "-1.0")
    assert float(good["melt_time_s"]) == pytest.approx(1867.91054, rel=1e-5)
    assert (bad["stop"], bad["left.value"]) == ("failed", "<lambda>")
    assert "not finite" in bad["error"]
