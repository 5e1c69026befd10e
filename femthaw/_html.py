"""Cases, solutions and studies as a notebook shows them. All text is escaped in `_tag`."""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from femthaw._text import printable

_CELL = "text-align: left; vertical-align: top; padding: 0.15em 0.7em"
_ALERT = "background: rgba(255, 170, 0, 0.25)"  # translucent, to suit light and dark themes
_UNITS = {
    **dict.fromkeys(("length", "inner_radius", "pore_radius"), "m"),
    "t_end": "s",
    "supercooling": "K",
    "pressure": "Pa",
}


def facts(title: str, rows: Iterable[tuple[str, str]]) -> str:
    """Labelled lines, of which warnings and a partial ending stand out."""
    lines = [
        _row([label], [text], alert=label == "warning" or text.startswith("PARTIAL"))
        for label, text in rows
    ]
    return _table(title, lines)


def problem(case: Any) -> str:
    """A `Case` or a `Stack`, without what it leaves unset."""
    given = {f.name: getattr(case, f.name) for f in dataclasses.fields(case) if f.repr}
    title = f"{type(case).__name__}: {given.pop('name')}".removesuffix(": ")
    layers = given.pop("layers", ())
    rows = [(f"layers[{index}]", _layer(layer)) for index, layer in enumerate(layers)]
    for name, value in given.items():
        if value is not None and value is not False:
            rows.append((name, f"{_text(value)} {_UNITS.get(name, '')}".rstrip()))
    return facts(title, rows)


def convergence(study: Any) -> str:
    title = f"Relative errors at t = {study.t:.6g} s, against {study.reference}"
    tables = refinement(study.space, "elements") + refinement(study.time, "steps")
    if study.event_space:
        tables += _tag("p", "Relative errors of the event times")
        tables += refinement(study.event_space, "elements") + refinement(study.event_time, "steps")
    note = "An error marked 'floor' is too near what the comparison can resolve to give an order."
    return f"<div>{_tag('p', title)}{tables}{_tag('p', note) * ('>floor<' in tables)}</div>"


def refinement(study: Any, label: str = "count") -> str:
    orders = study.orders
    lines = [_row([label, *(text for name in orders for text in (name, "order"))], [])]
    for row, count in enumerate(study.counts):
        cells = []
        for name, own in orders.items():
            order = "" if math.isnan(own[row]) else f"{own[row]:.2f}"
            cells += [
                f"{study.errors[name][row]:.2e}",
                "floor" if study.at_floor(name)[row] else order,
            ]
        lines.append(_row([str(count)], cells))
    return _table(f"Expected order {study.expected_order}", lines)


def grid(title: str, rows: list[list[str]], notes: Iterable[str]) -> str:
    """A table whose first row and column are its heads, with sentences below it."""
    lines = [_row(rows[0], []), *(_row(row[:1], row[1:]) for row in rows[1:])]
    return f"<div>{_table(title, lines)}{''.join(_tag('p', note) for note in notes)}</div>"


def _layer(layer: Any) -> str:
    parts = [f"{layer.thickness:g} m of {_text(layer.material)}"]
    if layer.temperature is not None:
        parts.append(f"at {_text(layer.temperature)} °C")
    if layer.concentration != 0:
        parts.append(f"concentration={_text(layer.concentration)}")
    return ", ".join(parts)


def _text(value: Any) -> str:
    """Like repr, with short numbers and no addresses."""
    if isinstance(value, float):
        return f"{value:.8g}"
    if isinstance(value, tuple):
        return " to ".join(map(_text, value))
    if callable(value):
        return f"function {value.__name__}" if hasattr(value, "__name__") else repr(value)
    if dataclasses.is_dataclass(value):
        parts = {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.repr}
        inner = ", ".join(f"{name}={_text(own)}" for name, own in parts.items() if own is not None)
        return f"{type(value).__name__}({inner})"
    return str(value)


def _table(title: str, lines: list[str]) -> str:
    caption = _tag("caption", title, f"{_CELL}; caption-side: top; font-weight: bold")
    return f'<table style="table-layout: auto">{caption}{"".join(lines)}</table>'


def _row(heads: Sequence[str], cells: Sequence[str], alert: bool = False) -> str:
    style = f"{_CELL}; {_ALERT}" if alert else _CELL
    tags = [_tag("th", text, style) for text in heads] + [_tag("td", text, style) for text in cells]
    return f"<tr>{''.join(tags)}</tr>"


def _tag(name: str, text: str, style: str = "") -> str:
    # The classes keep MathJax from reading text between two dollar signs as a formula.
    plain = 'class="tex2jax_ignore mathjax_ignore"' if "$" in text or "\\" in text else ""
    return f'<{name} {plain} style="{style}">{escape(printable(text))}</{name}>'
