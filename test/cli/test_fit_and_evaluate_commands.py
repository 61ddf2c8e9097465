from pathlib import Path

import numpy as np

from fsr_obstacles.files.model_file import load_model, save_model

QUICK = "--dt 0.4 --steps 3"


def test_a_fitted_model_is_written_and_replay_uses_it(cli):
    run = cli("fit walkers.csv")
    assert "940 rows of 30 tracks" in run.out and "--model walkers_model.yaml" in run.out
    assert load_model("walkers_model.yaml").name == "walkers_model"
    fitted = cli(f"replay short.csv --json {QUICK} --model walkers_model.yaml").records
    assert len(fitted) == 120 and fitted != cli(f"replay short.csv --json {QUICK}").records


def test_fit_replaces_nothing_but_a_model_that_it_is_told_to(cli):
    save_model(load_model("cyclist"), "walkers_model.yaml")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert "is an input" in cli("fit walkers.csv -o walkers.csv").error
    assert "is not a model file" in cli("fit -o short.csv walkers.csv").error
    assert "name it with --output" in cli("fit walkers.csv").error
    assert "short.csv: too little data" in cli("fit short.csv -o walkers_model.yaml").error
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
    assert cli("fit walkers.csv -o walkers_model.yaml --name hall").status == 0
    assert load_model("walkers_model.yaml").name == "hall"


def test_the_table_the_json_and_the_picture_tell_one_story(cli):
    (result,) = cli(f"evaluate walkers.csv {QUICK} --alpha 0.05 --json").records
    table = cli(f"evaluate walkers.csv {QUICK} --alpha 0.05 --plot hits.svg").out
    last = result["rows"][-1]
    (row,) = [line.split() for line in table.splitlines() if line.split()[:1] == ["1.2"]]
    assert result["alpha"] == 0.05 and last["predictions"] == int(row[1])
    assert (row[3], row[-2]) == (f"{last['hit_rate']:.2%}", f"{last['area']:.2f}")
    assert result["summary"].split() == table.rsplit("\n\n", 1)[1].split()
    assert f"walkers.csv: {result['verdict']}" in Path("hits.svg").read_text("utf-8")


def test_erratic_tracks_fail(cli):
    steps = np.random.default_rng(0).normal(0, 0.25, (40, 30, 2)).cumsum(axis=0)
    rows = [
        f"{0.4 * k:.1f},{i},{x + 9 * i},{y}" for k in range(40) for i, (x, y) in enumerate(steps[k])
    ]
    Path("erratic.csv").write_text("\n".join(["t,id,x,y", *rows]))
    (result,) = cli(f"evaluate erratic.csv {QUICK} --no-calibrate --json").records
    assert result["verdict"] == "fails"


def test_too_little_data_gives_no_verdict(cli):
    Path("one.csv").write_text("t,id,x,y\n0,a,0,0")
    for name in ("short.csv", "one.csv"):
        run = cli(f"evaluate {name} {QUICK} --json --plot")
        assert run.records[0]["verdict"] == "unsure" and "NaN" not in run.out
        assert "nan" not in cli(f"evaluate {name} {QUICK}").out
