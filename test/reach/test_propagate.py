import tracemalloc

import numpy as np
import pytest
from library_cases import banana, random_case

import fsr_obstacles as fsr
from fsr_obstacles.errors import TooLargeError


@pytest.mark.parametrize("seed", range(12))
def test_distribution_agrees_with_simulation(seed):
    obstacle, _, step, _ = random_case(seed, normal=seed % 2)
    mixture = list(fsr.positions(obstacle, step))[-1]
    ends = fsr.simulate(obstacle, step, 20_000)[-1, :, :2]
    omega = np.random.default_rng(0).normal(size=(8, 2)) / ends.std(axis=0).max()
    assert mixture.weights.sum() == pytest.approx(1)
    assert mixture.cf(omega) == pytest.approx(np.exp(1j * omega @ ends.T).mean(axis=1), abs=0.03)


def test_a_switch_that_has_not_acted_yet_adds_no_component():
    assert [len(mixture) for mixture in fsr.positions(banana(), 15)] == [1] * 7 + [5] * 5 + [25] * 3


def test_impossible_sequences_are_neither_counted_nor_listed():
    assert len(fsr.distribution(banana(row=[0.5, 0.47, 0.03, 0, 0]), 15)) == 9
    assert len(fsr.distribution(banana(row=[0, 0, 0, 1, 0], switch_every=1), 100)) == 1


def test_hybrid_state_splits_by_the_mode_at_that_step():
    modes = [{"A": [[1]], "F": [[0]], "drift": [drift]} for drift in (0, 1)]
    system = fsr.switched_linear(
        modes=modes, noise=[fsr.Gaussian(0, 1)], transition=[[0.7, 0.3], [0.4, 0.6]]
    )
    # x(3) is q(2), and q(3) follows from it.
    found = fsr.distribution_by_mode(fsr.Obstacle("a", fsr.Box(1), system, [0]), 3)
    joint = {
        mode: chance * fsr.probability(mixture, fsr.Box(0.5), [[0], [1]])
        for mode, (chance, mixture) in found.items()
    }
    assert joint[0] == pytest.approx([0.7 * 0.7, 0.3 * 0.4])
    assert joint[1] == pytest.approx([0.7 * 0.3, 0.3 * 0.6])


def test_thirty_thousand_sequences_are_within_the_limit():
    modes = [{"A": [[2]], "F": [[1]], "drift": [digit]} for digit in (0, 1)]
    system = fsr.switched_linear(
        modes=modes, noise=[fsr.Gaussian(0, 1)], transition=[[0.5] * 2] * 2
    )
    mixture = fsr.distribution(fsr.Obstacle("a", fsr.Box(1), system, [0]), 17)
    assert sorted(mixture.means[:, 0]) == list(range(2**15))
    assert mixture.weights.sum() == pytest.approx(1)


@pytest.mark.parametrize("steps", [10, 30, 10_000])
def test_too_many_sequences_are_refused_at_the_call_without_allocating(steps):
    obstacle = banana(switch_every=1)
    tracemalloc.start()
    try:
        with pytest.raises(TooLargeError, match=r"limit is 100,000.*switch_every"):
            fsr.positions(obstacle, steps)
        assert tracemalloc.get_traced_memory()[1] < 1e6
    finally:
        tracemalloc.stop()
