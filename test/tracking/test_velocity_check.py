import numpy as np
import pytest

from fsr_obstacles import Predictor, Settings, Track

WALK = 1.3 * np.exp(2j)


def pair(z):
    return (z.real, z.imag)


def follow(frames):
    """Yield the time, each track's predicted velocity, and the findings."""
    predictor = Predictor(Settings(steps=2, calibrate=False))
    for frame in frames:
        predictor.update(frame)
        forecast = predictor.predict(frame[0].stamp)
        velocities = 10 * (forecast.paths[:, 1] - forecast.paths[:, 0]) @ [1, 1j]
        yield (
            forecast.time,
            dict(zip(forecast.ids, velocities, strict=True)),
            predictor.status.findings,
        )


@pytest.mark.parametrize("rate", [2.5, 10, 30])
@pytest.mark.parametrize(
    ("true", "stated", "cause"),
    [
        (WALK, 3.6 * WALK, "km/h"),
        (WALK, 2.237 * WALK, "miles"),
        (WALK, WALK / 10, "per frame"),
        (WALK, -WALK, "another frame"),
        (WALK, WALK * np.exp(0.7j), "another frame"),
        (WALK, WALK - 0.5 * np.exp(1.8j), "relative"),
        (0j, 0.5 + 0j, "relative"),
    ],
)
def test_a_contradicted_velocity_is_dropped_within_two_seconds_and_named(rate, true, stated, cause):
    rng = np.random.default_rng(0)
    frames = (
        [Track("a", t, pair(true * t) + rng.normal(0, 0.01, 2), pair(stated))]
        for t in np.arange(0, 3, 1 / rate)
    )
    for time, velocities, findings in follow(frames):
        if time >= 2:
            assert abs(velocities["a"] - true) < 0.3
            assert cause in findings[0] and findings[0].serious


@pytest.mark.parametrize("direction", [1, -1, 1j])
def test_the_speed_of_a_slow_robot_is_noticed_in_a_walkers_velocity(direction):
    stated = pair(WALK * (1 + 0.3 / abs(WALK) * direction))
    *_, (_, _, findings) = follow(
        [Track("a", t, pair(WALK * t), stated)] for t in np.arange(30) / 10
    )
    assert "velocities contradict" in findings[0]


def test_a_newcomer_is_not_believed_once_its_tracker_is_known_to_be_wrong():
    def frame(t):
        newcomer = [Track("b", t, (t, 9), (3.6, 0))] * int(t > 2)
        return [Track("a", t, (t, 0), (3.6, 0)), *newcomer]

    speeds = [abs(v["b"]) for _, v, _ in follow(map(frame, np.arange(25) / 10)) if "b" in v]
    assert speeds and max(speeds) < 1.2


def test_standing_still_does_not_restore_trust_and_moving_as_stated_does():
    def frame(t):
        x, speed = (t, 3.6) if t < 2 else (2, 1e-3) if t < 12 else (t - 10, 3.6 if t < 13 else 1.1)
        return [Track("a", t, (x, 0), (speed, 0))]

    speeds = {round(t, 1): v["a"].real for t, v, _ in follow(map(frame, np.arange(140) / 5))}
    assert speeds[12.0] < 1.5 and speeds[12.2] < 1.5
    assert speeds[27.8] == pytest.approx(1.1, abs=0.04)


def test_one_trackers_fault_does_not_cost_another_its_velocities():
    def frame(t):
        return [Track(n, t, (t, 0), (v, 0), source=n) for n, v in (("bad", 3.6), ("good", 1.1))]

    *_, (_, velocities, (finding,)) = follow(map(frame, np.arange(20) / 10))
    assert finding.startswith("bad: ") and velocities["good"] == pytest.approx(1.1, abs=0.04)


@pytest.mark.parametrize(("rate", "noise", "lag"), [(10, 0.02, 0.3), (2.5, 0.1, 0), (20, 0.1, 0.2)])
def test_a_noisy_tracker_whose_filter_lags_behind_starts_and_turns_is_believed(rate, noise, lag):
    rng, dt, count = np.random.default_rng(0), 1 / rate, 10

    def frames():
        position, goal = 100.0 * np.arange(count) + 0j, np.zeros(count, complex)
        velocity, stated = goal.copy(), goal.copy()
        for k in range(int(8 * rate)):
            fresh = rng.choice([0, 1.4], count) * np.exp(2j * np.pi * rng.random(count))
            goal = np.where(rng.random(count) < dt / 2, fresh, goal)
            change = (goal - velocity) * (1 - np.exp(-dt / 0.5))
            position, velocity = position + (velocity + change / 2) * dt, velocity + change
            stated = stated + (velocity - stated) * dt / (lag + dt)
            errors = rng.normal(0, noise, (2, count, 2)) @ [1, 1j]
            seen = zip(position + errors[0], stated + errors[1], strict=True)
            yield [Track(str(i), k * dt, pair(p), pair(v)) for i, (p, v) in enumerate(seen)]

    *_, (_, _, findings) = follow(frames())
    assert findings == ()
