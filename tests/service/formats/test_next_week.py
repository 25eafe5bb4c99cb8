"""`instance.reading` pins what was meant, and not where it stood."""

import pandas as pd
import pytest

from service.errors import SetCoverError
from tests.support.cases import meaning, read, solve

OFFERS = 'Shop,Parts,Price\nAcme,"p, q",3\n{}\nIves,"q, r",5\n'
SITES = {"Ash": (1, {"Bufo"}), "Elm": (1, {"Bufo", "Rana"})}
WITH_YEW = SITES | {"Yew": (1, {"Rana"})}


def next_week(this, following, **options):
    return meaning(following, **read(this, **options).summary.reading, strict=True)


@pytest.mark.parametrize("skipped", ['Zed,"p, r",', 'Zed,"p, r",ask', ',"p, r",4', 'Test,"p, r",0'])
def test_a_valid_row_where_a_skipped_one_stood(skipped):
    following = OFFERS.format('Zed,"p, r",4')
    assert next_week(OFFERS.format(skipped), following, skip_rows=3).keys() == {"Acme", "Zed", "Ives"}
    moved = OFFERS.format('Holt,"p, r",4') + skipped
    assert next_week(OFFERS.format(skipped), moved, skip_rows=3).keys() == {"Acme", "Holt", "Ives"}


def test_a_total_is_found_again_and_a_row_that_was_called_data_stays():
    this = OFFERS.format('Test,"p, r",1') + "Total,,9\n"
    assert next_week(this, OFFERS.format('Zed,"p, r",4') + "Total,,12\n", skip_rows=[3, 5]).keys() == {
        "Acme",
        "Zed",
        "Ives",
    }
    assert "Total" in next_week(this, this, skip_rows=0)


@pytest.mark.parametrize(
    "said", [{"roles": ["element=Species", "set=3-4"]}, {"transpose": True, "set_column": 2, "element_columns": "3-4"}]
)
def test_a_closed_range_stays_closed_and_follows_its_headers(said):
    this = "Family,Species,Ash,Elm\nA,Bufo,1,1\nB,Rana,0,1\n"
    assert next_week(this, "Order,Family,Species,Ash,Elm,Yew\nX,A,Bufo,1,1,0\nX,B,Rana,0,1,1\n", **said) == SITES


@pytest.mark.parametrize(
    ("following", "expected"),
    [
        ("Mass,Species,Ash,Elm,Remark,Yew\n30,Bufo,1,1,shy one,0\n20,Rana,0,1,loud one,1", WITH_YEW),
        ("Grams,Species,Ash,Elm,Yew,Habit\n30,Bufo,1,1,0,shy one\n20,Rana,0,1,1,loud one", WITH_YEW),
        ("Mass,Species,Yew,Ash,Elm,Remark\n30,Bufo,0,1,1,shy one\n20,Rana,1,0,1,loud one", WITH_YEW),
        ("Elm,Ash,Remark,Species,Total,Length\n1,1,shy one,Bufo,2,14\n1,0,loud one,Rana,1,9", SITES),
        (
            "Mass,Species,Ash,Remark,Yew\n30,Bufo,1,shy one,0\n20,Rana,0,loud one,1",
            {"Ash": SITES["Ash"], "Yew": WITH_YEW["Yew"]},
        ),
    ],
    ids=["a new site", "unused columns renamed", "a new first site", "moved, with other numbers", "a site gone"],
)
@pytest.mark.parametrize(
    "said",
    [
        {"roles": ["element=Species", "set=3-", "unused=Remark"]},
        {"transpose": True, "set_column": 2, "element_columns": "Ash..", "ignore_columns": ["Mass", "Remark"]},
        {"transpose": True, "set_column": 2, "ignore_columns": ["Mass", "Remark"]},
    ],
    ids=["from here on", "an open range", "guessed"],
)
def test_columns_come_go_and_move(said, following, expected):
    this = "Mass,Species,Ash,Elm,Remark\n30,Bufo,1,1,shy one\n20,Rana,0,1,loud one\n"
    assert next_week(this, following, **said) == expected


def test_a_column_that_may_be_new_or_renamed_is_asked_about():
    this = "site,p,q,closed\nA,1,0,1\nB,0,1,0\n"
    with pytest.raises(SetCoverError, match='"shut" may be new') as refusal:
        next_week(this, this.replace("closed", "shut"), ignore_columns="closed")
    assert [choice.options for choice in refusal.value.choices] == [
        {"ignore_columns": ["shut"]},
        {"ignore_columns": []},
    ]


def test_a_longer_row_of_names_is_read_to_its_end():
    this = "crew,trip 1,trip 2\nRed,T4,T9\nBlue,T9,\n"
    following = "crew,trip 1,trip 2,trip 3,base\nRed,T4,T9,T2,Ely\nBlue,T9,,,Rye\n"
    assert next_week(this, following)["Red"] == (1, {"T4", "T9", "T2"})


