"""The command `replay`: the keep-out sets from every row of a recording."""

import sys
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from pathlib import Path

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.cli import options
from fsr_obstacles.cli.console import count, print_table, progress, tell
from fsr_obstacles.cli.json_lines import json_lines
from fsr_obstacles.cli.plots import plot_forecast
from fsr_obstacles.cli.summary import (
    SpreadWarning,
    describe_models,
    describe_recording,
    shown_steps,
    warn_of_classes,
    warn_of_gaps,
    warn_of_stand_ins,
)
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.geometry.probes import union_area
from fsr_obstacles.prediction.forecast import Forecast
from fsr_obstacles.prediction.settings import Settings, describe
from fsr_obstacles.prediction.status import Status, misplacement
from fsr_obstacles.predictor import Predictor
from fsr_obstacles.recordings.replay import replay
from fsr_obstacles.tracking.recording import Recording

_DECIMALS = 5  # The sets of live tracks carry a margin of 0.1 mm, which covers this rounding.
_SAMPLES = 1000  # rows whose areas the summary measures


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("tracks", type=Path, help=options.RECORDING)
    options.add_outputs(
        parser, "print one line of JSON per row and step", "draw one instant's sets"
    )
    parser.add_argument(
        "--at", type=float, metavar="T", help="the time that --plot draws (default: the busiest)"
    )
    options.add_settings(parser, options.ALL_SETTINGS)
    options.add_reading(parser)


def run(args: Namespace) -> None:
    picture = options.picture_path(args, args.tracks)
    if args.at is not None and not picture:
        raise InvalidValueError("--at", "chooses the instant for --plot, which is not given")
    settings = options.live_settings(args)
    predictor = Predictor(settings)
    tracks = options.read_recording(args.tracks, args)
    warn_of_gaps(args.tracks, tracks, settings)
    warn_of_classes(args.tracks, tracks, settings)
    instant = _instant(tracks, args.at)
    spread, sizes = SpreadWarning(), _Sizes(settings, len(tracks))
    done = left_out = substituted = loose = 0
    with progress("replay") as advance:
        for forecast in replay(tracks, predictor):
            if args.json:
                sys.stdout.write(json_lines(forecast, _DECIMALS))
            else:
                sizes.add(forecast)
            if picture and forecast.time == instant:
                title = f"{args.tracks.name} at t = {instant!r} s\n{describe(settings)}"
                plot_forecast(forecast, picture, title, _paths_taken(tracks, forecast))
            spread.add(forecast)
            done += len(forecast.ids)
            status = predictor.status
            left_out += status.left_out
            substituted, loose = substituted + status.substituted_sets, loose + status.loose_sets
            advance(done + left_out, len(tracks))
    if picture:
        tell("wrote", str(picture))
    spread.tell()
    warn_of_stand_ins(substituted, loose, settings)
    _warn(predictor.status, left_out)
    if not args.json:
        print(describe_recording(args.tracks, tracks))
        models = describe_models(tracks, settings)
        print(f"{count(done, 'prediction')}: {models}, {describe(settings)}")
        sizes.print()
        _print_scores(predictor.status, settings)


class _Sizes:
    """The sets' areas at a few steps, over evenly spaced rows."""

    def __init__(self, settings: Settings, rows: int) -> None:
        self._dt, self._every, self._seen = settings.dt, -(-rows // _SAMPLES), 0
        self._areas: dict[int, list[float]] = {step: [] for step in shown_steps(settings.steps)}

    def add(self, forecast: Forecast) -> None:
        for id in forecast.ids[-self._seen % self._every :: self._every]:
            for step, areas in self._areas.items():
                areas.append(union_area(forecast.polygons(id, step)))
        self._seen += len(forecast.ids)

    def print(self) -> None:
        rows = [
            [str(step), f"{step * self._dt:.4g}"]
            + [f"{area:.2f}" for area in (np.mean(areas), *np.quantile(areas, [0.1, 0.9]))]
            for step, areas in self._areas.items()
            if areas
        ]
        print_table(("step", "ahead (s)", "mean area (m2)", "10th percentile", "90th"), rows)
        if self._every > 1:
            print(f"Areas are of one row in {self._every}.")


def _instant(tracks: Recording, wanted: float | None) -> float:
    """The stamp nearest to `wanted`, or the one with the most rows."""
    stamps, rows = np.unique(tracks.stamps, return_counts=True)
    if wanted is None:
        busiest = stamps[rows == rows.max()]
        return float(busiest[len(busiest) // 2])
    first, last = tracks[0].stamp, tracks[-1].stamp
    if not first <= wanted <= last:
        raise InvalidValueError("--at", f"must be from {first!r} to {last!r}, not {wanted!r}")
    return float(stamps[np.abs(stamps - wanted).argmin()])


def _paths_taken(tracks: Recording, forecast: Forecast) -> dict[str, Floats]:
    end = forecast.time + (forecast.steps + 0.5) * forecast.dt
    paths = defaultdict(list)
    for track in tracks.select((forecast.time <= tracks.stamps) & (tracks.stamps <= end)):
        if track.id in forecast.ids:
            paths[track.id].append(track.position)
    return {id: np.array(path) for id, path in paths.items()}


def _warn(status: Status, left_out: int) -> None:
    for finding in status.findings:
        tell("warning", finding)
    if status.repaired or status.set_aside:
        tell(
            "warning",
            f"{count(status.repaired, 'row')} repaired and {status.set_aside:,} set aside; "
            f"the last: {status.last_problem}",
        )
    if left_out:
        tell("warning", f"{count(left_out, 'row')} got no prediction; raise --max-tracks")
    if status.misplaced:
        tell("warning", misplacement(status))
    if status.calibration_saturated:
        tell(
            "warning",
            "calibration ended at its limit, so the promise may not hold here; "
            "'fsr-obstacles fit' makes a model for this site",
        )


def _print_scores(status: Status, settings: Settings) -> None:
    print()
    if status.hit_rate is not None:
        print(f"Worst recent hit rate: {status.hit_rate:.2%} ({status.worst_group}).")
    if settings.calibrate and status.scored:
        print(f"Calibration ended with the process noise scaled by up to {status.error_scale:.2f}.")
    print("'fsr-obstacles evaluate' judges the promise over the whole recording.")
