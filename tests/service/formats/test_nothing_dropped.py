"""Every filled cell of a column in use is in the instance, is left out by what the user said, or causes a refusal."""

import json
import random
from dataclasses import replace

import pytest

from service.errors import SetCoverError
from service.model.stored_form import to_bytes
from tests.support import writers
from tests.support.cases import meaning, read, solve

SETS = ["Acme", "Brill", "Corvo", "Dunn"]
ELEMENTS = ["bolt", "nut", "gear", "pin"]
COLUMNS = {"set_column": "Shop", "element_column": "Part"}


def refusal(data, tables=None, **options):
    with pytest.raises(SetCoverError) as caught:
        read(data, tables, strict=True, **options)
    return caught.value.problem


def pairs(dice):
    roles = dice.sample(["amount", "cost", "demand"], dice.randint(0, 2))
    rows = []
    for _ in range(dice.randint(3, 6)):
        shop = dice.choice(SETS)
        part = dice.choice(ELEMENTS)
        values = {"amount": dice.randint(1, 9), "cost": SETS.index(shop) + 2, "demand": ELEMENTS.index(part) + 2}
        rows.append([shop, part, *(values[role] for role in roles)])
    said = COLUMNS
    if dice.random() < 0.5:
        said = {"set_column": "Part", "element_column": "Shop", "transpose": True}
    return [["Shop", "Part", *roles], *rows], {"layout": "pairs"} | said | {f"{role}_column": role for role in roles}


def lists(dice):
    rows = [[shop, ";".join(dice.sample(ELEMENTS, 2)), dice.randint(2, 9)] for shop in SETS]
    return [["Shop", "Part", "cost"], *rows], COLUMNS | {"layout": "lists", "cost_column": "cost"}


def spread(dice):
    rows = [[shop, *dice.sample(ELEMENTS, 2)] for shop in SETS]
    said = {"layout": "spread", "set_column": 1, "element_columns": "2-3"}
    return [["Shop", "Part 1", "Part 2"], *rows], said


def matrix(dice):
    rows = [[shop, *(dice.randint(1, 9) for _ in ELEMENTS)] for shop in SETS]
    said = {"layout": "matrix", "set_column": 1, "element_columns": "2-5", "amount_column": "cells"}
    return [["Shop", *ELEMENTS], *rows], said


def damage(rows, dice):
    """Make the slips of real files: a gap, a row twice, a word or a minus among numbers."""
    for _ in range(dice.randint(0, 2)):
        row = dice.choice(rows[1:])
        if dice.random() < 0.3:
            rows.append(list(row))
        else:
            row[dice.randrange(len(row))] = dice.choice(["", "", "", "-2", "ask"])


def outcome(rows, options):
    """The instance as bytes, or None if it is refused."""
    try:
        instance = read(writers.delimited(rows, ","), strict=True, demand=2, skip_uncoverable=True, **options).instance
    except SetCoverError:
        return None
    return to_bytes(replace(instance, notes=[]))


@pytest.mark.parametrize("guess", [True, False])
@pytest.mark.parametrize("layout", [pairs, lists, spread, matrix])
def test_every_cell_and_every_row_matters(layout, guess):
    """If a cell were dropped, the instance would be the same with another value there, or without its row."""
    accepted = 0
    for seed in range(20 if layout is pairs else 8):
        dice = random.Random(seed)
        rows, said = layout(dice)
        damage(rows, dice)
        said |= {"guess": guess, "header": True}
        whole = outcome(rows, said)
        if whole is None:
            continue
        accepted += 1
        for down, row in enumerate(rows[1:], 1):
            if all(row):
                assert outcome(rows[:down] + rows[down + 1 :], said) != whole, (rows, said, down)
            for across in (across for across, cell in enumerate(row) if cell):
                changed = [list(each) for each in rows]
                changed[down][across] = "77"
                assert outcome(changed, said) != whole, (rows, said, down, across)
    assert accepted >= 3


