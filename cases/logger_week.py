"""A week of hourly temperatures from a logger-style file. The data are synthetic."""

from pathlib import Path

import femthaw as ft

bark = ft.Series.from_csv(Path(__file__).parent / "data" / "synthetic_logger_week.csv")

# Without a t_end, the run ends with the series.
case = ft.Case(
    water_fraction=0.0,
    left=ft.Temperature(bark),
    right=ft.Convection(10.0, ambient=-1.0),
    transport="conservative",
    name="a week of synthetic logger data",
)

if __name__ == "__main__":
    print(ft.solve(case))
