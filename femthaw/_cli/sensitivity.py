"""`femthaw sensitivity`."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from femthaw._cli.arguments import case_of, check_writable
from femthaw._cli.study_files import save_and_show_study
from femthaw._errors import CaseError, FemthawWarning
from femthaw._problem.case import Case
from femthaw._problem.stack import Stack
from femthaw._solution import Solution
from femthaw._solver.solve import solve
from femthaw._studies.sensitivity import sensitivity

TABLE, PLOT = "sensitivity.csv", "sensitivity.png"


class Quantity(NamedTuple):
    label: str
    unit: str
    measure: Callable[[Solution], float | None]


QUANTITIES = {
    "melt_time": Quantity("melt time", "s", lambda run: run.melt_time),
    "freeze_time": Quantity("freeze time", "s", lambda run: run.freeze_time),
    "ice_thickness": Quantity(
        "final thickness of the ice", "m", lambda run: run.final.thickness("ice") or None
    ),
}


def rank_parameters(
    script: Path | None, output: Path, quantity: str, parameters: str | None, **options: Any
) -> None:
    case, _ = case_of(script)
    names = None if parameters is None else parameters.replace(",", " ").split()
    check_writable(output, (TABLE, PLOT))
    label, unit, measure = QUANTITIES[_available(case, quantity, options)]
    study = sensitivity(case, measure, names, label=label, unit=unit, save_at=[], **options)
    if study.value is None:  # the finer runs have lost an event at the very end
        raise _lacks(label)
    save_and_show_study(study, output, TABLE, PLOT)


def _available(case: Case | Stack, quantity: str, options: dict[str, Any]) -> str:
    """The quantity asked for, or the first that tells of this case, by one quick run."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FemthawWarning)  # the study gives its own
        numerics = {name: options[name] for name in ("degree", "elements", "order", "max_step")}
        run = solve(case, save_at=[], progress=False, **numerics)
    found = [name for name, own in QUANTITIES.items() if own.measure(run) is not None]
    if quantity != "auto":
        if quantity not in found:
            raise _lacks(QUANTITIES[quantity].label)
        return quantity
    if not found:
        raise _lacks("ice")
    # Water that is back by the end, such as a film that froze at the start, has not frozen.
    is_passing = found[0] == "freeze_time" and "water" in run.final.phases
    return found[-1] if is_passing else found[0]


def _lacks(label: str) -> CaseError:
    return CaseError(
        f"This case has no {label}. If it ends too soon for that, give it a later t_end. Or choose "
        "another --quantity, or study any quantity in Python with ft.sensitivity(case, quantity)."
    )
