"""The commands and their flags. The work is imported late, so that `--help` is quick."""

import gc
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from femthaw._cli.reporting import allow_any_character, reported
from femthaw._defaults import (
    DEFAULT_DEGREE,
    DEFAULT_ELEMENTS,
    DEFAULT_ORDER,
    DEFAULT_RTOL,
    SENSITIVITY_ORDER,
    SENSITIVITY_RTOL,
)
from femthaw._paths import expanded
from femthaw._version import __version__

app = typer.Typer(
    help="Melting, freezing and gas dissolution in one dimension. Units are SI and Celsius.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


class Reference(StrEnum):
    AUTO = "auto"
    EXACT = "exact"
    FD = "fd"
    FINEST = "finest"


class Quantity(StrEnum):
    AUTO = "auto"
    MELT_TIME = "melt_time"
    FREEZE_TIME = "freeze_time"
    ICE_THICKNESS = "ice_thickness"


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Typer suggests flags for --element, but would read -output as -o utput."""
        flags = [flag for entry in self.get_params(ctx) for flag in entry.opts]
        for name in (argument.partition("=")[0] for argument in args):
            if name[1:2] != "-" and f"-{name}" in flags:
                ctx.fail(f"No such option: {name}. Did you mean -{name}?")
        return super().parse_args(ctx, args)


def _at_home(path: Path | None) -> Path | None:
    """A shell leaves the ~ in --output=~/runs, and in anything quoted."""
    return path and expanded(path)


OptionalScript = Annotated[
    Path | None,
    typer.Argument(
        callback=_at_home,
        help="A Python file that defines `case`. Without it: the paper's base case.",
    ),
]
Output = Annotated[
    Path, typer.Option("--output", "-o", callback=_at_home, help="The folder for the results.")
]
Degree = Annotated[int, typer.Option(help="Of the elements: 1 or 2.")]
Elements = Annotated[str, typer.Option(help="In each layer: a number, or auto.")]
Rtol = Annotated[float, typer.Option(help="The accuracy of interface positions and event times.")]
Order = Annotated[int, typer.Option(help="2 is BDF2; 5 chooses among BDF1 to BDF5.")]
Dt = Annotated[float | None, typer.Option(help="A fixed time step, in s.")]
MaxStep = Annotated[float | None, typer.Option(help="The longest adaptive step, in s.")]
Jobs = Annotated[int, typer.Option("--jobs", "-j", help="Processes; -1 is all cores.")]
Progress = Annotated[
    bool | None,
    typer.Option("--progress/--no-progress", help="By default, on long runs in a terminal."),
]


def _count(elements: str) -> int | str:
    return int(elements) if elements.removeprefix("-").isdecimal() else elements


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"femthaw {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


@app.command(cls=_Command)
def run(
    script: OptionalScript = None,
    output: Output = Path("out"),
    degree: Degree = DEFAULT_DEGREE,
    elements: Elements = DEFAULT_ELEMENTS,
    rtol: Rtol = DEFAULT_RTOL,
    order: Order = DEFAULT_ORDER,
    dt: Dt = None,
    max_step: MaxStep = None,
    save_at: Annotated[
        str | None,
        typer.Option(
            help="Keep the fields at these times only: 60,600,1200 in s, or 2024-03-01T12:00"
        ),
    ] = None,
    start: Annotated[
        Path | None,
        typer.Option(callback=_at_home, help="Continue from the end of this solution.h5."),
    ] = None,
    progress: Progress = None,
    error: Annotated[
        bool, typer.Option("--error", help="Print error bars, from more accurate runs.")
    ] = False,
) -> None:
    """Solve a case; write fields.xdmf, history.csv, overview.png and solution.h5."""
    with reported(script):
        from femthaw._cli.run import run_case

        numerics = {
            "degree": degree,
            "elements": _count(elements),
            "rtol": rtol,
            "order": order,
            "dt": dt,
        }
        run_case(
            script, output, save_at, start, error, max_step=max_step, progress=progress, **numerics
        )


@app.command(cls=_Command)
def new(
    script: Annotated[
        Path, typer.Argument(callback=_at_home, help="The file to write, such as thaw.py.")
    ],
    stack: Annotated[
        bool, typer.Option("--stack", help="Any layers in any geometry, and not the paper's tube.")
    ] = False,
) -> None:
    """Write a short, commented case script to start from."""
    with reported(None):
        from femthaw._cli.new import write_template

        write_template(script, stack)


@app.command(cls=_Command)
def converge(
    script: OptionalScript = None,
    output: Output = Path("out"),
    reference: Annotated[
        Reference,
        typer.Option(help="'exact' is the script's `exact`; 'auto' takes the first that applies."),
    ] = Reference.AUTO,
    degree: Degree = DEFAULT_DEGREE,
    elements: Annotated[str | None, typer.Option(help="The meshes to try: 4,8,16,32")] = None,
    steps: Annotated[str | None, typer.Option(help="The step counts to try: 20,40,80")] = None,
    time: Annotated[str | None, typer.Option(help="When to compare: in s, or a date.")] = None,
) -> None:
    """Refine space and time; print errors and orders; write convergence.csv and .png."""
    with reported(script):
        from femthaw._cli.converge import converge_case

        converge_case(script, output, str(reference), degree, elements, steps, time)


@app.command(cls=_Command)
def sweep(
    script: Annotated[
        Path, typer.Argument(callback=_at_home, help="A Python file that defines `cases`.")
    ],
    output: Output = Path("out"),
    jobs: Jobs = -1,
    degree: Degree = DEFAULT_DEGREE,
    elements: Elements = DEFAULT_ELEMENTS,
    rtol: Rtol = DEFAULT_RTOL,
    order: Order = DEFAULT_ORDER,
    dt: Dt = None,
    max_step: MaxStep = None,
    progress: Progress = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Solve even the cases that an earlier sweep finished.")
    ] = False,
) -> None:
    """Solve many cases in parallel; write their inputs and results to sweep.csv."""
    with reported(script):
        from femthaw._cli.sweep import sweep_cases

        numerics = {
            "degree": degree,
            "elements": _count(elements),
            "rtol": rtol,
            "order": order,
            "dt": dt,
        }
        sweep_cases(script, output, jobs, progress, fresh, max_step=max_step, **numerics)


@app.command(cls=_Command)
def sensitivity(
    script: OptionalScript = None,
    output: Output = Path("out"),
    quantity: Annotated[
        Quantity, typer.Option(help="'auto' takes the first that the case has.")
    ] = Quantity.AUTO,
    parameters: Annotated[
        str | None, typer.Option(help="By default all numbers: ice.latent_heat,right.ambient")
    ] = None,
    jobs: Jobs = -1,
    degree: Degree = DEFAULT_DEGREE,
    elements: Elements = DEFAULT_ELEMENTS,
    rtol: Rtol = SENSITIVITY_RTOL,
    order: Order = SENSITIVITY_ORDER,
    max_step: MaxStep = None,
    progress: Progress = None,
) -> None:
    """Rank the parameters by their effect on one result; write sensitivity.csv and .png."""
    with reported(script):
        from femthaw._cli.sensitivity import rank_parameters

        numerics = {"degree": degree, "elements": _count(elements), "rtol": rtol, "order": order}
        rank_parameters(
            script,
            output,
            str(quantity),
            parameters,
            n_jobs=jobs,
            progress=progress,
            max_step=max_step,
            **numerics,
        )


def main() -> None:
    # Importing the libraries makes many objects that live to the end. Sweeping them again
    # and again, and once more on leaving, would take a fifth of a short run.
    gc.set_threshold(200_000)
    allow_any_character()
    try:
        app(prog_name="femthaw")
    finally:
        gc.freeze()
