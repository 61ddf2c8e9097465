"""Every `sh` and `python` block of the README and the manual runs, and every link leads somewhere.

A page's blocks run in order, in an empty folder with a copy of the examples, and its Python blocks
share their names. docs/install.md tells how a page marks what can't run here.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import fsr_obstacles
from fsr_obstacles.cli.main import parse

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^( *)```(.*)\n((?:.*\n)*?)\1```$", re.MULTILINE)
MARK = re.compile(r"^# (Needs \w|Slow\b)", re.MULTILINE)
INDENTED_COMMAND = re.compile(r"\n\n {4,}(ros2|rosdep|colcon|pip|make|fsr-obstacles|\S*python) ")
NOT_CODE = ("yaml", "json", "text", "xml", "mermaid", "math")


def run_page(text, name="page"):
    """Run a page's blocks in the current folder, and return the names that Python was left with."""
    assert not INDENTED_COMMAND.search(FENCE.sub("", text)), "put commands in a fenced sh block"
    names = {}
    for block in FENCE.finditer(text):
        language, code = block[2], textwrap.dedent(block[3])
        assert language in ("sh", "python", *NOT_CODE), f"name the language of:\n{code}"
        end = mark.start() if (mark := MARK.search(code)) else len(code)
        above = "\n" * text.count("\n", 0, block.start(3))  # for the page's own line numbers
        if language == "python":
            compile(above + code, name, "exec")
            run_python(above + code[:end], name, names)
        elif language == "sh":
            check_commands(code[end:])
            run_commands(code[:end])
    return names


def run_python(code, name, names):
    """A comment after a `print` is what it prints, unless the comment starts with a word."""
    printed = {}

    def record(*values):
        printed[sys._getframe(1).f_lineno] = " ".join(map(str, values))

    names["print"] = record
    exec(compile(code, name, "exec"), names)
    for number, line in enumerate(code.split("\n"), 1):
        if said := re.search(r"print\(.*\)  # ((?:[^A-Za-z]|True|False).*)", line):
            assert printed[number] == said[1], f"{name}, line {number}"


def run_commands(code):
    """`make` only looks its target up, since `make test` is this. `.ci/run` runs the targets."""
    script = f'make() {{ command make -n -f {shlex.quote(str(ROOT / "Makefile"))} -o setup "$@"; }}'
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", f"{script}\n{code}"],
        env=os.environ | {"PATH": path, "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, code + done.stderr


def check_commands(code):
    """Of commands that are not run, our flags and files must still exist."""
    for line in code.replace("\\\n", " ").splitlines():
        words = shlex.split(re.split(r" [>|&]", line)[0], comments=True)
        if words[:1] == ["fsr-obstacles"]:
            parse(words[1:])
        elif words[:1] == ["python"] and words[1].endswith(".py"):
            assert (ROOT / words[1]).is_file(), line
        elif words[:3] == ["ros2", "launch", "fsr_obstacles"]:
            assert (ROOT / "launch" / words[3]).is_file(), line


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name in ("examples", "benchmarks", "config"):
        shutil.copytree(ROOT / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES)
def test_the_page_runs(page):
    run_page((ROOT / page).read_text("utf-8"), page)


def anchors(path):
    titles = re.findall(r"^#+ (.*)", FENCE.sub("", path.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", [*PAGES, "CHANGELOG.md"])
def test_the_links_lead_somewhere(page):
    text = FENCE.sub("", (ROOT / page).read_text("utf-8"))
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = (ROOT / page).parent / name if name else ROOT / page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_index_links_to_every_page():
    index = (ROOT / "docs/README.md").read_text("utf-8")
    assert [page for page in PAGES if "README" not in page and f"({page[5:]}" not in index] == []


def test_the_library_page_names_every_export():
    text = (ROOT / "docs/library.md").read_text("utf-8")
    assert set(fsr_obstacles.__all__) <= set(re.findall(r"[`.](\w+)", text))


def test_the_paths_on_the_architecture_page_exist():
    text = (ROOT / "docs/architecture.md").read_text("utf-8")
    paths = re.findall(r"`([a-z_/]+(?:/|\.py|\.yaml))`", text)
    assert len(paths) > 30
    for path in paths:
        assert (ROOT / path).exists() or (ROOT / "fsr_obstacles" / path).exists(), path


def test_the_half_planes_on_the_planning_page_face_outward():
    text = (ROOT / "docs/planning.md").read_text("utf-8")
    names = run_page(text.replace("```sh", "```text"))
    assert (names["normals"] @ names["corners"].mean(axis=0) < names["offsets"]).all()


@pytest.mark.parametrize(
    "page",
    [
        "```sh\nfalse | cat\ntrue\n```",
        "```sh\nmake no-such-target\n```",
        "```sh\n# Needs ROS 2.\nros2 launch fsr_obstacles absent.launch.py\n```",
        "```sh\n# Slow.\nfsr-obstacles fit a.csv --no-such-flag\n```",
        "1. A list\n\n   ```python\n   print(1 + 1)  # 3\n   ```",
        "```\nfalse\n```",
        "Run this:\n\n    make test\n",
    ],
)
def test_a_broken_page_is_caught(page):
    with pytest.raises((AssertionError, SystemExit)):
        run_page(page)
