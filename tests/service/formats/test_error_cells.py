"""An error in an older or an open workbook is no empty cell."""

import io
import zipfile

import pytest
import xlwt

from service.errors import SetCoverError
from tests.support.cases import meaning, read

SPACES = {
    "office": "urn:oasis:names:tc:opendocument:xmlns:office:1.0",
    "table": "urn:oasis:names:tc:opendocument:xmlns:table:1.0",
    "text": "urn:oasis:names:tc:opendocument:xmlns:text:1.0",
    "calcext": "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0",
}
ROWS = [["set", "a", "b", "c"], ["A", "1", "1", "1"], ["B", "", "", None]]


def ods(last):
    def cell(text):
        return f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'

    rows = ["".join(map(cell, ROWS[0])), "".join(map(cell, ROWS[1])), cell("B") + last]
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{prefix}="{name}"' for prefix, name in SPACES.items())
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="S">'
            f"{table}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return packed.getvalue()


def xls():
    sheet = (book := xlwt.Workbook()).add_sheet("S")
    for row, texts in enumerate(ROWS):
        for column, text in enumerate(texts):
            if text:
                sheet.write(row, column, text)
    sheet.row(2).set_cell_error(3, "#N/A!")
    book.save(saved := io.BytesIO())
    return saved.getvalue()


GAP = '<table:table-cell table:number-columns-repeated="2"/>'


def ods_cell(attributes, shown=None):
    return f"<table:table-cell {attributes}>{'' if shown is None else f'<text:p>{shown}</text:p>'}</table:table-cell>"


@pytest.mark.parametrize(
    ("attributes", "shown", "fault"),
    [
        ('office:value-type="string" office:string-value="" calcext:value-type="error"', "#N/A", "an error"),
        ('office:value-type="error" office:string-value="#REF!"', "#REF!", "an error"),
        ('office:value-type="float" office:value="0" table:formula="of:=1/0"', "#DIV/0!", "an error"),
        ('table:formula="of:=1*1"', None, "a formula that was never computed"),
    ],
)
def test_an_ods_cell_is_named(attributes, shown, fault):
    with pytest.raises(SetCoverError, match=f'Cell D3 of sheet "S" holds {fault}'):
        read(ods(GAP + ods_cell(attributes, shown)))


def test_an_xls_cell_is_named():
    with pytest.raises(SetCoverError, match='Cell D3 of sheet "S" holds an error'):
        read(xls())


def test_a_merged_mark_counts_for_each_cell_and_an_empty_result_for_none():
    merged = ods_cell('office:value-type="string" table:number-columns-spanned="2"', 1) + "<table:covered-table-cell/>"
    assert meaning(ods(merged + ods_cell('table:formula="of:=T(1)"', "")))["B"] == (1, {"a", "b"})
