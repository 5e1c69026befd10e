"""Fast melting, with every profile curved. The base case is nearly linear, and hides errors."""

import femthaw as ft

case = ft.Case(
    length=0.01,
    gas_fraction=0.005,
    water_fraction=0.3,
    gas=ft.Gas(henry=0.5, diffusivity=1e-8),
    left=ft.Temperature(40.0),
    right=ft.Convection(10.0, ambient=-20.0),
    name="curved profiles",
)

if __name__ == "__main__":
    print(ft.solve(case))
