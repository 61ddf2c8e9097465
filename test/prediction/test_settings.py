from pathlib import Path

import pytest

from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.prediction.settings import Settings


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("alpha", 0, "from 1e-09 to 1"),
        ("alpha", float("nan"), "from 1e-09 to 1"),
        ("dt", "fast", "a number"),
        ("steps", 2.5, "whole number"),
        ("steps", True, "whole number"),
        ("method", "tigth", "did you mean 'tight'"),
        ("model", "", "a name"),
        ("calibrate", "yes", "true or false"),
    ],
)
def test_a_bad_value_is_refused_by_name(name, value, reason):
    with pytest.raises(InvalidValueError, match=f"{name}: .*{reason}"):
        Settings(**{name: value})


def test_values_take_the_type_of_their_setting():
    settings = Settings(dt=1, steps=8.0, model=Path("site.yaml"))
    assert repr((settings.dt, settings.steps, settings.model)) == "(1.0, 8, 'site.yaml')"
