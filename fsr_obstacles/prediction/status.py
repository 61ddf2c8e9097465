"""A predictor's report on its input and on its own past forecasts."""

from dataclasses import dataclass

from fsr_obstacles.tracking.findings import Finding


@dataclass(frozen=True, kw_only=True)
class Status:
    """A predictor's counts of bad reports, and the scores of its past forecasts.

    Attributes:
        tracks: Live at the last forecast.
        left_out: Of those, how many were not predicted because of `max_tracks`.
        repaired: Reports so far that were kept with a part replaced.
        set_aside: Reports so far that were of no use.
        out_of_order: Reports so far that were older than their track's latest.
        jumps: Times so far that a track jumped, and its velocity was estimated afresh.
        last_problem: Why a report was last repaired or set aside.
        scored: Past predictions compared with what then happened.
        hit_rate: How often a robot on the edge of those sets would have been touched, with
            recent ones counting most, in the worst group. It should be below alpha. None until
            one is scored.
        worst_group: That group's class and behaviour, such as "person, turning".
        escape_rate: How often an obstacle has lately ended outside its set, in the group where
            that most exceeds what its model expects.
        expected_escape_rate: What the model expects there. It passes alpha as a prediction spreads.
        misplaced: That group, if its sets are plainly in the wrong place, and otherwise "".
        error_scale: The largest factor that calibration has put on a model's process noise.
        calibration_saturated: Calibration is at its limit, so the promise may not be holding.
        findings: A sentence on each thing that has looked wrong with the ids, the velocities or
            the timing of a tracker.
        substituted_sets: In the last forecast, sets by `tight` in place of the method asked for,
            which ran out of time or can't take so many mode sequences.
        loose_sets: In the last forecast, a unicycle's sets that no table served. They are sound,
            but are one convex polygon around the whole fan.
    """

    tracks: int
    left_out: int
    repaired: int
    set_aside: int
    out_of_order: int
    jumps: int
    last_problem: str
    scored: int
    hit_rate: float | None
    error_scale: float
    calibration_saturated: bool
    findings: tuple[Finding, ...] = ()
    worst_group: str = ""
    escape_rate: float | None = None
    expected_escape_rate: float | None = None
    misplaced: str = ""
    substituted_sets: int = 0
    loose_sets: int = 0


def misplacement(status: Status) -> str:
    """The warning for a status whose `misplaced` names a group."""
    return (
        f"sets are in the wrong place ({status.misplaced}): {status.escape_rate:.0%} of obstacles "
        f"end outside theirs, where the model expects {status.expected_escape_rate:.0%}. Check the "
        "tracker's units, frame and timing, and the model of that class"
    )
