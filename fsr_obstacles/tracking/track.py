"""One report from a tracker."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from numbers import Real

from numpy.typing import ArrayLike


@dataclass(frozen=True, slots=True)
class Track:
    """What a tracker said about one obstacle at one instant, in a world-fixed frame.

    `None` means unknown. Nothing is checked here, because one bad report must not stop the
    others: the predictor repairs it or sets it aside, and counts it.

    Attributes:
        id: Links the reports of one obstacle. If it is empty or misleading, positions do.
        stamp: When it was seen, in seconds.
        position: (x, y) of the body's centre, in metres.
        velocity: (vx, vy) along the world's axes, in m/s. Estimated from positions if unknown.
        position_covariance: 2 x 2, in m². Zero, NaN or a leading -1 also means unknown.
        velocity_covariance: 2 x 2, in m²/s², likewise.
        radius: Of a round body, in metres.
        size: (length, width) of a box, in metres. Takes precedence over `radius`.
        yaw: Direction of the box's length, in radians. If unknown, the box may point anywhere.
        kind: The tracker's class, such as "person", "bicycle" or "car". It selects the model.
        source: Which tracker said it, if there are several. Each one's ids are its own.
    """

    id: str
    stamp: float
    position: ArrayLike
    velocity: ArrayLike | None = None
    _: KW_ONLY
    position_covariance: ArrayLike | None = None
    velocity_covariance: ArrayLike | None = None
    radius: float | None = None
    size: ArrayLike | None = None
    yaw: float | None = None
    kind: str | None = None
    source: str = ""


def instants(tracks: Iterable[Track]) -> list[tuple[float | None, list[Track]]]:
    """The reports grouped by stamp, in order. Those without a usable stamp come first, as None."""
    groups: dict[float | None, list[Track]] = defaultdict(list)
    for track in tracks:
        usable = isinstance(track.stamp, Real) and math.isfinite(track.stamp)
        groups[float(track.stamp) if usable else None].append(track)
    return sorted(groups.items(), key=lambda item: -math.inf if item[0] is None else item[0])
