"""A workbook gives what a spreadsheet program shows, or a message that names the cell."""

import datetime
import re
import zipfile

import openpyxl
import pytest
from numpy.testing import assert_allclose

from mech3d.errors import InputError
from tests.scene.reading import targets

POINTS = [[n, n * n] for n in range(1, 9)]
MAY = datetime.datetime(2026, 5, 1)


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.fixture
def read(tmp_path):
    def saved(book, edit=("", ""), **keys):
        """`edit` is a pattern in the first sheet's XML, and what another program would have written there."""
        book.save(tmp_path / "plain.xlsx")
        with zipfile.ZipFile(tmp_path / "plain.xlsx") as plain, zipfile.ZipFile(tmp_path / "t.xlsx", "w") as edited:
            for name in plain.namelist():
                data = plain.read(name)
                if name.endswith("sheet1.xml"):
                    data, count = re.subn(edit[0].encode(), edit[1].encode(), data)
                    assert count
                edited.writestr(name, data)
        found, notes = targets(tmp_path / "t.xlsx", **keys)
        return found.points, notes

    return saved


NO_RESULT = r"<v ?/>|<v></v>"


@pytest.mark.parametrize("at", [0, 4, 8])
def test_formulas_with_no_saved_value_are_refused(read, at):
    book = book_of(["x", "y"], *POINTS[:at], ["=1+1", "=2+2"], *POINTS[at:])
    with pytest.raises(InputError, match=rf"cell A{at + 2} of Sheet.*'=1\+1' is a formula with no saved value"):
        read(book)
    with pytest.raises(InputError, match="no saved value"):
        read(book, (NO_RESULT, "<v>0</v>"))  # as XlsxWriter leaves them
    assert_allclose(read(book, (NO_RESULT, "<v>7</v>"))[0][at], [7, 7])


def test_formulas_that_show_nothing_are_empty_cells(read):
    book = book_of(["x", "y"], *POINTS, ['=""', '=""'])
    assert_allclose(read(book, ("><f>", ' t="str"><f>'))[0], POINTS)


def test_a_column_of_unsaved_formulas_is_not_passed_over(read):
    with pytest.raises(InputError, match="cell B2"):
        read(book_of(["x", "y", "load"], *([x, "=A2", y] for x, y in POINTS)))


@pytest.mark.parametrize("extent", ["A1:B5", "A1"])
def test_a_stale_dimension_loses_nothing(read, extent):
    assert_allclose(read(book_of(["x", "y"], *POINTS), ("A1:B9", extent))[0], POINTS)


def test_a_merged_unit_holds_for_each_column(read):
    book = book_of(["x", "y"], ["in"], *POINTS)
    book.active.merge_cells("A2:B2")
    assert_allclose(read(book)[0] / 25.4, POINTS)


def test_merged_titles_groups_and_numbers(read):
    book = book_of(["My points"], *POINTS)
    book.active.merge_cells("A1:B1")
    assert_allclose(read(book)[0], POINTS)
    book = book_of(["hip", None, "ankle [cm]"], ["X", "Y", "X", "Y"], [0, 0, 1, 5], [0, 0, 2], [0, 0, 3, 6])
    for area in ("A1:B1", "C1:D1", "D3:D4"):
        book.active.merge_cells(area)
    assert_allclose(read(book, columns=["ankle X", "ankle Y"])[0], [[10, 50], [20, 50], [30, 60]])


@pytest.mark.parametrize("at", [0, 4, 8])
@pytest.mark.parametrize("cell", [MAY, datetime.time(1, 30), "#DIV/0!", "#SPILL!", "May-01"])
def test_dates_and_errors_are_refused_by_cell(read, at, cell):
    with pytest.raises(InputError, match=f"cell A{at + 2} of Sheet"):
        read(book_of(["x", "y"], *POINTS[:at], [cell, cell], *POINTS[at:]))


def test_dates_round_the_table_do_no_harm(read):
    rows = [["Measured", MAY, MAY], ["when", "x", "y"], *([MAY, *point] for point in POINTS), ["Signed", MAY]]
    assert_allclose(read(book_of(*rows))[0], POINTS)


def test_far_columns_and_rows(read):
    book = book_of(["x", *[None] * 70, "y"], *([x, *[None] * 70, y] for x, y in POINTS))
    book.active["A200000"] = 9
    book.active["BT200000"] = 81
    assert_allclose(read(book)[0], [*POINTS, [9, 81]])


def test_a_unit_in_the_number_format(read):
    book = book_of(["x", "y"], *POINTS)
    for x, y in book.active["A2:B9"]:
        x.number_format = '0.0" cm"'
        y.number_format = r"0\ \c\m"
    assert_allclose(read(book)[0] / 10, POINTS)


def test_hidden_rows_and_columns_are_read_and_told(read):
    book = book_of(["x", "y"], *POINTS)
    book.active.row_dimensions[4].hidden = True
    book.active.column_dimensions["B"].hidden = True
    points, notes = read(book)
    assert_allclose(points, POINTS)
    assert "hidden rows are read too (4)" in notes
    assert "hidden columns are read too ('y')" in notes


def test_sheets(read):
    book = book_of(["x", "y"], *POINTS)
    other = book.create_sheet("old")
    for point in POINTS[:3]:
        other.append(point)
    with pytest.raises(InputError, match='sheet = "Sheet"'):
        read(book)
    assert_allclose(read(book, sheet="old")[0], POINTS[:3])
    with pytest.raises(InputError, match="Did you mean 'old'"):
        read(book, sheet="olde")
    other.sheet_state = "hidden"
    assert "not the numbers on old (hidden)" in read(book)[1]


def test_rows_out_of_order_are_refused(read):
    with pytest.raises(InputError, match="out of order"):
        read(book_of(["x", "y"], *POINTS), ('<row r="3"', '<row r="30"'))
