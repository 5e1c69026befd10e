"""`femthaw new`."""

from pathlib import Path

from femthaw._cli.reporting import say
from femthaw._errors import CaseError

TUBE = '''"""A tube of gas | water | ice that thaws. Units are SI, with degrees Celsius."""

import femthaw as ft

# What you leave out is as in the paper's base case, whose ends are at +0.005 and -0.005.
case = ft.Case(
    length=1e-3,  # m
    gas_fraction=0.1,  # initial shares of the length; the rest is ice
    water_fraction=0.01,
    # Each end takes a Temperature, a Convection (W/m2/K) or a HeatFlux (W/m2, into the tube).
    # Each value is a number, a function of time in s, or ft.Series.from_csv("logger.csv").
    left=ft.Temperature(1.0),
    right=ft.Convection(10.0, ambient=-1.0),
    gas=ft.Gas(henry=0.0274),  # air; dissolved over gaseous concentration, without units
    initial=ft.Initial(concentration=0.0),  # mol/m3 of gas in the water
    transport="paper",  # or "conservative", in which meltwater dilutes the solution
    t_end=None,  # s; None runs until the ice is gone or nothing changes
)
'''

STACK = '''"""Any layers, in a slab, a cylinder or a sphere. Units are SI, with degrees Celsius."""

import femthaw as ft

steel = ft.Solid(density=7900.0, specific_heat=480.0, conductivity=15.0)

case = ft.Stack(
    # From left to right, or from the inside out. Each is "gas", "water", "ice" or a Solid, with its
    # thickness in m. Its temperature is a number, a pair for its two faces, or a function of x.
    layers=[ft.Layer("ice", 0.01, temperature=-5.0), ft.Layer(steel, 0.001, temperature=-5.0)],
    geometry="cylinder",  # or "slab", "sphere"
    inner_radius=0.0,  # above zero, or in a slab, the inner face takes a left= too
    # Each end takes a Temperature, a Convection (W/m2/K), a Surface or a HeatFlux (W/m2, inwards).
    # Each value is a number, a function of time in s, or ft.Series.from_csv("logger.csv").
    right=ft.Convection(50.0, ambient=10.0),
    supercooling=0.0,  # K below its melting point that water must reach before ice forms in it
    t_end=7200.0,  # s; None runs until nothing changes
)
'''

MAIN_GUARD = """
if __name__ == "__main__":  # `femthaw run` skips this part, and `python` runs it
    solution = ft.solve(case)
    print(solution)
    solution.plot("overview.png")
"""


def write_template(path: Path, stack: bool) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.stem == "femthaw":
        raise CaseError(f"{path} would hide the femthaw package from itself. Choose another name.")
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write((STACK if stack else TUBE) + MAIN_GUARD)
    except FileExistsError:
        raise CaseError(f"{path} exists already. Choose another name, or delete it.") from None
    say(f"Wrote {path}. Edit it, then: femthaw run {path}")
