"""The result of a sensitivity study: its table, its file and its plot."""

from __future__ import annotations

import csv
import math
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

from femthaw import _html
from femthaw._atomic import replacing
from femthaw._paths import expanded
from femthaw._spelling import suggests_keywords
from femthaw._text import aligned

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLUMNS = ("parameter", "value", "derivative", "uncertainty", "scale", "effect", "note")
FORMATS = (".6g", ".6e", ".0e", ".3g", "+.4g")
LEGEND = (
    "The effect is the derivative times the scale. The scale is the parameter's size,",
    "counted from the melting point for a temperature; where that is zero, a usual size.",
)
MOST_BARS = 20


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Sensitivity:
    """What `sensitivity` found. It prints as a table, and each dict is ranked by `effects`.

    Attributes:
        value: Of the quantity, for the case itself.
        parameters: The value of each.
        derivatives: Of the quantity by each parameter, in their SI units; NaN if there is none.
        uncertainties: Of the derivatives, absolute.
        scales: The size of each parameter. Temperatures count from the melting point, and what is
            zero gets a size that is usual for this case.
        notes: For a derivative that is one-sided or in doubt, why.
        numerics: Of all the runs.
        label, unit: Of the quantity.
    """

    value: float | None
    parameters: dict[str, float]
    derivatives: dict[str, float]
    uncertainties: dict[str, float]
    scales: dict[str, float]
    notes: dict[str, str]
    numerics: dict[str, Any]
    label: str = "quantity"
    unit: str = ""

    @property
    def effects(self) -> dict[str, float]:
        """Each derivative times its scale. Over `value`, this is the elasticity."""
        return {name: slope * self.scales[name] for name, slope in self.derivatives.items()}

    def __str__(self) -> str:
        return "\n".join([self._title(), "", *aligned(self._rows()), "", *LEGEND])

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return _html.grid(self._title(), self._rows(), [" ".join(LEGEND)])

    def write_csv(self, path: str | PathLike[str]) -> None:
        """Write the table, with every digit."""
        with replacing(expanded(path)) as scratch, scratch.open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([COLUMNS, *self._records()])

    @suggests_keywords
    def plot(self, path: str | PathLike[str] | None = None, *, label: str | None = None) -> Figure:
        """Draw the twenty largest effects. `path` is as for `Solution.plot`.

        `label` names the quantity, in place of the study's own.
        """
        from femthaw._output.figures import figure_for

        label = label or self.label
        names = [name for name in self.derivatives if not self._is_zero(name)][:MOST_BARS]
        size = (7.5, 1.7 + 0.27 * max(len(names), 1))
        with figure_for(None if path is None else expanded(path), size) as figure:
            figure.set_layout_engine("constrained")
            axes = figure.subplots()
            self._draw(axes, names)
            unit = "in %" if self.value else f"in {self.unit or 'its units'}"
            footnote = "\n* one-sided or in doubt: see the table" * any(map(self.notes.get, names))
            axes.set_xlabel(
                f"Change in the {label}, {unit}, if a parameter gains 1 % of its scale{footnote}"
            )
            rest = len(self.derivatives) - len(names)
            left_out = f" ({rest} with less effect or none left out)" * bool(rest)
            axes.set_title(f"What moves the {label}{left_out}", fontsize=10)
        return figure

    def _is_zero(self, name: str) -> bool:
        return abs(self.derivatives[name]) <= self.uncertainties[name] < math.inf

    def _note(self, name: str) -> str:
        is_noise = self._is_zero(name) and self.derivatives[name] != 0
        notes = ["zero within its uncertainty" * is_noise, self.notes.get(name)]
        return "; ".join(filter(None, notes))

    def _draw(self, axes: Axes, names: list[str]) -> None:
        size = abs(self.value or 100.0)
        effects = [self.effects[name] / size for name in names]
        bars = axes.barh(
            [name + " *" * (name in self.notes) for name in names],
            [0.0 if math.isnan(effect) else effect for effect in effects],
            color=["tab:red" if effect > 0 else "tab:blue" for effect in effects],
        )
        labels = ["none" if math.isnan(effect) else f"{effect:+.3g}" for effect in effects]
        axes.bar_label(bars, labels, padding=3, fontsize=8)
        axes.axvline(0.0, color="black", linewidth=0.8)
        axes.use_sticky_edges = False
        axes.margins(x=0.18, y=0.02)
        axes.invert_yaxis()

    def _title(self) -> str:
        value = "None" if self.value is None else f"{self.value:.10g} {self.unit}".rstrip()
        mesh = f"{self.numerics['elements']} elements in each layer"
        return f"The {self.label} is {value}, on {mesh}."

    def _records(self) -> list[list[Any]]:
        columns = self.parameters, self.derivatives, self.uncertainties, self.scales, self.effects
        return [
            [name, *(column[name] for column in columns), self._note(name)]
            for name in self.derivatives
        ]

    def _rows(self) -> list[list[str]]:
        rows = [[name, *map(format, row, FORMATS), note] for name, *row, note in self._records()]
        return [list(COLUMNS), *rows]
