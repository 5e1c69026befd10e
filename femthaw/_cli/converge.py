"""`femthaw converge`."""

from pathlib import Path
from typing import Any

from femthaw._cli.arguments import case_of, check_writable, number_list, one_time
from femthaw._cli.scripts import defined
from femthaw._cli.study_files import save_and_show_study
from femthaw._studies.convergence import converge
from femthaw.reference import ExactSolution

TABLE, PLOT = "convergence.csv", "convergence.png"


def converge_case(
    script: Path | None,
    output: Path,
    reference: str,
    degree: int,
    elements: str | None,
    steps: str | None,
    time: str | None,
) -> None:
    case: Any
    case, names = case_of(script)
    t = None if time is None else one_time("--time", time)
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
    save_and_show_study(converge(case, **options), output, TABLE, PLOT)
