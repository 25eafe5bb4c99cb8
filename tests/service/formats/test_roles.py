"""A person changes one menu at a time, and every refusal marks its cell and offers a way on."""

import pytest

from service.errors import SetCoverError
from tests.support.cases import meaning, read

FRONT = ["Family", "Species", "Mass"]
SPECIES = [["Toads", "Bufo", 383], ["Toads", "Alytes", 18], ["Newts", "Triturus", 492], ["Newts", "Lissotriton", 40]]
SITES = {"Ash": [1, 0, 0, 1], "Elm": [1, 1, 0, 0], "Oak": [0, 0, 1, 0], "Yew": [0, 1, 1, 1]}
COVERS = {
    "Ash": (1, {"Bufo", "Lissotriton"}),
    "Elm": (1, {"Bufo", "Alytes"}),
    "Oak": (1, {"Triturus"}),
    "Yew": (1, {"Alytes", "Triturus", "Lissotriton"}),
}
DEPOTS = "Ref,Premises,N,E\n7,North,52.5,8.4\n9,South,52.1,8.4\n"
VILLAGES = b"Residents,Parish,Up,Across\n120,Ash,52.51,8.4\n80,Yew,52.11,8.4\n"
PRICES = 'Supplier,Parts,Price\nAcme,"bolt, nut",38\nZed,"bolt, pin",{}\nIves,"pin, nut",16\n'


def survey(sites=SITES, spell=str):
    rows = [FRONT + list(sites)]
    rows += [front + [spell(cells[row]) for cells in sites.values()] for row, front in enumerate(SPECIES)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def shown(data, tables=None, **options):
    try:
        return read(data, tables, **options).view()
    except SetCoverError as error:
        return error.table


def after(data, *changes, tables=None, **options):
    """The options after each change was sent by itself, as the page sends them."""
    for change in changes:
        options = shown(data, tables, **options, roles=[change]).said
    return options


def refusal(data, tables=None, **options):
    with pytest.raises(SetCoverError) as raised:
        read(data, tables, **options)
    return raised.value.problem


def roles(view):
    return [column.role for column in view.columns]


@pytest.mark.parametrize("columns", ["4-", "4-7", "Ash..", "Ash..Yew", "Ash,#5,6-7"])
def test_many_columns_become_the_sets(columns):
    assert meaning(survey(), roles=["element=Species", f"set={columns}"]) == COVERS


def test_a_range_of_elements_keeps_the_species_as_the_sets():
    said = after(survey(), "set=Family", "element=Species", "element=4-")
    assert roles(shown(survey(), **said))[:4] == [None, "set", None, "element"]


def test_the_view_has_every_mark_or_none():
    rare_last = "site,p,q\n" + "".join(f"S{n},B,\n" for n in range(40_000)) + "T,W,2a\n"
    assert shown(rare_last, layout="matrix", element_columns="2-3").marks == ["2a", "B", "W"]
    counts = "site,p,q\n" + "".join(f"S{n},{n},0\n" for n in range(30))
    assert shown(counts, layout="matrix", element_columns="2-3").marks == []


def test_marks_of_ones_own_are_asked_about():
    table = survey(spell=lambda cell: "P" * cell)
    problem = refusal(table, roles=["element=Species", "set=4-"])
    assert (problem.choices[0].options["yes_marks"], problem.place.row, problem.place.column) == (["P"], 2, 4)
    assert meaning(table, **problem.table.said | problem.choices[0].options) == COVERS
    assert meaning(table, roles=["element=Species", "set=4-"], **problem.choices[0].options) == COVERS


def test_a_range_leaves_out_a_total_and_asks_about_any_other_sum():
    assert meaning(survey(SITES | {"Total": [2, 2, 2, 2]}), roles=["element=Species", "set=4-"]) == COVERS
    table = survey(SITES | {"Seen": [2, 2, 2, 2]})
    said = after(table, "element=Species", "set=4-")
    (doubt,) = read(table, **said).summary.doubts
    assert meaning(table, **said | doubt.choices[0].options) == COVERS


@pytest.mark.parametrize("spell", [str, lambda cell: "P" * cell if isinstance(cell, int) else cell])
def test_a_text_within_a_range_does_not_turn_marks_into_names(spell):
    table = survey(SITES | {"Habit": ["shy", "loud", "rare", "slow"]}, spell)
    problem = refusal(table, roles=["element=Species", "set=4-"])
    assert problem.table.options["layout"] == "matrix"


def test_hidden_columns_keep_their_roles():
    table = survey({f"Plot {number}": [number % 2, 1, 0, 1] for number in range(200)})
    sets = meaning(table, **after(table, "element=Species", "set=4-", "unused=#9"))
    assert (len(sets), "Plot 5" in sets) == (199, False)


def test_a_column_of_elements_outlasts_a_range_of_sets():
    table = "Ward,Homes,North,South\nAsh,900,1,0\nYew,700,0,1\n"
    said = after(table, "set=#1", "element=2-", "element=#1", "set=3-")
    assert roles(shown(table, **said)) == ["element", None, "set", "set"]


def test_two_swaps_change_nothing():
    table = "Supplier,Part,Retainer\nA,bolt,100\nA,nut,100\nB,bolt,20\nC,nut,20\n"
    assert roles(shown(table, **after(table, "cost=#3", "swap"))) == ["element", "set", "cost"]
    assert meaning(table, **after(table, "cost=#3", "swap", "swap")) == meaning(table, cost_column=3)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("cost=#4", ["set", "element", None, "cost", None]),
        ("unused=#3", ["set", "element", None, None, None]),
        ("copies=#3", ["set", "element", "copies", None, None]),
        ("set=#2", ["element", "set", "cost", None, None]),
        ("set=#5", [None, "element", "cost", None, "set"]),
        ("element=#5", ["set", None, "cost", None, "element"]),
        ("unused=#2", ["set", None, "cost", None, None]),
        ("unused=#1", [None, "element", "cost", None, None]),
        ("lat=#4", ["set", None, "cost", "lat", None]),
    ],
)
def test_a_change_changes_only_what_it_says(change, expected):
    table = "set,element,cost,fee,town\nA,p,1,5,Ely\nA,q,1,5,Rye\nB,q,2,6,Wem\n"
    assert roles(shown(table, **after(table, change))) == expected


