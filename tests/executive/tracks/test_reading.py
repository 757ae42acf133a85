import re

import numpy as np
import pytest

from executive.tracks.reading import read_track
from skills.errors import InputError

TWO_POINTS = np.array([[1, 2, 3], [4, 5, 6]]) / 10
ANGLES = np.linspace(0, 1.3, 40)
COS, SIN, ZERO, ONE = np.cos(ANGLES), np.sin(ANGLES), 0 * ANGLES, 0 * ANGLES + 1
DOOR = np.c_[1 - 0.4 * COS, 0.4 * SIN, 0.9 * ONE]
DRAWER = np.c_[0.5 + 0.2 * ANGLES**2, 0.1 * ANGLES**2, 0.7 * ONE]
TIME = np.arange(40) / 10
JITTERY_TIME = np.cumsum(np.random.default_rng(0).uniform(0.01, 0.03, 40))
QUATERNION = np.c_[ZERO, ZERO, np.sin(ANGLES / 2), np.cos(ANGLES / 2)]
MATRIX = np.c_[COS, -SIN, ZERO, SIN, COS, ZERO, ZERO, ZERO, ONE]

VICON = """Devices
1000
,,Plate - Force,,
Frame,Sub Frame,Fx,Fy,Fz
,,N,N,N
1,0,5,6,7

Objects
100
,,Global Angle frame:frame,,,,,,Global Angle door:door,,,,,
Frame,Sub Frame,RX,RY,RZ,TX,TY,TZ,RX,RY,RZ,TX,TY,TZ
,,rad,rad,rad,mm,mm,mm,rad,rad,rad,mm,mm,mm
1,0,0,0,0,9,9,9
2,0,0,0,0,9,9,9,1,2,3,100,200,300
3,0,0,0,0,9,9,9,3,2,1,400,500,600

Joints
100
Frame,Sub Frame,RX,RY,RZ
1,0,1,2,3
"""
MOTIVE = """Format Version,1.23,Capture Frame Rate,120.0,Total Frames in Take,3,Length Units,Millimeters

,Type,Marker,Marker,Marker,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body
,Name,a:1,a:1,a:1,door,door,door,door,door,door
,ID,1,1,1,2,2,2,2,2,2
,,Position,Position,Position,Rotation,Rotation,Rotation,Position,Position,Position
Frame,Time (Seconds),X,Y,Z,X,Y,Z,X,Y,Z
0,0.0,,,,,,,,,
1,0.1,10,20,30,0,0,0,100,200,300
2,0.2,70,20,30,0,9,0,400,500,600
"""


def read(tmp_path, text, columns=None, encoding="utf-8", unit=None):
    path = tmp_path / "poignée 1.csv"
    path.write_bytes(text.encode(encoding))
    return read_track(path, columns, unit)


def read_columns(tmp_path, *blocks, **options):
    rows = (" ".join(f"{value:.6f}" for value in row) for row in np.column_stack(blocks))
    return read(tmp_path, "\n".join(rows), **options)


