"""JSON as programs hold it: bare, in an envelope, with objects in lists, or as GeoJSON."""

import json

import pytest

from service.errors import SetCoverError
from tests.support.cases import meaning, read, solve

DEPOTS = [
    {"id": "d1", "fee": 4, "stock": [{"sku": "bolt", "qty": 2}, {"sku": "nut, large", "qty": 5}]},
    {"id": "d2", "fee": 3, "stock": [{"sku": "bolt", "qty": 2}]},
    {"id": "d3", "fee": 9, "stock": []},
]
STOCKED = {"d1": (4, {"bolt", "nut, large"}), "d2": (3, {"bolt"}), "d3": (9, set())}
COLUMNS = {"set_column": "id", "element_column": "stock.sku", "cost_column": "fee"}


def sets_of(data, **options):
    """The same again with the reading that was pinned."""
    text = data if isinstance(data, str) else json.dumps(data)
    found = meaning(text, **options)
    assert meaning(text, **read(text, skip_uncoverable=True, **options).summary.reading) == found
    return found


@pytest.mark.parametrize(
    "sets",
    [
        {"north": ["a", "b"], "west": []},
        {"set1": [1], "set2": [2]},
        {"groupA": [1], "groupB": [2], "tests": [3], "hosts": [4]},
        {"north": {"a": 2}, "south": {"a": 1, "b": 1.5}},
        {"features": ["a"], "type": ["Feature"]},
        [[1, 2], [2, 3]],
    ],
)
def test_bare_sets_are_read_as_the_field(sets):
    assert sets_of(sets) == sets_of({"sets": sets}) == sets_of({"a": {"b.c": sets}}, records="a.b.c")
    assert "read as the sets" in read(json.dumps(sets)).summary.notes[0]


@pytest.mark.parametrize("key", ["univers", "Universe", "cost", "demand", "set"])
def test_a_near_miss_of_a_field_is_no_set(key):
    with pytest.raises(SetCoverError, match=f'"{key}".*Did you mean'):
        read({"north": ["a"], key: ["a"]})


@pytest.mark.parametrize("rows", ["[[1, 0, 1], [0, 1, 1]]", "[[1, 0], [0, 1], [1, 1]]"])
def test_bare_rows_of_marks_get_a_doubt(rows):
    assert read(rows).summary.doubts[0].choices[0].options == {"layout": "matrix"}


@pytest.mark.parametrize("more", [{}, {"guess": False}, {"layout": "lists"}, {"amount_column": "stock.qty"}])
def test_a_column_may_lie_in_a_list_of_objects(more):
    records = [depot | {"staff": [{"name": "Ann"}, {"name": "Bob"}]} for depot in DEPOTS]
    assert sets_of({"page": 1, "data": {"depots": records}}, records="data.depots", **COLUMNS, **more) == STOCKED


def test_lists_within_lists_and_pages_are_opened():
    pages = [{"items": [{"id": each["id"], "fee": each["fee"], "bays": [{"stock": each["stock"]}]}]} for each in DEPOTS]
    options = COLUMNS | {"element_column": "bays.stock.sku", "amount_column": "bays.stock.qty", "records": "items"}
    lines = "\n".join(map(json.dumps, pages))
    assert sets_of(lines, **options) == STOCKED
    assert solve(lines, demand=4, **options).cover == ["d1", "d2"]


def test_a_list_that_is_not_used_makes_no_rows():
    records = [{"role": role, "may": [role, "read"], "log": [{"by": "Ann"}, {"by": "Bob"}]} for role in "ab"]
    assert sets_of(records, element_column="may") == {"a": (1, {"a", "read"}), "b": (1, {"b", "read"})}


def test_a_header_with_a_dot_wins():
    records = [{"id": "a", "stock.sku": "own", "stock": inner} for inner in ([{"sku": "x"}], {"sku": "y"})]
    assert sets_of(records, set_column="id", element_column="stock.sku") == {"a": (1, {"own"})}


