"""The column of readings, as numbers in SI units and °C."""

import re
from contextlib import suppress

import numpy as np

from femthaw._arrays import Array
from femthaw._errors import CaseError
from femthaw._logger import formats, units
from femthaw._logger.body import Body
from femthaw._logger.cells import Kind
from femthaw._logger.column_cells import Cells
from femthaw._logger.numbers import GAP_CODES, Numbers, mixed_units, read_numbers, usual_mark
from femthaw._logger.options import Options
from femthaw._logger.plausibility import check_possible, doubts
from femthaw._logger.rows import Row
from femthaw._logger.table import Column, Table
from femthaw._logger.value_column import holds_temperature, unit_columns

TEMPERATURE_GAP_CODES = (
    *(-99.0, -99.9, -99.99, -127.0, -888.8, -888.88, -7777.0, -32768.0),
    *(999.9, 6999.0, 7999.0, 9999.0, 9999.9, 99999.0),
)
_UNCONVERTED_UNITS = ({"Pa", "hPa", "kPa"}, {"V", "mV"})
_DECLARED_GAP = re.compile(
    r"(?:no[ _]?data|missing|fill[ _]?value|fehlwert)\D{0,120}?(-?9{2,}(?:\.\d+)?)\b"
    r"|nodata\s*=\s*(-?[\d.]+)",
    re.IGNORECASE,
)


def read_readings(
    table: Table, body: Body, column: Column, options: Options, notes: list[str]
) -> Array:
    """NaN stands for a missing reading."""
    is_temperature = bool(options.unit) or holds_temperature(column)
    cells = body.cells[column]
    numbers = _numbers(table, cells, column, options, is_temperature)
    raw = numbers.values
    raw[np.isin(raw, _gap_codes(table, column, options, is_temperature)) | np.isinf(raw)] = np.nan
    if np.isfinite(raw).sum() < 2:
        others = [table.argument_for(c) for c in table.of_kind(Kind.NUMBER) if c not in body.cells]
        choice = f", or another value=, from {', '.join(others)}" if others else ""
        raise CaseError(f"column {column} has fewer than two readings. Give a longer file{choice}.")
    prose = table.titles + body.closing
    scaled = _scaled(raw, table, column, prose, options)
    notes += _doubt_about_scale(column, options.scale)
    stated = None if options.unit else _stated_unit(table, body, column, numbers.units, prose)
    unit = options.unit or stated
    celsius = units.to_celsius(scaled, unit)
    if is_temperature or unit:
        check_possible(cells, raw, celsius, unit)
    if not options.unit:
        notes += doubts(table, column, cells, raw, celsius, stated, options)
    return celsius


def _numbers(
    table: Table, cells: Cells, column: Column, options: Options, is_temperature: bool
) -> Numbers:
    texts = cells.texts
    if table.format == formats.ISD and column.unit:  # as in -0035,1: tenths, and a quality code
        texts = np.char.partition(texts, b",")[:, 0]
    if options.missing:
        marks = [mark.encode() for mark in options.missing]
        marks += [mark.upper().encode().lower() for mark in options.missing]
        marks += [mark.capitalize().encode().lower() for mark in options.missing]
        texts = np.where(np.isin(np.char.lower(texts), marks), b"", texts)
    if texts is not cells.texts:
        cells = Cells(np.ascontiguousarray(texts), cells.lines)
    if options.decimal is None:
        _check_spaces(cells, column, is_temperature)
    # No temperature has thousands, so in 1,234 the mark is decimal.
    assumed = None if is_temperature else usual_mark(table)
    numbers = read_numbers(cells, column, options.decimal, assumed)
    if any(len(numbers.units & alike) > 1 for alike in _UNCONVERTED_UNITS):
        raise mixed_units(column, numbers.units)
    return numbers


