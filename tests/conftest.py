import os

os.environ["MPLBACKEND"] = "Agg"

import pytest
from support import script, symmetric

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
    return ft.solve(script("daily_cycle")["case"].replace(t_end=108000.0))
