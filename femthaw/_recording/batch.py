"""Some steps of one stage, as the recorder and the checks see them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from femthaw._arrays import Array
from femthaw._result.stage import FIRST_FACE, Field, field_columns


@dataclass(frozen=True, eq=False)
class Layout:
    """What the rows of a stage hold."""

    materials: tuple[str, ...]
    fields: tuple[Field, ...]  # the temperature of layer i is field i
    widest: tuple[float, ...] = ()  # of each layer, before this stage

    @cached_property
    def columns(self) -> list[slice]:
        return field_columns(self.fields)

    @property
    def history_size(self) -> int:
        return FIRST_FACE + len(self.materials) + 1


class Batch(NamedTuple):
    layout: Layout
    times: Array
    orders: Array  # of the polynomial that holds between each row and the one before
    history: Array
    frames: Array
    scales: Array  # the largest size so far of each field; temperatures from the melting point
    largest_volumes: Array  # of each layer, in its life

    @property
    def temperature_scale(self) -> float:
        return float(self.scales[0])

    def field(self, index: int) -> Array:
        """[step, node]."""
        return self.frames[:, self.layout.columns[index]]
