"""What follows from the positions of the faces, for one row of them or for many."""

from itertools import pairwise
from typing import Any

import numpy as np

from femthaw._arrays import Array
from femthaw._problem import checks, geometry
from femthaw._problem.case import Case
from femthaw._problem.layer import KINDS
from femthaw._problem.materials import Material, Solid
from femthaw._problem.problem import Problem, density_ratio
from femthaw._problem.stack import dimension, gas_surface

Materials = tuple[str, ...]
FRONTS = (("water", "ice"), ("ice", "water"))


def front_faces(materials: Materials) -> list[int]:
    return [i for i, pair in enumerate(pairwise(materials), 1) if pair in FRONTS]


def in_order(faces: Array) -> Array:
    """[time, face], between steps. A polynomial can overshoot where a layer is new."""
    return np.maximum(np.minimum.accumulate(faces[:, ::-1], axis=1)[:, ::-1], faces[:, :1])


def substances(problem: Any, materials: Materials) -> list[Material]:
    """The properties of each layer. Solids neither come nor go."""
    layers = getattr(problem, "layers", ())
    solids = (x.material for x in layers if isinstance(x.material, Solid) and x.thickness)
    return [next(solids) if name == "solid" else getattr(problem, name) for name in materials]


def s_gw(problem: Problem, materials: Materials, faces: Array) -> Any:
    if isinstance(problem, Case):
        return faces[..., int("gas" in materials)]
    surface = gas_surface(materials)
    return faces[..., surface[1]] if surface else faces[..., 0] * np.nan


def s_wi(problem: Problem, materials: Materials, faces: Array) -> Any:
    if isinstance(problem, Case):
        return faces[..., -2 if "ice" in materials else -1]
    fronts = front_faces(materials)
    return faces[..., fronts[0]] if fronts else faces[..., 0] * np.nan


def thickness(material: str, materials: Materials, faces: Array) -> Any:
    checks.choice("material", material, KINDS)
    return np.diff(faces) @ np.equal(materials, material)


def volumes(problem: Problem, faces: Array) -> Array:
    return np.diff(faces) * geometry.mean_area(dimension(problem), faces[..., :-1], faces[..., 1:])


def melt_fraction(problem: Problem, materials: Materials, faces: Array) -> Any:
    """NaN if there is neither water nor ice."""
    return molten_share(dimension(problem), density_ratio(problem), materials, faces.T)


def molten_share(d: int, density_ratio: float, materials: Materials, faces: Any) -> Any:
    """Here `faces` is a list, or [face, time]."""
    if "water" not in materials and "ice" not in materials:
        return faces[0] * np.nan
    water = ice = 0.0
    for material, left, right in zip(materials, faces, faces[1:], strict=False):
        if material == "water":
            water += (right - left) * geometry.mean_area(d, left, right)
        elif material == "ice":
            ice += (right - left) * geometry.mean_area(d, left, right)
    return water / (water + density_ratio * ice)
