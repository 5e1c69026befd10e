"""Melt time and final pressure over the left temperature and the share of gas: 400 cases.

Run it with `python` for the map, or with `femthaw sweep` for the table alone.
"""

from pathlib import Path

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

import femthaw as ft

temperatures = np.geomspace(0.1, 10.0, 20)  # °C
gas_fractions = np.linspace(0.05, 0.6, 20)
cases = [
    ft.Case(left=ft.Temperature(left), right=ft.Convection(10.0, ambient=-0.1), gas_fraction=share)
    for share in gas_fractions
    for left in temperatures
]


def melt_times_and_pressures() -> np.ndarray:
    """In hours and kPa, as [quantity, gas fraction, temperature]."""
    results = ft.sweep(cases, elements=8, save_at=[])
    values = [
        (result.melt_time / 3600, result.pressure[-1] / 1e3)
        if isinstance(result, ft.Solution) and result.melt_time
        else (np.nan, np.nan)
        for result in results
    ]
    return np.array(values).T.reshape(2, gas_fractions.size, temperatures.size)


if __name__ == "__main__":
    figure = Figure(figsize=(10, 4), layout="constrained")
    labels, norms = ("melt time (h)", "final pressure (kPa)"), (LogNorm(), None)
    panels = zip(figure.subplots(1, 2), melt_times_and_pressures(), labels, norms, strict=True)
    for axes, values, label, norm in panels:
        axes.set(xscale="log", xlabel="left temperature (°C)", ylabel="gas fraction")
        mesh = axes.pcolormesh(temperatures, gas_fractions, values, norm=norm, shading="gouraud")
        figure.colorbar(mesh, label=label)
    Path("out").mkdir(exist_ok=True)
    figure.savefig("out/parameter_map.png")
    print("wrote out/parameter_map.png")
