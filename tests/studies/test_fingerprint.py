"""A case is known again if, and only if, nothing that it depends on has changed."""

import sys
import types

import pytest

from femthaw._studies.sweep_fingerprint import _library, fingerprints

HEAD = """
import dataclasses, enum, functools, math, os, threading
import numpy as np
import femthaw as ft
from scipy.interpolate import CubicSpline
"""
# Each defines `wall`, with a number in the place of ?.
WALLS = {
    "number": "wall = ?",
    "series": "wall = ft.Series(np.arange(5000), np.where(np.arange(5000) == 2500, ?, 0))",
    "constant": "wall = lambda t: ? * math.sin(t)",
    "global": "load = ?\nwall = lambda t: sum(load for _ in range(2))",
    "default": "def wall(t, *, k=?): return k",
    "closure": "wall = (lambda k: lambda t: k)(?)",
    "helper": "def f(n): return f(n - 1) if n else ?\nwall = lambda t: f(2)",
    "cached": "@functools.cache\ndef f(): return ?\nwall = lambda t: f()",
    "partial": "wall = functools.partial(np.interp, xp=[0, 1], fp=[0, ?])",
    "vectorised": "wall = np.vectorize(lambda t: ?)",
    "spline": "wall = CubicSpline([0, 1, 2], [0, ?, 0])",
    "series in a function": "s = ft.Series([0, 1], [0, ?])\nwall = lambda t: s(t) + 0.5",
    "containers": "d = {'a': [({'x', 'y', ?},)]}\nwall = lambda t: len(d)",
    "method": "class A:\n  def f(self, t): return ?\nclass B(A): pass\nwall = B().f",
    "property": "class A:\n  k = property(lambda self: ?)\na = A()\nwall = lambda t: a.k",
    "dataclass": "@dataclasses.dataclass(frozen=True)\nclass A:\n  k: tuple\n"
    "  def __call__(self, t): return self.k[0]\nwall = A((?, ft.Ice()))",
    "library function": "f = [math.sin, math.cos][? - 1]\nwall = lambda t: f(t)",
    "ufunc": "wall = [np.sin, np.cos][? - 1]",
    "with a log": "wall = lambda t: print(t, file=open('calls.txt', 'a')) or ?",
    "neighbour": "exec('def f(t): return ?', vars(neighbour))\nwall = lambda t: neighbour.f(t)",
}


def fingerprint(source):
    names = {"__name__": "__case__", "neighbour": types.ModuleType("neighbour")}
    exec(f"{HEAD}{source}\ncase = ft.Case(left=ft.Temperature(wall), t_end=1)", names)
    return fingerprints([names["case"]], {})[0]


@pytest.mark.parametrize("template", WALLS.values(), ids=WALLS)
def test_a_change_is_seen_and_a_comment_is_not(template):
    one, two = (template.replace("?", number) for number in "12")
    assert None is not fingerprint(one) == fingerprint(f"# moved\n\n{one}") != fingerprint(two)


@pytest.mark.parametrize(
    "source",
    [
        "wall = lambda t: float(open('wall.txt').read())",
        "wall = lambda t: float(next(open('wall.txt')))",
        "def wall(t):\n  f = open('wall.txt')\n  k = float(next(f))\n  f.close()\n  return k",
        "wall = lambda t: print(t) or float(next(open('wall.txt')))",
        "from numpy import loadtxt as get\nwall = lambda t: get('wall.txt')",
        "wall = lambda t: float(os.environ['WALL'])",
        "wall = lambda t: np.random.normal()",
        "def wall(t):\n  import my_wall\n  return my_wall.k",
        "lock = threading.Lock()\nwall = lambda t: lock.locked()",
    ],
)
def test_what_could_change_unseen_has_no_fingerprint(source):
    assert fingerprint(source) is None


def test_a_new_version_of_a_library_is_a_change(monkeypatch):
    before = fingerprint("wall = lambda t: np.sin(t)")
    monkeypatch.setattr(sys.modules["numpy"], "__version__", "99")
    _library.cache_clear()
    after = fingerprint("wall = lambda t: np.sin(t)")
    _library.cache_clear()
    assert after != before
