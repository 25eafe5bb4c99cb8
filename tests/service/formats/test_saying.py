"""People say what their columns mean: the options, `instance.reading`, `table`, and the doubts that ask them."""

import io
import json
import re
from dataclasses import replace

import pytest
import xlwt

from service.errors import SetCoverError
from service.model.stored_form import to_bytes
from tests.support import writers
from tests.support.awkward_tables import Saving
from tests.support.cases import INPUTS, meaning, read

PLAIN = {"A": (1, {"p", "q"}), "B": (1, {"q", "r"})}
TOWNS = {"A": (1, {"A", "B"}), "B": (1, {"A", "B"}), "C": (1, {"C"})}
CASES = [
    (path.parent, case)
    for path in sorted(INPUTS.rglob("cases.json"))
    for case in json.loads(path.read_text())
    if "error_names" not in case and path.parent.name != "solver"
]


def read_or_choose(data, tables, options, steps=3):
    """Take the first choice of each refusal, which must have one."""
    try:
        return read(data, tables, **options)
    except SetCoverError as error:
        assert steps, error
        return read_or_choose(data, tables, options | error.choices[0].options, steps - 1)


def check_pinned_alike(data, tables=None, **options):
    first = read_or_choose(data, tables, options | {"skip_uncoverable": True})
    again = read(data, tables, **json.loads(json.dumps(first.summary.reading)), skip_uncoverable=True, strict=True)
    assert to_bytes(replace(again.instance, notes=[])) == to_bytes(replace(first.instance, notes=[]))
    assert again.summary.reading == first.summary.reading


@pytest.mark.parametrize("folder", sorted({folder for folder, _ in CASES}), ids=lambda folder: folder.name)
def test_the_reading_of_every_input_gives_the_same_instance_and_no_doubt(folder):
    for case in (case for home, case in CASES if home == folder and not case.get("may_refuse")):
        tables = {name: (folder / file).read_bytes() for name, file in case.get("files", {}).items()}
        options = case.get("options", {}) | case.get("say", {})
        options.pop("forbidden", None)
        check_pinned_alike((folder / case["file"]).read_bytes(), tables, **options)


def test_so_does_that_of_generated_tables():
    for seed in range(100):
        check_pinned_alike(Saving(seed).save().data)


def test_next_weeks_export_is_read_alike_or_refused():
    reading = read('shop,wares,price\nA,"p, q",1\nB,"q, r",1\n').summary.reading
    assert meaning('Export\nprice,new,wares,shop\n1,5,"p, q",A\n1,6,"q, r",B\n2,,,Total\n', **reading) == PLAIN
    with pytest.raises(SetCoverError, match="cost_column"):
        read('shop,wares,fee\nA,"p, q",1\n', **reading)


@pytest.mark.parametrize(
    ("table", "said", "expected"),
    [
        ("a,b,cost\nA,p,3\nA,q,4\nB,q,5\nB,r,6", {"set_column": "a", "element_column": "b"}, PLAIN),
        (
            "n,p,x,q,r\nA,1,9,1,0\nB,0,9,1,1",
            {"layout": "matrix", "set_column": 1, "element_columns": ["p", "4-5"]},
            PLAIN,
        ),
        (
            "n,p,x,q,r\nA,1,9,1,0\nB,0,9,1,1",
            {"layout": "matrix", "set_column": 1, "element_columns": "1-9", "ignore_columns": "3-3"},
            PLAIN,
        ),
        ("n,2-3,q\nA,1,1", {"layout": "matrix", "set_column": 1, "element_columns": "2-3"}, {"A": (1, {"2-3"})}),
        (
            ",1,2\nA,1,0\nB,0,1",
            {"layout": "matrix", "set_column": 1, "element_columns": "2-3"},
            {"A": (1, {"1"}), "B": (1, {"2"})},
        ),
        (
            'l,x\n"p, q",1\n"q, r",1',
            {"layout": "lists", "row_names": False, "element_column": "l"},
            {"1": PLAIN["A"], "2": PLAIN["B"]},
        ),
        (
            "n,p,q,r\nA,.9,.8,.1\nB,-.5,1,.8",
            {"layout": "matrix", "set_column": 1, "element_columns": "2-4", "threshold": 0.8},
            PLAIN,
        ),
        ("a,b\nA,B\nC,C", {"set_column": "a", "element_column": "b", "symmetric": True}, TOWNS),
        ("a,b\nA,p\na ,q\nB,Q\nB,r", {"set_column": "a", "element_column": "b", "fold_names": True}, PLAIN),
        ("a,b\nA,p\nNA,q", {"set_column": "a", "element_column": "b", "missing": "NA"}, {"A": (1, {"p"})}),
    ],
)
def test_without_guessing_a_table_is_read_as_said(table, said, expected):
    assert meaning(table, **said, guess=False) == expected
    assert read(table, **said, guess=False, skip_uncoverable=True).summary.doubts == []


@pytest.mark.parametrize("spell", ["{0}, {1}", "{0}° N {1}° E", "POINT ({1} {0})", "{1}E {0}N", "({0} {1})"])
@pytest.mark.parametrize("radius", [20, "20 km", "20000m", "12.4 mi"])
def test_both_coordinates_in_one_cell(spell, radius):
    places = {"A": (52.1, 8.4), "B": (52.2, 8.4), "C": (52.5, 8.4)}
    table = "name,where\n" + "".join(f'{name},"{spell.format(*place)}"\n' for name, place in places.items())
    assert meaning(table, lat_column="where", lon_column="where", radius=radius) == TOWNS


