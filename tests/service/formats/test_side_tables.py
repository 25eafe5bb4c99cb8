"""A side table goes through the same steps as the main one."""

import io

import openpyxl
import pytest

from service.errors import SetCoverError
from tests.support.cases import read

OFFERS = "set,element\nA,p\nB,p\nB,q\n"
NEEDS = "element,demand\np,2\nq,1\n"


def demands(table, **options):
    instance = read(OFFERS, {"elements": table}, strict=True, **options).instance
    return dict(zip(instance.element_names, instance.demands.tolist(), strict=True))


def test_titles_stand_above_it():
    assert demands(f"Order 7\nSource: shop\n\n{NEEDS}".encode()) == {"p": 2, "q": 1}


def test_its_header_is_where_the_options_say():
    assert demands(f"for,Ann\nby,Bob\n{NEEDS}".encode(), elements_header_row=3) == {"p": 2, "q": 1}
    assert demands(b"p,2\nq,1\n", elements_header_row=0, demand_column=2) == {"p": 2, "q": 1}


def test_a_row_is_skipped_by_a_choice_and_pinned_by_what_it_holds():
    table = f"{NEEDS}r,many\n".encode()
    with pytest.raises(SetCoverError) as refusal:
        demands(table)
    assert refusal.value.choices[0].options == {"elements_skip_where": ["element=r & demand=many"]}
    reading = read(OFFERS, {"elements": table}, elements_skip_rows=[4]).summary.reading
    assert demands(b"element,demand\nr,many\np,2\nq,1\n", **reading) == {"p": 2, "q": 1}


def test_each_sheet_that_fits_is_a_choice():
    book = openpyxl.Workbook()
    for name, demand in (("Monday", 1), ("Friday", 2)):
        sheet = book.create_sheet(name)
        sheet.append(["element", "demand"])
        sheet.append(["p", demand])
    file = io.BytesIO()
    book.save(file)
    with pytest.raises(SetCoverError) as refusal:
        demands(file.getvalue())
    chosen = {
        each.options["elements_sheet"]: demands(file.getvalue(), **each.options) for each in refusal.value.choices
    }
    assert chosen == {"Monday": {"p": 1}, "Friday": {"p": 2}}
