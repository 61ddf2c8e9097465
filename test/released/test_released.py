"""What release 0.1.0 offered still works. Adding to it passes; removing or changing it fails.

The other files in this folder were written by that release. Never edit them to make a test pass.
"""

import ast
import inspect
import json
import re
from functools import cache, reduce
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
import yaml
from geometry_msgs.msg import Vector3
from visualization_msgs.msg import Marker, MarkerArray

import fsr_obstacles as fsr
from fsr_obstacles import errors
from fsr_obstacles.cli.main import main
from fsr_obstacles.ros import planner
from fsr_obstacles.ros.settings import DEFAULTS

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
RECORD = yaml.safe_load((HERE / "interface.yaml").read_text())
SETS = json.loads((HERE / "sets.json").read_text())


@cache
def examples():
    """An object of each class, as a user comes by it."""
    scenario = fsr.load_scenario(HERE / "least.yaml")
    (obstacle,) = scenario.obstacles
    mixture, predictor = fsr.distribution(obstacle, 1), fsr.Predictor()
    evaluation = fsr.evaluate([fsr.Track("a", 0.0, (0, 0))])
    triangle = [[0, 0], [1, 0], [0, 1]]
    opening = Marker(action=Marker.DELETEALL, scale=Vector3(x=30.0))
    return {
        "Ball": fsr.Ball(1),
        "Box": fsr.Box(1, 1),
        "Disc": fsr.Disc(1),
        "Ellipse": fsr.Ellipse(1, 2),
        "Polygon": fsr.Polygon(triangle),
        "Polytope": fsr.Polytope(triangle),
        "CustomNoise": fsr.CustomNoise(lambda omega: np.exp(-(omega**2) / 2), mean=0, variance=1),
        "Exponential": fsr.Exponential(1),
        "Gaussian": fsr.Gaussian(0, 1),
        "Laplace": fsr.Laplace(1),
        "Uniform": fsr.Uniform(0, 1),
        "System": obstacle.system,
        "Obstacle": obstacle,
        "Mixture": mixture,
        "Track": fsr.Track("a", 0.0, (0, 0)),
        "Settings": predictor.settings,
        "Predictor": predictor,
        "Status": predictor.status,
        "Forecast": predictor.predict(0.0),
        "InvalidValueError": errors.InvalidValueError("field", "reason"),
        "from load_scenario": scenario,
        "from load_model": fsr.load_model(HERE / "model.yaml"),
        "from reach_set": fsr.reach_set(mixture),
        "from evaluate": evaluation,
        "from evaluate, a row": evaluation.rows[0],
        "from read_polygons": planner.read_polygons(MarkerArray(markers=[opening])),
    }


def check_member(owner, entry):
    """`entry` is a name, or a call such as `f(a, b=0, *, c=0)`, where `=0` marks any default."""
    name = entry.partition("(")[0]
    member = reduce(getattr, name.split("."), owner)
    if name == entry:
        return
    namespace = {}
    exec(f"def released{entry.removeprefix(name)}: pass", namespace)
    old, new = inspect.signature(namespace["released"]), inspect.signature(member)
    parameters = old.parameters.values()
    named = {p.name: p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
    new.bind(**named)
    new.bind(**{name: p for name, p in named.items() if p.default is p.empty})
    in_order = [p.name for p in parameters if p.kind is not p.KEYWORD_ONLY]
    bound = new.bind_partial(*in_order).arguments
    assert list(bound) == in_order, f"{entry} has become {new}"


@pytest.mark.parametrize("entry", RECORD["fsr_obstacles"])
def test_exports(entry):
    assert entry.partition("(")[0] in fsr.__all__
    check_member(fsr, entry)


def test_the_errors_and_the_planners_helper():
    for name, bases in RECORD["errors"].items():
        assert set(bases) <= {base.__name__ for base in getattr(errors, name).__mro__}
    for entry in RECORD["modules"]:
        check_member(SimpleNamespace(errors=errors, planner=planner), entry)


@pytest.mark.parametrize("name", RECORD["members"])
def test_fields_and_methods(name):
    for entry in RECORD["members"][name]:
        check_member(examples()[name], entry)


def test_console_scripts():
    scripts = re.findall(r'"([\w-]+) = [\w.]+:\w+"', (ROOT / "setup.py").read_text())
    assert set(RECORD["console scripts"]) <= set(scripts)


@pytest.mark.parametrize("command", RECORD["flags"])
def test_commands_and_flags(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([*command.split()[1:], "--help"])
    usage_and_flags = re.findall(r"(?:^  |, |\[)(--?[a-z-]+)", capsys.readouterr().out, re.M)
    assert set(RECORD["flags"][command]) <= set(usage_and_flags)


def test_node_parameters_keep_their_types():
    for kind, names in RECORD["node parameters"].items():
        assert {name: type(DEFAULTS[name]).__name__ for name in names} == dict.fromkeys(names, kind)


@pytest.mark.parametrize("name", RECORD["launch arguments"])
def test_launch_arguments(name):
    statements = ast.parse((ROOT / "launch" / name).read_text()).body
    (table,) = [s.value for s in statements if ast.unparse(s).startswith("ARGUMENTS =")]
    assert set(RECORD["launch arguments"][name]) <= {row.elts[0].value for row in table.elts}


def last_sets(case):
    """Each obstacle's set at the last step, for a case such as `model.yaml tight`."""
    file, method = case.split()
    if "obstacles" in yaml.safe_load((HERE / file).read_text()):
        scenario = fsr.load_scenario(HERE / file)
        settings = fsr.Settings(**vars(scenario.settings) | {"method": method})
        forecast = fsr.Predictor(settings).predict_obstacles(scenario.obstacles, scenario.robot)
    else:
        model = str(HERE / file)
        settings = fsr.Settings(model=model, method=method, dt=0.5, steps=4, calibrate=False)
        *_, forecast = fsr.replay(fsr.read_tracks(HERE / "tracks.csv"), settings)
    return {id: forecast.polygons(id, forecast.steps) for id in forecast.ids}


@pytest.mark.parametrize("case", SETS)
def test_stored_files_give_the_sets_that_they_gave(case):
    sets = last_sets(case)
    assert sets.keys() == SETS[case].keys()
    for id, pieces in sets.items():
        old, new = (shapely.union_all([*map(shapely.Polygon, p)]) for p in (SETS[case][id], pieces))
        assert old.symmetric_difference(new).area <= 0.02 * old.area, id
