"""Files whose units or order of columns only the motion in them can tell."""

import numpy as np
import pytest

from fsr_obstacles.errors import FsrWarning
from fsr_obstacles.recordings.track_file import read_recording

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path):
    def read(header, rows, **options):
        (tmp_path / "a.csv").write_text("\n".join([header, *(",".join(map(str, r)) for r in rows)]))
        return read_recording(tmp_path / "a.csv", **options)

    return read


def crowd(speed=1.3, scale=1.0, rate=10, count=6, standing=0, jitter=0.02):
    """Rows of frame, id, x, y and heading, for three seconds of straight walks."""
    rng = np.random.default_rng(0)
    starts, headings = rng.uniform(0, 10, (count, 2)) @ [1, 1j], rng.uniform(-3, 3, count)
    for frame in range(3 * rate):
        for id in range(count):
            way = (id >= standing) * speed * frame / rate * np.exp(1j * headings[id])
            place = scale * (starts[id] + way + jitter * (rng.normal(size=2) @ [1, 1j]))
            yield frame, id, place.real, place.imag, headings[id]


@pytest.mark.parametrize(
    ("kind", "motion"),
    [
        ("person", {"scale": 100}),
        ("person", {"scale": 100, "speed": 0.4, "standing": 4}),
        ("person", {"scale": 1 / 0.3048}),
        ("", {"scale": 1000}),
        ("", {"scale": 15}),
        ("cyc", {"scale": 100, "speed": 4}),
        ("car", {"scale": 20, "speed": 8}),
    ],
)
def test_lengths_in_another_unit_get_a_warning(read, kind, motion):
    with pytest.warns(FsrWarning, match=r"move at [\d,.]+ m/s.*x_cm.*pixels"):
        read("frame,id,x,y,class", [(*row[:4], kind) for row in crowd(**motion)], frame_rate=10)


@pytest.mark.parametrize(
    ("header", "kind", "motion", "options"),
    [
        ("x,y", "person", {"jitter": 0.1, "rate": 100}, {"frame_rate": 100}),
        ("x,y", "car", {"speed": 40}, {}),
        ("x,y", "", {"speed": 40}, {"usual_class": "vehicle"}),
        ("x_m,y_m", "", {"speed": 40}, {}),
        ("x_cm,y_cm", "person", {"scale": 100}, {}),
    ],
)
def test_what_may_be_metres_gets_none(read, header, kind, motion, options):
    rows = [(*row[:4], kind) for row in crowd(**motion)]
    assert len(read(f"frame,id,{header},class", rows, **{"frame_rate": 10} | options)) == len(rows)


@pytest.mark.parametrize(
    ("header", "rows", "warning"),
    [
        ("t,id,x,y", [(t, i, 90 * i, 240) for t in range(9) for i in range(3)], "whole number"),
        ("t,id,x,y", [(t, i, t / 9, i / 3) for t in range(9) for i in range(3)], "from 0 to 1"),
        ("# unit: cm\nt,id,x,y", [(0, 1, 2, 3)], "says 'cm'"),
        ("t,id,x,y,radius", [(0, 1, 2, 3, 25)], "50 m across.*radius_cm"),
        ("t,id,x,y,length,width,type", [(0, 1, 2, 3, 450, 180, "car")], "vehicles .* 450 m across"),
    ],
)
def test_other_signs_of_a_wrong_unit_get_a_warning(read, header, rows, warning):
    with pytest.warns(FsrWarning, match=warning):
        read(header, rows)


@pytest.mark.parametrize("scale", [1, 100])
def test_centimetres_are_noticed_without_ids_too(read, scale):
    with pytest.warns(FsrWarning) as caught:
        read("frame,x,y", [(k, x, y) for k, _, x, y, _ in crowd(scale=scale)], frame_rate=10)
    assert any("x_cm" in str(warning.message) for warning in caught) == (scale == 100)


@pytest.mark.parametrize("count", [1, 2, 6, 60])
def test_without_a_header_either_order_of_frame_and_id_gives_the_same_tracks(read, count):
    rows = [row[:4] for row in crowd(count=count)]
    expected = list(read("", rows, frame_rate=10))
    assert len({track.id for track in expected}) == count
    with pytest.warns(FsrWarning, match="read as 'id frame x y'"):
        assert list(read("", [(i, k, x, y) for k, i, x, y in rows], frame_rate=10)) == expected
    jupedsim = read("#ID,FR,X,Y", [(i, k, x, y) for k, i, x, y in rows], frame_rate=10)
    assert list(jupedsim) == expected


def test_an_order_that_the_motion_leaves_open_gets_a_warning(read):
    with pytest.warns(FsrWarning, match="fits about as well"):
        read("", [(k, i, 2 * k, i) for k in range(5) for i in range(3)], frame_rate=1)


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("heading", lambda yaw: yaw),
        ("heading", lambda yaw: np.degrees(yaw) % 360),
        ("theta_deg", np.degrees),
        ("Yaw Angle", lambda yaw: yaw),
    ],
)
def test_a_heading_is_read_in_the_unit_that_the_motion_shows(read, name, written):
    rows = list(crowd())
    tracks = read(f"frame,id,x,y,{name}", [(*r[:4], written(r[4])) for r in rows], frame_rate=10)
    assert np.cos(tracks.columns["yaw"] - [row[4] for row in rows]) == pytest.approx(1)


@pytest.mark.parametrize("written", [lambda yaw: (90 - np.degrees(yaw)) % 360, lambda _: "north"])
def test_a_compass_heading_is_left_out_with_a_warning(read, written):
    with pytest.warns(FsrWarning, match="'heading' is ignored"):
        tracks = read(
            "frame,id,x,y,heading", [(*r[:4], written(r[4])) for r in crowd()], frame_rate=10
        )
    assert {track.yaw for track in tracks} == {None}