def test_a_side_table_keeps_its_column_of_names():
    table = "set,element\nA,p\nB,p\n"
    reading = read(table, {"sets": b"shop,backup,price\nA,B,1\nB,A,9\n"}).summary.reading
    moved = {"sets": b"backup,price,shop\nB,1,A\nA,9,B\n"}
    assert read(table, moved, **reading, strict=True).instance.cost.tolist() == [1, 9]


def test_a_reading_without_the_side_tables_columns_still_works():
    reading = {"format": "csv", "guess": False, "layout": "points", "transpose": False, "radius": 5, "skip_rows": [4]}
    reading |= {"set_column": "site", "lat_column": "lat", "lon_column": "lon", "weight_column": "people"}
    villages = {"elements": b"people,village,lat,lon\n30,Ash,52.51,8.4\n"}
    instance = read("site,lat,lon\nA,52.5,8.4\nB,52.1,8.4\nC,,\n", villages, **reading, strict=True).instance
    assert (instance.set_names, instance.element_names, instance.sizes.tolist()) == (["A", "B"], ["Ash"], [1, 0])


def test_a_wide_matrix_is_pinned_by_a_range_of_headers():
    frame = pd.DataFrame({"species": ["Bufo", "Rana"]} | {f"Plot {number}.": [1, number % 2] for number in range(200)})
    reading = read(frame.to_csv(index=False), transpose=True).summary.reading
    assert reading["element_columns"] == ["Plot 0...Plot 199."]
    assert len(meaning(frame.assign(New=1).to_csv(), **reading, strict=True)) == 201


def test_a_wide_matrix_follows_its_headers_and_not_the_numbers_between_them():
    frame = pd.DataFrame({"species": ["Bufo", "Rana"]} | {f"Plot {number}": [1, number % 2] for number in range(200)})
    this = frame.to_csv(index=False)
    said = {"transpose": True, "set_column": "species", "element_columns": "2-201"}
    reading = read(this, **said).summary.reading
    assert read(this, **reading).summary.reading == reading
    frame.insert(1, "Seen", 1)
    frame.insert(1, "Rare", 0)
    assert next_week(this, frame.to_csv(index=False), **said) == meaning(this, **said)


def test_a_range_of_numbers_with_a_sign_is_refused_and_not_taken_for_a_column_that_is_gone():
    with pytest.raises(SetCoverError, match="#2-4"):
        read("lot,p,q,r\nA,1,1,1\n", layout="matrix", element_columns=["p", "#2-4", "r"], new_columns=True)


PAIRS = "Shop,Part\nAcme,p\nAcme,q\nIves,q\nZed,p\n"
LISTS = 'Shop,Parts,Price\nAcme,"p, q",3\nIves,q,5\nZed,p,1\nHolt,q,1\n'


def with_column(table, cells, place=None):
    """`cells` has the header first, and _ for an empty cell."""
    if place:
        rows = zip((line.split(",") for line in table.splitlines()), cells.replace("_", "").split(" "), strict=True)
        return "".join(",".join([*row[:place], cell, *row[place:]]) + "\n" for row, cell in rows)
    return "".join(
        f"{line},{cell}\n" for line, cell in zip(table.splitlines(), cells.replace("_", "").split(" "), strict=True)
    )


@pytest.mark.parametrize("this", [PAIRS, LISTS], ids=["pairs", "lists"])
@pytest.mark.parametrize(
    "cells", ["Status closed closed open open", "Stage gone gone live live", "Active no no yes yes"]
)
def test_a_new_column_that_may_say_which_rows_count_is_asked_about_once(this, cells):
    following = with_column(this, cells)
    header = cells.split()[0]
    with pytest.raises(SetCoverError, match=header) as refusal:
        next_week(this, following)
    reading = read(this).summary.reading
    readings = [meaning(following, **reading | choice.options) for choice in refusal.value.choices]
    assert meaning(this) in readings
    assert any(not sets.get("Acme", (0, set()))[1] for sets in readings)
    assert next_week(following, following, ignore_columns=header) == meaning(this)


def test_a_new_column_that_cannot_change_the_answer_is_not_asked_about():
    assert next_week(LISTS, with_column(LISTS, "Contact Ann Bo Cy Di")) == meaning(LISTS)


def test_a_row_of_numbers_amid_marks_is_asked_about():
    rows = [f"S{number},{number % 2},{1 - number % 2},1" for number in range(14)]
    this = "\n".join(["Site,p,q,r", *rows])
    with pytest.raises(SetCoverError, match='"Wanted" may hold the demands'):
        next_week(this, this.replace("S7,", "Wanted,3,2,4\nS7,"))


MARKS = "Supplier,bolt,nut,screw\nAcme,x,x,x\nBeta,x,,\nCore,,x,x\n"
COUNTS = "Plot,Ash,Elm,Yew\nP1,3,0,1\nP2,0,2,0\nP3,0,4,5\n"
AS_COUNTS = {"amount_column": "none", "transpose": False}


def covers_after_each_choice(this, following, tables=None, later_tables=None, **said):
    reading = read(this, tables, **said).summary.reading
    with pytest.raises(SetCoverError) as refusal:
        read(following, later_tables, **reading, strict=True)
    choices = refusal.value.choices
    return [solve(following, later_tables, **reading | each.options).cover for each in choices]


