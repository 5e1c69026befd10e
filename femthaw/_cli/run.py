"""`femthaw run`."""

import warnings
from pathlib import Path
from typing import Any

from femthaw._cli.arguments import case_of, check_writable, number_list
from femthaw._errors import Interrupted, ModelWarning, ResolutionWarning, SolverError
from femthaw._output.atomic import staged
from femthaw._output.xdmf import check_frame_count, retiring_data_of
from femthaw._solution import Solution, load
from femthaw._solver.solve import solve
from femthaw._solver.terminal import deferred_interrupt

FILES = FIELDS, HISTORY, OVERVIEW, SOLUTION = (
    "fields.xdmf",
    "history.csv",
    "overview.png",
    "solution.h5",
)


def run_case(
    script: Path | None, output: Path, save_at: str | None, start: Path | None, **numerics: Any
) -> None:
    case, _ = case_of(script)
    times = None if save_at is None else number_list("--save-at", save_at, float)
    if times:
        check_frame_count(len(times))
    earlier = None if start is None else load(start)
    check_writable(output, FILES)
    try:
        with warnings.catch_warnings():
            for shown_in_the_summary in (ModelWarning, ResolutionWarning):
                warnings.simplefilter("ignore", shown_in_the_summary)
            solution = solve(case, save_at=times, start=earlier, **numerics)
    except (SolverError, Interrupted) as ending:
        if ending.solution.stats.steps:  # an empty run must not replace earlier results
            _write(ending.solution, output)
        raise
    _write(solution, output)


def _write(solution: Solution, output: Path) -> None:
    print(solution, flush=True)
    try:
        with deferred_interrupt(), retiring_data_of(output / FIELDS), staged(output) as scratch:
            solution.save(scratch / SOLUTION)
            solution.write_csv(scratch / HISTORY)
            solution.write_xdmf(scratch / FIELDS)
            solution.plot(scratch / OVERVIEW)
    except OSError as error:
        raise OSError(
            f"Cannot write the results to {output}: {error.strerror or error}. Earlier results "
            "there are unchanged. Free some space, or choose another folder with -o."
        ) from error
    print(f"{'wrote':<11}{', '.join(FILES)} in {output}")
