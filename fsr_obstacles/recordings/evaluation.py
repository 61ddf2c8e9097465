"""The evaluation of the promise on a recording: its sets are compared with what happened.

Probes stand evenly along each set's outline, as near as a planner may come, and the hit rate is
how often the obstacle touched them. That rate is blind to a set in the wrong place, so the
obstacle's escapes from its set are counted too, against how many its model expects.
"""

import math
from collections.abc import Callable, Iterable, Sized
from dataclasses import dataclass, field

import numpy as np
from scipy.special import betaincinv

from fsr_obstacles.base.arrays import Records
from fsr_obstacles.files.model_file import load_models
from fsr_obstacles.prediction.forecaster import default_radii
from fsr_obstacles.prediction.groups import BEHAVIOURS, NEW
from fsr_obstacles.prediction.settings import Settings, named_classes
from fsr_obstacles.prediction.status import Status
from fsr_obstacles.prediction.tally import is_misplaced
from fsr_obstacles.predictor import Predictor
from fsr_obstacles.recordings.outcomes import Outcomes
from fsr_obstacles.recordings.replay import replay
from fsr_obstacles.tracking.classes import Categories
from fsr_obstacles.tracking.track import Track

_LEAST_TRACKS, _LEAST_PREDICTIONS = 10, 30
_BEHAVIOUR_ALLOWANCE = 2.0  # times alpha


@dataclass(frozen=True, kw_only=True)
class Row:
    """The result at one look-ahead, in seconds.

    Attributes:
        predictions: How many could be compared with what then happened.
        tracks: How many tracks those came from.
        hit_rate: Share of the probes that were touched.
        low: Lower end of its 95% interval, which treats only whole tracks as independent.
        high: The upper end.
        worst_side: The highest rate among ahead, left, behind and right.
        moving_rate: The rate for moving tracks alone, which standing ones can't dilute.
        area: Mean area of a set, in m².
        verdict: "fails" if `low` is above alpha or the sets are `misplaced`. "holds" if the rate
            is at most alpha and `high` at most twice that. Otherwise "unsure". Moving tracks
            alone must not do worse.
        escape_rate: How often the obstacle's centre ended outside its set.
        expected_escape_rate: How often its model expects that.
        misplaced: Whether the escapes are far too many for the model.
    """

    look_ahead: float
    predictions: int
    tracks: int
    hit_rate: float
    low: float
    high: float
    worst_side: float
    moving_rate: float
    area: float
    verdict: str
    escape_rate: float = math.nan
    expected_escape_rate: float = math.nan
    misplaced: bool = False


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """The result of `evaluate`.

    `verdict` is the worst among `rows`, or "fails" if a group does. `summary` says it in words.

    Attributes:
        alpha: Under a risk budget, the mean share that the judged predictions had.
        groups: The rows of each class, as "class car", and of new, standing, turning and straight
            tracks. Those four are judged against twice alpha.
        status: The predictor's, at the end.
    """

    alpha: float
    verdict: str
    summary: str
    rows: tuple[Row, ...]
    groups: dict[str, tuple[Row, ...]] = field(default_factory=dict, hash=False)
    status: Status | None = None


def evaluate(
    tracks: Iterable[Track],
    settings: Settings | None = None,
    *,
    progress: Callable[[int, int], None] | None = None,
) -> Evaluation:
    """Judge up to eight look-aheads. `progress` is called with the work done and the total."""
    predictor, reports = Predictor(settings), tracks if isinstance(tracks, Sized) else list(tracks)
    settings, done = predictor.settings, 0
    steps = np.unique(np.ceil(np.arange(1, 9) * settings.steps / 8).astype(int))
    categories = Categories(named_classes(settings))
    radii = [default_radii(model, categories, settings) for model in load_models(settings)]
    own = np.array(radii)[categories.models, np.arange(len(categories.all))]
    outcomes = Outcomes(steps, own, settings.robot_radius)
    for forecast in replay(reports, predictor):
        outcomes.add(forecast)
        done += len(forecast.ids)
        if progress:
            progress(min(done, len(reports)), len(reports))
    if progress and done < len(reports):
        progress(len(reports), len(reports))
    table, status = outcomes.result(), predictor.status

    def rows(own: Records, allowance: float = 1.0) -> tuple[Row, ...]:
        return tuple(_row(k * settings.dt, own[own["step"] == k], allowance) for k in steps)

    groups = {
        f"class {categories.names[index]}": rows(table[table["category"] == index])
        for index in np.unique(table["category"])
    }
    behaviours = np.maximum(table["behaviour"], NEW)
    for index in np.unique(behaviours):
        groups[BEHAVIOURS[index]] = rows(table[behaviours == index], _BEHAVIOUR_ALLOWANCE)
    alpha = float(table["alpha"].mean()) if settings.risk_budget and len(table) else settings.alpha
    verdict, summary = _verdict(found := rows(table), groups, alpha)
    if len(table) and not table["moving"].any():
        summary += " No track moved, so this says nothing of moving ones."
    if status.jumps:
        summary += f" Tracks jumped {status.jumps} time(s); nothing was judged across a jump."
    return Evaluation(
        alpha=alpha, verdict=verdict, summary=summary, rows=found, groups=groups, status=status
    )


