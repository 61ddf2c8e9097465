import codecs
import math
import tracemalloc

import pytest

from fsr_obstacles import Track, replay
from fsr_obstacles.errors import FileError, FsrWarning, InvalidValueError
from fsr_obstacles.files import text_file
from fsr_obstacles.recordings import track_file, track_table
from fsr_obstacles.recordings.track_file import read_tracks

PLAIN = "t,id,x,y\n0.0,9,1.410,-2.5\n0.0,10,3,4\n0.4,9,1.5,-2.25\n0.4,10,3.125,4\n"
ROWS = [(0.0, "9", 1.41, -2.5), (0.0, "10", 3, 4), (0.4, "9", 1.5, -2.25), (0.4, "10", 3.125, 4)]
BODY = PLAIN.split("\n", 1)[1]
FRAMES = "0.0\t9.0\t1.41\t-2.5\n0.0\t10.0\t3\t4\n10.0\t9.0\t1.5\t-2.25\n10.0\t10.0\t3.125\t4\n"
SEMICOLONS = PLAIN.replace(",", ";").replace(".", ",")

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "tracks.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_tracks(path, **options)

    return read


def rows(tracks):
    return [(track.stamp, track.id, *track.position) for track in tracks]


def laid_out(header, pattern, source=ROWS):
    return "\n".join([header, *(pattern.format(t=t, id=i, x=x, y=y) for t, i, x, y in source)])


SAME = {
    "plain": PLAIN,
    "utf-8 mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + PLAIN.encode("utf-16-be"),
    "utf-16 unmarked": PLAIN.encode("utf-16-le"),
    "utf-32": PLAIN.encode("utf-32"),
    "western code page": ("Fußgänger\n" + PLAIN).encode("cp1252"),
    "japanese code page": ("歩行者、記録\n" + PLAIN).encode("cp932"),
    "windows line ends": PLAIN.replace("\n", "\r\n"),
    "mac line ends": PLAIN.replace("\n", "\r"),
    "tabs": PLAIN.replace(",", "\t"),
    "tabs that align": laid_out("t\tid\tx\ty", "{t}\t\t{id}\t{x}\t\t{y}"),
    "spaces": laid_out("  t (s)  id  x (m)  y (m)", "{t:6} {id:>4} {x:7} {y:7}"),
    "spaces and decimal commas": SEMICOLONS.replace(";", " "),
    "semicolons and decimal commas": SEMICOLONS,
    "quoted decimal commas": laid_out("t,id,x,y", '"{t}",{id},"{x}","{y}"').replace(".", ","),
    "markdown": laid_out("| t | id | x | y |\n|--|--|--|--|", "| {t} | {id} | {x} | {y} |"),
    "title": "Hall B, camera 2\n\n" + PLAIN,
    "title that names the columns": "Rows of time id x y from the hall\n" + PLAIN,
    "separator hint": "sep=;\n" + SEMICOLONS,
    "empty rows": PLAIN.replace("\n", "\n\n,,,\n  \n"),
    "comments": "# by hand\n" + PLAIN + "# one, two, three, four\n",
    "numpy": laid_out("# t,id,x,y", "{t:.18e} {id}.0 {x:.18e} {y:.18e}").replace("9.0", "9e+00"),
    **{
        comment: laid_out(comment, "{t} {id} {x} {y}")
        for comment in (
            "#t\tid\tx\ty",
            "% time[s] ID x[m] y[m]",
            "; t id x y",
            "# columns: t, id, x, y",
            "# Format: <time> <id> <x> <y>",
            "// [t, id, x, y]",
            "# 1:time 2:id 3:x 4:y",
            "# t id x y\n# recorded in hall B\n#",
            "# the id and the x and y at each time\n# t id x y",
        )
    },
    "header below many comments": "# a, b\n" * 300 + PLAIN,
    "comment in another order": "# id,t,y,x\n" + laid_out("t,id,x,y,z", "{t},{id},{x},{y},0"),
    "likely names": laid_out("Sim_Time,name,pose.position.x,pose.position.y", "{t},{id},{x},{y}"),
    "likely time beside frame": laid_out("frame,elapsed_s,id,x,y", "7,{t},{id},{x},{y}"),
    "usual names before likely ones": laid_out("ros_time,name,t,id,x,y", "1,a,{t},{id},{x},{y}"),
    "seconds and nanoseconds": "header.stamp.sec,header.stamp.nanosec,id,x,y\n"
    + BODY.replace("0.0,", "0,0,").replace("0.4,", "0,400000000,"),
    "pandas index": laid_out(",t,id,x,y", "5,{t},{id},{x},{y}"),
    "order and case": laid_out("Y, X, Track ID, Timestamp", "{y}, {x}, {id}, {t}"),
    "other columns": laid_out("time,note,track_id,pos_x,pos_y,", '{t},"a, b",{id},{x},{y},'),
    "time beside frame": laid_out("frame,t,id,x,y", "7,{t},{id},{x},{y}"),
    "sorted by track": laid_out("t,id,x,y", "{t},{id},{x},{y}", [ROWS[i] for i in (1, 3, 0, 2)]),
    "units row": "t,id,x,y\ns,-,m,m\n" + BODY,
    "units row without units": "t,id,x,y\n-,,-,-\n" + BODY,
    "other units": "time_ms,id,x [mm],y (cm)\n0,9,1410,-250\n0,10,3000,400\n"
    "400,9,1500,-225\n400,10,3125,400",
    "typographic minus": PLAIN.replace("-", "\u2212"),
    "full-width digits": PLAIN.replace("1.5", "\uff11\uff0e\uff15"),
    "joined with itself": PLAIN + PLAIN,
}


