"""A tube filled with CO2, which is so soluble that the meltwater takes up most of it."""

import femthaw as ft

# Rounded values at 0 °C and 1 atm.
carbon_dioxide = ft.Gas(
    density=1.98,
    specific_heat=820.0,
    conductivity=0.0146,
    molar_mass=0.044,
    henry=1.7,
    diffusivity=1e-9,
)
case = ft.Case(
    gas=carbon_dioxide,
    left=ft.Temperature(1.0),
    right=ft.Convection(10.0, ambient=-1.0),
    transport="conservative",
    name="CO2",
)

if __name__ == "__main__":
    print(ft.solve(case))