@pytest.mark.parametrize("rows", [6, 3000])
@pytest.mark.parametrize("cell", ["Acme;Brill", "Elm|Fir", '"Acme, Brill"'])
def test_one_cell_that_lists_several_sets_is_asked_about(cell, rows):
    table = "Part,Shop\n" + "".join(f"p{row // 2},{SETS[row % 4]}\n" for row in range(rows)) + f"rare,{cell}\n"
    as_lists = refusal(table, **COLUMNS).choices[0]
    assert sum("rare" in parts for _, parts in meaning(table, **COLUMNS | as_lists.options).values()) == 2


def test_a_row_for_each_unit_is_asked_about_only_where_there_are_demands_and_next_week_too():
    reading = read("Shop,Part\nAcme,bolt\nBrill,bolt\n", strict=True, **COLUMNS).summary.reading
    table = "Shop,Part\nAcme,bolt\nAcme,bolt\nBrill,bolt\n"
    assert solve(table, strict=True, **reading).size == 1
    add, once = refusal(table, demand=2, **reading).choices
    assert solve(table, demand=2, strict=True, **reading | add.options).cover == ["Acme"]
    assert solve(table, demand=2, strict=True, **reading | once.options).cover == ["Acme", "Brill"]


def test_an_order_may_have_a_row_for_each_unit():
    stock = "Shop,Part,Stock\nAcme,bolt,2\nBrill,bolt,3\n"
    order = {"elements": b"Part\nbolt\nbolt\nbolt\n"}
    add = refusal(stock, order, amount_column="Stock").choices[0]
    assert solve(stock, order, amount_column="Stock", strict=True, **add.options).cover == ["Brill"]


def test_counts_that_are_not_used_are_asked_about_where_there_are_demands():
    table = "Shop,Part,Count\nAcme,bolt,2\nAcme,nut,5\nBrill,bolt,1\nBrill,nut,3\nCorvo,nut,1\n"
    assert read(table).summary.doubts == []
    assert refusal(table, demand=2).choices[0].options == {"amount_column": "Count"}


@pytest.mark.parametrize("cell", ["", "-3", "not stocked"])
def test_stock_that_is_no_amount_means_none_or_no_limit(cell):
    table = f"Shop,Part,Stock\nAcme,bolt,{cell}\nBrill,bolt,1\nCorvo,bolt,1\n"
    said = COLUMNS | {"amount_column": "Stock", "demand": 2}
    covers = [solve(table, **said | each.options).cover for each in refusal(table, **said).choices[:2]]
    assert covers == [["Brill", "Corvo"], ["Acme"]]


def test_an_amount_of_nothing_is_refused():
    data = json.dumps([{"id": "A", "stock": [{"sku": "p", "qty": 2}, {"sku": None, "qty": 4}]}])
    assert "row 3" in refusal(data, set_column="id", element_column="stock.sku", amount_column="stock.qty").cause


def test_an_element_that_only_an_incomplete_row_holds_must_still_be_covered():
    table = "site,town,km\nA,p,3\nA,q,far\n"
    assert '"q"' in refusal(table, radius=5, distance_column="km", skip_incomplete=True).cause


@pytest.mark.parametrize(
    ("cell", "separator", "elements"),
    [
        ("1 - 3 7, 9..10", "ranges", {"1", "2", "3", "7", "9", "10"}),
        ("1-2, Room 4", "ranges", {"1", "2", "Room 4"}),
        ("U+0029-002B 0x7E", "hex-ranges", {"29", "2a", "2b", "7e"}),
    ],
)
def test_ranges(cell, separator, elements):
    assert meaning(f'Shop,Part\nAcme,"{cell}"\n', separator=separator)["Acme"][1] == elements


def test_hexadecimal_ranges_are_not_taken_for_names():
    assert refusal("Shop,Part\nAcme,20-7e\n", separator="ranges").choices[0].options == {"separator": "hex-ranges"}


def test_the_keys_of_an_object_are_elements_and_its_values_a_column():
    data = json.dumps([{"id": "A", "stock": {"bolt": 2, "nut": 5}}, {"id": "B", "stock": {"bolt": 3}}])
    instance = read(data, set_column="id", element_column="stock", amount_column="stock.value").instance
    assert (instance.element_names, instance.amounts.tolist()) == (["bolt", "nut"], [2, 5, 3])