@pytest.mark.parametrize("place", [1, 4], ids=["after the names", "last"])
@pytest.mark.parametrize(
    "cells",
    [
        "Status forbidden _ _",
        "Status blocked active active",
        "Cost 100 3 4",
        "Price ask 3 4",
        "Active no yes yes",
        "Stage old new new",
        "Forbidden x _ _",
    ],
)
def test_a_new_column_that_rules_out_a_row_of_a_matrix(cells, place):
    covers = covers_after_each_choice(MARKS, with_column(MARKS, cells, place))
    assert ["Acme"] in covers and ["Beta", "Core"] in covers


@pytest.mark.parametrize("at_first", ["_ _ _ _", "active active active active"])
def test_a_status_that_was_the_same_in_every_row_is_looked_at_again(at_first):
    this = with_column(PAIRS, f"Status {at_first}")
    following = with_column(PAIRS, "Status forbidden forbidden active active")
    assert next_week(this, this) == meaning(PAIRS)
    assert ["Ives", "Zed"] in covers_after_each_choice(this, following)
    assert next_week(this, following, ignore_columns="Status") == meaning(PAIRS)


def test_a_new_column_of_a_side_table_is_asked_about_and_an_old_one_is_not():
    prices = "Shop,Price,Town\nAcme,1,Ely\nIves,3,Ely\nZed,4,Rye\n"
    tables = {"sets": prices.encode()}
    assert not read(PAIRS, tables, **read(PAIRS, tables).summary.reading).summary.doubts
    later = {"sets": with_column(prices, "Status forbidden _ _").encode()}
    assert covers_after_each_choice(PAIRS, PAIRS, tables, later) == [["Ives", "Zed"], ["Acme"]]


def test_a_column_that_was_left_out_stays_out_when_it_moves():
    this = with_column(COUNTS, "Depth 349 0 294", place=1)
    said = AS_COUNTS | {"set_column": "Plot", "element_columns": "Ash..", "ignore_columns": "Depth"}
    assert next_week(this, with_column(COUNTS, "Depth 349 0 294"), **said) == meaning(COUNTS, **AS_COUNTS)


@pytest.mark.parametrize(("cells", "place"), [("Alder 0 2 0", 1), ("Year 2024 2025 2025", 4)])
def test_a_new_column_that_may_be_an_element_or_not(cells, place):
    reading = read(COUNTS, **AS_COUNTS).summary.reading
    following = with_column(COUNTS, cells, place)
    with pytest.raises(SetCoverError, match=cells.split()[0]) as refusal:
        read(following, **reading, strict=True)
    readings = [meaning(following, **reading | choice.options) for choice in refusal.value.choices]
    assert meaning(COUNTS, **AS_COUNTS) in readings
    assert any(cells.split()[0] in elements for sets in readings for _, elements in sets.values())


@pytest.mark.parametrize("row", ["Mean,1,2,2", "Frequency,1,2,2", "Max,3,4,5"])
def test_a_row_of_statistics_is_asked_about(row):
    assert covers_after_each_choice(COUNTS, COUNTS + row, **AS_COUNTS) == [["P1", "P2"], [row.split(",")[0]]]
    kept = read(COUNTS + row, skip_rows=0, **AS_COUNTS).summary.reading
    assert not read(COUNTS + row, **kept).summary.doubts


def test_a_repeated_header_is_no_data_once_the_columns_are_named():
    table = "Role,Permission\nviewer,get\nviewer,list\nRole,Permission\neditor,get\n"
    assert meaning(table, set_column="Role", element_column="Permission").keys() == {"viewer", "editor"}
    assert next_week(COUNTS, COUNTS.replace("P2", "Plot,Ash,Elm,Yew\nP2"), **AS_COUNTS).keys() == {"P1", "P2", "P3"}


def test_no_choice_turns_amounts_into_marks_and_another_decimal_mark_is_offered():
    stock = "Bin,bolt,nut\nB1,60,?\nB2,5,30\nB3,,8\n"
    with pytest.raises(SetCoverError) as refusal:
        next_week(stock.replace("?", ""), stock, amount_column="cells", transpose=False, cost_column="none")
    assert refusal.value.choices[0].options == {"missing": ["?"]}
    assert not any("yes_marks" in choice.options for choice in refusal.value.choices)
    with pytest.raises(SetCoverError) as refusal:
        next_week("Shop,Part,Price\nAcme,p,16.50\nZed,q,4.25\n", "Shop;Part;Price\nAcme;p;16,50\nZed;q;4,25\n")
    assert refusal.value.choices[0].options == {"decimal": "comma"}


def test_a_doubt_that_was_not_answered_pins_no_row_by_its_number():
    this = COUNTS + "Mean,1,2,2\nTotal,4,8,8\n"
    reading = read(this, **AS_COUNTS).summary.reading
    again = read(this, **reading).summary
    assert again.doubts
    assert "P5" in meaning(COUNTS + "P4,1,0,0\nP5,0,1,0\n", **again.reading)