def test_sets_without_a_column_of_elements_list_them():
    assert meaning("Red,Blue\np,q\nq,r\n", roles=["set=1-"]) == {"Red": (1, {"p", "q"}), "Blue": (1, {"q", "r"})}


def test_the_places_to_reach_have_roles_too():
    tables = {"elements": VILLAGES}
    said = after(DEPOTS, "set=#2", "lat=#3", "lon=#4", "elements.lat=#3", tables=tables, radius=5)
    assert "elements_lon_column" in refusal(DEPOTS, tables, **said).mend_with
    said = after(DEPOTS, "elements.lon=#4", "elements.name=#2", "elements.weight=#1", tables=tables, **said)
    submission = read(DEPOTS, tables, **said)
    assert roles(submission.view().beside["elements"]) == ["weight", "name", "lat", "lon"]
    assert (submission.instance.element_names, submission.instance.weights.tolist()) == (["Ash", "Yew"], [120, 80])
    assert meaning(DEPOTS, **after(DEPOTS, "reset=elements", **said)).keys() == {"North", "South"}


def test_a_side_table_of_a_file_that_is_no_table():
    document, tables = {"sets": {"A": [1], "B": [1]}}, {"sets": b"name,a,b\nA,1,4\nB,2,3\n"}
    submission = read(document, tables, roles=["sets.cost=#3"])
    assert (submission.instance.cost.tolist(), roles(submission.view().beside["sets"])) == (
        [4, 3],
        ["name", None, "cost"],
    )


def test_a_column_of_the_main_table_wins_over_its_namesake_when_it_is_picked():
    table, tables = "set,element,cost\nA,p,1\nB,p,2\n", {"sets": b"set,cost\nA,7\nB,8\n"}
    reading = read(table, tables, roles=["cost=#3"]).summary.reading
    assert read(table, tables, **reading).instance.cost.tolist() == [1, 2]


@pytest.mark.parametrize("change", ["colour=#1", "cost=1-2", "cost=Fee", "sets.cost=#1", "reset=main", "layout=round"])
def test_a_change_that_means_nothing_is_refused(change):
    assert refusal("set,element\nA,p\n", roles=[change]).mend_with == ["roles"]


