"""`femthaw.sensitivity`."""

import math
import warnings
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from typing import Any

from femthaw._defaults import DEFAULT_DEGREE, DEFAULT_ELEMENTS, SENSITIVITY_ORDER, SENSITIVITY_RTOL
from femthaw._errors import CaseError, FemthawWarning, ModelWarning
from femthaw._problem import checks
from femthaw._problem.case import Case
from femthaw._problem.stack import Stack
from femthaw._problem.times import Times
from femthaw._progress import progress_bar
from femthaw._result.state import State
from femthaw._solution import Solution
from femthaw._solver.numerics import Numerics
from femthaw._solver.terminal import stopping_on_signals
from femthaw._spelling import suggests_keywords
from femthaw._studies.differences import Slope
from femthaw._studies.parameter_scales import scales_of
from femthaw._studies.parameters import chosen_numbers
from femthaw._studies.sensitivity_runs import (
    OUT_OF_RANGE,
    Experiment,
    Finding,
    Point,
    event_counts,
    on_one_mesh,
)
from femthaw._studies.sensitivity_table import Sensitivity
from femthaw._studies.sweep import check_arguments
from femthaw._studies.sweep_backends import answers

MESH_CAUTION = 10.0  # a mesh errs more in a derivative than in the quantity
ROUGH = 1e-4  # of the quantity, or of the largest effect: a larger uncertainty gets a warning
SIDE_NOTES = {1: "one-sided, from above", -1: "one-sided, from below"}
IS_NONE = "the quantity is None for the case itself"


@suggests_keywords
def sensitivity(
    case: Case | Stack,
    quantity: Callable[[Solution], float | None],
    parameters: str | Iterable[str] | None = None,
    *,
    label: str = "quantity",
    unit: str = "",
    degree: int = DEFAULT_DEGREE,
    elements: int | str = DEFAULT_ELEMENTS,
    rtol: float = SENSITIVITY_RTOL,
    order: int = SENSITIVITY_ORDER,
    dt: float | None = None,
    max_step: float | None = None,
    save_at: Times | None = None,
    start: State | Solution | None = None,
    n_jobs: int | None = -1,
    progress: bool | None = None,
) -> Sensitivity:
    """Find the derivatives of a quantity by the numbers of a case, and rank them.

    Args:
        case: A `Case` or a `Stack`.
        quantity: From a solution to a number, such as ``lambda s: s.melt_time``.
        parameters: Names such as "ice.latent_heat", "right.ambient" or "layers[1].thickness". By
            default, every number of the case that can vary.
        label, unit: Of the quantity, for the table and the plot, such as "melt time" and "s".
        degree, elements, rtol, order, dt, max_step, save_at, start: As for `solve`. "auto" chooses
            one mesh for all the runs. A looser rtol is faster, and shows in the uncertainties.
        n_jobs: The number of processes, as in joblib: -1 is all cores.
        progress: Show a progress bar. By default one appears in a terminal.

    Raises:
        CaseError: Bad input.
        SolverError: The case itself cannot be solved.
    """
    checks.instance("case", case, (Case, Stack), "ft.Case(...) or ft.Stack(...)")
    if not callable(quantity):
        raise CaseError(f"quantity={quantity!r} is no function. Give lambda s: s.melt_time, say.")
    for name, text in (("label", label), ("unit", unit)):
        checks.instance(name, text, (str,), "a string")
    check_arguments(n_jobs, {})
    numbers = chosen_numbers(case, parameters)
    numerics = Numerics(degree, elements, rtol, dt, max_step, order)
    with progress_bar(f"varying {len(numbers)} parameters", progress, delay=0.0) as report:
        report(0.0)
        experiment, base, mesh_error = on_one_mesh(
            Experiment(case, quantity, numerics, start, save_at)
        )
        value, scales = experiment.measure(base.solution), scales_of(base.solution, numbers)
        findings = dict.fromkeys(numbers, Finding(Slope(), [IS_NONE]))
        if not math.isnan(value):
            known = Point(value), event_counts(base.solution)
            tasks = [(*known, name, numbers[name], scales[name]) for name in numbers]
            findings = dict(zip(numbers, _each(experiment, tasks, n_jobs, report), strict=True))
    findings = _without_the_fixed(findings, named=parameters is not None)
    study, doubtful = _ranked(value, mesh_error, findings, numbers, scales, base.numerics.record)
    for message in base.invalid:
        warnings.warn(message, ModelWarning, 3)
    if math.isnan(value):
        warnings.warn(f"There are no derivatives: {IS_NONE}.", FemthawWarning, 3)
    elif doubtful:
        listed = " ".join(f"{name}: {study.notes[name]}." for name in doubtful)
        warnings.warn(f"Some derivatives may hold only very nearby. {listed}", FemthawWarning, 3)
    return replace(study, label=label, unit=unit)


def _each(
    experiment: Experiment, tasks: list[tuple], n_jobs: int | None, report: Callable[[float], None]
) -> list[Finding]:
    found: dict[int, Finding] = {}
    jobs = 1 if len(tasks) == 1 else n_jobs
    with (
        stopping_on_signals(deferrable=False),
        closing(answers(experiment.finding, enumerate(tasks), jobs)) as finished,
    ):
        for index, finding in finished:
            found[index] = finding
            report(len(found) / len(tasks))
    return [found[index] for index in range(len(tasks))]


def _without_the_fixed(findings: dict[str, Finding], named: bool) -> dict[str, Finding]:
    """Some numbers can be nothing else, such as the gas dissolved in a tube that has none."""
    fixed = [
        name
        for name, (slope, troubles) in findings.items()
        if math.isnan(slope.value) and troubles == [OUT_OF_RANGE]
    ]
    if fixed and named:
        raise CaseError(
            f"{fixed[0]} can take no other value in this case, so it has no derivative. Leave it "
            "out of parameters."
        )
    return {name: finding for name, finding in findings.items() if name not in fixed}


def _ranked(
    value: float,
    mesh_error: float,
    findings: dict[str, Finding],
    numbers: dict[str, float],
    scales: dict[str, float],
    numerics: dict[str, Any],
) -> tuple[Sensitivity, list[str]]:
    """The study, and the names in it that call for a warning."""
    effects = {k: abs(f.slope.value) for k, f in findings.items() if not math.isnan(f.slope.value)}
    names = sorted(findings, key=lambda name: -effects.get(name, -1.0))
    size = max([abs(value), *effects.values()]) or 1.0
    uncertainties, notes, doubtful = {}, {}, []
    for name in names:
        slope, troubles = findings[name]
        from_the_mesh = MESH_CAUTION * mesh_error * effects[name] / size if effects.get(name) else 0
        uncertainties[name] = (slope.uncertainty + from_the_mesh) / scales[name]
        doubts = [trouble for trouble in troubles if trouble != OUT_OF_RANGE]
        if not doubts and slope.uncertainty + from_the_mesh > ROUGH * size:
            doubts = ["a kink" if slope.uncertainty > from_the_mesh else "a coarse mesh"]
            doubts[0] += " or loose numerics make it uncertain"
        doubtful += [name] * bool(doubts)
        if note := "; ".join(filter(None, [*doubts, SIDE_NOTES.get(slope.side)])):
            notes[name] = note
    return Sensitivity(
        value=None if math.isnan(value) else value,
        parameters={name: numbers[name] for name in names},
        derivatives={name: findings[name].slope.value / scales[name] for name in names},
        uncertainties=uncertainties,
        scales={name: scales[name] for name in names},
        notes=notes,
        numerics=numerics,
    ), doubtful
