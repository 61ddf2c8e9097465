from pathlib import Path

import numpy as np
import pytest
import shapely
from matplotlib.image import imread

from fsr_obstacles.files.scenario import load_scenario
from fsr_obstacles.predictor import Predictor


def edit(old, new):
    path = Path("forklift.yaml")
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_json_is_exactly_the_librarys_answer(cli):
    scenario = load_scenario("loading_bay.yaml")
    forecast = Predictor(scenario.settings).predict_obstacles(scenario.obstacles, scenario.robot)
    run = cli("predict loading_bay.yaml --json")
    assert run.err == ""
    assert run.records == [
        {"t": 0, "id": id, "step": step, "polygons": [piece.tolist() for piece in pieces]}
        for id, step, pieces in forecast
    ]
    assert [len(record["polygons"]) for record in run.records] == [1] * 10


def test_the_summary_gives_the_area_of_the_union(cli):
    pieces = cli("predict forklift.yaml --json --method minkowski").records[-1]["polygons"]
    points = np.random.default_rng(0).uniform(-10, 10, (2, 100_000))
    inside = np.any([shapely.contains_xy(shapely.Polygon(p), *points) for p in pieces], axis=0)
    last = cli("predict forklift.yaml --method minkowski").out.splitlines()[-1].split()
    assert last[:4] == ["forklift", "12", "2.4", str(len(pieces))] and len(pieces) > 1
    assert float(last[4]) == pytest.approx(400 * inside.mean(), rel=0.05)


def test_flags_override_the_file(cli):
    def first_area(flags):
        (record, _) = cli(f"predict loading_bay.yaml --json --steps 1 {flags}").records[::-1]
        return shapely.Polygon(record["polygons"][0]).area

    assert first_area("--alpha 0.2") < first_area("") < first_area("--risk-budget 1e-3")
    assert first_area("--alpha 0.025") == first_area("")  # 0.05 over two obstacles and one step


def test_a_set_emptied_by_spread_is_warned_of(cli):
    edit("[[0.01, 0], [0, 0.01]]", "[[900, 0], [0, 900]]")
    run = cli("predict forklift.yaml --json --steps 2")
    assert [record["polygons"] for record in run.records] == [[], []]
    assert "2 of 2 sets came out empty because the prediction has spread" in run.err
    assert "empty" in cli("predict forklift.yaml --steps 2 --plot").out


def test_a_scenario_without_obstacles_has_no_sets(cli):
    Path("none.yaml").write_text("{dt: 1, steps: 2, alpha: 0.1, obstacles: []}")
    assert cli("predict none.yaml --json --plot").records == []


def test_too_many_mode_sequences_are_refused_with_what_to_change(cli):
    error = cli("predict forklift.yaml --steps 400").error
    assert "forklift.yaml" in error and "switch_every" in error


def test_the_picture_has_a_default_name_and_shows_the_sets(cli):
    edit("id: forklift", "id: $\\bad{$")
    assert len(cli("predict forklift.yaml --json --steps 3 --plot").records) == 3
    left = imread("forklift_predict.png")[:, :700, :3]  # The colour bar is further right.
    assert (np.ptp(left, axis=2) > 0.1).mean() > 0.2


def test_a_picture_never_replaces_the_input(cli):
    before = Path("forklift.yaml").read_text()
    assert "is an input" in cli("predict forklift.yaml --plot ./forklift.yaml").error
    assert "must end in" in cli("predict forklift.yaml --plot walkers.csv").error
    assert Path("forklift.yaml").read_text() == before
