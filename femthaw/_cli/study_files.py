"""The table and the plot of a study."""

from pathlib import Path
from typing import Any

from femthaw._atomic import staged
from femthaw._cli.reporting import say
from femthaw._solver.terminal import deferred_interrupt


def save_and_show_study(study: Any, output: Path, table: str, plot: str) -> None:
    with deferred_interrupt():
        try:
            with staged(output) as scratch:
                study.write_csv(scratch / table)
                study.plot(scratch / plot)
        finally:
            say(study)
        say(f"\nWrote {table} and {plot} in {output}.")
