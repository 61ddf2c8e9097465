import numpy as np
import paper
import pytest
from matplotlib.image import imread

import fsr_obstacles as fsr


@pytest.mark.parametrize("case", paper.CASES, ids=lambda case: case.name)
def test_simulated_set_lies_between_the_polytopes(case):
    xs, ys, field = case.monte_carlo()
    grid = np.stack(np.meshgrid(xs[::4], ys[::4], indexing="ij"), axis=-1)
    field = field[::4, ::4] / case.alpha
    inner, outer, loose = (
        fsr.contains(pieces, grid) for pieces in (*case.algorithm_2(), case.algorithm_3())
    )
    assert field[inner].min() > 0.6
    assert field[~outer].max() < 1.4 and field[~loose].max() < 1
    assert outer.sum() < (1.05 if case.step == 1 else 2) * (field >= 1).sum()


def test_command_draws_three_figures_and_prints_the_table(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(paper, "SAMPLES", 2000)
    paper.main(["--out", str(tmp_path), "--repeats", "1"])
    rows = [line.split()[0] for line in capsys.readouterr().out.splitlines() if " / " in line]
    assert rows[1:] == ["3a", "3b", "3c", "4a", "4b"]
    for number in 2, 3, 4:
        picture = imread(tmp_path / f"paper_figure_{number}.png")
        assert (picture[..., 0] - picture[..., 1] > 0.6).sum() > 200  # the red contours
