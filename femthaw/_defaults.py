"""The default numerics, where the command line can read them without importing the solver."""

DEFAULT_DEGREE = 2
DEFAULT_ELEMENTS = 24
DEFAULT_RTOL = 1e-5