def _check_spaces(cells: Cells, column: Column, is_temperature: bool) -> None:
    """HOBOware can write 25.7 as 25 700."""
    shapes = {shape: rows for shape, rows in cells.rows_by_shape.items() if "0" in shape}
    spaced = [shape for shape in shapes if re.fullmatch(r"-?0{1,3} 000-?", shape)]
    if is_temperature and spaced and len(spaced) == len(shapes):
        raise cells.refusal(
            shapes[spaced[0]][0],
            f"in column {column} has a space that could mark decimals or thousands. "
            "Give decimal=' ' for decimals, or decimal='.' for thousands.",
        )


def _gap_codes(table: Table, column: Column, options: Options, is_temperature: bool) -> list[float]:
    codes = [*GAP_CODES, *(TEMPERATURE_GAP_CODES if is_temperature else ())]
    scale = options.scale or units.stated_scale(f"{column.label} {column.legend}") or column.factor
    if abs(scale) < 1:  # -99 tenths is a winter's night
        codes = [code for code in codes if code not in (-99.0, -127.0)]
    if is_temperature and table.format == formats.EPW:
        codes.append(99.9)
    declared = filter(None, (_DECLARED_GAP.search(title.text) for title in table.titles))
    for mark in [*options.missing, *(match[1] or match[2] for match in declared)]:
        with suppress(ValueError):
            codes.append(float(mark))
    return codes


def _scaled(raw: Array, table: Table, column: Column, prose: list[Row], options: Options) -> Array:
    if options.scale or column.factor != 1 or column.offset:
        # A format's offset leads to the format's unit, and is not for a unit named instead.
        offset = column.offset if options.unit in (None, column.unit) else 0.0
        return raw * float(options.scale or column.factor) + offset
    if (np.nan_to_num(raw) % 1 == 0).all():  # otherwise the 0.1 °C is only the resolution
        described = (
            column.legend or units.bracketed(column.label) or units.has_degree_sign(column.label)
        )
        remarks = [] if described else [row.text for row in prose]
        for text in (column.label, column.legend, *remarks):
            if scale := units.stated_scale(text):
                raise CaseError(
                    f"line {table.header_line}: column {column} holds whole numbers, and the file "
                    f"says {text[:80]!r}. Give scale={scale:g}, or scale=1 to keep them."
                )
    return raw


def _doubt_about_scale(column: Column, scale: float | None) -> list[str]:
    if scale is None or column.factor in (1, abs(scale)):
        return []
    return [
        f"scale={scale:g} was used in place of the file's own factor for column {column}, "
        f"{column.factor:g}. Include that factor: scale={-column.factor:g} changes the sign."
    ]


def _stated_unit(
    table: Table, body: Body, column: Column, in_cells: set[str], prose: list[Row]
) -> str | None:
    if column.unit:
        return column.unit
    stated = in_cells & {*"CFK"}
    for beside in unit_columns(table):
        spellings = np.unique(body.cells[beside].texts)
        stated |= set(filter(None, (units.temperature_unit(text.decode()) for text in spellings)))
    if letter := units.doubtful_letter(column.label):
        if not stated:
            raise CaseError(
                f"line {table.header_line}: the {letter} in column {column} may be a unit or part "
                f"of its name. Give unit={letter!r} or unit='C'."
            )
    elif in_label := units.temperature_unit(column.label):
        stated.add(in_label)
    if len(stated) > 1:
        raise CaseError(
            f"line {table.header_line}: column {column} is in both {' and '.join(sorted(stated))}. "
            "Convert it to one unit, and name that with unit=."
        )
    return stated.pop() if stated else _unit_in_prose(column, prose)


def _unit_in_prose(column: Column, prose: list[Row]) -> str | None:
    if holds_temperature(column):
        if in_legend := units.mentioned_temperature_units(column.legend):
            return in_legend[0] if len(set(in_legend)) == 1 else _unit_in_titles(column, prose)
    elif units.bracketed(column.label):
        return None
    return _unit_in_titles(column, prose)


def _unit_in_titles(column: Column, prose: list[Row]) -> str | None:
    for row in prose:
        for unit in units.mentioned_temperature_units(row.text):
            if unit != "C":
                raise CaseError(
                    f"line {row.line} mentions the unit {unit}, but column {column} has none. "
                    f"Give unit={unit!r} or unit='C'."
                )
    return None
