"""The plan of one stage's system, which each interface adds its unknowns and couplings to."""

from dataclasses import dataclass, field
from typing import NamedTuple

from femthaw._discretisation.border import Link
from femthaw._discretisation.compartment import Integral
from femthaw._discretisation.layout import ABSENT, FIRST_NODE, NONE
from femthaw._discretisation.snapshot import Snapshot
from femthaw._problem.problem import boundary_values
from femthaw._problem.stack import dimension, first_anchored_right
from femthaw._result.measures import front_faces

LEFT, RIGHT = 0, 1


class Source(NamedTuple):
    """A layer gains `gain` × z[`unknown`] of volume at one face."""

    unknown: int = NONE
    gain: float = 0.0


@dataclass
class PlannedBlock:
    first: int
    stop: int
    unknowns: list[int] = field(default_factory=lambda: [NONE])


class Part(NamedTuple):
    """Where one field of one layer is."""

    name: str
    layer: int
    block: int
    first: int
    stop: int

    def node(self, side: int) -> int:
        return self.stop - 1 if side == RIGHT else self.first


class Plan:
    """Face i is the left face of layer i. Compartment i is the heat of layer i."""

    def __init__(self, start: Snapshot) -> None:
        self.start, self.stack, self.kinds = start, start.stack, start.kinds
        self.d = dimension(self.stack)
        self.table_columns = {name: i for i, name in enumerate(boundary_values(self.stack))}
        self.blocks: list[PlannedBlock] = []
        self.parts: list[Part] = []
        self.held: list[int] = []
        self.is_volume = [False]  # for each unknown of the border
        self.tallies = 0
        self.links: list[tuple[float, ...]] = []  # rows of `Link`
        self.integrals: list[tuple[float, ...]] = []  # rows of `Integral`
        self.sources = [[Source(), Source()] for _ in self.kinds]
        self.shifts = [NONE] * len(self.kinds)
        self.pressure = NONE  # the water's, if it is an unknown
        self.multipliers: dict[int, tuple[int, int]] = {}  # unknown and node, by compartment
        self.sweeps: dict[tuple[int, int], float] = {}  # by compartment and side
        self.slips: dict[int, float] = {}
        self.nurseries: list[tuple[int, int]] = []  # layer and side
        self._pushes: dict[int, tuple[int, int, float]] = {}
        self._anchored_right = first_anchored_right(self.stack, self.kinds)
        self._fronts = front_faces(self.kinds)
        self._number_nodes()

    def is_front(self, face: int) -> bool:
        return face in self._fronts

    def neighbours(self, face: int) -> list[tuple[int, int]]:
        """The layers that meet at a face, each with its side that does."""
        both = ((face - 1, RIGHT), (face, LEFT))
        return [(layer, side) for layer, side in both if 0 <= layer < len(self.kinds)]

    def compartment(self, name: str, layer: int) -> int:
        return self._compartments.get((name, layer), ABSENT)

    def new_unknown(self, is_volume: bool = False) -> int:
        """Its equation has the same index, and is eliminated in this order."""
        self.is_volume.append(is_volume)
        return len(self.is_volume) - 1

    def new_tally(self, count: int = 1) -> int:
        """Tallies follow the unknowns, so they are for `record` and not for `__init__`."""
        self.tallies += count
        return len(self.is_volume) + self.tallies - count

    def column(self, block: int, unknown: int) -> int:
        """The column of a block that holds its derivatives by an unknown."""
        unknowns = self.blocks[block].unknowns
        if unknown not in unknowns:
            unknowns.append(unknown)
        return unknowns.index(unknown)

    def link(self, equation: int, unknown: int, factor: float) -> None:
        """Add factor × z[unknown] to a linear equation of the border."""
        self.links.append(Link.row(equation=equation, unknown=unknown, factor=factor))

    def add_integral(
        self, equation: int, compartment: int, *, as_mean: bool, target: float = 0.0
    ) -> None:
        self.integrals.append(
            Integral.row(equation=equation, compartment=compartment, as_mean=as_mean, target=target)
        )

    def feed(self, face: int, unknown: int, gains: dict[int, float]) -> None:
        """Let the layers at a face gain volume. What lies beyond has to make room."""
        for layer, side in self.neighbours(face):
            if layer in gains:
                self.sources[layer][side] = Source(unknown, gains[layer])
        # A slab is the same wherever it is pushed to.
        net, inner = sum(gains.values()), 0 < face < len(self.kinds)
        if self.d and net and (face != self._anchored_right or not inner):
            self._pushes[face] = (self.new_unknown(is_volume=True), unknown, net)

    def seal_water(self) -> None:
        """Give each dissolved field that meets no gas its multiplier and integral condition."""
        for index, part in enumerate(self.parts):
            if self.start.is_sealed(part.layer, part.name):
                unknown = self.new_unknown()
                # The rounding of the integral ends up in this node, so it is the largest.
                node = part.first + int(self.start.node_volumes(part.layer).argmax())
                self.multipliers[index] = (unknown, node)
                moles = self.start.integral(part.layer, part.name)
                self.add_integral(unknown, index, as_mean=True, target=moles)

    def link_shifts(self) -> None:
        """Each push adds to those between it and the end that the layers rest on."""
        split, count = self._anchored_right, len(self.kinds)
        for layers, side in ((range(split), LEFT), (range(count - 1, split - 1, -1), RIGHT)):
            shift = NONE
            for layer in layers:
                if layer + side in self._pushes:
                    new, source, net = self._pushes.pop(layer + side)
                    self.link(new, new, 1.0)
                    self.link(new, source, net if side else -net)
                    if shift:
                        self.link(new, shift, -1.0)
                    shift = new
                self.shifts[layer] = shift
        for new, _, _ in self._pushes.values():  # beyond a free end
            self.link(new, new, 1.0)

    def _number_nodes(self) -> None:
        node = FIRST_NODE
        for index, layer in enumerate(self.start.layers):
            if index == 0 or self.is_front(index):
                self.blocks.append(PlannedBlock(node, node))
            else:
                node -= 1
            node = self._add_part("temperature", index, node, layer.mesh.nodes.size)
        for index, layer in enumerate(self.start.layers):
            for name in layer.dissolved:
                self.blocks.append(PlannedBlock(node, node))
                node = self._add_part(name, index, node, layer.mesh.nodes.size)
        self._compartments = {part[:2]: index for index, part in enumerate(self.parts)}

    def _add_part(self, name: str, layer: int, first: int, nodes: int) -> int:
        self.blocks[-1].stop = first + nodes
        self.parts.append(Part(name, layer, len(self.blocks) - 1, first, first + nodes))
        return first + nodes
