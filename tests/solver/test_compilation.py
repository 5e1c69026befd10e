import shutil

import pytest
from support import ROOT, python

SOLVE = "import femthaw as ft; print(ft.solve(ft.Case(), elements=2, rtol=1e-3).melt_time)"


def test_it_compiles_once_and_says_so_even_if_the_package_cannot_be_written_to(tmp_path):
    shutil.copytree(
        ROOT / "femthaw", tmp_path / "femthaw", ignore=shutil.ignore_patterns("__pycache__")
    )
    (tmp_path / "femthaw/_stepping/__pycache__").touch()  # unlike permissions, this also stops root
    home = {
        "XDG_CACHE_HOME": str(tmp_path / "home"),
        "HOME": str(tmp_path / "home"),
        "NUMBA_CACHE_DIR": "",
    }
    first, second = (python("-c", SOLVE, cwd=tmp_path, **home) for _ in range(2))
    assert "compiling" in first.stderr
    assert second.stderr == ""
    assert float(first.stdout) == float(second.stdout) == pytest.approx(371797.636, rel=1e-3)
    assert list((tmp_path / "home").rglob("*.nbc"))


def test_the_same_code_runs_uncompiled():
    plain, compiled = python("-c", SOLVE, NUMBA_DISABLE_JIT="1"), python("-c", SOLVE)
    assert plain.stderr == ""
    assert float(plain.stdout) == pytest.approx(float(compiled.stdout), rel=1e-9)
