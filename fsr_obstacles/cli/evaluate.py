"""`fsr-obstacles evaluate`."""

import json
import math
import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fsr_obstacles.cli import options
from fsr_obstacles.cli.console import print_table, progress, tell
from fsr_obstacles.cli.summary import describe, describe_recording, warn_of_gaps
from fsr_obstacles.io.plots import plot_evaluation

if TYPE_CHECKING:
    from fsr_obstacles.evaluation import Evaluation

SUMMARY = "Tell whether the promise holds on a recording."

_FIELDS = ("look_ahead", "predictions", "tracks", "hit_rate", "low", "high", "worst_side", "area")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("tracks", type=Path, help=options.RECORDING)
    options.add_outputs(parser, "print the result as one line of JSON", "draw hit rate and area")
    # Under a risk budget alpha changes with the crowd, so there is no one rate to judge by.
    options.add_settings(parser, [name for name in options.ALL_SETTINGS if name != "risk_budget"])
    options.add_reading(parser)


def run(args: Namespace) -> None:
    from fsr_obstacles.evaluation import evaluate

    picture = options.picture_path(args, args.tracks)
    settings = options.live_settings(args)
    tracks = options.read_recording(args.tracks, args)
    warn_of_gaps(args.tracks, tracks, settings)
    with progress("evaluate") as advance:
        evaluation = evaluate(tracks, settings, progress=advance)
    calibration = "on" if settings.calibrate else "off"
    asked = f"Model {settings.model}, {describe(settings)}, calibration {calibration}"
    if picture:
        plot_evaluation(evaluation, picture, f"{args.tracks.name}: {evaluation.verdict}\n{asked}")
        tell("wrote", str(picture))
    if args.json:
        print(json.dumps(_as_json(evaluation)))
        return
    print(describe_recording(args.tracks, tracks), asked, sep="\n")
    _print_rows(evaluation)
    print("\n" + textwrap.fill(evaluation.summary, 96))


def _as_json(evaluation: "Evaluation") -> dict[str, Any]:
    rows = [
        {name: value if math.isfinite(value := getattr(row, name)) else None for name in _FIELDS}
        | {"verdict": row.verdict}
        for row in evaluation.rows
    ]
    return {name: getattr(evaluation, name) for name in ("alpha", "verdict", "summary")} | {
        "rows": rows
    }


def _print_rows(evaluation: "Evaluation") -> None:
    if not evaluation.rows:
        return
    decimals = max(1, -math.floor(math.log10(evaluation.alpha)))

    def percent(rate: float) -> str:
        return f"{rate:.{decimals}%}" if math.isfinite(rate) else "-"

    print_table(
        (
            *("ahead (s)", "predictions", "tracks", "hit rate", "95% interval"),
            *("worst side", "area (m2)", "verdict"),
        ),
        [
            (
                f"{row.look_ahead:.4g}",
                f"{row.predictions:,}",
                f"{row.tracks:,}",
                percent(row.hit_rate),
                f"{percent(row.low)} to {percent(row.high)}",
                percent(row.worst_side),
                f"{row.area:.2f}" if math.isfinite(row.area) else "-",
                row.verdict,
            )
            for row in evaluation.rows
        ],
    )
    print(
        "\nHit rate: how often a robot on the edge of a set was touched. "
        f"The promise is below {percent(evaluation.alpha)}."
    )