@pytest.mark.parametrize(
    "text",
    [
        "0.1 0.2 0.3\n0.4 0.5 0.6",
        "0.1\t0.2\t0.3\r\n\r\n4e-1\t.5\t+0.6\r\n",
        "0.1\t\t0.2\t0.3\n0.4\t0.5\t\t\t0.6\n",
        "0.1, 0.2, 0.3,\n0.4, 0.5, 0.6,\n",
        '"X";"Y";"Z"\n"0.1";"0.2";"0.3"\n"0.4";"0.5";"0.6"\n;;\n',
        "Tür 3\nt,z,y,x,note\n0,0.3,0.2,0.1,\n1,0.6,0.5,0.4,open\n",
        "Door 3 on 24 12 2026\nx y z\n0.1 0.2 0.3\n0.4 0.5 0.6\n",
        "# timestamp tx ty tz\n5 0.1 0.2 0.3\n# pause\n6 0.4 0.5 0.6\n",
        "%time,field.point.x,field.point.y,field.point.z\n1e18,0.1,0.2,0.3\n2e18,0.4,0.5,0.6\n",
        "f_x,f_y,f_z,ee_x,ee_y,ee_z\n9,9,nan,0.1,0.2,0.3\n9,9,9,0.4,0.5,0.6\n",
        "RotX,RotY,RotZ,PosX,PosY,PosZ\n1,1,1,0.1,0.2,0.3\n2,2,2,0.4,0.5,0.6\n",
        "x,y,z,w,x,y,z\n0,0,0,1,0.1,0.2,0.3\n0,0,1,0,0.4,0.5,0.6\n",
        "t,position[0],position[1],position[2]\n0,0.1,0.2,0.3\n1,0.4,0.5,0.6\n",
        "x (mm) y (mm) z (mm)\n100 200 300\n400 500 600\n",
        "x_pos_cm,y_pos_cm,z_pos_cm\n10,20,30\n40,50,60\n",
        "# units: millimetres\n100 200 300\n400 500 600\n",
        "t,x,y,z\ns,cm,cm,cm\n0,10,20,30\n1,40,50,60\n",
        "0.1 0.2 0.3 0 0 0 1\n0.4 0.5 0.6 0 0 0 1\n",
        "Report,,\n,,\n0.1,0.2,0.3\n0.4,0.5,0.6\n",
        "0,1,2\n0.1,0.2,0.3\n0.4,0.5,0.6\n",
        "x;y;z\n0,1;0,2;0,3\n0,4;0,5;0,6\nTotal;0,7;0,9\n",
        "0,1 0,2 0,3\n0,4 0,5 0,6\n",
        'x,y,z\n"0,1","0,2","0,3"\n"0,4","0,5","0,6"\n',
        'note,x,y,z\n"a, b;\n1,2,3",0.1,0.2,0.3\n5" bar,0.4,0.5,0.6\n',
        '"x\n(mm)","y\n(mm)","z\n(mm)"\n100,200,300\n400,500,600\n',
        'x (um),y (um),z (um)\n"100,000.0","200,000","300,000"\n400 000,"500,000","600,000"\n',
        VICON,
        VICON.replace(",", "\t"),
        MOTIVE,
    ],
)
def test_layouts(tmp_path, text):
    assert read(tmp_path, text).points == pytest.approx(TWO_POINTS)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(tmp_path, encoding):
    track = read(tmp_path, "Tür\nx y z\n0.1 0.2 0.3\n0.4 0.5 0.6", encoding=encoding)
    assert track.points == pytest.approx(TWO_POINTS)


@pytest.mark.parametrize("row", ["NaN,0,0", "#N/A,0,0", "0,,0", ",,", "0.3,0.3", "-,-,-", "x,y,z", "inf,0,0"])
def test_rows_with_gaps_are_skipped_and_counted(tmp_path, row):
    track = read(tmp_path, f"x,y,z\n0.1,0.2,0.3\n{row}\n0.4,0.5,0.6\n")
    assert (track.points, track.skipped) == (pytest.approx(TWO_POINTS), 1)


def test_a_short_row_is_not_shifted_into_the_gap(tmp_path):
    track = read(tmp_path, "t x y z f\n0 0.1 0.2 0.3 9\n1 0.2 0.3 9\n2 0.4 0.5 0.6 9\n")
    assert (track.points, track.skipped) == (pytest.approx(TWO_POINTS), 1)


def test_zeros_for_a_lost_marker_are_gaps(tmp_path):
    track = read_columns(tmp_path, np.r_[DOOR[:20], np.zeros((15, 3)), DOOR[20:]])
    assert (track.points, track.skipped) == (pytest.approx(DOOR, abs=1e-6), 15)


def transforms(path, order):
    matrices = np.tile(np.eye(4), (len(path), 1, 1))
    matrices[:, :3, :3], matrices[:, :3, 3] = MATRIX.reshape(-1, 3, 3), path
    return matrices.transpose(order).reshape(-1, 16)


@pytest.mark.parametrize("path", [DOOR, DRAWER], ids=["door", "drawer"])
@pytest.mark.parametrize(
    "layout",
    [
        lambda path: (TIME, path),
        lambda path: (TIME + 1.7e9, path, ONE),
        lambda path: (TIME, path, ZERO, ZERO, ANGLES),
        lambda path: (TIME * 10, TIME, path),
        lambda path: (path, TIME * 10),
        lambda path: (path, QUATERNION),
        lambda path: (TIME / 10, path, QUATERNION),
        lambda path: (JITTERY_TIME, QUATERNION, path),
        lambda path: (MATRIX, path),
        lambda path: (TIME, path, MATRIX),
        lambda path: (TIME, transforms(path, (0, 1, 2))[:, :12]),
        lambda path: (transforms(path, (0, 2, 1)),),
    ],
)
def test_columns_without_names_are_told_by_their_numbers(tmp_path, layout, path):
    assert read_columns(tmp_path, *layout(path)).points == pytest.approx(path, abs=1e-6)


