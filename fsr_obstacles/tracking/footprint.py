"""The body of a live track: a centred box, turned by a yaw and grown by a radius."""

from typing import NamedTuple

import numpy as np

from fsr_obstacles.base.arrays import Bools, Complexes, Floats, Records

_CIRCLE = np.exp(2j * np.pi * (np.arange(16) + 0.5) / 16)
_LEAST = 0.001  # m


class Footprints(NamedTuple):
    """N bodies. A disc is a box of no size."""

    radius: Floats
    half_length: Floats
    half_width: Floats
    yaw: Floats

    @classmethod
    def of(cls, reports: Records, default_radius: Floats | float) -> "Footprints":
        """A box of unknown yaw becomes the disc around it. A repaired size is never small."""
        half_size = reports["size"].T / 2
        sized = ~np.isnan(half_size[0])
        oriented = sized & ~np.isnan(reports["yaw"])
        radius = np.where(sized, np.hypot(*half_size), reports["radius"])
        least = np.where(reports["size_repaired"] | np.isnan(radius), default_radius, _LEAST)
        half_length, half_width = np.where(oriented, np.maximum(half_size, least), 0.0)
        radius = np.where(oriented, 0.0, np.fmax(radius, least))
        return cls(radius, half_length, half_width, np.where(oriented, reports["yaw"], 0.0))

    def outlines(self) -> Complexes:
        """(N, 16) points on each boundary, counter-clockwise, about the centre."""
        radius, length, width, yaw = (field[:, None] for field in self)
        box = length * np.sign(_CIRCLE.real) + 1j * width * np.sign(_CIRCLE.imag)
        return (box + radius * _CIRCLE) * np.exp(1j * yaw)

    def grown(self, robot_radius: float) -> "Footprints":
        return self._replace(radius=self.radius + robot_radius)

    def touch(self, offsets: Complexes) -> Bools:
        """(N, k) whether points at these offsets from each centre are in that body."""
        radius, length, width, yaw = (field[:, None] for field in self)
        local = offsets * np.exp(-1j * yaw)
        x, y = np.maximum(np.abs(local.real) - length, 0), np.maximum(np.abs(local.imag) - width, 0)
        return x * x + y * y <= radius**2