@pytest.mark.parametrize("name", SAME)
def test_every_way_of_saving_gives_the_same_tracks(read, name):
    assert rows(read(SAME[name])) == ROWS


REFUSED = {
    "": "is empty",
    "t,id,x,y\n": "no rows below the header on line 1",
    "t,id,x\n0,1,2": "line 1: there is no column 'y'",
    "\ntmie,id,x,y\n0,1,2,3": "line 2: .* 'tmie' is unknown; did you mean 'time'",
    "t,time,id,x,y\n0,0,1,2,3": "line 1: the columns 't' and 'time' could both be",
    "t,id,x,y,vx\n0,1,2,3,4": "both of the columns vx and vy",
    "frame,id,x,y\n0,1,2,3": "line 1: time is counted in frames.*--frame-rate",
    "1 1 2 3\n2 1 2 3": "line 1: without a header.*--frame-rate",
    BODY: "line 3: without a header.*0.4 is not a frame number",
    "0 1 2 3 4 5 6 7": "line 1: found no header",
    "hello there": "line 1: found no header",
    PLAIN + "\n0.8,9,nan,1": "line 7, column 'x': 'nan' is not a finite number",
    PLAIN + "0.8,9,1,": "line 6, column 'y': is empty",
    PLAIN + "#N/A,9,1,1": "line 6, column 't': '#N/A' is not",
    "t,trak_id,x,y\n0,1,2,3": "no column 'id', and 'trak_id' is unknown; did you mean 'id'",
    "time_of_day,id,x,y\n0,1,2,3": "'time_of_day' is unknown; did you mean 't'",
    "sim_time,ros_time,id,x,y\n0,0,1,2,3": "'sim_time' and 'ros_time' could both be 't'",
    "# tick id x y\n0 1 2 3": "line 1: there is no column 't'",
    "1 0 2 3\n1 0.4 2 3": "line 2: without a header.*0.4 is not an id",
    "t,id,x_px,y_px\n0,1,2,3": "'x_px' seems to be in pixels",
    "t,id,u,v\n0,1,2,3": "'u' seems to be in pixels",
    "t,id,x [yd],y [yd]\n0,1,2,3": "the unit 'yd' is unknown",
    PLAIN + "0.8,9,1": "line 6: expected 4 values but found 3",
    PLAIN + "0,8,9,1,5,2,5": "line 6: expected 4 values but found 7.*decimal commas",
    PLAIN + '0.8,"9\n",1,1': "line 6: .*a quote must close",
    PLAIN + "0.4,9,7,7": "line 6: id 9 is somewhere else at the same time on line 4",
    PLAIN + "0.8,9,1,1e300": "line 6, column 'y': .* too far",
    SEMICOLONS + "0,8;9;1.234;1": "line 6, column 'x': '1.234' is ambiguous, because line 2",
    't,id,x,y\n0.4,1,"1,234",2.5': "line 2, column 'x': '1,234' is ambiguous",
    "t;id;x;y\n0;1;1.234,5;1": "line 2, column 'x': .*thousands",
    "t,id,x,y\n1700000000400,1,2,3": "line 2, column 't': .*too large for seconds.*t_ms",
    "t,id,x,y\n01/02/2030 10:00,1,2,3": "line 2, column 't': .*not a time in seconds",
    "t,id,x (px),y (px)\n0,1,2,3": "column 'x \\(px\\)': is in pixels",
    "t,id,x,y,yaw\n0,1,2,3,270": "line 2, column 'yaw': 270 looks like degrees",
    "t,id,x,y,frame_id\n0,1,2,3,map\n1,1,2,3,odom": "line 3.*'odom' is not the coordinate frame",
    "t,id\n\x01": "line 2: is not plain text",
}


