import numpy as np
import pytest
from library_cases import banana

import fsr_obstacles as fsr
from fsr_obstacles.errors import InvalidValueError

EYE, UNIT = np.eye(2), [fsr.Gaussian(0, 1)] * 2
MODE = {"A": EYE, "F": EYE}


def test_unicycle_moves_then_turns_and_switches_after_step_five():
    obstacle = banana(fsr.Gaussian(5, 0), row=[0, 0, 0, 0, 1])
    moves = np.diff(fsr.simulate(obstacle, 9, 1)[:, 0], axis=0)
    # m(6) is the first new mode. It turns the heading after the move from 6 to 7.
    assert np.arctan2(*moves.T[::-1]) - np.pi / 4 == pytest.approx([0] * 7 + [0.25, 0.5])
    assert np.linalg.norm(moves, axis=1) == pytest.approx([0.25] * 9)


def test_time_varying_matrices_multiply_in_order_with_inputs():
    A = np.array([[[1, 1], [0, 1]], [[0, -1], [1, 0]], [[2, 0], [0, 1]]], float)
    system = fsr.time_varying(
        A=lambda t: A[t], B=[[1], [0]], inputs=[[1], [2], [3]], F=[[0], [1]], noise=UNIT[:1]
    )
    obstacle = fsr.Obstacle("a", fsr.Disc(1), system, [1, 2], np.diag([4, 0]))
    scalar = fsr.distribution(obstacle, 3)
    whole = A[2] @ A[1] @ A[0]
    gains = np.column_stack([2 * whole[:, 0], (A[2] @ A[1])[:, 1], A[2][:, 1], [0, 1]])
    assert scalar.means[0] == pytest.approx([3, 4])
    assert scalar.covariances[0] == pytest.approx(gains @ gains.T)
    with pytest.raises(InvalidValueError, match="inputs: has 3 rows"):
        fsr.distribution(obstacle, 4)


def test_general_system_agrees_with_a_loop_over_its_equations():
    def A(p):
        return np.eye(5) * 0.9 + np.eye(5, k=1) * np.sin(p[0])

    def B(p):
        return np.arange(5.0)[:, None] * p[1]

    def F(p):
        return np.eye(5, 2) * (1 + p[0])

    def chances(t):
        return [[1 / (t + 2), 1 - 1 / (t + 2)], [0.5, 0.5]]

    def update(q, t, p):
        p += [0.3 * q, 0.1 * t]
        return p

    system = fsr.System(
        A=A,
        B=B,
        F=F,
        inputs=lambda t: [np.cos(t)],
        noise=[fsr.Gaussian(1, 0.5), fsr.Uniform(0, 2)],
        parameter=np.array([0.0, 1.0]),
        update=update,
        transition=chances,
    )
    obstacle = fsr.Obstacle("a", fsr.Disc(1), system, np.ones(5))
    rng, ends = np.random.default_rng(0), []
    for _ in range(4000):
        q, p, x = 0, np.array([0.0, 1.0]), np.ones(5)
        for t in range(4):
            x = A(p) @ x + B(p) @ [np.cos(t)] + F(p) @ [rng.normal(1, 0.5), rng.uniform(0, 2)]
            q = int(rng.random() < chances(t)[q][1])
            p = update(q, t, p)
        ends.append(x)
    scalar = fsr.distribution(obstacle, 4, coordinates=range(5))
    simulated = fsr.simulate(obstacle, 4, 20_000)[-1]
    omega = rng.normal(size=(10, 5)) * 0.2
    expected = np.exp(1j * omega @ np.transpose(ends)).mean(axis=1)
    assert len(scalar) == 8
    assert scalar.cf(omega) == pytest.approx(expected, abs=0.04)
    assert scalar.cf(omega) == pytest.approx(
        np.exp(1j * omega @ simulated.T).mean(axis=1), abs=0.02
    )


def test_simulation_is_repeatable_and_follows_a_given_sequence():
    sequence = [2, 0, 0, 4, 4]
    first, again = (fsr.simulate(banana(), 5, 5000, sequence=sequence) for _ in range(2))
    assert np.array_equal(first, again)
    headings = np.pi / 4 + 0.25 * np.array([0, 0, -1, -2, -1])
    expected = 10 + 0.25 * np.array([np.cos(headings).sum(), np.sin(headings).sum()])
    assert first[-1].mean(axis=0) == pytest.approx(expected, abs=0.01)
    assert fsr.distribution(banana(), 5, sequence=sequence).means[0] == pytest.approx(expected)


def linear(**changes):
    return fsr.switched_linear(**{"modes": [MODE], "noise": UNIT, **changes})


def obstacle(state=(0, 0), covariance=None, body=None, system=None):
    return fsr.Obstacle("a", body or fsr.Disc(1), system or linear(), state, covariance)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: linear(modes=[MODE] * 2, transition=[[1, 0], [0.5, 0.4]]), "transition: row 1"),
        (lambda: linear(modes=[MODE] * 2, transition=[[2, -1], [0, 1]]), "transition: .*negative"),
        (lambda: linear(modes=[MODE] * 2), "transition: is needed"),
        (lambda: linear(transition=EYE), "transition: must have size 1 x 1"),
        (lambda: linear(modes=[MODE, {**MODE, "A": np.eye(3)}], transition=EYE), r"modes\[1\].A:"),
        (lambda: linear(modes=[{**MODE, "drift": [1]}]), r"modes\[0\].drift:"),
        (lambda: linear(modes=[{**MODE, "drfit": [1, 1]}]), "did you mean 'drift'"),
        (lambda: linear(modes=[{"A": EYE}]), r"modes\[0\].F: is missing"),
        (lambda: linear(noise=UNIT[:1]), r"modes\[0\].F: needs one column"),
        (lambda: linear(noise=[1, 2]), "noise:"),
        (lambda: linear(initial_mode=1), "initial_mode:"),
        (lambda: linear(switch_every=0), "switch_every:"),
        (lambda: fsr.System(A=EYE, F=EYE, noise=UNIT, B=EYE), "inputs:"),
        (lambda: fsr.System(A=EYE, F=np.eye(3), noise=UNIT), "F: must have size 2 x 2, not 3 x 3"),
        (lambda: fsr.unicycle(dt=0, heading=0, speed=UNIT[0]), "dt:"),
        (lambda: fsr.unicycle(dt=1, heading=0, speed=1.0), "speed:"),
        (lambda: obstacle([0, 0, 0]), "state: must have size 2"),
        (lambda: obstacle(body=fsr.Ball(1)), "state: needs at least 3"),
        (lambda: obstacle(covariance=[[1, 2], [2, 1]]), "covariance: .*semidefinite"),
        (lambda: obstacle(covariance=[[1, 0.5], [0, 1]]), "covariance: .*symmetric"),
        (lambda: fsr.distribution(banana(), 3, sequence=[2, 1]), "sequence:"),
        (lambda: fsr.distribution(banana(), 2, sequence=[0, 1]), "sequence:"),
        (lambda: fsr.distribution(banana(), 2, coordinates=[2]), "coordinates:"),
        (
            lambda: fsr.distribution(obstacle(system=linear(modes=[{**MODE, "A": 9 * EYE}])), 99),
            "A: makes the state overflow",
        ),
    ],
)
def test_invalid_model_names_the_field(make, message):
    with pytest.raises(InvalidValueError, match=message):
        make()
