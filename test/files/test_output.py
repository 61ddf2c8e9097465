import os

import pytest

from fsr_obstacles.errors import FileError
from fsr_obstacles.files.output import check_output, write_whole


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old.yaml").write_text("old")
    return tmp_path / "old.yaml"


def test_a_failed_write_leaves_the_old_file_and_no_scratch(old):
    with pytest.raises(FileError, match="No space left"), write_whole(old) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert (old.read_text(), list(old.parent.iterdir())) == ("old", [old])


def test_a_write_keeps_links_and_permissions(old):
    old.chmod(0o640)
    link = old.with_name("link.yaml")
    link.symlink_to(old)
    with write_whole(link) as scratch:
        scratch.write_text("new")
    assert (old.read_text(), old.stat().st_mode & 0o777, link.is_symlink()) == ("new", 0o640, True)


def test_an_input_is_recognised_under_any_name(old):
    old.with_name("soft").symlink_to(old)
    os.link(old, old.with_name("hard"))
    for name in ("old.yaml", "soft", "hard"):
        with pytest.raises(FileError, match="is an input"):
            check_output(old.with_name(name), [old])


def test_a_place_that_takes_no_file_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for name, reason in {".": "is a folder", "a/b": "no folder", "pipe": "not a regular"}.items():
        with pytest.raises(FileError, match=reason):
            check_output(tmp_path / name, [])