@pytest.mark.parametrize("content", REFUSED, ids=REFUSED.values())
def test_what_is_broken_or_ambiguous_is_refused_with_line_and_cause(read, content):
    with pytest.raises(FileError, match=rf"tracks\.csv.*{REFUSED[content]}"):
        read(content)


def test_frames_become_seconds_at_the_given_rate(read):
    assert rows(read("frame\tid\tx\ty\n" + FRAMES, frame_rate=25)) == ROWS
    assert read(FRAMES, frame_rate=5)[-1].stamp == 2.0
    with pytest.raises(InvalidValueError, match="frame_rate"):
        read(FRAMES, frame_rate=0)
    with pytest.warns(FsrWarning, match="frame rate is not used"):
        assert rows(read(PLAIN, frame_rate=25)) == ROWS


def test_the_headerless_layouts_are_read_at_25_frames_a_second_and_say_so(read):
    wide = "\n".join(f"{t * 25:e} {float(i):e} {x:e} 0 {y:e} 1 0 1" for t, i, x, y in ROWS)
    for content in (FRAMES, wide):
        with pytest.warns(FsrWarning, match="25 frames a second"):
            assert rows(read(content)) == ROWS


def test_optional_columns_fill_the_track_and_blanks_stay_unknown(read):
    full, blank = read(
        "t,id,x,y,vx (km/h),vy (km/h),radius,length,width,yaw_deg,Class\n"
        "0,a,1,2,3.6,-7.2,0.3,4.5,1.8,90,car\n0,b,1,2,,,NaN,,,,\n"
    )
    assert (full.velocity, full.radius, full.size, full.kind) == ((1, -2), 0.3, (4.5, 1.8), "car")
    assert full.yaw == pytest.approx(math.pi / 2)
    assert {blank.velocity, blank.radius, blank.size, blank.yaw, blank.kind} == {None}


def test_dates_become_seconds_since_1970(read):
    tracks = read("t,id,x,y\n1970-01-02 00:00:00.4,1,0,0\n1970-01-02T02:00:01+02:00,1,0,0")
    assert [track.stamp for track in tracks] == [86400.4, 86401.0]


def test_ids_that_only_look_like_numbers_stay_apart(read):
    names = ["7", "007", "1.1", "1.10", "1e3", "#3"]
    tracks = read("id,t,x,y\n" + "".join(f"{name},0,0,0\n" for name in names))
    assert sorted(track.id for track in tracks) == sorted(names)


def test_a_named_code_page_spells_ids_right(read):
    content = "t,id,x,y\n0,пешеход,1,2".encode("cp1251")
    assert read(content, encoding="cp1251")[0].id == "пешеход"
    with pytest.warns(FsrWarning, match="read as Windows-1252.*--encoding"):
        assert rows(read(content))[0][2:] == (1, 2)
    with pytest.raises(FileError, match="line 2: is not valid utf-8"):
        read(content, encoding="utf-8")
    with pytest.raises(FileError, match="not the name of an encoding"):
        read(content, encoding="klingon")


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("t,id,x,y\n0,1,8.5412,47.3763\n0,2,8.5413,47.3764", "not longitude and latitude"),
        ("t,id,x,y,Raduis\n0,1,0,0,1", "line 1: the column 'Raduis' is ignored.*'radius'"),
        ("t,id,x,y,diameter\n0,1,0,0,1", "'diameter' is ignored.*'radius'"),
        ("t,id,x,y,qz,qw\n0,1,0,0,0,1", "'qz' is ignored.*'yaw'"),
        ("t,id,x,y,road_user_type\n0,1,0,0,2", "'road_user_type' is ignored.*'class'"),
        ("t,id,x,y,l,w\n0,1,0,0,4,2", "'l' is ignored.*'length'"),
        ("t,id,x,y,r\n0,1,0,0,4", "'r' is ignored.*'radius'"),
        ("t,id,x,y,rot_y\n0,1,0,0,1", "'rot_y' is ignored.*'yaw'"),
        ("t,id,x,y,length\n0,1,0,0,4", "line 1: a box needs both"),
    ],
)
def test_a_likely_mistake_that_would_shrink_the_sets_gets_a_warning(read, content, warning):
    with pytest.warns(FsrWarning, match=warning):
        read(content)