def test_json_rows_may_have_a_header():
    data = {"values": [["Shop", "Part", "Price"], ["Acme", ["bolt", "nut"], 4], ["Brill", ["nut"], 1.125]]}
    assert meaning(data, records="values", **COLUMNS) == {"Acme": (4, {"bolt", "nut"}), "Brill": (1.125, {"nut"})}


def test_what_a_table_of_elements_leaves_out_keeps_its_limit():
    table = "Shop,Part,Most\nAcme,bolt,\nAcme,lead,1\nBrill,nut,\nBrill,lead,1\n"
    outside = read(table, {"elements": b"Part\nbolt\nnut\n"}, limit_column="Most", **COLUMNS).instance.outside
    assert (outside.element_names, outside.limits.tolist(), outside.sizes.tolist()) == (["lead"], [1], [1, 1])


SURVEY = "Family,Species,Meadow,Fen,Wood\nPoa,Holcus,F,D,.\nPoa,Briza,F,.,2\nRosa,Geum,+,R,.\n"
SITES = {"roles": ["element=Species", "set=3-"]}


def test_the_first_choice_about_marks_decides_each_of_them():
    problem = refusal(SURVEY.replace("+", "O"), **SITES)
    said = problem.table.said | problem.choices[0].options
    assert (said["yes_marks"], said["no_marks"]) == (["2", "D", "F", "O", "R"], ["."])


def test_a_mark_that_is_new_next_week_is_refused():
    said = {"layout": "matrix", "set_column": 1, "yes_marks": ["B", "W"]}
    reading = read("site,p,q\nA,B,\nC,,W\n", **said).summary.reading
    following = "site,p,q\nA,B,M\nC,,W\n"
    problem = refusal(following, **reading)
    assert '"M"' in problem.cause
    assert [solve(following, **reading | each.options).size for each in problem.choices] == [1, 2]


def test_a_column_that_only_counts_its_row_is_asked_about():
    table = "Species,Ash,Elm,Yew,Sites\nBufo,40,,21,2\nRana,,35,,1\nHyla,7,9,12,3\n"
    assert '"Sites"' in refusal(table, transpose=True, set_column=1, element_columns="2-").detail


@pytest.mark.parametrize("skipped_by", ["the choice", "its number"])
def test_a_row_that_was_skipped_for_a_fault_counts_once_it_is_corrected(skipped_by):
    table = 'Shop,Parts,Price\nAcme,"bolt, nut",10\nBeta,"nut, bolt",-5\n'
    said = refusal(table).choices[0].options if skipped_by == "the choice" else {"skip_rows": [3]}
    reading = read(table, **said).summary.reading
    assert solve(table, **reading).cost == 10
    assert solve(table.replace("-5", "5"), **reading).cost == 5


def test_a_name_with_a_final_period_is_asked_about():
    table = "Shop,Part\nAcme,bolt\nAcme.,nut\n"
    same = refusal(table, **COLUMNS).choices[0]
    assert meaning(table, **COLUMNS | same.options) == {"Acme": (1, {"bolt", "nut"})}


def test_the_choices_of_a_large_file_are_tried_too():
    """If stops covered vans, a van would have several weights. That reading fails, so there is no doubt."""
    rows = "".join(f"Van {row // 5},Stop {row // 2},{row // 2 + 1}\n" for row in range(100_000))
    assert read(f"Van,Stop,Weight\n{rows}", weight_column="Weight", strict=True).summary.sets == 20_000


@pytest.mark.parametrize("other", [["mug"], {"mug": 1, "cap": 0}])
@pytest.mark.parametrize("universe", [None, ["mug"]])
def test_an_item_for_each_unit_in_json(other, universe):
    document = {"sets": {"A": ["mug", "pen", "mug"], "B": other}, "universe": universe, "demands": {"mug": 2}}
    add, once = refusal(document, skip_uncoverable=True).choices
    covers = [solve(document, skip_uncoverable=True, strict=True, **each.options).cover for each in (add, once)]
    assert covers == [["A"], ["A", "B"]]


def test_an_item_twice_in_the_universe():
    document = {"sets": {"A": {"mug": 1}, "B": {"mug": 2}}, "costs": {"A": 1, "B": 3}, "universe": ["mug", "mug"]}
    assert [solve(document, strict=True, **each.options).cost for each in refusal(document).choices] == [3, 1]


