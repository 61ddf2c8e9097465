from pathlib import Path

import numpy as np
import pytest
import shapely

from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.recordings.replay import replay
from fsr_obstacles.recordings.track_file import read_tracks


def test_every_row_and_step_has_a_line_with_the_rows_own_time(cli):
    rows = [("0.30000000000000004", '5%d "é"'), ("12.4", "7"), ("1700000000.123456", "7")]
    Path("odd.csv").write_text("t,id,x,y\n" + "".join(f"{t},{id},1,2\n" for t, id in rows), "utf-8")
    run = cli("replay odd.csv --json --steps 2")
    assert [(repr(r["t"]), r["id"], r["step"]) for r in run.records] == [
        (t, id, step) for t, id in rows for step in (1, 2)
    ]


def test_the_flags_reach_the_predictor_and_rounding_stays_inside_the_margin(cli):
    settings = Settings(
        alpha=0.005, dt=0.4, steps=3, obstacle_radius=0.3, robot_radius=0, calibrate=False
    )
    records = cli(
        "replay short.csv --json --model pedestrian --alpha 0.005 --dt 0.4 --steps 3 "
        "--obstacle-radius 0.3 --robot-radius 0 --no-calibrate"
    ).records
    sets = [entry for forecast in replay(read_tracks("short.csv"), settings) for entry in forecast]
    assert len(records) == 40 * 3
    for record, (id, step, pieces) in zip(records, sets, strict=True):
        assert (record["id"], record["step"]) == (id, step)
        assert np.abs(np.vstack(record["polygons"]) - np.vstack(pieces)).max() < 1e-5


def test_output_is_repeatable_and_ignores_later_rows(cli):
    lines = Path("short.csv").read_text().splitlines(True)
    cut = float(lines[20].split(",")[0])
    early = [line for line in lines[1:] if float(line.split(",")[0]) <= cut]
    Path("early.csv").write_text("".join([lines[0], *reversed(early)]))
    whole, part = (cli(f"replay {name}.csv --json --steps 4").out for name in ("short", "early"))
    assert whole.startswith(part) and 0 < len(part) < len(whole)


def test_the_summary_agrees_with_the_json(cli):
    records = cli("replay short.csv --json --steps 2 --max-pieces 1").records
    mean = np.mean([shapely.Polygon(*r["polygons"]).area for r in records if r["step"] == 2])
    summary = cli("replay short.csv --steps 2 --max-pieces 1").out
    (row,) = [line.split() for line in summary.splitlines() if line.split()[:2] == ["2", "0.2"]]
    assert "40 rows" in summary and float(row[2]) == pytest.approx(mean, abs=0.006)


@pytest.mark.parametrize("command", ["replay", "evaluate"])
def test_the_summary_names_the_models_that_the_classes_select(cli, command):
    cars = "t,id,x,y,class\n0,a,0,0,car\n0.4,a,1,0,\n0,b,9,9,bus\n"
    Path("cars.csv").write_text(cars)
    Path("mixed.csv").write_text(cars + "0,c,5,5,")
    assert "model vehicle," in cli(f"{command} cars.csv").out
    assert "models pedestrian (1 track), vehicle (2 tracks)," in cli(f"{command} mixed.csv").out


def test_progress_goes_to_standard_error(cli, monkeypatch):
    monkeypatch.setattr("fsr_obstacles.cli.console.QUIET_SECONDS", 0)
    run = cli("replay short.csv --json --steps 1")
    assert "% done" in run.err and len(run.records) == 40
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    run = cli("replay short.csv --json --steps 1")
    assert "%|" in run.err and len(run.records) == 40


@pytest.mark.parametrize(
    ("content", "flags", "warning"),
    [
        ("t,id,x,y\n0,a,0,0\n0,b,1,1", "--max-tracks 1", "1 row got no prediction"),
        ("t,id,x,y,vx,vy\n0,a,0,0,900,0", "", "1 row repaired"),
        ("t,id,x,y\n0,a,0,0\n400,a,0.5,0", "", "typically 400 s apart"),
        ("t,id,x,y,class\n0,a,0,0,forklfit", "", "did you mean 'forklift'?"),
        ("0 1 0 0\n10 1 0.5 0", "", "25 frames a second"),
        ("t,id,x,y\n0,a,0,0", "--dt 60 --alpha 0.5", "prediction has spread"),
    ],
)
def test_doubts_are_one_line_each_on_standard_error(cli, content, flags, warning):
    Path("doubt.csv").write_text(content)
    run = cli(f"replay doubt.csv --json --steps 1 {flags}")
    (line,) = run.err.splitlines()
    assert run.records and line.startswith("fsr-obstacles: warning: ") and warning in line


def test_the_picture_shows_the_instant_asked_for(cli):
    assert cli("replay short.csv --steps 3 --plot at.svg --at 0.7").status == 0
    assert "short.csv at t = 0.8 s" in Path("at.svg").read_text("utf-8")
    assert "--at: must be from 0.0 to" in cli("replay short.csv --plot --at 900").error


def test_a_bag_replays_like_a_track_file(cli):
    pytest.importorskip("rosbags")
    from bags import odometry, write_bag

    stamps = (0.3, 0.7, 1.1)
    write_bag("walk", {"/people": [odometry(t, "7", t, 0, speed=1) for t in stamps]})
    Path("walk.csv").write_text("t,id,x,y,vx,vy\n" + "".join(f"{t},7,{t},0,1,0\n" for t in stamps))
    from_bag = cli("replay walk --json --steps 2 --topic /people --frame-id odom").records
    assert from_bag == cli("replay walk.csv --json --steps 2").records and len(from_bag) == 6


def test_a_class_gets_the_model_that_the_flag_gives_it(cli):
    Path("yard.csv").write_text("t,id,x,y,vx,vy,class\n0,a,0,0,2,0,7\n0,b,9,9,1,0,person\n")
    plain, mapped = (
        cli(f"replay yard.csv --steps 2 {f}") for f in ("", "--class-models 7=forklift")
    )
    assert "'7' is unknown" in plain.err and "unknown" not in mapped.err
    assert "pedestrian (1 track), forklift (1 track)" in mapped.out
    assert "--class-models" in cli("replay yard.csv --class-models 7=forklfit").error
