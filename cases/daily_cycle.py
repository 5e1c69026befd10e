"""Three days of thawing and freezing. Ice and water each vanish and return every day."""

import math

import femthaw as ft

DAY = 86400.0  # s

case = ft.Case(
    left=ft.Temperature(lambda t: math.cos(2 * math.pi * t / DAY)),
    right=ft.Convection(10.0, ambient=-1.0),
    transport="conservative",
    t_end=3 * DAY,
    name="daily cycle",
)

if __name__ == "__main__":
    print(ft.solve(case))
