import os

os.environ["MPLBACKEND"] = "Agg"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers already fill the cores

import pytest
from support import daily_tube, symmetric

import femthaw as ft


def pytest_sessionstart(session):
    ft.solve(ft.Case(), elements=2)  # compile once, before the workers start


@pytest.fixture(scope="session")
def base():
    return ft.solve(ft.Case())


@pytest.fixture(scope="session")
def warm():
    return ft.solve(symmetric(1.0))


@pytest.fixture(scope="session")
def cycle():
    with pytest.warns(ft.ModelWarning, match="supercools"):
        return ft.solve(daily_tube())
