import subprocess
import sys

import pytest

import fsr_obstacles as fsr


def test_every_exported_name_loads():
    assert [getattr(fsr, name).__name__ for name in fsr.__all__] == fsr.__all__
    with pytest.raises(AttributeError, match="minkowsky"):
        fsr.minkowsky  # noqa: B018


def test_importing_the_package_loads_no_numpy():
    code = "import sys, fsr_obstacles; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
