"""How long a case with constant boundary values can take to settle."""

import math

from femthaw._problem.boundaries import Convection
from femthaw._problem.case import Case, heat_of_fusion


def settle_time(case: Case, temperature: float) -> float:
    """An upper estimate of the slowest process, for constant boundary values.

    A transient dies exponentially, so overestimating this costs only a few steps.
    """
    resistance = case.length / min(m.conductivity for m in (case.gas, case.water, case.ice))
    for boundary in (case.left, case.right):
        if isinstance(boundary, Convection) and isinstance(boundary.coefficient, float):
            resistance += 1 / (boundary.coefficient or math.inf)
    sensible = max(m.heat_capacity for m in (case.gas, case.water, case.ice))
    latent = heat_of_fusion(case) / temperature
    return case.length * resistance * (sensible + latent) + case.length**2 / case.gas.diffusivity
