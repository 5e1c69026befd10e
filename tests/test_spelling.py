import copy
import dataclasses
import inspect
import warnings

import pytest

import femthaw as ft
from femthaw._spelling import SuggestsAttributes, suggests_keywords


@suggests_keywords
@dataclasses.dataclass(frozen=True)
class Rod:
    length: float = 1.0

    def __post_init__(self):
        if self.length < 0:
            warnings.warn("negative", stacklevel=3)


@suggests_keywords
def cut(rod: Rod, *, pieces: int = 2) -> float:
    return rod.length / pieces


def test_a_misspelt_keyword_is_still_a_type_error_and_names_the_right_one():
    with pytest.raises(TypeError, match=r"Rod has no argument 'lenght'\. Did you mean 'length'\?"):
        Rod(lenght=2)
    with pytest.raises(TypeError, match=r"Did you mean 'pieces'\?"):
        cut(Rod(), Piece=2)
    with pytest.raises(TypeError, match=r"no argument 'zzz'\. Use one of: rod, pieces\."):
        cut(Rod(), zzz=2)


def test_what_is_decorated_behaves_as_before():
    @dataclasses.dataclass(frozen=True)
    class Pipe(Rod):
        bore: float = 0.1

    assert list(inspect.signature(Rod).parameters) == ["length"]
    assert list(inspect.signature(cut).parameters) == ["rod", "pieces"]
    assert copy.deepcopy(Rod(3.0)) == dataclasses.replace(Rod(), length=3.0)
    assert cut(rod=Pipe(length=6.0, bore=0.2), pieces=3) == 2.0
    with pytest.warns(UserWarning, match="negative") as caught:
        Rod(-1.0)
    assert caught[0].filename == __file__


def test_a_misspelt_public_name():
    with pytest.raises(AttributeError, match=r"Did you mean 'Case'\?"):
        ft.Cse()


def test_a_misspelt_attribute_of_a_result(base):
    with pytest.raises(AttributeError, match=r"'melting_time'\. Did you mean 'melt_time'\?"):
        base.melting_time  # noqa: B018
    with pytest.raises(AttributeError, match=r"Did you mean 'front_speeds'\?"):
        base.final.front_speed  # noqa: B018
    for name in ("fronts", "layers"):
        with pytest.raises(AttributeError, match=rf"solution\.at\(t\)\.{name}"):
            getattr(base, name)


def test_a_fault_within_a_property_is_not_taken_for_a_misspelling():
    class Beam(SuggestsAttributes):
        weight = property(lambda self: Rod().mass)

    with pytest.raises(AttributeError, match="'Rod' object has no attribute 'mass'"):
        Beam().weight  # noqa: B018
