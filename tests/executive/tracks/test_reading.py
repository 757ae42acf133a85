import numpy as np
import pytest

from executive.tracks.reading import read_track
from skills.errors import InputError


def read(tmp_path, text, columns=None, encoding="utf-8"):
    path = tmp_path / "poignée 1.csv"
    path.write_bytes(text.encode(encoding))
    return read_track(path, columns)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "0.1 0.2 0.3\n0.4 0.5 0.6",
        "0.1\t0.2\t0.3\r\n\r\n4e-1\t.5\t+0.6\r\n",
        "0.1, 0.2, 0.3,\n0.4, 0.5, 0.6,\n",
        '"X";"Y";"Z"\n"0.1";"0.2";"0.3"\n"0.4";"0.5";"0.6"\n;;\n',
        "Tür 3\nt,z,y,x,note\n0,0.3,0.2,0.1,\n1,0.6,0.5,0.4,open\n",
        "# timestamp tx ty tz\n5 0.1 0.2 0.3\n# pause\n6 0.4 0.5 0.6\n",
        "f_x,f_y,f_z,ee_x,ee_y,ee_z\n9,9,nan,0.1,0.2,0.3\n9,9,9,0.4,0.5,0.6\n",
        "x (mm) y (mm) z (mm)\n100 200 300\n400 500 600\n",
        "t,x,y,z\ns,cm,cm,cm\n0,10,20,30\n1,40,50,60\n",
        "0.1 0.2 0.3 0 0 0 1\n0.4 0.5 0.6 0 0 0 1\n",
    ],
)
def test_layouts(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding=encoding) == pytest.approx(np.array([[1, 2, 3], [4, 5, 6]]) / 10)


@pytest.mark.parametrize("columns", [["B", "c", "d"], ["2", "3", "4"]])
def test_columns_can_be_chosen(tmp_path, columns):
    assert read(tmp_path, "a b c d\n0 1 2 3\n", columns).tolist() == [[1, 2, 3]]


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("", None, "no rows"),
        ("x;y;z\n0,1;0,2;0,3\n", None, ":2: '0,1' has a decimal comma"),
        ("0,1 0,2 0,3\n", None, ":1: '0,1' has a decimal comma"),
        ("x,y,z\n0,1,0,2,0,3\n", None, ":2: The row has 6 columns.*decimal commas"),
        ("0 0 0\n\n0 NaN 0\n", None, ":3: Column 2 holds 'NaN'"),
        ("x,y,z\n#N/A,0,0\n0,0,0\n", None, ":2: Column 1 holds '#N/A'"),
        ("x,y,z\n0,a,b\n0,0,0\n", None, ":2: This is neither"),
        ("0,0,0\n0,,0\n", None, ":2: Column 2 is empty"),
        ("0 0 0\n0 0\n", None, ":2: The row ends after column 2"),
        ("t,f_x,f_y,f_z\n0,1,2,3\n", None, "no x, y and z"),
        ("0 1 1 1\n0.1 1 1 1\n", None, "may be time"),
        ("0 0 0\n400 0 0\n", None, "Give metres"),
        ("0 0 0\n", ["1", "2", "4"], "no column '4'"),
        ("0 0 0\n", ["1", "2"], "three different"),
    ],
)
def test_bad_input_names_its_cause(tmp_path, text, columns, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, columns)