@pytest.mark.parametrize(
    ("table", "options", "cell", "sets"),
    [
        (PRICES.format(""), {}, (3, 3), {"Acme", "Ives"}),
        (PRICES.format("on request"), {}, (3, 3), {"Acme", "Ives"}),
        (PRICES.format("-4"), {}, (3, 3), {"Acme", "Ives"}),
        ("Offers\n\n" + PRICES.format(2).replace("\n", "\nname,list,EUR\n", 1), {}, (4, 3), {"Acme", "Zed", "Ives"}),
        ("site,p,q\nA,x,\nB,,x\nA,,x\n", {}, (4, 1), {"A", "B"}),
        ("site,p,p,q\nA,x,,x\nB,x,x,\n", {}, (1, 3), {"A", "B"}),
        ("town,lat,lon\nA,47,8\nB,,8\n", {"radius": 5}, (3, 2), {"A"}),
        ("town,lat,lon\nA,47,8\nB,470,8\n", {"radius": 5}, (3, 2), {"A"}),
        ("site,town,km\nA,p,#DIV/0!\nB,p,3\n", {"radius": 5}, (2, 3), {"A", "B"}),
        ("site,p,q\nA,#REF!,2\nB,1,3\n", {"radius": 5}, (2, 2), {"A", "B"}),
        ("element,A,B\np,1,1\nq,1,0\ncost,2,soon\n", {}, (4, 3), {"A"}),
        ("set,element,cost\n" + "".join(f"S{n},p,{n}\n" for n in range(30)) + "T,p,\n", {}, (32, 3), None),
    ],
)
def test_a_refusal_marks_its_cell_and_offers_a_way_on(table, options, cell, sets):
    problem = refusal(table, **options)
    assert (problem.place.table, problem.place.row, problem.place.column) == ("main", *cell)
    assert cell[0] in (problem.table.header_row, *problem.table.row_numbers)
    assert set(problem.choices[0].options) <= set(problem.mend_with)
    assert "`" not in problem.cause
    fixed = read(table, **options | problem.choices[0].options).instance
    allowed = {name for position, name in enumerate(fixed.set_names) if position not in fixed.forbidden}
    assert allowed == (sets or {f"S{n}" for n in range(30)})


def test_so_does_one_in_a_side_table():
    table, tables = "set,element\nA,p\nB,p\n", {"sets": b"set,cost\nA,ask\nB,8\n"}
    problem = refusal(table, tables)
    assert dict(problem.place) == {"table": "sets", "row": 2, "column": 2}
    assert read(table, tables, **problem.choices[0].options).instance.forbidden.tolist() == [0]


def test_in_pairs_a_cost_on_one_row_completes_the_others():
    table = "set,element,cost\nA,p,2\nA,q,\nB,q,\n"
    assert meaning(table, skip_incomplete=True) == {"A": (2, {"p", "q"}), "B": (1, {"q"})}
    assert read(table, skip_incomplete=True).instance.forbidden.tolist() == [1]


@pytest.mark.parametrize("table", ["site,p,q\nA,x,\nB,,x\nA,,x\n", 'site,parts\nA,"p,"\nB,"q,"\nA,"q,"\n'])
def test_rows_of_one_name_are_joined_or_kept_apart(table):
    layout = "lists" if "parts" in table else "matrix"
    assert meaning(table, layout=layout, repeated_names="join") == {"A": (1, {"p", "q"}), "B": (1, {"q"})}
    assert list(meaning(table, layout=layout, repeated_names="apart")) == ["A (row 2)", "B", "A (row 4)"]


SHIFTS = "Shift,Cost,Most,Morning,Noon\nEarly,100,5,1,\nLate,110,5,,1\nLong,170,2,1,1\nNeeded,,,3,5\n"
TOOLS = "Need,Kite,Lark,Wren\nSSO,x,x,\nGantt,,x,\nAPI,x,,x\nAnnual fee,900,700,100\n"


def test_a_role_returns_to_its_row_when_a_wrong_pick_is_undone():
    shifts = read(SHIFTS, **after(SHIFTS, "demand=Most", "copies=Most")).instance
    assert (shifts.demands.tolist(), shifts.copies.tolist()) == ([3, 5], [5, 5, 2])
    assert meaning(TOOLS, **after(TOOLS, "cost=Kite", "set=Kite")) == meaning(TOOLS)
    assert meaning(TOOLS)["Lark"] == (700, {"SSO", "Gantt"})


def test_a_row_of_terms_is_shown_and_is_noted_if_unused():
    assert shown(TOOLS).rows[-1] == ["Annual fee", "900", "700", "100"]
    assert 'Not used: "Annual fee".' in read(TOOLS, cost_column="none").summary.notes


