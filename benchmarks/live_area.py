"""The area of live sets over the exact area, for the benchmark's crowd."""

import numpy as np
from workload import Crowd

import fsr_obstacles as fsr
from fsr_obstacles.geometry.probes import union_area
from fsr_obstacles.keepout.centred.sets import polygons
from fsr_obstacles.prediction.outlook import Outlook
from fsr_obstacles.tracking.footprint import Footprints
from fsr_obstacles.tracking.table import TrackTable

ALPHA = 0.01


def report() -> str:
    """The exact set is found by bisection on the occupancy function, along four rays per edge."""
    model, table, crowd = fsr.load_model("pedestrian"), TrackTable(), Crowd(100)
    for _ in range(40):
        table.update(crowd.step(), [model.tuning()])
    outlook = Outlook(model, table.states, np.tile([0.1, 1.0, 2.0, 3.0], (100, 1)))
    laws = outlook.batch(np.ones((2, 1, 1)), Footprints.of(table.states["report"], 0.25), 0.25)
    outlines = polygons(laws, np.full(len(laws), ALPHA))[0] - laws.centre.T[:, None]
    ratios, edge = [], 0.0
    for outline, weights, covariances, radius in zip(
        outlines, laws.weights.T, laws.matrices, laws.radius, strict=True
    ):
        law = fsr.Mixture.gaussian(weights, np.zeros((len(weights), 2)), covariances)
        ends = np.linspace(outline, np.roll(outline, -1, axis=0), 4, endpoint=False, axis=1)
        ends = ends.reshape(-1, 2)
        edge = max(edge, fsr.occupancy(law, fsr.Disc(radius), ends).max() / ALPHA)
        inside = np.zeros((len(ends), 1))
        for stride in 0.5 ** np.arange(1, 11):
            trial = fsr.occupancy(law, fsr.Disc(radius), ends * (inside + stride))
            inside += stride * (trial >= ALPHA)[:, None]
        ratios.append(union_area([outline]) / union_area([ends * inside]))
    return (
        f"Area of {len(ratios)} live sets over the exact area: median {np.median(ratios):.2f}, "
        f"worst {max(ratios):.2f}; highest occupancy on an edge {edge:.2f} alpha"
        + ("" if max(ratios) <= 1.3 and edge < 1 else " MISSED")
    )


if __name__ == "__main__":
    print(report())
