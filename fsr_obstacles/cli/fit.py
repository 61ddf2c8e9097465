"""The command `fit`: a motion model from recordings."""

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path

from fsr_obstacles.cli import options
from fsr_obstacles.cli.console import progress
from fsr_obstacles.cli.summary import describe_recording
from fsr_obstacles.errors import FileError, InvalidValueError
from fsr_obstacles.files.model_file import load_model, save_model
from fsr_obstacles.files.output import check_output
from fsr_obstacles.prediction.fitting.fit import fit


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("tracks", type=Path, nargs="+", help=f"each {options.RECORDING}")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="MODEL.yaml",
        help="where to write the model (default: INPUT_model.yaml, if that does not exist)",
    )
    parser.add_argument("--name", help="the model's name (default: the output file's)")
    parser.add_argument(
        "--class",
        dest="kind",
        metavar="NAME",
        help="use only tracks of this class; pedestrian, cyclist and vehicle stand for all the "
        "classes that get that preset",
    )
    options.add_reading(parser)


def run(args: Namespace) -> None:
    output = args.output or Path(f"{args.tracks[0].stem}_model.yaml")
    check_output(output, args.tracks)
    if output.exists():
        _check_replaceable(output, named=args.output is not None)
    recordings = [options.read_recording(path, args) for path in args.tracks]
    try:
        with progress("fit") as advance:
            model = fit(recordings, name=args.name or output.stem, kind=args.kind, progress=advance)
    except InvalidValueError as error:
        raise FileError(f"{', '.join(map(str, args.tracks))}: {error.reason}") from None
    save_model(model, output)
    for path, tracks in zip(args.tracks, recordings, strict=True):
        print(describe_recording(path, tracks))
    print(f"\nWrote {output}. Judge it on a recording that it has not seen:")
    print(f"  fsr-obstacles evaluate OTHER_TRACKS --model {shlex.quote(str(output))}")


def _check_replaceable(output: Path, named: bool) -> None:
    """Only a model is replaced, so that `fit -o *.csv` can't destroy a recording."""
    if not named:
        raise FileError(f"{output}: exists; name it with --output to replace it")
    try:
        if output.stat().st_size:
            load_model(output)
    except FileError:
        raise FileError(
            f"{output}: exists and is not a model file; remove it or choose another name"
        ) from None
