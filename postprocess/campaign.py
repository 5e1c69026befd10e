"""Solve many random cases, and report how each ended and how well its budgets closed.

    python postprocess/campaign.py [--cases 2000] [--seed 0]

Exits with status 1 if any case fails, or closes a budget worse than 1e-8.
"""

import argparse
import math
import sys
import warnings
from collections import Counter
from typing import Any

import numpy as np
from joblib import Parallel, delayed

import femthaw as ft

BUDGET_TARGET = 1e-8


def random_case(seed: int) -> tuple[ft.Case, dict[str, Any]]:
    """A case and its numerics. Sizes are uniform in their logarithms."""
    rng = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    length, kelvin = between(1e-5, 1.0), between(1e-3, 60.0)
    shares = np.array([between(1e-4, 1.0) for _ in range(3)])
    shares[rng.integers(3)] = 1.0
    if rng.random() < 0.25:
        shares[rng.integers(3)] = 0.0
    shares /= shares.sum()
    melt_time = 3e8 * length * (length / 0.58 + 0.1 * rng.random()) / kelvin
    period = melt_time * between(1e-2, 1e2) if rng.random() < 0.4 else None

    def varying(size: float) -> Any:
        if period is None or rng.random() < 0.3:
            return size
        phase, times = rng.uniform(0, 2 * math.pi), np.linspace(0, 3 * period, 25)
        return [
            lambda t: size * math.cos(2 * math.pi * t / period + phase),
            lambda t: size * math.copysign(1, math.cos(2 * math.pi * t / period + phase)),
            ft.Series(times, size * rng.uniform(-1, 1, times.size).round(1)),
        ][rng.integers(3)]

    def end(sign: float, flux_allowed: bool) -> ft.Temperature | ft.Convection | ft.HeatFlux:
        size = sign * kelvin * (1.0 if rng.random() < 0.5 else between(1e-2, 1.0))
        size *= rng.choice([1, -1, 0], p=[0.75, 0.2, 0.05])
        kind = rng.random()
        if kind < 0.15 and flux_allowed:  # small enough to keep temperatures within the range
            return ft.HeatFlux(varying(size / (length / 0.0243 + 10.0)))
        if kind < 0.55:
            return ft.Temperature(varying(size))
        return ft.Convection(between(0.1, 1000.0), ambient=varying(size))

    left = end(+1, flux_allowed=True)
    right = end(-1, flux_allowed=not isinstance(left, ft.HeatFlux))
    henry = between(1e-3, 2.0)
    saturation = rng.choice([0, 1, 2]) if shares[0] else 0
    case = ft.Case(
        length=length,
        gas_fraction=shares[0],
        water_fraction=shares[1],
        gas=ft.Gas(henry=henry),
        left=left,
        right=right,
        initial=ft.Initial(concentration=saturation * henry * 1.29 / 0.029),
        transport="paper" if rng.random() < 0.5 else "conservative",
        t_end=period and 3 * period,
        name=f"seed {seed}",
    )
    return case, {"degree": int(rng.integers(1, 3))}


def attempt(seed: int) -> dict[str, Any]:
    case, numerics = random_case(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ft.FemthawWarning)
        try:
            solution, error = ft.solve(case, **numerics), ""
        except ft.SolverError as failure:
            solution, error = failure.solution, str(failure)
    return {
        "seed": seed,
        "stop": str(solution.stop),
        "error": error,
        "gas": solution.budget.gas,
        "energy": solution.budget.energy,
        "events": len(solution.events),
        "steps": solution.stats.steps,
        "coarse": any("mesh" in message for message in solution.warnings),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0, help="of the first case")
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.cases)
    rows = Parallel(n_jobs=-1)(delayed(attempt)(seed) for seed in seeds)
    bad = [
        row for row in rows if row["error"] or not max(row["gas"], row["energy"]) <= BUDGET_TARGET
    ]
    for row in bad:
        print(row)
    print("ended:", dict(Counter(row["stop"] for row in rows)))
    for name in ("gas", "energy", "events", "steps"):
        worst = max(rows, key=lambda row: row[name])
        print(f"largest {name}: {worst[name]:.3g} (seed {worst['seed']})")
    print(f"warned of a coarse mesh: {sum(row['coarse'] for row in rows)}")
    print(f"{len(rows) - len(bad)} of {len(rows)} cases are good")
    sys.exit(bool(bad))


if __name__ == "__main__":
    main()