def test_one_side_of_a_box_is_kept(read):
    assert read("t,id,x,y,length,width,height,z,vz\n0,1,0,0,4,,2,0,0")[0].size[0] == 4


@pytest.mark.parametrize("name", ["class_name", "Object Class", "cls", "objType", "v_Class"])
def test_a_column_that_plainly_holds_the_class_is_read(read, name):
    assert read(f"t,id,x,y,class_id,{name}\n0,1,0,0,2,car")[0].kind == "car"


def test_a_column_of_class_words_is_read_whatever_its_name(read):
    tracks = read("t,id,x,y,file,what\n0,1,0,0,car_1.png,Car\n0,2,9,0,car_1.png,ped")
    assert [track.kind for track in tracks] == ["Car", "ped"]


@pytest.mark.parametrize("names", ["size_x,size_y", "vehicle_length,vehicle_width"])
def test_likely_names_of_a_box_are_read(read, names):
    assert read(f"t,id,x,y,{names}\n0,1,0,0,4,2")[0].size == (4, 2)


def test_a_time_that_the_frame_rate_overrules_is_named(read):
    assert len(read("frame,t,id,x,y\n0,5,1,0,0\n25,6,1,0,0", frame_rate=25)) == 2
    for name, warning in (("t", "there are 25 frames a second"), ("time_of_day", "is ignored")):
        with pytest.warns(FsrWarning, match=warning):
            read(f"frame,{name},id,x,y\n0,5,1,0,0\n25,6,1,0,0", frame_rate=10)


@pytest.mark.parametrize(("header", "id"), [("", ""), (",id", ","), (",id", ",-1")])
def test_detections_without_ids_are_all_kept(read, header, id):
    with pytest.warns(FsrWarning, match="no id in 4 of 4 rows"):
        tracks = read(laid_out(f"t,x,y{header}", "{t},{x},{y}" + id))
    assert sorted(row[2:] for row in rows(tracks)) == sorted(row[2:] for row in ROWS)


def test_rows_keep_their_values_and_lines_across_batches(read, monkeypatch):
    monkeypatch.setattr(track_table, "_BATCH", 3)
    monkeypatch.setattr(text_file, "_BLOCK", 30)
    assert rows(read(PLAIN)) == ROWS
    with pytest.raises(FileError, match="line 8, column 'x': 'far' is not"):
        read(PLAIN + "\n\n0.8,9,far,1")


def test_a_row_takes_under_300_bytes_to_read_and_replay(tmp_path):
    count, path = 40_000, tmp_path / "long.csv"
    lines = (f"{k // 20 / 10},{k % 20},{k / 170:.3f},{k % 20}.5,person" for k in range(count))
    path.write_text("\n".join(["t,id,x,y,class", *lines]))
    next(replay([Track("warm-up", 0.0, (0, 0))]))
    tracemalloc.start()
    try:
        next(replay(track_file.read_recording(path)))
        assert tracemalloc.get_traced_memory()[1] < 300 * count
    finally:
        tracemalloc.stop()


def test_files_past_the_limits_are_refused(read, tmp_path, monkeypatch):
    monkeypatch.setattr(track_table, "MAX_ROWS", 3)
    with pytest.raises(FileError, match="limit of 3 rows"):
        read(PLAIN)
    with pytest.raises(FileError, match="line 1: is longer than"):
        read("x," * 100_000)
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(track_file.MAX_BYTES + 1)
    with pytest.raises(FileError, match="limit of 200 MB"):
        read_tracks(tmp_path / "huge.csv")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FileError, match=r"absent\.csv: can't be read: No such file"):
        read_tracks(tmp_path / "absent.csv")
