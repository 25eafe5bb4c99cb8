"""An error in an older or an open workbook is no empty cell."""

import io
import zipfile

import pytest
import xlwt

from service.errors import SetCoverError
from tests.support.cases import read

SPACES = {
    "office": "urn:oasis:names:tc:opendocument:xmlns:office:1.0",
    "table": "urn:oasis:names:tc:opendocument:xmlns:table:1.0",
    "text": "urn:oasis:names:tc:opendocument:xmlns:text:1.0",
    "calcext": "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0",
}
ROWS = [["set", "a", "b", "c"], ["A", "1", "1", "1"], ["B", "", "", None]]


def ods():
    def cell(text):
        return f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'

    last = (
        '<table:table-cell table:number-columns-repeated="2"/><table:table-cell office:value-type="string" '
        'office:string-value="" calcext:value-type="error"><text:p>#N/A</text:p></table:table-cell>'
    )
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


@pytest.mark.parametrize("workbook", [ods, xls])
def test_the_cell_is_named(workbook):
    with pytest.raises(SetCoverError, match='Cell D3 of sheet "S" holds an error'):
        read(workbook())
