import csv
import math

import pytest
from scipy.optimize import brentq

import femthaw as ft

THAW = ft.Stack([ft.Layer("ice", 0.01)], left=ft.Temperature(10.0), t_end=3000.0)
QUICK = {"elements": 4, "rtol": 1e-8, "n_jobs": 1}
ROCK = ft.Solid(2000.0, 1000.0, 2.0)


def neumann_derivatives(wall=10.0, width=0.01):
    """Of t = (δ width)²/(4 λ² α), where λ exp(λ²) erf(λ) √π is the Stefan number."""
    water, ice = ft.Water(), ft.Ice()
    stefan = water.specific_heat * wall / ice.latent_heat
    root = brentq(lambda x: x * math.exp(x * x) * math.erf(x) * math.pi**0.5 - stefan, 0.01, 2)
    t = (width * ice.density / water.density / (2 * root)) ** 2 / water.thermal_diffusivity
    by_log_stefan = -2 * t / (1 + 2 * root**2 * (1 + 1 / stefan))
    return {
        "layers[0].thickness": 2 * t / width,
        "water.conductivity": -t / water.conductivity,
        "left.value": by_log_stefan / wall,
        "ice.melting_point": -by_log_stefan / wall,
        "ice.latent_heat": -by_log_stefan / ice.latent_heat,
        "water.specific_heat": (t + by_log_stefan) / water.specific_heat,
    }


@pytest.fixture(scope="module")
def study():
    names = reversed(neumann_derivatives())
    return ft.sensitivity(THAW, lambda s: s.melt_time, names, save_at=[], n_jobs=2)


def test_derivatives_of_neumanns_melt_time(study):
    for name, exact in neumann_derivatives().items():
        assert abs(study.derivatives[name] - exact) <= study.uncertainties[name] < 1e-5 * abs(exact)


def test_the_ranking_counts_temperatures_from_the_melting_point(study):
    names = list(study.derivatives)
    assert names[:2] + names[-1:] == [
        "layers[0].thickness",
        "water.conductivity",
        "water.specific_heat",
    ]
    wax = THAW.replace(ice=ft.Ice(melting_point=50.0), left=ft.Temperature(60.0))
    shifted = ft.sensitivity(wax, lambda s: s.melt_time, "left.value", **QUICK)
    assert shifted.effects["left.value"] == pytest.approx(study.effects["left.value"], rel=1e-4)


def test_the_table_the_file_and_the_plot(study, tmp_path):
    assert str(study).splitlines()[3].startswith("layers[0].thickness")
    assert "water.conductivity" in study._repr_html_()
    study.write_csv(tmp_path / "table.csv")
    rows = csv.DictReader((tmp_path / "table.csv").read_text().splitlines())
    assert {row["parameter"]: float(row["derivative"]) for row in rows} == study.derivatives
    bars = study.plot(tmp_path / "plot.png").axes[0].patches
    assert [bar.get_width() for bar in bars[:2]] == pytest.approx([2, -1], rel=1e-5)


def test_all_numbers_by_default_with_zeros_and_edges():
    """A ball that radiates a little cools as 3 ε σ T⁴ t/(ρ c R), on average: at r² = 0.6 R²."""
    lump = ROCK.replace(conductivity=1e4)
    ball = ft.Stack(
        [ft.Layer(lump, 0.01, (20.0, 20.0))], geometry="sphere", right=ft.Surface(0, 0), t_end=10.0
    )
    found = ft.sensitivity(
        ball, lambda s: s.final.temperature(0.01 * 0.6**0.5), elements=4, n_jobs=1
    )
    gain = 3 * 10.0 / (lump.heat_capacity * 0.01)
    exact = {
        "right.radiation": gain,
        "right.emissivity": -gain * 5.670374419e-8 * 293.15**4,
        "right.coefficient": -gain * 20.0,
        "layers[0].temperature[1]": 0.75,
        "water.density": 0.0,
    }
    assert {name: found.derivatives[name] for name in exact} == pytest.approx(exact, rel=1e-5)
    assert found.notes["right.emissivity"] == "one-sided, from above"
    assert not {"left.value", "layers[0].concentration"} & found.derivatives.keys()


def test_a_graded_mesh_follows_its_material():
    """A face of deep rock warms by 2 q √(t/(π k ρ c))."""
    deep = ft.Stack([ft.Layer(ROCK, 100.0)], left=ft.HeatFlux(100.0), t_end=100.0)
    name = "layers[0].material.conductivity"
    found = ft.sensitivity(deep, lambda s: s.final.temperature(0.0), name)
    exact = -100 * math.sqrt(100 / (math.pi * 2 * ROCK.heat_capacity)) / 2
    assert found.derivatives[name] == pytest.approx(exact, rel=1e-5)


def test_an_event_that_goes_within_the_step():
    barely = THAW.replace(t_end=1.001 * ft.solve(THAW, elements=4).melt_time)
    with pytest.warns(ft.FemthawWarning, match="ice_gone comes or goes and the quantity is None"):
        found = ft.sensitivity(barely, lambda s: 1.0 * s.melt_time, "left.value", **QUICK)
    assert "comes or goes" in str(found)
    exact = neumann_derivatives()["left.value"]
    assert found.derivatives["left.value"] == pytest.approx(exact, rel=1e-4)


def test_a_kink_is_not_passed_off_as_a_derivative():
    def kinked(solution):
        return solution.melt_time * (1 + abs(solution.case.left.value - 10))

    with pytest.warns(ft.FemthawWarning, match="a kink"):
        ft.sensitivity(THAW, kinked, "left.value", **QUICK)


def test_a_quantity_that_is_none():
    with pytest.warns(ft.FemthawWarning, match="the quantity is None"):
        found = ft.sensitivity(THAW, lambda s: s.freeze_time, "left.value", **QUICK)
    assert math.isnan(found.derivatives["left.value"])
    assert "the quantity is None" in str(found)


@pytest.mark.parametrize(
    ("quantity", "parameters", "message"),
    [
        (len, ["ice.latent_heet"], "Did you mean 'ice.latent_heat'"),
        (len, ["left"], r"Use one of: left\.value\."),
        (len, ["supercooling"], "is None, and only a number"),
        (len, [], "is empty"),
        ("melt_time", None, "is no function"),
        (lambda s: s.t, None, "return one number"),
        (lambda s: s.melt_time, ["layers[0].concentration"], "can take no other value"),
    ],
)
def test_bad_input(quantity, parameters, message):
    with pytest.raises(ft.CaseError, match=message):
        ft.sensitivity(THAW, quantity, parameters, **QUICK)


def test_only_names_that_can_vary_are_offered():
    ball = ft.Stack(THAW.layers, geometry="sphere", right=THAW.left)
    with pytest.raises(ft.CaseError, match=r"Use one of: layers\[0\]\.thickness, right") as error:
        ft.sensitivity(ball, len, "radius")
    for name in ("inner_radius", "left.value", "concentration"):
        assert name not in str(error.value)
