"""Tables as people save them give the clean table's numbers, or a message."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from mech3d.errors import InputError
from mech3d.scene.tables import read_table

COLUMNS = {"x": "length", "y": "length", "timing": "angle"}
CLEAN = [[1.5, -20], [1200, 25.25], [0.125, 30]]


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    return read_table(tmp_path / "t.csv", COLUMNS, "mm", 2)


@pytest.mark.parametrize(
    "text",
    [
        "1.5,-20\n1200,25.25\n0.125,30",
        "x,y\r\n1.5, -20\r\n\r\n1200, 25.25\r\n,\r\n.125, +30\r\n",
        "X;Y\n1,5;-20\n1200;25,25\n0,125;30\n",
        "sep=;\nx;y\n1,5;−20\n1.200;25,25\n0,125;30\n",
        'x,y\n"1,5",-20\n"1\xa0200","25,25"\n"0,125",30\n',
        'x,y\n1.5,-20\n"1,200",25.25\n1.25E-1,30\n',
        "x\ty\n1,5\t-20\n1200\t25,25\n0,125\t30\n",
        "  1.5   -20\n 1200   25.25\n0.125   30\n",
        "x,y\n１．５,20-\n1200,25.25\n0.125,30\n",
        "1,5 -20\n1200 25,25\n0,125 30\n",
        "Foot path, second try\n\ny [mm],x [mm]\n-20,1.5\n25.25,1200\n30,0.125\n\nMeasured twice\n",
        "# a comment\nNo.,x (cm),Y_m,remark\n1,0.15,-0.02,start\n2,120,0.02525,\n3,0.0125,0.03,end\n",
        "x,y\ncm,mm\n0.15,-20\n120,25.25\n0.0125,30\n",
        ",x,y\n0,1.5,-20\n1,1200,25.25\n2,0.125,30\n",
        "point,across,up\nA,1.5,-20\nB,1200,25.25\nC,0.125,30\n",
        "x,y\n1.5 mm,-2 cm\n1.2 m,25.25mm\n0.125,30\n",
        "x,y,\n1.5,-20,\n1200,25.25,\nx,y,\n0.125,30,\n",
    ],
)
def test_spellings(tmp_path, text):
    assert_allclose(read(tmp_path, text), CLEAN)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
def test_encodings(tmp_path, encoding):
    assert_allclose(
        read(tmp_path, "Траектория\r\nХ, см;У, мм\r\n0,15;-20\r\n120;25,25\r\n0,0125;30\r\n", encoding), CLEAN
    )


def test_an_optional_column_is_taken_by_name_or_in_order(tmp_path):
    assert_allclose(read(tmp_path, "Angle [rad],x,y\n0.5,1,2\n"), [[1, 2, np.degrees(0.5)]])
    assert_allclose(read(tmp_path, "1,2,30°\n"), [[1, 2, 30]])
    assert_allclose(read(tmp_path, "x,y,z\n1,2,0\n"), [[1, 2]])


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Only a note"])
    sheet = book.create_sheet("points")
    for row in (
        ["My points"],
        [],
        [None, "X (mm)", "Y (mm)"],
        [None, 1.5, "-20"],
        [None, 1200, "25,25"],
        [None, 0.125, 30],
    ):
        sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    assert_allclose(read_table(tmp_path / "t.xlsx", COLUMNS, "mm", 2), CLEAN)
    book.copy_worksheet(sheet)
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="keep one"):
        read_table(tmp_path / "t.xlsx", COLUMNS, "mm", 2)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x;y\n1.200;5\n2;6\n", "line 2, column 1: '1.200' could be a decimal or a thousand"),
        ("x,y\n1,5,20\n2,5,25\n", "more cells than the header"),
        ("1,5,2,5\n2,5,3,5\n", "cannot tell which is which"),
        ("x,y\n1O,20\n2,25\n3,30\n", "line 2, column 1"),
        ("x,y\n1,20\n2,\n3,30\n", "line 3, column 2"),
        ("x,y\n1,20\n2,25\n3,NaN\n", "line 4, column 2"),
        ("x,y\n1,20\n2,25\n#N/A,#N/A\n", "line 4"),
        ("x [ft],y\n1,2\n", "no unit of length"),
        ("x,x,y\n1,2,3\n", "keep one"),
        ("x,y\n1e99,2\n", "past the limit"),
        ("", "no row has 2 numbers"),
        ("PK\x03\x04junk", "not a readable .xlsx"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text)
