"""The inputs and results of a sweep as one CSV table."""

import csv
import dataclasses
from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from femthaw._atomic import replacing
from femthaw._errors import CaseError
from femthaw._problem.boundaries import Boundary
from femthaw._problem.case import Case
from femthaw._problem.sampling import function_name
from femthaw._problem.series import Series
from femthaw._problem.stack import Stack
from femthaw._result.state import State
from femthaw._solution import Solution
from femthaw._spelling import suggests_keywords
from femthaw._text import spreadsheet_safe

RESULT_COLUMNS: dict[str, Callable[[Solution, State], Any]] = {
    "stop": lambda run, final: str(run.stop),
    "melt_time_s": lambda run, final: run.melt_time,
    "final_time_s": lambda run, final: final.t,
    "final_s_gw_m": lambda run, final: final.s_gw,
    "final_s_wi_m": lambda run, final: final.s_wi,
    "final_pressure_Pa": lambda run, final: final.pressure,
    "events": lambda run, final: len(run.events),
    "gas_budget": lambda run, final: run.budget.gas,
    "energy_budget": lambda run, final: run.budget.energy,
    "steps": lambda run, final: run.stats.steps,
    "warnings": lambda run, final: " ".join(run.warnings),
    "error": lambda run, final: "",
    "freeze_time_s": lambda run, final: run.freeze_time,
    "final_melt_fraction": lambda run, final: final.melt_fraction,
    "final_layers": lambda run, final: " ".join(final.phases),
    "solute_budget": lambda run, final: run.budget.solute,
    "final_gas_thickness_m": lambda run, final: final.thickness("gas"),
    "final_water_thickness_m": lambda run, final: final.thickness("water"),
    "final_ice_thickness_m": lambda run, final: final.thickness("ice"),
    "min_pressure_Pa": lambda run, final: float(run.pressure.min()),
    "max_pressure_Pa": lambda run, final: float(run.pressure.max()),
    "min_water_pressure_Pa": lambda run, final: float(run.water_pressure.min()),
    "max_water_pressure_Pa": lambda run, final: float(run.water_pressure.max()),
    # The rows of one table can differ in geometry, and so in the units of these:
    "final_heat_flow_left": lambda run, final: final.heat_flow_left,
    "final_heat_flow_right": lambda run, final: final.heat_flow_right,
    "final_stored_heat": lambda run, final: final.stored_heat,
    "final_dissolved_gas": lambda run, final: final.dissolved_gas,
    "stored_heat_change": lambda run, final: final.stored_heat - float(run.stored_heat[0]),
}
UNFINISHED: dict[str, Any] = {"stop": "interrupted"}


@suggests_keywords
def write_sweep_csv(
    path: str | PathLike[str],
    cases: Iterable[Case | Stack],
    results: Iterable[Solution | BaseException | None],
) -> None:
    """Write one row for each case of a `sweep`: all its inputs, then its results or its error.

    A result of None, as in `Interrupted.results`, gives a row marked "interrupted".
    """
    cases, results = list(cases), list(results)
    if len(cases) != len(results):
        raise CaseError(
            f"There are {len(cases)} cases and {len(results)} results. Give one for each."
        )
    write_table(Path(path), cases, [result_columns(result) for result in results])


def write_table(path: Path, cases: Sequence[Case | Stack], results: list[dict[str, Any]]) -> None:
    inputs = [_input_columns(case) if _is_record(case) else {} for case in cases]
    names = dict.fromkeys(name for row in inputs for name in row)
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        header = ["index", "name", *(name for name in names if name != "name"), *RESULT_COLUMNS]
        writer = csv.DictWriter(file, header, lineterminator="\n")
        writer.writeheader()
        for index, (given, found) in enumerate(zip(inputs, results, strict=True)):
            row = {"index": index, **given, **found}
            writer.writerow(
                {k: spreadsheet_safe(v) if isinstance(v, str) else v for k, v in row.items()}
            )


def result_columns(result: Solution | BaseException | None) -> dict[str, Any]:
    if result is None:
        return UNFINISHED
    if not isinstance(result, Solution):
        return {"stop": "failed", "error": str(result) or type(result).__name__}
    final = result.final
    return {name: value_of(result, final) for name, value_of in RESULT_COLUMNS.items()}


def _is_record(value: Any) -> bool:
    return dataclasses.is_dataclass(value) and not isinstance(value, type)


def _entries(part: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(part, tuple):
        return ((f"[{index}]", entry) for index, entry in enumerate(part))
    shown = (field.name for field in dataclasses.fields(part) if field.repr)
    return ((f".{name}", getattr(part, name)) for name in shown)


def _input_columns(part: Any, prefix: str = "") -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for key, value in _entries(part):
        name = f"{prefix}{key}".lstrip(".")
        if callable(value):
            columns[name] = repr(value) if isinstance(value, Series) else function_name(value)
        elif _is_record(value) or isinstance(value, tuple):
            if isinstance(value, Boundary):
                columns[name] = type(value).__name__
            columns.update(_input_columns(value, name))
        else:
            columns[name] = value
    return columns
