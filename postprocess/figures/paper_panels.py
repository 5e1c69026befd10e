"""The panels of the paper's figures, in its dimensionless variables.

Given axes `below`, a panel adds the paper's series, and draws there how far off it is.
"""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

import femthaw as ft
from femthaw.reference import asymptotics

ACROSS = np.linspace(0, 1, 101)
MELT_SHARES = (0.05, 0.2, 0.4, 0.6, 0.8, 0.98)
INNER_TIMES = (0.01, 0.05, 0.15, 0.4, 1.0, 3.0)  # τ = t/ε
DIFFERENCE = "series − FE"
COLOURS = colormaps["viridis"](np.linspace(0, 0.9, 6))


def concentration_at_ice(axes: Axes, solution: ft.Solution, below: Axes | None = None) -> None:
    case, scales = solution.case, solution.case.scales
    first = 0.01 * asymptotics.epsilon(case) * scales.time
    times = np.geomspace(first, solution.t[-1], 300)
    values = np.array([(state := solution.at(t)).concentration(state.s_wi) for t in times])
    axes.semilogx(times / scales.time, values / scales.concentration, "k", label="finite elements")
    if below:
        for terms, style, label in (
            (1, "C0--", "inner + $G_0$"),
            (2, "C3:", r"inner + $G_0+\epsilon G_1$"),
        ):
            series = asymptotics.composite(case, 1.0, times, terms=terms, modes=10, exact=False)
            axes.semilogx(times / scales.time, series / scales.concentration, style, label=label)
            below.plot(times / scales.time, (series - values) / scales.concentration, style)
        below.set_ylabel(DIFFERENCE)
    axes.set(xlabel="$t$", ylabel="$C$", title="Concentration at the ice")


def _profile(state: ft.State, scales: ft.Scales) -> tuple[np.ndarray, np.ndarray]:
    """x and C across the water."""
    x = state.s_gw + ACROSS * (state.s_wi - state.s_gw)
    return x / scales.length, state.concentration(x) / scales.concentration


def long_time_profiles(axes: Axes, solution: ft.Solution) -> None:
    scales = solution.case.scales
    for share, colour in zip(MELT_SHARES, COLOURS, strict=True):
        state = solution.at(share * solution.t[-1])
        axes.plot(
            *_profile(state, scales), color=colour, label=f"$t$ = {state.t / scales.time:.2f}"
        )
    axes.set(xlabel="$x$", ylabel="$C$", title="Concentration profiles, long times")


def short_time_profiles(axes: Axes, solution: ft.Solution, below: Axes | None = None) -> None:
    case, scales = solution.case, solution.case.scales
    for tau, colour in zip(INNER_TIMES, COLOURS, strict=True):
        state = solution.at(tau * asymptotics.epsilon(case) * scales.time)
        x, values = _profile(state, scales)
        axes.plot(x, values, color=colour, label=f"$t$ = {state.t / scales.time:.1e}")
        if below:
            series = asymptotics.inner(case, ACROSS, state.t, modes=10, exact=False)
            series = series / scales.concentration
            axes.plot(x[::10], series[::10], "x", color=colour)
            below.plot(x, series - values, color=colour)
            below.set_ylabel(DIFFERENCE)
    title = "Concentration profiles, short times" + " (× series)" * bool(below)
    axes.set(xlabel="$x$", ylabel="$C$", title=title)


def interfaces(axes: Axes, solution: ft.Solution) -> None:
    scales = solution.case.scales
    axes.plot(solution.t / scales.time, solution.s_wi / scales.length, label="$s_{wi}$")
    axes.plot(solution.t / scales.time, solution.s_gw / scales.length, "--", label="$s_{gw}$")
    axes.set(xlabel="$t$", ylabel="$x$", ylim=(0, 1), title="Interfaces")


def front(axes: Axes, solution: ft.Solution, below: Axes) -> None:
    case, scales, t = solution.case, solution.case.scales, solution.t
    axes.plot(t / scales.time, solution.s_wi / scales.length, "k", label="finite elements")
    for terms, style, label in ((1, "C0--", "$s_0$"), (2, "C3:", r"$s_0+\mathrm{Bi}\,s_1$")):
        series = asymptotics.s_wi(case, t, terms=terms)
        axes.plot(t / scales.time, series / scales.length, style, label=label)
        below.plot(t / scales.time, (series - solution.s_wi) / scales.length, style)
    below.set_ylabel(DIFFERENCE)
    axes.set(xlabel="$t$", ylabel="$s_{wi}$", title="Water–ice interface")


def temperatures(axes: Axes, solution: ft.Solution, below: Axes | None = None) -> None:
    case, scales = solution.case, solution.case.scales
    for share, colour in zip(MELT_SHARES, COLOURS, strict=True):
        state = solution.at(share * solution.t[-1])
        x = np.union1d(ACROSS * case.length, [state.s_gw, state.s_wi])
        values = state.temperature(x) / scales.temperature
        axes.plot(
            x / scales.length, values, color=colour, label=f"$t$ = {state.t / scales.time:.2f}"
        )
        if below:
            crosses = asymptotics.temperature(case, ACROSS[::5] * case.length, state.t)
            axes.plot(ACROSS[::5], crosses / scales.temperature, "x", color=colour)
            series = asymptotics.temperature(case, x, state.t) / scales.temperature
            below.plot(x / scales.length, series - values, color=colour)
            below.set_ylabel(DIFFERENCE)
    axes.set(xlabel="$x$", ylabel="$T$", title="Temperatures" + " (× quasi-steady)" * bool(below))


def limits_of_s0(axes: Axes, solution: ft.Solution, below: Axes) -> None:
    case, scales = solution.case, solution.case.scales
    t = np.geomspace(1e-3, 1e3, 300)
    s0 = asymptotics.s0(case, t * scales.time) / scales.length
    axes.loglog(t, s0, "k", label="$s_0$")
    for function, style, label in (
        (asymptotics.s0_small_time, "C0--", "small times"),
        (asymptotics.s0_large_time, "C3:", "large times"),
    ):
        limit = function(case, t * scales.time) / scales.length
        axes.loglog(t, limit, style, label=label)
        below.plot(t, limit / s0 - 1, style)
    axes.set(xlabel="$t$", ylabel="$s_0$", ylim=(0.08, 40), title="Limits of $s_0$")
    below.set(ylabel="limit / $s_0$ − 1", ylim=(-0.2, 0.2))
