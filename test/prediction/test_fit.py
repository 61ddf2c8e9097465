import numpy as np
import pytest
from live_reference import walkers

from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.prediction.fit import fit


@pytest.mark.parametrize(
    ("rate", "pace", "wander"), [(2.5, 1.2, 0.2), (10, 1.2, 0.2), (2.5, 6, 0.6)]
)
def test_the_fit_finds_the_true_wander_at_any_rate_and_pace(rate, pace, wander):
    rng = np.random.default_rng(0)
    tracks = walkers(rng, count=50, seconds=10, rate=rate, pace=pace, wander=wander, jitter=0.02)
    calls = []
    model = fit([tracks], name="site", progress=lambda *call: calls.append(call))
    weights, intensities = model.modes_at(np.array([float(pace)]), np.array([wander / 0.2]))
    assert np.sqrt((weights * intensities).sum() / 2) == pytest.approx(wander, rel=0.25)
    assert model.name == "site" and calls[-1][0] == calls[-1][1]


def test_too_little_data_is_refused():
    with pytest.raises(InvalidValueError, match="too little data"):
        fit([walkers(np.random.default_rng(0), count=1, seconds=10), []])
