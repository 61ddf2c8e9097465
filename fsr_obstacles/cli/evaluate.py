"""The command `evaluate`: whether the promise holds on a recording."""

import json
import math
import textwrap
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from fsr_obstacles.cli import options
from fsr_obstacles.cli.console import print_table, progress, tell
from fsr_obstacles.cli.plots import plot_evaluation
from fsr_obstacles.cli.summary import (
    describe_models,
    describe_recording,
    warn_of_classes,
    warn_of_gaps,
)
from fsr_obstacles.prediction.settings import describe
from fsr_obstacles.recordings.evaluation import Evaluation, Row, evaluate


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("tracks", type=Path, help=options.RECORDING)
    options.add_outputs(parser, "print the result as one line of JSON", "draw hit rate and area")
    options.add_settings(parser, options.ALL_SETTINGS)
    options.add_reading(parser)


def run(args: Namespace) -> None:
    picture = options.picture_path(args, args.tracks)
    settings = options.live_settings(args)
    tracks = options.read_recording(args.tracks, args)
    warn_of_gaps(args.tracks, tracks, settings)
    warn_of_classes(args.tracks, tracks, settings)
    with progress("evaluate") as advance:
        evaluation = evaluate(tracks, settings, progress=advance)
    for finding in evaluation.status.findings if evaluation.status else ():
        tell("warning", finding)
    calibration = "on" if settings.calibrate else "off"
    asked = (
        f"With {describe_models(tracks, settings)}, {describe(settings)}, calibration {calibration}"
    )
    if picture:
        plot_evaluation(evaluation, picture, f"{args.tracks.name}: {evaluation.verdict}\n{asked}")
        tell("wrote", str(picture))
    if args.json:
        print(json.dumps(asdict(evaluation, dict_factory=_without_nan)))
        return
    print(describe_recording(args.tracks, tracks), asked, sep="\n")
    _print_rows(evaluation)
    _print_groups(evaluation)
    print(
        "\nHit rate: how often a robot on the edge of a set was touched. "
        f"The promise is below {_percent(evaluation.alpha, evaluation.alpha)}.\n"
        "Escapes: how often the obstacle ended outside its set, and (how often its model expects)."
    )
    print("\n" + textwrap.fill(evaluation.summary, 96))


def _without_nan(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    return {k: None if isinstance(v, float) and math.isnan(v) else v for k, v in fields}


def _percent(rate: float, alpha: float) -> str:
    decimals = max(1, -math.floor(math.log10(alpha)))
    return f"{rate:.{decimals}%}" if math.isfinite(rate) else "-"


def _outcome(row: Row) -> tuple[str, str, str]:
    """The escapes, the area and the verdict."""
    if not row.predictions:
        return "-", "-", row.verdict
    escapes = f"{row.escape_rate:.1%} ({row.expected_escape_rate:.1%})"
    return escapes, f"{row.area:.2f}", row.verdict


def _print_rows(evaluation: Evaluation) -> None:
    percent = partial(_percent, alpha=evaluation.alpha)
    print_table(
        (
            *("ahead (s)", "predictions", "tracks", "hit rate", "95% interval"),
            *("worst side", "moving only", "escapes", "area (m2)", "verdict"),
        ),
        [
            (
                f"{row.look_ahead:.4g}",
                f"{row.predictions:,}",
                f"{row.tracks:,}",
                percent(row.hit_rate),
                f"{percent(row.low)} to {percent(row.high)}",
                percent(row.worst_side),
                percent(row.moving_rate),
                *_outcome(row),
            )
            for row in evaluation.rows
        ],
    )


def _print_groups(evaluation: Evaluation) -> None:
    """Each group at its worst look-ahead."""
    lines = []
    for name, rows in evaluation.groups.items():
        judged = [row for row in rows if row.predictions]
        row = max(judged, key=lambda row: (row.verdict == "fails", row.hit_rate))
        rate = _percent(row.hit_rate, evaluation.alpha)
        lines.append((name, f"{row.look_ahead:.4g}", f"{row.tracks:,}", rate, *_outcome(row)))
    if lines:
        header = "group", "worst at (s)", "tracks", "hit rate", "escapes", "area (m2)", "verdict"
        print_table(header, lines)