@pytest.mark.parametrize("table", ["a,b,c,d\nA,p,3,x\nA,q,4,\nB,q,5,x\nB,r,6,", "a,b,price,fee\nA,p q,1,2\nB,q r,1,3"])
def test_naming_both_columns_is_never_refused(table):
    assert meaning(table, set_column="a", element_column="b").keys() == {"A", "B"}


@pytest.mark.parametrize(
    ("table", "detail"),
    [
        ("site,p,q\nA,0,0\nB,0,0\n", "No set covers anything"),
        ("supplier,price\nA,16\nB,24\n", "sounds like a cost"),
    ],
)
def test_an_export_without_its_elements_gets_a_doubt(table, detail):
    (doubt,) = read(table, skip_uncoverable=True).summary.doubts
    assert detail in doubt.detail
    assert read(table, skip_uncoverable=True, **doubt.choices[-1].options).summary.doubts == []


def test_a_forbidden_set_needs_no_cost_and_stays_forbidden():
    submission = read("set,element,cost\nA,p,2\nB,p,\n", forbidden=["B"])
    assert submission.instance.forbidden.tolist() == [1]
    check_pinned_alike("set,element,cost\nA,p,2\nB,p,n/a\n", forbidden=["B"])


def xls(rows):
    sheet = (book := xlwt.Workbook()).add_sheet("Data")
    for down, row in enumerate(rows):
        for across, value in enumerate(row):
            sheet.write(down, across, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "form"),
    [
        (xls([["set", "p", "q", "r"], ["A", 1, 1, 0], ["B", 0, 1, 1]]), "xls"),
        ("  p q r\nA 1 1 0\nB 0 1 1\n", "csv"),
        ("set   elements\nA     p, q\nB     q, r\n", "csv"),
        ("set  p  q  r\nA    x  x\nB       x  x\n", "csv"),
        ('[{"set": "A", "elements": ["p", "q"]}, {"elements": ["q", "r"], "set": "B"}]', "records"),
        ('{"set": "A", "elements": ["p", "q"]}\n{"set": "B", "elements": ["q", "r"]}\n', "records"),
    ],
    ids=["xls", "printed by R", "aligned lists", "aligned with gaps", "records", "JSON Lines"],
)
def test_the_formats_that_people_have(data, form):
    assert (meaning(data), read(data).summary.format) == (PLAIN, form)
    check_pinned_alike(data)


def test_geojson_points_and_one_without_a_place():
    def feature(name, place):
        geometry = place and {"type": "Point", "coordinates": place}
        return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}

    places = {"A": [8.4, 52.1], "B": [8.4, 52.2], "D": None, "C": [8.4, 52.5]}
    data = {"type": "FeatureCollection", "features": [feature(*each) for each in places.items()]}
    with pytest.raises(SetCoverError, match="missing") as refusal:
        read(data, radius=20)
    (leave_out,) = refusal.value.choices
    assert meaning(data, radius=20, **leave_out.options) == TOWNS


@pytest.mark.parametrize(
    ("start", "kind"), [(b"\x89PNG\r\n\x1a\n", "picture"), (b"\xff\xd8\xff\xe0", "picture"), (b"%PDF-1.7", "PDF")]
)
def test_a_picture_or_a_pdf_is_called_that(start, kind):
    with pytest.raises(SetCoverError, match=f"The file is a {kind}"):
        read(start + bytes(range(256)))


def test_a_refusal_shows_the_table_cut_to_a_page():
    wide = ",".join(f"c{n}" for n in range(5000)) + "\n" + ("x" * 99 + "," + "1," * 4998 + "?\n") * 30
    with pytest.raises(SetCoverError) as refusal:
        read(wide, layout="matrix", set_column=1, element_columns="2-5000", guess=False)
    table = refusal.value.table
    assert (table.header_row, len(table.rows), len(table.columns), table.columns[-1].number) == (1, 10, 100, 5000)
    assert [column.role for column in table.columns[:2]] == ["set", "element"]
    assert len(table.model_dump_json()) < 20_000


def test_a_wide_table_keeps_its_inner_columns():
    rows = [[f"s{row}", *(int(column % 3 == row) for column in range(1000))] for row in range(3)]
    table = writers.delimited([["site", *(f"g{column}" for column in range(1000))], *rows], ",")
    assert read(table).summary.entries == 1000
    check_pinned_alike(table)


def count_words(text):
    return len(re.sub(r'"[^"]*",?', "", text).split())


def test_doubts_and_labels_are_short():
    doubts = []
    for folder, case in CASES:
        try:
            doubts += read((folder / case["file"]).read_bytes(), **case.get("options", {})).summary.doubts
        except SetCoverError as error:
            assert max((count_words(choice.label) for choice in error.choices), default=0) <= 15
    assert len(doubts) > 20
    assert max(len(doubt.detail.split()) for doubt in doubts) <= 25
    assert max(count_words(choice.label) for doubt in doubts for choice in doubt.choices) <= 15


def test_a_gap_in_the_first_record_does_not_swap_sets_and_elements():
    records = '[{"test": null, "need": "R1"}, {"test": "pay", "need": "R2"}, {"test": "pay", "need": "R3"}]'
    with pytest.raises(SetCoverError, match='row 2, column "test"'):
        read(records)


@pytest.mark.parametrize("rows", [50, 50_000])
def test_the_one_cell_that_lists_several_is_split_in_a_table_of_any_length(rows):
    table = "id,has\n" + "".join(f"s{row},e{row}\n" for row in range(rows)) + "both,e1;e2\nlast,e3\n"
    assert meaning(table, layout="lists", set_column="id", element_column="has")["both"] == (1, {"e1", "e2"})
