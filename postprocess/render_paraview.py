"""Render an XDMF file of femthaw's to pictures, with ParaView's own Python.

    pvpython postprocess/render_paraview.py out/fields.xdmf [--frames 6] [--output out/paraview]

On a machine without a display, put this in front: xvfb-run -a -s "-screen 0 1280x1024x24 -noreset"
"""

import argparse
import math
from pathlib import Path
from typing import Any

from paraview import simple

STRIPS = (
    ("CELLS", "phase", "phase"),
    ("POINTS", "temperature", "temperature (°C)"),
    ("POINTS", "concentration", "dissolved gas (mol/m³)"),
)
PHASES = {"gas": (0.96, 0.91, 0.71), "water": (0.36, 0.61, 0.84), "ice": (0.86, 0.91, 0.93)}
PITCH = 0.24  # from one strip to the next, in lengths of the tube
SIZE = (1200, 860)


def value_range(reader: Any, name: str, times: list[float]) -> tuple[float, float]:
    """Over all the times shown, so that a colour means the same in each picture."""
    values = []
    for t in times:
        reader.UpdatePipeline(t)
        low, high = reader.PointData[name].GetRange()
        values += [low, high] if low <= high and math.isfinite(high - low) else []
    return min(values, default=0.0), max(values, default=1.0)


def add_strip(reader: Any, view: Any, row: int, length: float, times: list[float]) -> None:
    association, name, title = STRIPS[row]
    moved = simple.Transform(Input=reader)
    moved.Transform.Translate = [0, -row * PITCH * length, 0]
    display = simple.Show(moved, view)
    display.Ambient, display.Diffuse = 1.0, 0.0
    simple.ColorBy(display, (association, name))
    colours = simple.GetColorTransferFunction(name)
    colours.AutomaticRescaleRangeMode = "Never"
    if name == "phase":
        colours.InterpretValuesAsCategories = 1
        colours.Annotations = [text for i, phase in enumerate(PHASES) for text in (str(i), phase)]
        colours.IndexedColors = [channel for colour in PHASES.values() for channel in colour]
    else:
        colours.ApplyPreset(
            "Cool to Warm" if name == "temperature" else "Viridis (matplotlib)", True
        )
        colours.RescaleTransferFunction(*value_range(reader, name, times))
        colours.NanColor = [0.93, 0.93, 0.93]
    display.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.Title, bar.ComponentTitle, bar.Orientation = title, "", "Horizontal"
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.WindowLocation = "Any Location"
    bar.Position, bar.ScalarBarLength = [0.25, 0.665 - 0.3 * row], 0.5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--frames", type=int, default=6, help="how many, spread over the file's")
    parser.add_argument("--output", type=Path, help="by default, 'paraview' beside the file")
    arguments = parser.parse_args()
    if not arguments.file.is_file() or arguments.frames < 1:
        parser.error("give an existing .xdmf file, and one frame or more")
    folder = arguments.output or arguments.file.parent / "paraview"
    folder.mkdir(parents=True, exist_ok=True)

    reader = simple.OpenDataFile(str(arguments.file.resolve()))
    steps = reader.TimestepValues
    every = list(steps) if hasattr(steps, "__len__") else [steps]
    last, gaps = len(every) - 1, max(arguments.frames - 1, 1)
    times = sorted({every[last - last * k // gaps] for k in range(arguments.frames)})
    reader.UpdatePipeline(times[0])
    length = reader.GetDataInformation().GetBounds()[1]

    view = simple.CreateRenderView(ViewSize=SIZE, OrientationAxesVisibility=0)
    view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]
    for row in range(len(STRIPS)):
        add_strip(reader, view, row, length, times)
    label = simple.Text()
    simple.Show(label, view).Color = [0, 0, 0]
    simple.Render(view)  # the first render resets the camera
    centre = [length / 2, -0.22 * length]
    view.CameraParallelProjection, view.CameraParallelScale = 1, 0.4 * length
    view.CameraFocalPoint, view.CameraPosition = [*centre, 0], [*centre, length]
    for index, t in enumerate(times):
        view.ViewTime, label.Text = t, f"t = {t:.6g} s"
        path = folder / f"frame_{index:03}.png"
        simple.SaveScreenshot(str(path), view, ImageResolution=SIZE)
        print(f"wrote {path}")


if __name__ == "__main__":
    main()
