"""Thirty days of frost on a lake at its melting point. The ice is 1 m − s_wi thick.

Ice grows from the right, so the air is on the right and the deep water on the left.
"""

import femthaw as ft

case = ft.Case(
    length=1.0,
    gas_fraction=0.0,
    water_fraction=1.0,
    left=ft.HeatFlux(0.0),
    right=ft.Convection(20.0, ambient=-10.0),
    t_end=30 * 86400.0,
    name="lake ice",
)

if __name__ == "__main__":
    print(ft.solve(case))
