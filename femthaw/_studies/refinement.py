"""The result of a convergence study."""

from __future__ import annotations

import csv
import math
from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from femthaw import _html
from femthaw._arrays import Array
from femthaw._atomic import replacing
from femthaw._result.outcome import Event

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FLOOR_MARGIN = 10.0  # an error this many times its floor gives an order good to about 0.1
EVENT_TITLES = {
    "event_elements": "Event times, against the finest run",
    "event_steps": "Event times as rtol falls, against a tight run",
}
MARKERS = "os"  # the colours repeat after ten curves


@dataclass(frozen=True, eq=False)
class Refinement:
    """Errors along one sequence of meshes, or of time steps.

    Each dictionary has the key "temperature"; "s_wi", "concentration" and "solute" where there is
    any; and for a `Stack`, "faces", the largest error of any face. For event times the keys are the
    events' names, numbered where one recurs, as in "ice_gone_2".

    Attributes:
        counts: The numbers of elements, or of steps.
        errors: One for each count. Those of positions are relative to the length, those of fields
            are relative L2 norms, and that of an event is relative to its time. NaN marks a run
            that failed, lacks the event, or has other layers than the reference.
        floors: What cannot be told from zero: the uncertainty of the reference, plus the error of
            whatever is not being refined.
        expected_order: For the fields, or for event times in a smooth problem.
    """

    counts: tuple[int, ...]
    errors: dict[str, Array]
    floors: dict[str, float]
    expected_order: int

    def _repr_html_(self) -> str:
        return _html.refinement(self)

    def at_floor(self, quantity: str) -> np.ndarray:
        """Which errors are too near the floor to mean anything."""
        errors = self.errors[quantity]
        return ~np.isnan(errors) & ~(errors > FLOOR_MARGIN * self.floors[quantity])

    @property
    def orders(self) -> dict[str, Array]:
        """The order from each count to the one before; NaN at the floor, or if errors rose."""
        orders = {}
        for quantity, errors in self.errors.items():
            logs = np.log(np.where(self.at_floor(quantity), np.nan, errors))
            growth = np.diff(np.log(np.maximum(self.counts, 1)))
            slopes = -np.diff(logs) / np.where(growth > 0, growth, np.nan)
            orders[quantity] = np.append(np.nan, np.where(slopes > 0, slopes, np.nan))
        return orders


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Convergence:
    """What `converge` found. ``print`` gives the table.

    Attributes:
        space, time: The two refinements.
        reference: What the runs were compared with.
        t: When they were compared, in s.
        t_start: When the fixed steps of the refinement in time began, in s.
        events: The first twenty after t = 0, from the finest run.
        event_space: The errors of their times on each mesh, against that run; None without events.
        event_time: Their errors under each of `event_rtols`, against a tight run on the same mesh.
            Its counts are the steps that those runs took.
    """

    space: Refinement
    time: Refinement
    reference: str
    t: float
    t_start: float
    events: tuple[Event, ...] = ()
    event_space: Refinement | None = None
    event_time: Refinement | None = None
    event_rtols: tuple[float, ...] = ()

    def __str__(self) -> str:
        lines = [f"Relative errors at t = {self.t:.6g} s, against {self.reference}."]
        titles = (
            f"Space: P{self.space.expected_order - 1} elements, tight adaptive steps",
            f"Time: fixed BDF2 steps from t = {self.t_start:.6g} s, on a fine mesh",
        )
        for title, (label, refinement) in zip(titles, self._refinements().items(), strict=False):
            lines += ["", f"{title}; expected order {refinement.expected_order}"]
            lines += _table(label, refinement)
        if self.event_space and self.event_time:
            rtols = ", ".join(f"{rtol:.0e}" for rtol in self.event_rtols)
            lines += ["", "Event times in space: relative errors against the finest run"]
            lines += _event_table("elements", self.event_space, self.events)
            lines += ["", f"Event times in time: adaptive BDF2 steps at rtol = {rtols}"]
            lines += _event_table("steps", self.event_time, self.events)
        refinements = self._refinements().values()
        if any(np.isnan(errors).any() for r in refinements for errors in r.errors.values()):
            lines += ["", "'nan': that run failed, or its events were not the reference's."]
        if any(r.at_floor(q).any() for r in refinements for q in r.errors):
            lines += [
                "",
                f"'floor': the error is within {FLOOR_MARGIN:g} times the floor of the comparison "
                "(the reference's uncertainty",
                "plus the error of what is not refined), so it gives no order.",
            ]
        return "\n".join(lines)

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return _html.convergence(self)

    def write_csv(self, path: str | PathLike[str]) -> None:
        """Write one row for each run and quantity. An order that means nothing is left empty."""
        with replacing(Path(path)) as scratch, scratch.open("w", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(["refined", "count", "quantity", "error", "floor", "at_floor", "order"])
            for label, refinement in self._refinements().items():
                writer.writerows([label, *row] for row in _csv_rows(refinement))

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """Draw the errors on logarithmic axes, as `Solution.plot` does."""
        from femthaw._output.figures import figure_for

        refinements = list(self._refinements().items())
        rows = len(refinements) // 2
        with figure_for(None if path is None else Path(path), (10, 4.9 * rows)) as figure:
            figure.set_layout_engine("constrained")
            for axes, item in zip(figure.subplots(rows, 2).flat, refinements, strict=True):
                _draw(axes, *item)
            figure.suptitle(f"Errors at t = {self.t:.4g} s against {self.reference}")
        return figure

    def _refinements(self) -> dict[str, Refinement]:
        events = {"event_elements": self.event_space, "event_steps": self.event_time}
        return {"elements": self.space, "steps": self.time} | {k: r for k, r in events.items() if r}


def _csv_rows(refinement: Refinement) -> Iterator[list[Any]]:
    for quantity, orders in refinement.orders.items():
        errors, floor = refinement.errors[quantity], refinement.floors[quantity]
        rows = zip(refinement.counts, errors, refinement.at_floor(quantity), orders, strict=True)
        for count, error, low, order in rows:
            yield [count, quantity, error, floor, low, "" if math.isnan(order) else order]


def _entries(refinement: Refinement, name: str, width: int) -> list[str]:
    """The error and the order at each count."""
    orders = ["" if math.isnan(order) else f"{order:.2f}" for order in refinement.orders[name]]
    marks = np.where(refinement.at_floor(name), "floor", orders)
    pairs = zip(refinement.errors[name], marks, strict=True)
    return [f"{error:>{width}.2e}{mark:>7}" for error, mark in pairs]


def _table(label: str, refinement: Refinement) -> list[str]:
    lines = [f"{label:>9}" + "".join(f"{name:>15}  order" for name in refinement.errors)]
    columns = [_entries(refinement, name, 15) for name in refinement.errors]
    for count, *entries in zip(refinement.counts, *columns, strict=True):
        lines.append(f"{count:>9}{''.join(entries)}".rstrip())
    floors = "".join(f"{floor:>15.0e}{'':>7}" for floor in refinement.floors.values())
    return [*lines, f"{'floor':>9}{floors}".rstrip()]


def _event_table(label: str, refinement: Refinement, events: tuple[Event, ...]) -> list[str]:
    """One row for each event, as there may be many."""
    counts = "".join(f"{count:>10}  order" for count in refinement.counts)
    lines = [f"{'event':<16}{'time, s':>13}{label + ':':>10}{counts[4:]}{'floor':>8}"]
    for name, event in zip(refinement.errors, events, strict=True):
        entries = "".join(_entries(refinement, name, 10))
        lines.append(f"{name:<16}{event.time:>13.8g}{'':6}{entries}{refinement.floors[name]:>8.0e}")
    return lines


def _draw(axes: Axes, label: str, refinement: Refinement) -> None:
    counts = np.array(refinement.counts)
    for index, (name, errors) in enumerate(refinement.errors.items()):
        colour, low = f"C{index}", refinement.at_floor(name)
        if not errors.any():  # such as the concentration in water that no gas has reached
            continue
        # "faces" often equals "s_wi", which must show from behind it.
        shown = np.maximum(errors, 1e-17)
        style: dict[str, Any] = {"color": colour, "ms": 9 if name == "s_wi" else 6}
        axes.loglog(counts, shown, MARKERS[index // 10] + "-", label=name, **style)
        axes.loglog(counts[low], shown[low], MARKERS[index // 10], markerfacecolor="white", **style)
        axes.axhline(refinement.floors[name], color=colour, linestyle=":", linewidth=1)
    order = refinement.expected_order
    top = 3 * np.nanmax([1e-17, *(errors[0] for errors in refinement.errors.values())])
    axes.loglog(
        counts, top * (counts / counts[0]) ** -order, "k--", linewidth=1, label=f"order {order}"
    )
    axes.plot([], [], ":o", color="0.4", markerfacecolor="white", label="floor, and errors near it")
    axes.set_xticks(counts, [str(count) for count in counts])
    axes.set_xticks([], minor=True)
    axes.set(xlabel=label.removeprefix("event_"), ylabel="relative error")
    axes.set_title(EVENT_TITLES.get(label, ""), fontsize=10)
    axes.legend(fontsize=8, ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.14), frameon=False)