def test_a_row_that_may_hold_terms_is_asked_about():
    distances = "Customer,Ash,Elm\nIda,10,25\nMax,25,15\nFixed cost,5,28\n"
    said = after(distances, "set=2-") | {"radius": 26}
    (doubt,) = read(distances, **said).summary.doubts
    assert meaning(distances, **said | doubt.choices[0].options)["Elm"] == (28, {"Ida", "Max"})

    staff = "Person,Mon,Tue\nAnn,1,\nBob,1,\nCat,1,1\nDev,1,\nPeople needed,3,1\n"
    (doubt,) = read(staff).summary.doubts
    instance = read(staff, **doubt.choices[0].options).instance
    assert (instance.demands.tolist(), instance.weights, len(instance.set_names)) == ([3, 1], None, 4)


def test_demands_that_take_every_set_are_no_totals():
    table = "Site,Cost,Harbour,Mill,Park\nQuay,4,x,,\nDepot,3,,x,\nHill,5,,x,x\nNeeded,,1,2,1\n"
    assert read(table).instance.demands.tolist() == [1, 2, 1]


def test_a_column_of_costs_that_is_given_up_joins_no_matrix():
    table = "Name,Rate,Mon,Tue,Wed\nAnn,100,1,1,\nBob,,,1,1\nCat,90,1,,1\nMin staff,,2,2,1\n"
    (without,) = (choice for choice in refusal(table).choices if choice.label == "Count each set as 1.")
    assert read(table, **without.options).instance.element_names == ["Mon", "Tue", "Wed"]


def test_a_new_column_that_adds_up_the_others_is_asked_about():
    counts = {"Ash": [3, 0, 0, 1], "Elm": [0, 2, 1, 0], "Oak": [0, 0, 5, 0]}
    reading = read(survey(counts), roles=["element=Species", "set=4-"]).summary.reading
    table = survey(counts | {"Seen": [3, 2, 6, 1]})
    choices = refusal(table, **reading, strict=True).choices
    kept, *_, left_out = (meaning(table, **reading | choice.options) for choice in choices)
    assert (list(left_out), list(kept)) == ([*counts], [*counts, "Seen"])


@pytest.mark.parametrize("main", ["set,element\nA,p\nB,p\n", {"sets": {"A": ["p"], "B": ["p"]}}])
@pytest.mark.parametrize(("prices", "column"), [(b"A,1\nB,2\n", 1), (b"1,A\n2,B\n", 2)])
def test_a_table_of_sets_without_a_header(main, prices, column):
    with pytest.raises(SetCoverError, match="header") as refusal:
        read(main, {"sets": prices})
    assert refusal.value.place.model_dump() == {"table": "sets", "row": 1, "column": column}
    (as_data,) = refusal.value.choices
    (unused,) = read(main, {"sets": prices}, **as_data.options).summary.doubts
    with_costs = read(main, {"sets": prices}, **as_data.options | unused.choices[0].options)
    again = read(main, {"sets": prices}, **with_costs.summary.reading, strict=True)
    assert with_costs.instance.cost.tolist() == again.instance.cost.tolist() == [1, 2]


@pytest.mark.parametrize("wanted", [["q", "p"], ["q"]])
def test_a_list_of_elements_without_a_header(wanted):
    main, tables = "set,element\nA,p\nB,q\nC,r\n", {"elements": "\n".join(wanted).encode()}
    with pytest.raises(SetCoverError) as refusal:
        read(main, tables)
    assert read(main, tables, **refusal.value.choices[0].options).instance.element_names == wanted


@pytest.mark.parametrize(
    ("table", "options", "mend"),
    [
        ("town,lat,lon\nAsh,52.5,8.4\n", {}, "radius"),
        ("set,element\nA,p\n", {"layout": "points"}, "lat_column"),
        ("set,element\nA,p\n", {"radius": 5}, "distance_column"),
        ("set,element\nA,p\n", {"skip_rows": 2}, "skip_rows"),
        ("set,element\nA,p\n", {"header_row": 9}, "header_row"),
        ("set,cost\nA,1\n", {}, "element_column"),
    ],
)
def test_a_refusal_of_no_one_cell_names_its_table(table, options, mend):
    with pytest.raises(SetCoverError) as refusal:
        read(table, **options)
    assert refusal.value.place.table == "main"
    assert mend in refusal.value.problem.mend_with


def test_places_to_reach_without_a_header_keep_their_first_row():
    sites, villages = "site,lat,lon\nA,52.5,8.4\nB,52.1,8.4\n", {"elements": b"Ash,52.5,8.4\nElm,52.1,8.4\n"}
    with pytest.raises(SetCoverError) as refusal:
        read(sites, villages, radius=5)
    reading = read(sites, villages, radius=5, **refusal.value.choices[0].options).summary.reading
    assert meaning(sites, tables=villages, **reading) == {"A": (1, {"Ash"}), "B": (1, {"Elm"})}
