"""The area of live sets over the exact area, for the benchmark's crowd of walkers."""

import numpy as np
from workload import Crowd

import fsr_obstacles as fsr
from fsr_obstacles.geometry.probes import union_area
from fsr_obstacles.keepout.live.sets import polygons
from fsr_obstacles.prediction.forecast import states_of
from fsr_obstacles.prediction.mode_distribution import ModeDistribution
from fsr_obstacles.tracking.footprint import Footprints

ALPHA = 0.01


def report() -> str:
    """The exact set is found by bisection on the occupancy function, along four rays per edge."""
    predictor, crowd = fsr.Predictor(), Crowd(100)
    for _ in range(40):
        predictor.update(crowd.step())
    states, times = states_of(predictor.predict(crowd.time)), np.tile([0, 0.1, 1, 2, 3], (100, 1))
    bodies, unscaled = Footprints.of(states["report"], 0.25).grown(0.25), np.ones((2, 1, 1))
    batch = ModeDistribution(fsr.load_model("pedestrian"), states, times, bodies, unscaled).batch
    ratios, edge = [], 0.0
    for one in (batch[index : index + 1] for index in range(len(batch))):
        outline = polygons(one, np.array([ALPHA])).vertices - one.centre.view(float)
        means = np.column_stack([one.offsets.real, one.offsets.imag])
        mixture = fsr.Mixture.gaussian(one.weights[:, 0], means, one.matrices[0])
        ends = np.linspace(outline, np.roll(outline, -1, axis=0), 4, endpoint=False, axis=1)
        ends, body = ends.reshape(-1, 2), fsr.Disc(one.radius[0])
        edge = max(edge, fsr.occupancy(mixture, body, ends).max() / ALPHA)
        inside = np.zeros((len(ends), 1))
        for stride in 0.5 ** np.arange(1, 11):
            trial = fsr.occupancy(mixture, body, ends * (inside + stride))
            inside += stride * (trial >= ALPHA)[:, None]
        ratios.append(union_area([outline]) / union_area([ends * inside]))
    return (
        f"Area of {len(ratios)} live sets over the exact area: median {np.median(ratios):.2f}, "
        f"worst {max(ratios):.2f}; highest occupancy on an edge {edge:.2f} alpha"
        + ("" if max(ratios) <= 1.3 and edge < 1 else " MISSED")
    )


if __name__ == "__main__":
    print(report())
