"""The parts of a readable summary that the commands share."""

from collections import Counter
from pathlib import Path

import numpy as np

from fsr_obstacles.cli.console import count, tell
from fsr_obstacles.errors import suggestion
from fsr_obstacles.prediction.forecast import Forecast
from fsr_obstacles.prediction.settings import Settings, named_classes
from fsr_obstacles.tracking.classes import KNOWN_WORDS, Categories
from fsr_obstacles.tracking.recording import Recording


def describe_recording(path: Path, tracks: Recording) -> str:
    """How much was read."""
    ids, seconds = tracks.ids, tracks.stamps[-1] - tracks.stamps[0]
    return (
        f"{path}: {count(len(tracks), 'row')} of {count(len(ids), 'track')} over {seconds:,.1f} s"
    )


def describe_models(tracks: Recording, settings: Settings) -> str:
    """The models that the tracks' classes select."""
    named, chosen = named_classes(settings), dict.fromkeys(tracks.ids, 0)
    categories = Categories(named)
    for id, kind in zip(tracks.columns["id"], tracks.columns.get("kind", ()), strict=False):
        if index := categories.index(kind):
            chosen[id] = categories.models[index]
    names = (settings.model, settings.cyclist_model, settings.vehicle_model, *named.values())
    uses = Counter(names[index] for index in sorted(chosen.values()))
    if len(uses) == 1:
        return f"model {next(iter(uses))}"
    return "models " + ", ".join(f"{name} ({count(n, 'track')})" for name, n in uses.items())


def warn_of_classes(path: Path, tracks: Recording, settings: Settings) -> None:
    """Warn of classes that select no model, since a misspelt vehicle gets a person's sets."""
    kinds = dict.fromkeys(tracks.columns.get("kind", ()))
    categories = Categories(named_classes(settings))
    if unknown := [kind for kind in kinds if kind and not categories.index(kind)]:
        others = f", like {len(unknown) - 1:,} more," if len(unknown) > 1 else ""
        tell(
            "warning",
            f"{path}: the class '{unknown[0][:40]}'{others} is unknown and gets the model "
            f"{settings.model}; {suggestion(unknown[0][:40], KNOWN_WORDS)}. "
            "--class-models gives it a model",
        )


def warn_of_gaps(path: Path, tracks: Recording, settings: Settings) -> None:
    """Warn if tracks mostly time out between their rows, as when time is not in seconds."""
    earlier, later = tracks.successive_rows()
    gaps = tracks.stamps[later] - tracks.stamps[earlier]
    if gaps.size and (gap := np.median(gaps)) > settings.track_timeout * (1 + 1e-6):
        tell(
            "warning",
            f"{path}: a track's rows are typically {gap:g} s apart, longer than --track-timeout; "
            "raise that, or name the time's unit in the header, as in t_ms or frame",
        )


def warn_of_stand_ins(substituted: int, loose: int, settings: Settings) -> None:
    """Say how many sets were not made as asked."""
    if substituted:
        tell(
            "warning",
            f"{count(substituted, 'set')} came from method tight, as {settings.method} can't take "
            "their distribution",
        )
    if loose:
        tell(
            "note",
            f"{count(loose, 'set')} of a unicycle came from no table, and each is one polygon "
            "around the whole fan",
        )


def shown_steps(steps: int) -> list[int]:
    """The first step and up to five more, evenly spread and ending with the last."""
    return sorted({1, *(-(-steps * part // 5) for part in range(1, 6))})


class SpreadWarning:
    """A count of the sets that are empty because a prediction has spread, to warn once."""

    def __init__(self) -> None:
        self._empty = self._sets = 0
        self._first = ""

    def add(self, forecast: Forecast) -> None:
        diffuse = forecast.diffuse
        if not self._empty and diffuse.any():
            obstacle, step = np.argwhere(diffuse)[0]
            self._first = f"'{forecast.ids[obstacle]}' at step {step + 1}, t = {forecast.time!r}"
        self._empty += int(diffuse.sum())
        self._sets += diffuse.size

    def tell(self) -> None:
        if self._empty:
            tell(
                "warning",
                f"{self._empty:,} of {count(self._sets, 'set')} came out empty because the "
                f"prediction has spread (first: {self._first}). No single place reaches alpha, "
                "but the obstacle is still somewhere: lower alpha or predict fewer steps",
            )
