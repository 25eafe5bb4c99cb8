from datetime import date

import pytest

from service.errors import Invalid, TooLarge, Unreadable
from tests.support.cases import meaning, read
from tests.support.writers import workbook

TABLE = [["set", "element"], ["A", "p"]]


def test_cells_become_the_text_that_excel_shows():
    rows = [["Plan"], [], ["set", "element", "cost"], ["007", 7, 1.25], [7, date(2026, 1, 2), 3], [7, True, None]]
    assert meaning(workbook(Data=rows)) == {"007": (1.25, {"7"}), "7": (3, {"2026-01-02", "TRUE"})}


def test_a_number_cell_is_never_read_with_a_thousands_mark():
    assert meaning(workbook(Data=[["set", "element", "cost"], ["A", "p", 1.234]]))["A"][0] == 1.234


def test_a_merged_name_holds_for_all_its_rows():
    data = workbook(lambda sheet: sheet.merge_cells("A2:A3"), Data=[*TABLE, [None, "q"]])
    assert meaning(data) == {"A": (1, {"p", "q"})}


def test_the_sheet_is_found_or_asked_for():
    assert meaning(workbook(About=[["Remarks"]], Empty=[], Data=TABLE)) == {"A": (1, {"p"})}
    two = workbook(Old=TABLE, New=[["set", "element"], ["B", "q"]])
    with pytest.raises(Invalid, match=r'"Old", "New".*`sheet`'):
        read(two)
    assert meaning(two, sheet="new") == meaning(two, sheet=2) == {"B": (1, {"q"})}
    with pytest.raises(Invalid, match='"Old", "New"'):
        read(two, sheet="Next")


@pytest.mark.parametrize(("cell", "named"), [("#N/A", "error"), ("=1+0", "formula")])
def test_a_cell_without_a_value_is_not_taken_for_an_empty_one(cell, named):
    with pytest.raises(Invalid, match=f"C2.*{named}"):
        read(workbook(Data=[["site", "p", "q"], ["A", 1, cell], ["B", 0, 1]]))


def test_a_far_cell_is_refused_before_its_rectangle_is_allocated():
    with pytest.raises(TooLarge, match="XFD1000000"):
        read(workbook(lambda sheet: sheet.cell(1_000_000, 16384, "x"), Data=TABLE))


def test_a_workbook_that_was_cut_short():
    with pytest.raises(Unreadable, match="cut short"):
        read(workbook(Data=TABLE)[:-200])
