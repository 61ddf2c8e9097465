"""Does the promise hold on a recording? Replay it, and let probes stand at the sets' edges.

From each predicted mean, a probe walks out along 16 bearings and stops where it first leaves the
set: as near as a planner may come. The hit rate is how often the obstacle then touched it.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from fsr_obstacles.base.arrays import Floats, Ints
from fsr_obstacles.files.model_file import load_models
from fsr_obstacles.geometry.probes import first_exit, union_area
from fsr_obstacles.prediction.forecast import Forecast
from fsr_obstacles.prediction.history import History
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.predictor import Predictor
from fsr_obstacles.recordings.replay import replay
from fsr_obstacles.tracking.classes import Categories
from fsr_obstacles.tracking.footprint import Footprints
from fsr_obstacles.tracking.track import Track, instants
from fsr_obstacles.tracking.velocity import is_moving

_BEARINGS = np.exp(1j * (np.arange(16) - 1.5) * np.pi / 8)  # four each: ahead, left, behind, right
_SPACING = 0.39  # s between the judged predictions of one track
_LEAST_TRACKS = 10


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
        verdict: "fails" if `low` is above alpha. "holds" if the rate is at most alpha and `high`
            at most twice that. Otherwise "unsure". Moving tracks alone must not do worse.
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


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """`verdict` is the worst among `rows`, and `summary` says it in words.

    Under a risk budget, `alpha` is the mean share that the judged predictions had.
    """

    alpha: float
    verdict: str
    summary: str
    rows: tuple[Row, ...]


def evaluate(
    tracks: Iterable[Track],
    settings: Settings | None = None,
    *,
    progress: Callable[[int, int], None] | None = None,
) -> Evaluation:
    """Judge up to eight look-aheads. `progress` is called with the work done and the total."""
    tracks, predictor = list(tracks), Predictor(settings)
    settings = predictor.settings
    steps = np.unique(np.ceil(np.arange(1, 9) * settings.steps / 8).astype(int))
    models = load_models(settings)
    radii = np.array([model.radius or settings.obstacle_radius for model in models])
    history = History(tracks, models)
    total = sum(stamp is not None for stamp, _ in instants(tracks))
    judged: dict[str, float] = defaultdict(lambda: -math.inf)
    results: list[Floats] = [np.zeros((0, 9))]
    for done, forecast in enumerate(replay(tracks, predictor), 1):
        due = [i for i, id in enumerate(forecast.ids) if forecast.time - judged[id] >= _SPACING]
        rows = history.rows([forecast.ids[i] for i in due], forecast.time)
        obstacles = np.array(due, int)[rows >= 0]
        judged.update((forecast.ids[i], forecast.time) for i in obstacles)
        if len(obstacles):
            known, robot = rows[rows >= 0], settings.robot_radius
            results.append(_probe(forecast, obstacles, steps, history, known, radii, robot))
        if progress:
            progress(done, total)
    table = np.concatenate(results)
    alpha = float(table[:, 3].mean()) if settings.risk_budget and len(table) else settings.alpha
    found = tuple(_row(step * settings.dt, table[table[:, 0] == step]) for step in steps)
    verdict, summary = _verdict(found, alpha)
    if len(table) and not table[:, 2].any():
        summary += " No track moved, so this says nothing of moving ones."
    if history.jumps:
        summary += f" Tracks jumped {history.jumps} time(s); nothing was judged across a jump."
    return Evaluation(alpha=alpha, verdict=verdict, summary=summary, rows=found)


def _probe(
    forecast: Forecast,
    obstacles: Ints,
    steps: Ints,
    history: History,
    rows: Ints,
    radii: Floats,
    robot_radius: float,
) -> Floats:
    """A row per prediction with a known outcome: step, track, moving, alpha, area, side hits."""
    obstacle, row = obstacles.repeat(len(steps)), rows.repeat(len(steps))
    step = np.tile(steps, len(obstacles))
    truth = history.position(row, forecast.time + step * forecast.dt)
    known = ~np.isnan(truth)
    obstacle, row, step, truth = obstacle[known], row[known], step[known], truth[known]
    paths = forecast.paths[..., 0] + 1j * forecast.paths[..., 1]
    mean = paths[obstacle, step]
    rays = np.exp(1j * np.angle(mean - paths[obstacle, 0]))[:, None] * _BEARINGS
    sets = [forecast.polygons(forecast.ids[i], k) for i, k in zip(obstacle, step, strict=True)]
    probes = mean[:, None] + rays * first_exit(sets, mean, rays)
    states = history.states[history.nearest(row, forecast.time + step * forecast.dt)]
    bodies = Footprints.of(states["report"], radii[Categories().families[states["category"]]])
    hits = bodies.touch(probes - truth[:, None], robot_radius)
    track, alpha = history.states["serial"][row], np.full(len(row), forecast.alpha)
    areas = [union_area(pieces) for pieces in sets]
    moving = is_moving(history.states[row])
    return np.column_stack([step, track, moving, alpha, areas, hits.reshape(-1, 4, 4).mean(axis=2)])


def _row(look_ahead: float, table: Floats) -> Row:
    alpha, area, *sides = table[:, 3:].mean(axis=0) if len(table) else np.full(6, np.nan)
    rate, low, high = _rate(table)
    moving_rate, moving_low, _ = _rate(table[table[:, 2] > 0])
    holds = rate <= alpha and high <= 2 * alpha and not moving_rate > alpha
    return Row(
        look_ahead=round(float(look_ahead), 9),
        predictions=len(table),
        tracks=len(np.unique(table[:, 1])),
        hit_rate=rate,
        low=low,
        high=high,
        worst_side=float(max(sides)),
        moving_rate=moving_rate,
        area=float(area),
        verdict="fails" if max(low, moving_low) > alpha else "holds" if holds else "unsure",
    )


def _rate(table: Floats) -> tuple[float, float, float]:
    """The hit rate and its exact binomial interval, on the trials that the tracks are worth."""
    count, hits = len(table), table[:, 5:].mean(axis=1)
    names, track = np.unique(table[:, 1], return_inverse=True)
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


def _verdict(rows: tuple[Row, ...], alpha: float) -> tuple[str, str]:
    def rate(row: Row) -> str:
        return (
            f"{row.hit_rate / alpha:.2f} alpha at {row.look_ahead:.3g} s "
            f"(95% interval {row.low / alpha:.2f} to {row.high / alpha:.2f})"
        ) + (
            f", and {row.moving_rate / alpha:.2f} alpha for moving tracks"
            if row.moving_rate > max(alpha, row.hit_rate)
            else ""
        )

    failed = [row for row in rows if row.verdict == "fails"]
    unsure = [row for row in rows if row.verdict == "unsure"]
    worst = max(failed or unsure or rows, key=lambda row: row.hit_rate if row.predictions else 1)
    if failed:
        advice = "Fit a model to this site, keep calibration on, or lower alpha."
        return "fails", f"The promise fails: the hit rate is {rate(worst)}. {advice}"
    if not unsure:
        return "holds", f"The promise holds: the highest hit rate is {rate(worst)}."
    if not worst.predictions:
        reason = f"no track lasts long enough to check a prediction {worst.look_ahead:.3g} s ahead"
        advice = "Check the units, record longer tracks, or predict fewer steps."
    else:
        reason = f"the hit rate is {rate(worst)}, from {worst.tracks} track(s)"
        advice = "Record more, or try a larger alpha."
    return "unsure", f"Too little data to tell: {reason}. {advice}"
