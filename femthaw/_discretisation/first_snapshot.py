"""The snapshot that a run starts from."""

from femthaw._arrays import peak
from femthaw._discretisation.meshing import Mesher, joined
from femthaw._discretisation.snapshot import Snapshot, Stratum
from femthaw._problem import geometry
from femthaw._problem.stack import Stack, dimension
from femthaw._problem.start import InitialLayer, initial_field, initial_molar_density


def initial_snapshot(stack: Stack, layers: list[InitialLayer], mesher: Mesher) -> Snapshot:
    """Touching water, or ice, is still apart in it."""
    kinds, extents = tuple(x.kind for x in layers), [(x.left, x.width) for x in layers]
    strata = []
    for index, layer in enumerate(layers):
        mesh = mesher.mesh(stack, layer.material, kinds, extents, index)
        fields = {name: initial_field(stack, layer, name, mesh.nodes) for name in layer.values}
        volume = layer_volume(stack, layer.left, layer.width)
        strata.append(Stratum(layer.kind, layer.material, volume, mesh, fields))
    right = stack._rules.tube_length or sum(extents[-1])
    return assembled(stack, strata, (layers[0].left, right), initial_molar_density(stack, layers))


def layer_volume(stack: Stack, left: float, width: float) -> float:
    return width * geometry.mean_area(dimension(stack), left, left + width)


def assembled(
    stack: Stack, strata: list[Stratum], ends: tuple[float, float], molar_density: float
) -> Snapshot:
    free = sum(molar_density * layer.volume for layer in strata if layer.kind == "gas")
    return Snapshot(stack, tuple(strata), ends, free)


def normalised(snapshot: Snapshot) -> Snapshot:
    """Join touching water or ice, and keep just those dissolved fields that have work to do."""
    for index in range(len(snapshot.layers) - 2, -1, -1):
        if snapshot.kinds[index] == snapshot.kinds[index + 1] != "solid":
            snapshot = joined(snapshot, index)
    for index, layer in enumerate(snapshot.layers):
        fields = {k: u for k, u in layer.fields.items() if k == "temperature" or peak(u)}
        if index == snapshot.wet_by_gas and snapshot.stack.gas.henry:
            fields["concentration"] = layer.fields.get("concentration", 0.0 * layer.mesh.nodes)
        if fields.keys() != layer.fields.keys():
            snapshot = snapshot.with_layer(index, layer._replace(fields=fields))
    return snapshot
