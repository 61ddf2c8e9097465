"""The command `predict`: the keep-out sets of a scenario file."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from fsr_obstacles.cli import options
from fsr_obstacles.cli.console import count, print_table, tell
from fsr_obstacles.cli.json_lines import json_lines
from fsr_obstacles.cli.plots import plot_forecast
from fsr_obstacles.cli.summary import SpreadWarning, shown_steps
from fsr_obstacles.errors import FileError, FsrError
from fsr_obstacles.files.scenario import load_scenario
from fsr_obstacles.geometry.probes import union_area
from fsr_obstacles.prediction.forecast import Forecast
from fsr_obstacles.prediction.settings import describe
from fsr_obstacles.predictor import Predictor
from fsr_obstacles.recordings.bag_storage import is_bag


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("scenario", type=Path, help="a YAML file; flags override its values")
    options.add_outputs(parser, "print one line of JSON per obstacle and step", "draw the sets")
    options.add_settings(
        parser, ("alpha", "risk_budget", "steps", "method", "max_pieces"), defaults=False
    )


def run(args: Namespace) -> None:
    picture = options.picture_path(args, args.scenario)
    if args.scenario.suffix.lower() in (".csv", ".tsv") or (
        args.scenario.suffix not in ("", ".yaml") and is_bag(args.scenario)
    ):
        raise FileError(f"{args.scenario}: is a recording, not a scenario; use 'replay'")
    scenario = load_scenario(args.scenario)
    settings = options.settings_from(args, scenario.settings)
    try:
        forecast = Predictor(settings).predict_obstacles(scenario.obstacles, scenario.robot)
    except FsrError as error:
        raise FileError(f"{args.scenario}: {error}") from None
    if picture:
        plot_forecast(forecast, picture, f"{args.scenario.name}\n{describe(settings)}")
        tell("wrote", str(picture))
    spread = SpreadWarning()
    spread.add(forecast)
    spread.tell()
    if args.json:
        sys.stdout.write(json_lines(forecast))
        return
    print(f"{args.scenario}: {count(len(forecast.ids), 'obstacle')}, {describe(settings)}")
    if settings.risk_budget:
        print(f"The budget allows alpha {forecast.alpha:.3g} per obstacle and step.")
    if forecast.ids:
        print_table(
            ("obstacle", "step", "ahead (s)", "pieces", "area (m2)", "x (m)", "y (m)"),
            [_row(forecast, id, k) for id in forecast.ids for k in shown_steps(forecast.steps)],
        )


def _row(forecast: Forecast, id: str, step: int) -> list[str]:
    pieces = forecast.polygons(id, step)
    row = [id, str(step), f"{step * forecast.dt:.4g}", str(len(pieces))]
    if not pieces:
        return [*row, "empty", "-", "-"]
    extents = [f"{axis.min():.2f} to {axis.max():.2f}" for axis in np.vstack(pieces).T]
    return [*row, f"{union_area(pieces):.3f}", *extents]
