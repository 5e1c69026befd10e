"""Warnings of slips of units. Any warning that a test does not expect fails it."""

import pickle

import pytest

import femthaw as ft

WATER = [ft.Layer("water", 1e-3)]
SLIPS = {
    "a gas at 15.66 GPa": (ft.Gas, {"density": 2e5}),
    "a gas at 101 Pa": (ft.Gas, {"density": 1.29e-3}),
    "a gas at 101 MPa": (ft.Gas, {"molar_mass": 29e-6}),
    "Gas.specific_heat=1.005 looks like kJ": (ft.Gas, {"specific_heat": 1.005}),
    "Gas.diffusivity=2e-05 looks like cm²/s": (ft.Gas, {"diffusivity": 2e-5}),
    "latent_heat=334 looks like kJ/kg.*334000": (ft.Ice, {"latent_heat": 334}),
    "latent_heat=0.334 looks like MJ/kg.*334000": (ft.Ice, {"latent_heat": 0.334}),
    "specific_heat=2.05 .*latent_heat=334 ": (ft.Ice, {"specific_heat": 2.05, "latent_heat": 334}),
    "Ice.density=0.916 looks like g/cm³": (ft.Ice, {"density": 0.916}),
    "Water.density=1 looks like g/cm³": (ft.Water, {"density": 1}),
    "Water.specific_heat=4.18 looks like kJ": (ft.Water, {"specific_heat": 4.18}),
    "Solid.density=7.8 ": (ft.Solid, {"density": 7.8, "specific_heat": 450, "conductivity": 50}),
    "Solid.density=0.5 ": (ft.Solid, {"density": 0.5, "specific_heat": 1600, "conductivity": 0.13}),
    "heat=0.38 ": (ft.Solid, {"density": 8900, "specific_heat": 0.38, "conductivity": 380}),
    "gas=75.6 looks like mN/m.*ice=33 ": (ft.SurfaceTension, {"gas": 75.6, "ice": 33}),
    "Solute.diffusivity=5e-06 ": (ft.Solute, {"concentration": 1, "diffusivity": 5e-6}),
    "=1.86 looks": (ft.Solute, {"concentration": 1, "diffusivity": 1e-9, "depression": 1.86}),
    "pressure=1013 looks like bar": (ft.Stack, {"layers": WATER, "pressure": 1013}),
}


@pytest.mark.parametrize("message", SLIPS)
def test_a_slip_is_told_once_at_the_users_line(message):
    kind, given = SLIPS[message]
    with pytest.warns(ft.UnitsWarning, match=f"{message}.*check_units=False") as caught:
        part = kind(**given)
    assert [warning.filename for warning in caught] == [__file__]
    assert part.replace() == pickle.loads(pickle.dumps(part)) == part
    insisted = kind(**given, check_units=False)
    with pytest.warns(ft.UnitsWarning, match=message):
        insisted.replace(check_units=True)


@pytest.mark.parametrize(
    "build", [lambda: ft.Ice().replace(latent_heat=334), lambda: ft.materials.air.at(pressure=2)]
)
def test_a_variant_warns_at_the_users_line(build):
    with pytest.warns(ft.UnitsWarning) as caught:
        build()
    assert [(w.filename, w.lineno) for w in caught] == [(__file__, build.__code__.co_firstlineno)]


