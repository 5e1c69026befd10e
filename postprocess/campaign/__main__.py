"""Solve many random cases, and report how each ended and how well its budgets closed.

    python -m postprocess.campaign [FAMILY ...] [--cases 2000] [--seed 0] [--accuracy]

Each runs on 32 elements of degree 1 or 2. With --accuracy it runs at the default settings, and
again much more finely.

Exits with status 1 if any case fails, or closes a budget worse than 1e-9.
"""

import argparse
import sys
import warnings
from collections import Counter
from typing import Any

import numpy as np
from joblib import Parallel, delayed

import femthaw as ft
from postprocess.campaign.random_cases import FAMILIES

BUDGETS, BUDGET_TARGET = ("gas", "energy", "solute"), 1e-9
DEFAULT_RTOL = 1e-5


def error_against_a_finer_run(case: ft.Case | ft.Stack, solution: ft.Solution) -> float:
    """Of event times, and of the thickness of water and of ice, each relative to its greatest."""
    try:
        fine = ft.solve(case, order=5, rtol=DEFAULT_RTOL / 100, save_at=[])
    except ft.SolverError:
        return np.inf
    if sorted(e.name for e in fine.events) != sorted(e.name for e in solution.events):
        return np.inf
    end = min(fine.t[-1], solution.t[-1])
    events = [sorted((e.name, e.time) for e in run.events) for run in (solution, fine)]
    errors = [
        abs(a - b) / max(b, 1e-3 * end) for (_, a), (_, b) in zip(*events, strict=True) if end
    ]
    last = 1.0 if solution.stop == "t_end" else 0.97  # a width can go to zero like a square root
    states = [(solution.at(t), fine.at(t)) for t in end * np.array([0.1, 0.25, 0.5, 0.75, last])]
    for material in ("gas", "water", "ice"):
        if size := fine.thickness(material).max():
            errors += [abs(a.thickness(material) - b.thickness(material)) / size for a, b in states]
    return max(errors, default=0.0)


def outcome(case: ft.Case | ft.Stack, numerics: dict[str, Any]) -> tuple[ft.Solution, str]:
    try:
        return ft.solve(case, save_at=[], **numerics), ""
    except ft.SolverError as failure:
        return failure.solution, str(failure)


def attempt(family: str, seed: int, checked: bool) -> dict[str, Any]:
    case, numerics = FAMILIES[family](seed)
    numerics = {} if checked else {**numerics, "elements": 32}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ft.FemthawWarning)
        solution, error = outcome(case, numerics)
        off = error_against_a_finer_run(case, solution) if checked and not error else np.nan
    return {
        "seed": seed,
        "stop": str(solution.stop),
        **vars(solution.budget),
        "events": len(solution.events),
        "steps": solution.stats.steps,
        "coarse": any("mesh" in message for message in solution.warnings),
        "off": off / DEFAULT_RTOL,
        "error": error,
    }


def run(family: str, seeds: range, checked: bool) -> bool:
    rows = Parallel(n_jobs=-1)(delayed(attempt)(family, seed, checked) for seed in seeds)
    bad = [r for r in rows if r["error"] or not all(r[b] <= BUDGET_TARGET for b in BUDGETS)]
    for row in bad:
        print(
            *(f"{k} {v:.1e}" if isinstance(v, float) else f"{k} {v}" for k, v in row.items()),
            sep=", ",
        )
    print("ended:", dict(Counter(row["stop"] for row in rows)))
    for name in (*BUDGETS, "events", "steps"):
        worst = max(rows, key=lambda row: row[name])
        print(f"largest {name}: {worst[name]:.3g} (seed {worst['seed']})")
    print(f"warned of a coarse mesh: {sum(row['coarse'] for row in rows)}")
    if checked:
        missed = [row for row in rows if row["off"] > 1]
        silent = {row["seed"]: round(float(row["off"]), 1) for row in missed if not row["coarse"]}
        print(f"missed rtol: {len(missed)}; in silence, by seed and over rtol: {silent}")
    print(f"{family}: {len(rows) - len(bad)} of {len(rows)} cases are good\n", flush=True)
    return not bad


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", help=f"of {', '.join(FAMILIES)}; by default all")
    parser.add_argument("--cases", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0, help="of the first case")
    parser.add_argument("--accuracy", action="store_true", help="compare with much finer runs")
    arguments = parser.parse_args()
    if unknown := set(arguments.families) - FAMILIES.keys():
        parser.error(f"no such family: {', '.join(unknown)}")
    seeds = range(arguments.seed, arguments.seed + arguments.cases)
    good = [run(family, seeds, arguments.accuracy) for family in arguments.families or FAMILIES]
    sys.exit(not all(good))


if __name__ == "__main__":
    main()
