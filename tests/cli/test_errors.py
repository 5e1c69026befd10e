import csv
import re
from pathlib import Path

import pytest
from commands import femthaw

import femthaw as ft
from femthaw._cli import error_bar, run_files

QUICK = ("--elements", "4", "--rtol", "1e-3")
MELT_TIME = 371797.636  # from tests/data/spectral_reference.json


@pytest.fixture
def without_pictures(monkeypatch):
    monkeypatch.setattr(run_files, "_write_others", lambda solution, scratch: {})


@pytest.mark.usefixtures("without_pictures")
def test_the_bar_is_beside_the_melt_time_if_it_is_cheap_or_asked_for(monkeypatch):
    text = femthaw("run", *QUICK).output
    bar = float(re.search(r"^melt time.* ± (\S+) s$", text, re.MULTILINE)[1])
    assert bar / 10 < abs(ft.load("out/solution.h5").melt_time - MELT_TIME) < bar
    assert "error at most" not in text
    monkeypatch.setattr(error_bar, "CHEAP_WORK", 0)
    assert "±" not in femthaw("run", *QUICK).output
    assert re.search("±.*error at most", femthaw("run", "--error", *QUICK).output, re.DOTALL)


@pytest.mark.usefixtures("without_pictures")
@pytest.mark.parametrize(
    ("trouble", "flags", "status"),
    [(KeyboardInterrupt, ["--error"], 130), (MemoryError, ["--error"], 1), (MemoryError, [], 0)],
)
def test_trouble_in_the_estimate_loses_nothing(monkeypatch, trouble, flags, status):
    def failing(*arguments, **options):
        raise trouble

    monkeypatch.setattr(error_bar, "estimate_error", failing)
    result = femthaw("run", *flags, *QUICK)
    assert result.exit_code == status
    assert re.search("melt time.*wrote", result.output, re.DOTALL)
    assert ("MemoryError" in result.output) == (status == 1)
    assert ft.load("out/solution.h5").melt_time == pytest.approx(MELT_TIME, rel=1e-3)


def test_sensitivity_writes_its_table_and_plot():
    names = ("--parameters", "right.ambient,ice.latent_heat")
    result = femthaw("sensitivity", *names, "--elements", "4", "--rtol", "1e-8", "-j", "1")
    assert result.exit_code == 0
    assert re.search(r"The melt time is 37179\d\.\d+ s,", result.output)
    first, _ = csv.DictReader(Path("out/sensitivity.csv").read_text().splitlines())
    # At a Stefan number of 6e-5, the melt time is all but proportional to the latent heat.
    assert float(first["derivative"]) == pytest.approx(MELT_TIME / 3.34e5, rel=1e-4)
    assert Path("out/sensitivity.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("t_end", "title", "power"),
    [(1e3, r"freeze time is [\d.]+ s", -1.0), (10.0, r"thickness of the ice is [\d.]+ m", 0.5)],
)
def test_sensitivity_of_a_case_that_only_freezes(t_end, title, power):
    """In Neumann's solution, the thickness goes as √(k t)."""
    source = f"case = ft.Stack([ft.Layer('water', 0.01)], left=ft.Temperature(-10), t_end={t_end})"
    flags = ("--parameters", "ice.conductivity", "--elements", "4", "--rtol", "1e-8")
    result = femthaw("sensitivity", "thaw.py", *flags, source=source)
    assert re.search(title, result.output)
    (row,) = csv.DictReader(Path("out/sensitivity.csv").read_text().splitlines())
    value = float(re.search(r" is ([\d.]+)", result.output)[1])
    assert float(row["effect"]) / value == pytest.approx(power, rel=1e-5)


@pytest.mark.parametrize(
    ("source", "flags", "lack"),
    [
        ("case = ft.Case(t_end=1.0)", ("--quantity", "melt_time"), "melt time"),
        ("case = ft.Stack([ft.Layer('water', 0.01, 5.0)], t_end=1.0)", (), "ice"),
    ],
)
def test_sensitivity_of_what_the_case_lacks(source, flags, lack):
    result = femthaw("sensitivity", "thaw.py", *flags, *QUICK, source=source)
    assert result.exit_code == 2
    assert f"has no {lack}." in result.output
