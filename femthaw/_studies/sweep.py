"""Solving many cases in parallel."""

import warnings
from collections.abc import Iterable, Iterator
from inspect import signature
from typing import Any

from joblib import Parallel, delayed

from femthaw._errors import CaseError, FemthawWarning
from femthaw._problem import checks
from femthaw._problem.case import Case
from femthaw._solution import Solution
from femthaw._solver.numerics import Numerics
from femthaw._solver.solve import solve
from femthaw._solver.terminal import progress_bar

Outcome = Solution | Exception
MOST_JOBS = 100_000


def sweep(
    cases: Iterable[Case], *, n_jobs: int | None = -1, progress: bool | None = None, **numerics: Any
) -> list[Outcome]:
    """Solve each case, on all cores by default.

    Inside ``with joblib.parallel_config(backend="dask"):`` the same call runs on a Dask cluster.

    Args:
        cases: They may hold lambdas.
        n_jobs: The number of processes, as in joblib: -1 is all cores.
        progress: Show a progress bar. By default one appears in a terminal.
        **numerics: As for `solve`. ``save_at=[]`` keeps no fields between the ends of each run,
            which makes a large sweep faster and some forty times smaller.

    Returns:
        For each case, in order, its `Solution` or the exception that it raised.
    """
    checks.instance("cases", cases, (Iterable,), "a list of ft.Case")
    results = list(outcomes(list(cases), n_jobs, progress, numerics))
    warned = [
        i for i, result in enumerate(results) if isinstance(result, Solution) and result.warnings
    ]
    if warned:
        message = (
            f"{len(warned)} of {len(results)} cases gave warnings, the first at index {warned[0]}. "
            "Each solution has its own in .warnings."
        )
        warnings.warn(message, FemthawWarning, stacklevel=2)
    return results


def outcomes(
    cases: list[Case], n_jobs: int | None, progress: bool | None, numerics: dict[str, Any]
) -> Iterator[Outcome]:
    """The results in order, each as soon as it is there."""
    _check_arguments(n_jobs, numerics)
    # Compile here, so that the workers find the cache and do not each compile at once.
    solve(Case(water_fraction=0.0, gas_fraction=1.0, t_end=1.0), elements=2, dt=1.0, progress=False)
    with progress_bar(f"solving {len(cases)} cases", progress, delay=0.0) as report:
        report(0.0)
        for done, result in enumerate(_in_parallel(cases, n_jobs, numerics), 1):
            report(done / len(cases))
            yield result


def _in_parallel(
    cases: list[Case], n_jobs: int | None, numerics: dict[str, Any]
) -> Iterator[Outcome]:
    """A case that cannot be sent, or that kills its worker, breaks its whole batch.

    Halving what remains finds that case, and solves the others.
    """
    done = 0
    try:
        tasks = (delayed(_attempt)(case, numerics) for case in cases)
        for result in Parallel(n_jobs=n_jobs, return_as="generator")(tasks):
            done += 1
            yield result
    except Exception as error:
        if len(cases) == 1:
            yield error
            return
        middle = (done + len(cases) + 1) // 2
        yield from _in_parallel(cases[done:middle], n_jobs, numerics)
        yield from _in_parallel(cases[middle:], n_jobs, numerics)


def _attempt(case: Case, numerics: dict[str, Any]) -> Outcome:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FemthawWarning)
        try:
            return solve(case, progress=False, **numerics)
        except Exception as error:
            return error


def _check_arguments(n_jobs: int | None, numerics: dict[str, Any]) -> None:
    """A mistake that would fail every case is raised once."""
    if n_jobs is not None and not checks.whole_number("n_jobs", n_jobs, -MOST_JOBS, MOST_JOBS):
        raise CaseError("n_jobs=0 would solve nothing. Give a number of processes, or -1 for all.")
    defaults = solve.__kwdefaults__ or {}
    for name in numerics.keys() - defaults.keys():
        raise CaseError(f"solve has no argument {name!r}. Use one of: {', '.join(defaults)}.")
    Numerics(
        **{name: numerics.get(name, defaults[name]) for name in signature(Numerics).parameters}
    )