def _row(look_ahead: float, table: Records, allowance: float) -> Row:
    alpha, area, escapes, expected = (
        float(table[name].mean(dtype=float)) if len(table) else math.nan
        for name in ("alpha", "area", "escaped", "expected")
    )
    probes, touched = table["sides"].sum(axis=0)
    rate, low, high = _rate(table)
    moving_rate, moving_low, _ = _rate(table[table["moving"]])
    misplaced = len(table) >= _LEAST_PREDICTIONS and bool(is_misplaced(escapes, expected))
    limit = allowance * alpha
    holds = rate <= limit and high <= 2 * limit and not moving_rate > limit
    fails = misplaced or max(low, moving_low) > limit
    return Row(
        look_ahead=round(float(look_ahead), 9),
        predictions=len(table),
        tracks=len(np.unique(table["serial"])),
        hit_rate=rate,
        low=low,
        high=high,
        worst_side=float((touched / np.maximum(probes, 1)).max()) if len(table) else math.nan,
        moving_rate=moving_rate,
        area=area,
        verdict="fails" if fails else "holds" if holds else "unsure",
        escape_rate=escapes,
        expected_escape_rate=expected,
        misplaced=misplaced,
    )


def _rate(table: Records) -> tuple[float, float, float]:
    """The hit rate and its exact binomial interval, on the trials that the tracks are worth."""
    count, hits = len(table), table["hits"].astype(float)
    names, track = np.unique(table["serial"], return_inverse=True)
    tracks, rate = len(names), float(hits.mean()) if count else math.nan
    if tracks < 2:
        return rate, 0.0, 1.0
    variance = np.square(np.bincount(track, hits - rate)).sum() * tracks / (tracks - 1) / count**2
    trials = min(rate * (1 - rate) / variance, count) if variance > 0 else count / 2
    if tracks < _LEAST_TRACKS:
        trials = min(trials, tracks)
    struck = rate * trials
    low = float(betaincinv(struck, trials - struck + 1, 0.025)) if rate > 0 else 0.0
    high = float(betaincinv(struck + 1, trials - struck, 0.975)) if rate < 1 else 1.0
    return rate, low, high


def _verdict(
    rows: tuple[Row, ...], groups: dict[str, tuple[Row, ...]], alpha: float
) -> tuple[str, str]:
    def rate(row: Row) -> str:
        return (
            f"{row.hit_rate / alpha:.2f} alpha at {row.look_ahead:.3g} s "
            f"(95% interval {row.low / alpha:.2f} to {row.high / alpha:.2f})"
        ) + (
            f", and {row.moving_rate / alpha:.2f} alpha for moving tracks"
            if row.moving_rate > max(alpha, row.hit_rate)
            else ""
        )

    for name, own in {"": rows, **groups}.items():
        who = f" for the group '{name}'" if name else ""
        if wrong := [row for row in own if row.misplaced]:
            row = max(wrong, key=lambda row: row.escape_rate - row.expected_escape_rate)
            return "fails", (
                f"The sets are in the wrong place{who}: {row.look_ahead:.3g} s ahead, the obstacle "
                f"ends outside its set {row.escape_rate:.0%} of the time, where its model expects "
                f"{row.expected_escape_rate:.0%}. Check the units, frame and timing of the "
                "positions and velocities, and that the class selects the right model."
            )
        if failed := [row for row in own if row.verdict == "fails"]:
            row = max(failed, key=lambda row: row.hit_rate)
            advice = "Fit a model to this site, keep calibration on, or lower alpha."
            return "fails", f"The promise fails{who}: the hit rate is {rate(row)}. {advice}"
    unsure = [row for row in rows if row.verdict == "unsure"]
    worst = max(unsure or rows, key=lambda row: row.hit_rate if row.predictions else 1)
    if not unsure:
        return "holds", f"The promise holds: the highest hit rate is {rate(worst)}."
    if not worst.predictions:
        reason = f"no track lasts long enough to check a prediction {worst.look_ahead:.3g} s ahead"
        advice = "Check the units, record longer tracks, or predict fewer steps."
    else:
        reason = f"the hit rate is {rate(worst)}, from {worst.tracks} track(s)"
        advice = "Record more, or try a larger alpha."
    return "unsure", f"Too little data to tell: {reason}. {advice}"