def test_the_keys_of_an_object_name_its_records():
    keyed = {depot["id"]: {"fee": depot["fee"], "stock": depot["stock"]} for depot in DEPOTS}
    assert sets_of(keyed, element_column="stock.sku", cost_column="fee") == STOCKED
    grouped = {"groups": DEPOTS[0]["stock"], "idle": []}
    assert sets_of(grouped, element_column="sku") == {"groups": (1, STOCKED["d1"][1]), "idle": (1, set())}
    places = {"Ash": {"lat": 50, "lon": 8}, "Bay": {"lat": 50, "lon": 9}}
    assert sets_of(places, radius=10) == {"Ash": (1, {"Ash"}), "Bay": (1, {"Bay"})}


@pytest.mark.parametrize("options", [{}, {"records": "data.depot"}])
def test_an_envelope_is_refused_with_the_way_to_its_records(options):
    with pytest.raises(SetCoverError) as refusal:
        read({"page": 1, "data": {"roles": {"a": ["x"], "b": ["y"]}}}, **options)
    assert "records" in str(refusal.value)
    assert [choice.options for choice in refusal.value.choices] == [{"records": "data.roles"}]


def test_a_comment_above_bare_sets_is_a_fault_of_the_json():
    with pytest.raises(SetCoverError, match="JSON cannot be read at line 1"):
        read("// Sites\n[[1, 2], [2, 3]]")


def test_records_is_only_for_json():
    with pytest.raises(SetCoverError, match="records does not apply"):
        read("set,element\na,1\n", records="data")


def test_with_transpose_the_fields_speak_of_the_new_sets():
    matrix = {"matrix": [[1, 0, 1], [0, 1, 1]], "costs": [1, 1, 100]}
    assert solve(matrix, transpose=True).cover == [0, 1]
    needs = {"sets": {"x": ["a", "c"], "y": ["b", "c"]}, "costs": {"a": 1, "b": 1, "c": 9}, "demands": {"y": 2}}
    assert solve(needs, transpose=True).cost == 10


@pytest.mark.parametrize(
    "data",
    [
        {"sets": {"x": ["a"], "y": ["b"]}, "costs": {"x": 1, "y": 2}},
        {"sets": [[2, 1], [1]], "costs": [1, 2]},
        {"sets": {"x": ["a"]}, "demands": {"a": 1}},
        {"sets": {"x": ["a"]}, "groups": [{"sets": ["x"], "at_most": 0}]},
        "3 2\n4 2 1 2\n2.5 2 2 3\n",
    ],
)
def test_transpose_drops_nothing(data):
    with pytest.raises(SetCoverError, match="With transpose"):
        read(data, transpose=True)


def test_symmetric_does_not_undo_a_universe():
    with pytest.raises(SetCoverError, match="universe"):
        read({"sets": {"a": ["b"], "b": ["c"]}, "universe": ["a", "b"]}, symmetric=True)


@pytest.mark.parametrize("terms", [{"demands": {"0": 2}}, {"limits": {"0": 2}}, {"options": {"demand": 2}}])
def test_counts_get_a_doubt_only_with_demands(terms):
    counts = {"matrix": [[2, 1], [1, 1], [1, 0]]}
    assert read(counts).summary.doubts == []
    assert read(counts | terms).summary.doubts[0].choices[0].options == {"amount_column": "cells"}


def features(*points):
    return [
        {"type": "Feature", "id": n, "properties": {"id": name}, "geometry": {"type": "Point", "coordinates": point}}
        for n, (name, point) in enumerate(zip("ABC", points, strict=True))
    ]


