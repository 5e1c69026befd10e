"""A run in a few lines of text."""

import math

from femthaw._arrays import Array
from femthaw._problem.case import Case
from femthaw._problem.dates import date_text
from femthaw._problem.equilibrium import depression
from femthaw._problem.problem import date_origin
from femthaw._problem.stack import Stack
from femthaw._result.outcome import Stop
from femthaw._result.result import Result
from femthaw._text import printable

Rows = list[tuple[str, str]]  # each a label and its text

EVENTS_SHOWN, LAYERS_SHOWN = 10, 6
_UNITS = (("d", 86400.0, 10 * 86400.0), ("h", 3600.0, 7200.0), ("min", 60.0, 600.0))
CRUSHING = 100.0  # times the first pressure
_CRUSHED = "without bound, as the gas was squeezed to nothing; a real vessel would give way first"
ENDINGS = {
    Stop.ICE_GONE: "the ice is gone",
    Stop.GAS_GONE: "the gas is gone",
    Stop.STEADY: "nothing changes any more",
    Stop.T_END: "the end time is reached",
    Stop.UNTIL: "the function given as until is zero",
    Stop.WATER_GONE: "the water is gone",
    Stop.ICE_FORMED: "ice begins to form",
    Stop.WATER_FORMED: "water begins to form",
    Stop.INTERRUPTED: "PARTIAL RESULT, the run was interrupted",
    Stop.FAILED: "PARTIAL RESULT, the run failed",
}


def time_unit(seconds: float) -> tuple[str, float]:
    """The unit that suits a duration, and its length in seconds."""
    return next(((name, size) for name, size, least in _UNITS if seconds >= least), ("s", 1.0))


def format_time(seconds: float) -> str:
    unit, size = time_unit(seconds)
    exact = f"{seconds:.7g} s"
    return exact if unit == "s" else f"{seconds / size:.2f} {unit} ({exact})"


def _course(values: Array, form: str, unit: str) -> str:
    text = f"from {values[0]:{form}} to {values[-1]:{form}} {unit}"
    if values.max() - values.min() > 1.05 * abs(values[-1] - values[0]):
        text += f"; least {values.min():{form}}, greatest {values.max():{form}}"
    return text


def _abridged(texts: list[str], most: int) -> list[str]:
    if len(texts) <= most:
        return texts
    return [*texts[: most - 2], f"... {len(texts) - most + 1} more ...", texts[-1]]


def summary(result: Result) -> str:
    return "\n".join(f"{label:<11}{text}" for label, text in summary_rows(result))


def summary_rows(result: Result) -> Rows:
    rows = [("case", printable(result.case.name))] if result.case.name else []
    rows += _time_rows(result) + _state_rows(result) + _numerics_rows(result)
    return rows + [("warning", message) for message in result.warnings]


def _time_rows(result: Result) -> Rows:
    is_stack, origin = isinstance(result.case, Stack), date_origin(result.case)

    def when(t: float) -> str:
        return f"{format_time(t)} on {date_text(origin, t)}" if origin else format_time(t)

    rows = [("ended", f"{ENDINGS[result.stop]}, at {when(result.t[-1])}")]
    if result.melt_time is not None:
        rows.append(("melt time", when(result.melt_time)))
    if is_stack and result.freeze_time is not None:
        rows.append(("frozen at", when(result.freeze_time)))
    events = [
        f"{event.name} at {when(event.time)}" + f", x = {event.position:.6g} m" * is_stack
        for event in result.events
    ]
    shown = _abridged(events, EVENTS_SHOWN)
    return rows + [("" if index else "events", text) for index, text in enumerate(shown)]


def _state_rows(result: Result) -> Rows:
    last, rows = result.final, _melting_rows(result.case)
    if isinstance(result.case, Stack):
        layers = [f"{layer.material} {layer.thickness:.6g} m" for layer in last.layers]
        rows.append(("layers", " | ".join(_abridged(layers, LAYERS_SHOWN))))
        if not math.isnan(last.melt_fraction):
            rows.append(("molten", _course(100 * result.melt_fraction, ".4g", "%")))
    else:
        rows.append(("front", _course(result.s_wi, ".6g", "m")))
    if not math.isnan(last.pressure):
        rows.append(("pressure", _course(result.pressure / 1e3, ".2f", "kPa")))
        if result.stop == Stop.GAS_GONE and last.water_pressure > CRUSHING * result.pressure[0]:
            rows.append(("", _CRUSHED))
    return rows


def _melting_rows(case: Case | Stack) -> Rows:
    """Kelvin for °C, or mol/l for mol/m³, cannot always be told from the input. Here they show."""
    rows = [("melts at", f"{case.ice.melting_point:g} °C")] if case.ice.melting_point else []
    if isinstance(case, Stack) and case.solute:
        amount = case.solute.concentration
        text = (
            f"{amount:g} mol/m³ ({amount / 1000:g} mol/l) at the start, which lowers the melting "
            f"point by {amount * depression(case).per_solute:.3g} K"
        )
        rows.append(("solute", text))
    return rows


def _numerics_rows(result: Result) -> Rows:
    budget, stats = result.budget, result.stats
    budgets = f"gas {budget.gas:.1e}, energy {budget.energy:.1e}"
    if getattr(result.case, "solute", None):
        budgets += f", solute {budget.solute:.1e}"
    steps = f"{stats.steps} steps, {stats.rejected} rejected"
    work = f"{steps}, {stats.newton_iterations} Newton iterations, {stats.seconds:.3g} s"
    return [("budgets", budgets), ("work", work)]
