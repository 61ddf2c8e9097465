import json
from dataclasses import dataclass
from pathlib import Path

import pytest

from fsr_obstacles.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def records(self):
        assert self.status == 0, self.err
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def error(self):
        """The one line of a refusal, which prints nothing else."""
        assert self.status in (1, 2) and self.out == ""
        (line,) = self.err.splitlines()
        assert line.startswith("fsr-obstacles: error: ")
        return line


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs the command in a folder that holds the example inputs and a short recording."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fsr_obstacles.cli.console.QUIET_SECONDS", 1e9)
    for name in ("forklift.yaml", "loading_bay.yaml", "walkers.csv"):
        Path(name).write_bytes((EXAMPLES / name).read_bytes())
    Path("short.csv").write_text("".join(Path("walkers.csv").read_text().splitlines(True)[:41]))

    def run(command):
        try:
            status = main(command.split())
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run