@pytest.mark.parametrize(
    ("crs", "points", "radius"),
    [
        ("urn:ogc:def:crs:OGC:1.3:CRS84", [(8, 50), (8.1, 50), (8.2, 50)], 8),
        ("urn:ogc:def:crs:EPSG::4258", [(8, 50), (8.1, 50), (8.2, 50)], 8),
        ("EPSG:27700", [(10, 10), (20, 10), (30, 10)], 12),
        ("urn:ogc:def:crs:EPSG::5514", [(-7e5, -1e6), (-7.01e5, -1e6), (-7.02e5, -1e6)], 1200),
        ("urn:ogc:def:crs:EPSG::3857", [(0, 8.4e6), (2000, 8.4e6), (4000, 8.4e6)], "1200 m"),
    ],
)
def test_geojson_is_measured_as_its_crs_says(crs, points, radius):
    layer = {"type": "FeatureCollection", "crs": {"properties": {"name": crs}}, "features": features(*points)}
    assert sets_of(layer, radius=radius) == {"A": (1, {*"AB"}), "B": (1, {*"ABC"}), "C": (1, {*"BC"})}


@pytest.mark.parametrize("indent", [None, 1])
def test_a_sequence_of_features(indent):
    text = "".join(f"\x1e{json.dumps(each, indent=indent)}\n" for each in features((8, 50), (8.1, 50), (8.2, 50)))
    assert solve(text, radius=8).cover == ["B"]


@pytest.mark.parametrize(
    ("layout", "crews"),
    [
        ("spread", [{"id": "A", "one": "p", "two": "q"}, {"id": "B", "one": "q"}]),
        ("lists", [{"id": "A", "one": ["p"], "two": ["q"]}, {"id": "B", "one": ["q"]}]),
    ],
)
def test_records_within_records_are_read_alike_when_their_layout_is_said(layout, crews):
    data, expected = json.dumps([{"base": "Ely", "crews": crews}]), {"A": (1, {"p", "q"}), "B": (1, {"q"})}
    said = {"set_column": "crews.id", "element_columns": ["crews.one", "crews.two"]}
    reading = read(data, **said).summary.reading
    assert (reading["layout"], meaning(data, **said), meaning(data, **reading)) == (layout, expected, expected)


def test_pages_of_named_sets_are_joined():
    pages = {"pages": [{"d": {"A": ["x"]}}, {"d": {"B": ["y"]}}]}
    assert meaning(pages, records="pages.d") == {"A": (1, {"x"}), "B": (1, {"y"})}


def test_a_key_called_cost_in_a_bare_map_is_asked_about():
    sets = {"a": {"cost": 5, "x": 1, "y": 1}, "b": {"cost": 1, "x": 1}, "c": {"cost": 1, "y": 1}}
    (doubt,) = read(sets).summary.doubts
    assert [solve(sets, **choice.options).cover for choice in doubt.choices] == [["b", "c"], ["a"]]


def test_a_name_that_is_a_list_is_plain_text():
    records = [{"id": ["a", "x"], "has": ["p", "q"]}, {"id": ["b"], "has": ["q"]}, {"id": "b", "has": ["r"]}]
    found = meaning(json.dumps(records), set_column="id", element_column="has", repeated_names="join")
    assert found == {"a, x": (1, {"p", "q"}), "b": (1, {"q", "r"})}


def test_a_set_is_in_each_group_of_its_list():
    records = [
        {"id": "a", "has": ["p"], "fee": 1, "in": ["north", "night"]},
        {"id": "b", "has": ["q"], "fee": 1, "in": ["night"]},
        {"id": "c", "has": ["q"], "fee": 5, "in": []},
    ]
    columns = {"set_column": "id", "element_column": "has", "cost_column": "fee", "group_column": "in"}
    assert solve(json.dumps(records), **columns).cover == ["a", "c"]


@pytest.mark.parametrize("layout", [None, "lists", "pairs"])
def test_one_list_after_thousands_of_single_values_is_split(layout):
    records = [{"id": f"s{number}", "has": f"e{number}"} for number in range(5000)]
    records.append({"id": "both", "has": ["e1", "e2"]})
    found = meaning(json.dumps(records), set_column="id", element_column="has", layout=layout)
    assert found["both"] == (1, {"e1", "e2"})