ROSTER = "Name,Cost,Mon,Tue,Wed\nAnn,5,x,x,\nBob,4,,,x\nCat,12,x,x,x\n"


def costs_after_each_choice(data, tables=None, **options):
    choices = refusal(data, tables, **options).choices
    return [solve(data, tables, **options | each.options).cost for each in choices]


@pytest.mark.parametrize("is_pinned", [False, True])
@pytest.mark.parametrize(
    ("following", "cost"),
    [
        (ROSTER + "Dev,20,✓,✓,✓\n", 9),
        ("Name,Cost,Mon,Tue,Wed,Status\nAnn,5,x,x,,forbidden\nBob,4,,,x,\nCat,12,x,x,x,\n", 12),
        ("Name,Cost,Mon,Tue,Wed,Thu\nAnn,5,x,x,,\nBob,4,,,x,\nCat,12,x,x,x,x (am)\n", 12),
        ("Name,Cost,Mon,Tue,Wed\nAnn,5,1,1,0\nBob,4,0,0,1\nCat,12,1,1,1\nStaff,0,2,1,1\n", 17),
    ],
)
def test_what_is_new_in_a_matrix_is_asked_about_with_a_pinned_reading_too(following, cost, is_pinned):
    options = read(ROSTER).summary.reading if is_pinned else {}
    assert cost in costs_after_each_choice(following, **options)


def test_a_pinned_reading_takes_a_new_row_of_demands_and_asks_about_marks_before_its_first_column():
    reading = read(ROSTER).summary.reading
    assert solve(ROSTER + "Needed,,2,1,1\n", strict=True, **reading).cost == 17
    with_sunday = "Name,Sun,Cost,Mon,Tue,Wed\nAnn,,5,x,x,\nBob,,4,,,x\nCat,x,12,x,x,x\n"
    assert set(costs_after_each_choice(with_sunday, **reading)) == {12, 9}
    without_sunday = read(with_sunday, ignore_columns=["Sun"]).summary.reading
    assert solve(with_sunday, strict=True, **without_sunday).cost == 9


def test_a_cross_is_not_read_as_no_because_a_row_holds_counts():
    table = "Name,Mon,Tue\nAnn,x,x\nStaff,2,1\nBob,x,\n"
    assert refusal(table, transpose=False).choices[0].options["yes_marks"] == ["1", "2", "x"]


def test_a_matrix_in_which_no_cell_says_no_is_asked_about():
    table = "Respondent,Q1,Q2,Q3\nr1,1,2,2\nr2,2,1,1\nr3,2,2,1\nr4,1,1,2\n"
    assert costs_after_each_choice(table, transpose=False)[0] == 2


def test_a_matrix_of_words_is_offered_and_the_first_choices_come_to_an_end():
    table = "Name,Mon,Tue,Wed\nAnn,E,OFF,AL\nBob,OFF,L,E\nCat,sick,E,OFF\n"
    assert any(each.options.get("layout") == "matrix" for each in refusal(table).choices)
    options = {}
    for _ in range(3):
        options |= refusal(table, **options).choices[0].options
    assert read(table, strict=True, **options).summary.sets == 3


def test_demands_are_offered_with_the_amounts_that_meet_them():
    stock = "Warehouse,SKU,On hand\nN,a,4\nN,b,4\nS,a,2\nS,c,5\nE,a,1\n"
    order = {"elements": b"SKU,Qty\na,5\nc,1\n"}
    first = refusal(stock, order, element_column="SKU").choices[0]
    assert first.options == {"demand_column": "Qty", "amount_column": "On hand"}


def test_a_reading_in_which_nothing_is_covered_is_not_offered():
    stock = "Shop,Part,Held\nAcme,bolt,0\nAcme,nut,1\nBrill,bolt,0\nBrill,pin,0\nCorvo,pin,0\n"
    order = {"elements": b"Part\nbolt\n"}
    options = COLUMNS | {"skip_uncoverable": True}
    doubts = read(stock, order, **options).summary.doubts
    assert not any(each.options == {"mark_column": "Held"} for doubt in doubts for each in doubt.choices)
    assert read(stock, order, mark_column="Held", **options).summary.entries == 0
