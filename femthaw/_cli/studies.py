"""`femthaw converge` and `femthaw sweep`."""

import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import typer

from femthaw._cli.arguments import case_of, check_writable, number_list
from femthaw._cli.reporting import FAILED
from femthaw._cli.scripts import defined, read_script
from femthaw._errors import CaseError
from femthaw._output.atomic import staged
from femthaw._studies.convergence import converge
from femthaw._studies.sweep import outcomes
from femthaw._studies.sweep_table import result_columns, write_table
from femthaw.reference import ExactSolution

TABLE, PLOT, SWEEP = "convergence.csv", "convergence.png", "sweep.csv"


def converge_case(
    script: Path | None,
    output: Path,
    reference: str,
    degree: int,
    elements: str | None,
    steps: str | None,
    t: float | None,
) -> None:
    case, names = case_of(script)
    options: dict[str, Any] = {"reference": reference, "degree": degree, "t": t}
    if reference == "exact" or (
        reference == "auto" and isinstance(names.get("exact"), ExactSolution)
    ):
        example = "ft.reference.ExactSolution(...)"
        options["reference"] = defined(
            names, "exact", ExactSolution, script or Path("The base case"), example
        )
    for name, text in (("elements", elements), ("steps", steps)):
        if text is not None:
            options[name] = number_list(f"--{name}", text, int)
    check_writable(output, (TABLE, PLOT))
    study = converge(case, **options)
    print(study)
    with staged(output) as scratch:
        study.write_csv(scratch / TABLE)
        study.plot(scratch / PLOT)
    print(f"\nWrote {TABLE} and {PLOT} in {output}.")


def sweep_cases(
    script: Path, output: Path, jobs: int, progress: bool | None, numerics: dict[str, Any]
) -> None:
    cases = list(defined(read_script(script), "cases", Iterable, script, "[ft.Case(...), ...]"))
    if not cases:
        raise CaseError(f"`cases` in {script} is empty. Give it one ft.Case or more.")
    check_writable(output, (SWEEP,))
    rows: list[dict[str, Any]] = []
    try:
        for result in outcomes(cases, jobs, progress, {**numerics, "save_at": []}):
            rows.append(result_columns(result))
    except KeyboardInterrupt:
        rows += [{"stop": "interrupted"}] * (len(cases) - len(rows))
        _report(output, cases, rows)
        raise
    _report(output, cases, rows)
    if any(row["error"] for row in rows):
        raise typer.Exit(FAILED)


def _report(output: Path, cases: list[Any], rows: list[dict[str, Any]]) -> None:
    write_table(output / SWEEP, cases, rows)
    endings = ", ".join(f"{n} {stop}" for stop, n in Counter(row["stop"] for row in rows).items())
    print(f"{len(rows)} cases: {endings}. Wrote {output / SWEEP}.")
    for column in ("warnings", "error"):
        found = [index for index, row in enumerate(rows) if row.get(column)]
        if found:
            first = rows[found[0]][column]
            print(f"{len(found)} with {column}. Case {found[0]}: {first}", file=sys.stderr)
