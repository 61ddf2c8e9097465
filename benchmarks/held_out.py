"""Figures on data left out of a fit: the table of docs/people.md.

    python benchmarks/held_out.py RECORDING.csv ...

One model is fitted to the first two thirds of each recording, and judged on each last third.
"""

import sys
import tempfile
from pathlib import Path

import fsr_obstacles as fsr

ALPHA, DT, STEPS = 0.01, 0.4, (2, 5, 8)


def main(paths: list[Path], model: str) -> None:
    recordings = [fsr.read_tracks(path) for path in paths]
    cuts = [2 * len(tracks) // 3 for tracks in recordings]
    fsr.save_model(fsr.fit([t[:cut] for t, cut in zip(recordings, cuts, strict=True)]), model)
    models = {"model": model, "cyclist_model": model, "vehicle_model": model}
    settings = fsr.Settings(alpha=ALPHA, dt=DT, steps=max(STEPS), **models)
    print("| Recording | Hit rate / alpha | Worst group | Escapes at 3.2 s | Area, m² |")
    print("|---|---|---|---|---|")
    for path, tracks, cut in zip(paths, recordings, cuts, strict=True):
        result = fsr.evaluate(tracks[cut:], settings)
        rows = [result.rows[step - 1] for step in STEPS]
        worst, group = max(
            (own[step - 1].hit_rate / ALPHA, name)
            for name, own in result.groups.items()
            for step in STEPS
            if own[step - 1].tracks >= 25 or name.startswith("class")
        )
        hits = " / ".join(f"{row.hit_rate / ALPHA:.2f}" for row in rows)
        escapes = f"{rows[-1].escape_rate:.0%} ({rows[-1].expected_escape_rate:.0%})"
        areas = " / ".join(f"{row.area:.1f}" for row in rows)
        print(f"| {path.stem} | {hits} | {worst:.1f}, {group} | {escapes} | {areas} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main([Path(name) for name in sys.argv[1:]], str(Path(scratch, "model.yaml")))