@pytest.mark.parametrize(
    ("blocks", "path"),
    [
        ((JITTERY_TIME, DOOR, ONE), DOOR),
        ((JITTERY_TIME, DRAWER, ONE), DRAWER),
        ((TIME / 10, DRAWER, ZERO, ZERO, ZERO), DRAWER),
        ((ZERO, ZERO, ANGLES, DOOR), DOOR),
        ((TIME / 4, DOOR / 10, ONE), DOOR / 10),
        ((JITTERY_TIME, DRAWER / 10, ONE), DRAWER / 10),
        ((DOOR, ZERO, ZERO, ANGLES), DOOR),
        ((JITTERY_TIME, ZERO, ZERO, ANGLES**2 / 2, DRAWER), DRAWER),
    ],
)
def test_a_guess_is_right_or_names_the_columns_that_are(tmp_path, blocks, path):
    try:
        track = read_columns(tmp_path, *blocks)
        advice = " ".join(track.doubts)
        readings = [track.points]
    except InputError as error:
        advice, readings = str(error), []
    for columns in re.findall(r"--columns (\d+,\d+,\d+)", advice):
        readings.append(read_columns(tmp_path, *blocks, columns=columns.split(",")).points)
    assert any(np.allclose(points, path, atol=1e-6) for points in readings)


def test_time_beside_a_plane_track_is_a_doubt(tmp_path):
    [doubt] = read_columns(tmp_path, TIME / 10, DOOR[:, :2]).doubts
    assert "Column 1 advances like time" in doubt


def test_a_second_position_that_disagrees_is_a_doubt(tmp_path):
    names = ",".join(f"/{topic}/position/{axis}" for topic in ("base", "tool") for axis in "xyz")
    rows = "\n".join(",".join(map(str, row)) for row in np.c_[DRAWER, DOOR])
    [doubt] = read(tmp_path, f"{names}\n{rows}").doubts
    assert "--columns 4,5,6 (/tool/position/x" in doubt


@pytest.mark.parametrize("columns", [["B", "c", "d"], ["2", "3", "4"], ["b [in]", "3", "d"]])
def test_chosen_columns_keep_their_unit(tmp_path, columns):
    points = read(tmp_path, "a,b [in],c,d\n0,10,20,30\n", columns).points
    assert points == pytest.approx(np.array([[0.254, 0.508, 0.762]]))


def test_the_unit_can_be_given(tmp_path):
    assert read_columns(tmp_path, TIME, 1000 * DOOR, unit="mm").points == pytest.approx(DOOR, abs=1e-6)


@pytest.mark.parametrize(("unit", "per_metre"), [("mm", 1000), ("cm", 100), ("in", 1 / 0.0254)])
def test_a_track_too_long_for_metres_is_refused_with_the_units_that_fit(tmp_path, unit, per_metre):
    with pytest.raises(InputError, match=rf"add --unit.*(?<={unit} )\(0\.48 m\)") as refusal:
        read_columns(tmp_path, TIME, per_metre * DOOR)
    assert ("--unit mm" in str(refusal.value)) == (unit == "mm")


def test_named_columns_are_suggested_only_if_they_trace_a_path(tmp_path):
    noise = np.random.default_rng(0).uniform(0, 1, DOOR.shape)
    for values, is_suggested in ((DOOR, True), (noise, False)):
        with pytest.raises(InputError) as refusal:
            read(tmp_path, "a,b,c\n" + "\n".join(",".join(map(str, row)) for row in values))
        assert ("--columns 1,2,3" in str(refusal.value)) == is_suggested


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("", None, "no rows"),
        ("x,y\n1,2\n", None, "No row has three numbers"),
        ("x,y,z\n0,1,0,2,0,3\n", None, ":2: The row has 6 columns.*decimal commas"),
        ("x,y,z\n0,0,0\n0,1.2.3,0\n", None, ":3: Column 2 holds '1.2.3'"),
        ("t,x,y,z\ns,yd,yd,yd\n0,1,2,3\n", None, "'yd' .* no known length"),
        ("day,x,y,z\nMon,(1),2,3\nTue,1,2,3\n", None, ":2: Column 2 holds"),
        ("0 1 1 1\n0.1 1 1 1\n0.2 1 1 1\n0.3 1 1 1\n0.4 1 1 1\n0.5 1 1 1\n0.6 1 1 1\n", None, "may be time"),
        ("t,f_x,f_y,f_z\n0,1,2,3\n", None, "no x, y and z"),
        ("x [px],y [px],z [px]\n1,2,3\n", None, "'px' .* no known length. Give --unit"),
        ("0 0 0\n400 0 0\n", None, "add --unit"),
        ("t,u,v,x,y,z\n0,1,2,,,\n", None, "Every sample has a gap"),
        ("0 0 0\n", ["1", "2", "4"], "no column '4'"),
        ("0 0 0\n", ["1", "2"], "three different"),
        (MOTIVE, ["x", "y", "z"], "Columns 3, 6, 9 are all named 'x'"),
    ],
)
def test_bad_input_names_its_cause(tmp_path, text, columns, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, columns)