@pytest.mark.parametrize(
    ("kind", "figures"),
    [
        (ft.Ice, (1000, 1, 1, 10)),
        (ft.Ice, (1000, 2, 0.1, 100)),
        (ft.Ice, (0.7, 1.3, 2.1, 50)),
        (ft.Water, (1000, 1, 1)),
        (ft.Water, (1.1, 0.9, 1.2)),
        (ft.Gas, (1, 1, 1, 1, 1, 1)),
        (ft.Gas, (0.3, 1.2, 0.8, 1.1)),
        (ft.SurfaceTension, (1, 1)),
        (ft.Solute, (1, 1, 1)),
        (ft.Ice, (14200, 140, 29, 11400, -39)),  # roughly mercury
        (ft.Water, (510, 4300, 45)),  # lithium
        (ft.Ice, (860, 1900, 0.35, 2.4e5, 28)),  # wax
        (ft.Solid, (1.29, 1005, 0.0243)),  # still air
        (ft.Solid, (0.18, 5200, 0.15)),  # helium
        (ft.Solid, (15, 1400, 0.04)),  # foam
        (ft.Gas, (0.09, 14200, 0.17, 0.002)),  # hydrogen
        (ft.Gas, (250,)),  # air at 200 bar
        (ft.SurfaceTension, (1.9, 0.2)),  # iron
    ],
)
def test_real_materials_and_test_problems_pass(kind, figures, recwarn):
    kind(*figures)
    assert not recwarn.list


def test_solving_and_loading_do_not_warn_again(tmp_path):
    with pytest.warns(ft.UnitsWarning):
        ice = ft.Ice(latent_heat=334)
    water = ft.Water(specific_heat=4.18, check_units=False)
    stack = ft.Stack(WATER, ice=ice, water=water, t_end=1)
    ft.solve(stack, elements=4).save(tmp_path / "run.h5")
    assert ft.load(tmp_path / "run.h5").case == stack
    with pytest.warns(ft.UnitsWarning):
        ft.Ice(latent_heat=334)


def test_half_of_a_pair_of_materials_is_pointed_out():
    melt, solid = ft.materials.paraffin_melt, ft.materials.paraffin_solid
    with pytest.warns(ft.UnitsWarning, match="water= is still real water"):
        ft.Stack(WATER, ice=solid)
    with pytest.warns(ft.UnitsWarning, match="ice= is still real ice"):
        ft.Stack(WATER, water=melt)
    ft.Stack(WATER, water=melt, ice=solid)
    ft.Stack(WATER, ice=ft.Ice(conductivity=1.0, melting_point=-1.8))


WAX = {"water": ft.Water(780, 2200, 0.15), "ice": ft.Ice(860, 1900, 0.35, 2e5, 331)}
LEAD = {"water": ft.Water(10660, 145, 16), "ice": ft.Ice(11340, 130, 35, 23e3, 327)}  # roughly
WARM = {"left": ft.Temperature(80), "right": ft.Convection(10, 20)}
SOLID = [ft.Layer("ice", 0.01, 20)]


@pytest.mark.parametrize(
    "build",
    [
        lambda **insist: ft.Stack(SOLID, **WAX, **WARM, **insist),
        lambda **insist: ft.Stack(WATER, **WAX, left=ft.HeatFlux(-50), **insist),
        lambda **insist: ft.Case(**WAX, **WARM, **insist),
        lambda **insist: ft.Stack(SOLID, **LEAD, **WARM, **insist),  # nothing could ever melt
    ],
)
def test_a_melting_point_in_kelvin(build):
    with pytest.warns(ft.UnitsWarning, match=r"like kelvin. Give it in °C: 5\d.85") as caught:
        case = build()
    assert [warning.filename for warning in caught] == [__file__]
    case.replace(name="told already")
    build(check_units=False)


def test_high_melting_points_that_are_meant(recwarn):
    ft.Stack(WATER, **LEAD, **WARM)
    ft.Case(**LEAD, **WARM)
    ft.Stack([ft.Layer("water", 0.01, 350)], **LEAD, **WARM)
    for heater in (ft.HeatFlux(1e6), ft.Temperature(lambda t: 20 + t), ft.Surface(5, 20, 0, 1e6)):
        ft.Stack(SOLID, **LEAD, left=heater, t_end=1)
    ft.Stack(SOLID, **WAX, left=ft.Temperature(350))
    ft.Stack(SOLID, water=WAX["water"], ice=WAX["ice"].replace(check_units=False))
    assert not recwarn.list
