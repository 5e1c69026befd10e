"""The series of the paper's section 5 and appendix B, with its misprints corrected.

Every function takes a `Case` of the paper's kind: gas, water and ice; a constant `Temperature`
above the melting point on the left; constant `Convection` on the right. Arguments and results are
in SI units and °C, and arrays broadcast. `position` is the share of the way across the water, from
0 at the gas to 1 at the ice.
"""

from femthaw.reference.asymptotics._dissolution import (
    composite,
    eigenvalues,
    epsilon,
    g0,
    g1,
    inner,
    inner_coefficients,
    outer,
)
from femthaw.reference.asymptotics._melting import (
    melt_time,
    s0,
    s0_large_time,
    s0_small_time,
    s1,
    s_gw,
    s_wi,
    temperature,
)

__all__ = [
    "composite",
    "eigenvalues",
    "epsilon",
    "g0",
    "g1",
    "inner",
    "inner_coefficients",
    "melt_time",
    "outer",
    "s0",
    "s0_large_time",
    "s0_small_time",
    "s1",
    "s_gw",
    "s_wi",
    "temperature",
]
