"""The coordinate frames that a bag recorded on `/tf` and `/tf_static`."""

from array import array
from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import FileError
from fsr_obstacles.messages import NoTransformError, Transform
from fsr_obstacles.recordings.bag_reader import Bag

_Sample = tuple[float, ...]  # stamp, translation x y z, rotation x y z w


@dataclass
class _Link:
    """One frame's transforms from its parent. `values` holds the samples end to end."""

    parent: str
    static: bool
    values: "array[float]" = field(default_factory=lambda: array("d"))

    @cached_property
    def samples(self) -> Floats:
        """(N, 8), each a `_Sample`. Those of a moving link are sorted by stamp."""
        rows = np.frombuffer(self.values).reshape(-1, 8)
        return rows if self.static else rows[np.argsort(rows[:, 0], kind="stable")]


class FrameTree:
    """A bag's tree of frames. Like tf2, it interpolates between samples and never extrapolates."""

    def __init__(self, bag: Bag) -> None:
        self._links: dict[str, _Link] = {}
        for topic, type_name in bag.topics.items():
            name = topic.rsplit("/", 1)[-1]
            if type_name == "tf2_msgs/msg/TFMessage" and name in ("tf", "tf_static"):
                for _, message in bag.messages(topic):
                    for stamped in message.transforms:
                        self._add(bag, stamped, static=name == "tf_static")
        self.frames = set(self._links) | {link.parent for link in self._links.values()}

    def moves(self, frame: str) -> bool:
        """Whether it hangs on a moving link. Localisation's corrections to `odom` don't count."""
        return any(
            not self._links[child].static and not child.endswith("odom")
            for child in self._ancestry(frame)[:-1]
        )

    def transform(self, source: str, target: str, stamp: float) -> Transform:
        """From coordinates in `source` to those in `target`. Raises `NoTransformError`."""
        up, down = self._ancestry(source), self._ancestry(target)
        shared = next((frame for frame in up if frame in down), None)
        if shared is None:
            raise NoTransformError(f"the bag has no transform from '{source}' to '{target}'")
        from_source, from_target = (
            self._chain(frames[: frames.index(shared)], stamp) for frames in (up, down)
        )
        return from_target.inverse() @ from_source

    def _add(self, bag: Bag, stamped: Any, static: bool) -> None:
        child, parent = stamped.child_frame_id.lstrip("/"), stamped.header.frame_id.lstrip("/")
        link = self._links.setdefault(child, _Link(parent, static))
        if link.parent != parent:
            raise FileError(
                f"{bag.path}: frame '{child}' has two parents, '{link.parent}' and '{parent}'"
            )
        time, t, q = stamped.header.stamp, stamped.transform.translation, stamped.transform.rotation
        link.values.extend((time.sec + time.nanosec / 1e9, t.x, t.y, t.z, q.x, q.y, q.z, q.w))

    def _ancestry(self, frame: str) -> list[str]:
        frames = [frame]
        while frames[-1] in self._links and self._links[frames[-1]].parent not in frames:
            frames.append(self._links[frames[-1]].parent)
        return frames

    def _chain(self, children: list[str], stamp: float) -> Transform:
        total = Transform()
        for child in children:
            _, x, y, z, *turn = self._sample(child, stamp)
            message = SimpleNamespace(
                translation=SimpleNamespace(x=x, y=y, z=z),
                rotation=SimpleNamespace(**dict(zip("xyzw", turn, strict=True))),
            )
            total = Transform.from_message(message) @ total
        return total

    def _sample(self, child: str, stamp: float) -> _Sample:
        link = self._links[child]
        if link.static:
            return tuple(link.samples[-1].tolist())
        index = bisect_left(link.samples[:, 0], stamp - 1e-6)
        if index < len(link.samples) and link.samples[index][0] <= stamp + 1e-6:
            return tuple(link.samples[index].tolist())
        if not 0 < index < len(link.samples):
            raise NoTransformError(
                f"the transform from '{child}' to '{link.parent}' was not recorded at {stamp:.3f} s"
            )
        before, after = np.array(link.samples[index - 1 : index + 1])
        share = (stamp - before[0]) / (after[0] - before[0])
        cosine = before[4:] @ after[4:]
        after[4:] *= -1 if cosine < 0 else 1  # q and -q are one rotation: take the short way.
        # Spherical linear interpolation: the weights are sin(share * angle) up to a common factor,
        # written with sinc so that they hold at angle zero.
        shares = np.array([1 - share, share])
        weights = shares * np.sinc(shares * np.arccos(min(abs(cosine), 1.0)) / np.pi)
        pair = np.array([before, after])
        return (*(shares @ pair[:, :4]).tolist(), *(weights @ pair[:, 4:]).tolist())
