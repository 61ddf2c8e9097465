"""The paper's methods on a batch of live laws, for as long as there is time."""

import time

import numpy as np

from fsr_obstacles.arrays import Bools, Floats
from fsr_obstacles.geometry import polytopes
from fsr_obstacles.geometry.bodies import Body, Disc, Polygon
from fsr_obstacles.keepout.centred.batch import Batch
from fsr_obstacles.keepout.methods import keep_out
from fsr_obstacles.pieces import Pieces
from fsr_obstacles.reach.mixture import Mixture


def pieces_by(
    method: str, laws: Batch, alpha: Floats, tight: tuple[Floats, Bools], deadline: float
) -> Pieces:
    """The sets by `method`. Once `time.monotonic()` passes `deadline`, the rest stay `tight`."""
    parts, done = [], 0
    while method != "tight" and done < len(laws) and time.monotonic() < deadline:
        law = laws[done : done + 1]
        mixture = Mixture.gaussian(
            law.weights[:, 0], law.centre.T.repeat(len(law.weights), 0), law.matrices[0]
        )
        parts.append(
            (
                Pieces.from_lists(
                    [
                        keep_out(
                            mixture,
                            Disc(law.radius[0] + np.hypot(*law.half_size[:, 0])),
                            alpha[done],
                            method,
                            8,
                        )
                    ]
                ),
                1,
            )
        )
        done += 1
    parts.append((Pieces.from_block(tight[0][done:], tight[1][done:]), len(laws) - done))
    return Pieces.join(parts)
