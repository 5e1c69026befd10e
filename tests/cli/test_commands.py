import errno
import runpy
import signal
from pathlib import Path

import pytest
from commands import HEAD, contents, femthaw, started
from support import python

import femthaw as ft
from femthaw._cli import run


def test_run_solves_the_base_case():
    result = femthaw("run")
    assert (result.exit_code, "103.28 h" in result.stdout) == (0, True)
    assert {"fields.xdmf", "history.csv", "overview.png", "solution.h5"} < contents().keys()
    femthaw(
        "run",
        "--degree",
        "1",
        "--elements",
        "9",
        "--order",
        "5",
        "--rtol",
        "1e-4",
        "--save-at",
        "1,60",
    )
    assert len(contents()) == 5
    assert ft.load("out/solution.h5").numerics["elements"] == 9


def test_new_writes_a_script_that_runs_and_overwrites_nothing():
    assert femthaw("new", "thaw.py").exit_code == 0
    assert "1867.9" in femthaw("run", "thaw.py").stdout
    assert "1867.9" in python("thaw.py").stdout
    again = femthaw("new", "thaw.py")
    assert (again.exit_code, "exists already" in again.stderr) == (2, True)


def test_a_stack_from_its_template():
    assert femthaw("new", "--stack", "thaw.py").exit_code == 0
    assert ft.solve(runpy.run_path("thaw.py")["case"]).final.phases == ("water", "solid")


def test_run_continues_from_a_file():
    femthaw("run", "thaw.py", source="case = ft.Case(t_end=1e5)")
    assert "103.28 h" in femthaw("run", "--start", "out/solution.h5").stdout


@pytest.mark.parametrize(
    ("source", "parts"),
    [
        (
            "case = ft.Case(length=-1)",
            ["length=-1", "thaw.py, line 3", "case = ft.Case(length=-1)"],
        ),
        ("x = 1\ncase = ft.Case(lenght=1)", ["TypeError", "lenght", "line 4"]),
        ("case = ft.Case(", ["SyntaxError", "line 3"]),
        ("kase = ft.Case()", ["defines no `case`"]),
        (
            "def f(t):\n    return 1 / t\ncase = ft.Case(left=ft.Temperature(f), t_end=1)",
            ["line 4"],
        ),
    ],
)
def test_a_bad_script_gets_one_message_and_status_2(source, parts):
    result = femthaw("run", "thaw.py", source=source)
    assert result.exit_code == 2
    assert all(part in result.stderr for part in parts)
    assert result.stderr.count("error:") == 1


@pytest.mark.parametrize(
    "arguments",
    [
        "run nothing.py",
        "run --elements 1",
        "run --save-at x",
        "run --start no.h5",
        "converge --reference exact",
    ],
)
def test_bad_arguments_get_status_2(arguments):
    result = femthaw(*arguments.split())
    assert (result.exit_code, result.stderr[:6]) == (2, "error:")


def test_a_folder_that_cannot_be_written_is_found_before_solving(monkeypatch):
    Path("taken").touch()
    monkeypatch.setattr(run, "solve", lambda *args, **kwargs: pytest.fail("it solved first"))
    result = femthaw("run", "-o", "taken/out")
    assert (result.exit_code, "Cannot write to the folder" in result.stderr) == (2, True)


def test_a_full_disk_leaves_the_earlier_results_whole(monkeypatch):
    def full(solution, path):
        path.write_bytes(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    femthaw("run")
    earlier = contents()
    monkeypatch.setattr(ft.Solution, "plot", full)
    result = femthaw("run", "--elements", "4")
    assert (result.exit_code, "No space left" in result.stderr) == (1, True)
    assert contents() == earlier


def assert_partial(stop):
    solution = ft.load("out/solution.h5")
    assert (solution.stop, solution.t[-1] > 0) == (stop, True)
    assert f",partial: {stop}," in Path("out/history.csv").read_text().splitlines()[-1]
    assert f'"partial: {stop}"' in Path("out/fields.xdmf").read_text()


def test_a_failed_run_is_written_as_partial():
    source = "case = ft.Case(left=ft.Temperature(lambda t: math.sqrt(500 - t)), t_end=1e3)"
    result = femthaw("run", "thaw.py", source=source)
    assert (result.exit_code, "PARTIAL" in result.stdout) == (2, True)
    assert_partial("failed")


def test_a_run_that_never_began_leaves_the_earlier_results():
    femthaw("run")
    earlier = contents()
    source = "case = ft.Case(water_fraction=0.9, left=ft.HeatFlux(1), right=ft.HeatFlux(0))"
    assert femthaw("run", "thaw.py", source=source).exit_code == 2
    assert contents() == earlier


@pytest.mark.parametrize(
    ("number", "reader_leaves"), [(signal.SIGINT, True), (signal.SIGTERM, False)]
)
def test_a_signal_writes_the_run_so_far(number, reader_leaves):
    Path("thaw.py").write_text(
        HEAD + "import functools\nsay = functools.cache(lambda: print('under way', flush=True))\n"
        "left = lambda t: (t > 3e6 and say()) or math.cos(t / 2e4)\n"
        "case = ft.Case(left=ft.Temperature(left), t_end=3e8)"
    )
    with started("-m", "femthaw", "run", "thaw.py", "--elements", "4", "--rtol", "1e-3") as process:
        process.stdout.readline()
        if reader_leaves:  # as `tee` does on Ctrl-C
            process.stdout.close()
        process.send_signal(number)
        errors = process.stderr.read()
    assert (process.returncode, "Traceback" in errors) == (128 + number, False)
    assert_partial("interrupted")


def test_converge_takes_the_scripts_exact_solution():
    source = "exact = ft.reference.furzeland()\ncase = exact.case"
    result = femthaw("converge", "thaw.py", "--elements", "2,4", "--steps", "10,20", source=source)
    assert "against the exact solution" in result.stdout
    assert contents().keys() == {"convergence.csv", "convergence.png"}


def test_sweep_writes_one_table():
    source = "cases = [ft.Case(), ft.Case(left=ft.Temperature(lambda t: math.nan), t_end=1)]"
    result = femthaw("sweep", "thaw.py", "-j", "2", source=source)
    assert (result.exit_code, "1 ice_gone, 1 failed" in result.stdout) == (1, True)
    assert "37179" in Path("out/sweep.csv").read_text()


def test_help_and_version_import_nothing_heavy():
    result = python("-X", "importtime", "-m", "femthaw", "--help")
    assert "converge" in result.stdout
    assert not [
        name for name in ("numpy", "scipy", "numba", "matplotlib", "h5py") if name in result.stderr
    ]
    assert femthaw("--version").stdout == f"femthaw {ft.__version__}\n"


def test_converge_takes_a_date():
    wall = "ft.Series([0, 600], [1, 2], origin='2024-03-01')"
    source = f"case = ft.Case(left=ft.Temperature({wall}))"
    flags = ("thaw.py", "--reference", "finest", "--elements", "2,4", "--steps", "4,8", "--time")
    assert "at t = 300 s" in femthaw("converge", *flags, "2024-03-01 00:05", source=source).output
    assert "'noon' is not a time" in femthaw("converge", *flags, "noon").output
