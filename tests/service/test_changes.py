"""What single changes to a kept instance mean. test_patch_sequences.py tries them all together."""

import pytest

from service.errors import Infeasible, Invalid
from service.model.cover_table import cover_csv, elements_csv
from tests.support.cases import solve
from tests.support.catalogues import asked, changed, compacted, exported, kept

SHOP = {"sets": {"north": {"bolt": 1, "pin": 4}, "south": {"bolt": 5, "nut": 1}, "east": {"bolt": 1}}}
SHOP["costs"] = {"north": 2, "south": 1, "east": 3}


def test_the_tables_of_an_answer_are_those_of_the_changed_instance():
    changes = {"universe": ["bolt", "nut"], "demands": {"bolt": 3}, "costs": {"west": 7}}
    changes["sets"] = {"north": {"bolt": 2, "pin": None}, "west": ["nut"], "south": None}
    outcome = asked(kept(SHOP), changes)
    assert (outcome.result.cover, outcome.result.positions) == (["north", "east", "west"], [0, 2, 3])
    assert cover_csv(outcome.chosen).decode().splitlines()[1:] == ['"north",2,1,1', '"east",3,1,1', '"west",7,1,1']
    assert elements_csv(outcome.chosen).decode().splitlines()[1] == '"bolt",1,3,3,1,"north; east"'


def test_keys_name_numbered_sets_and_elements_and_arrays_replace():
    numbered = kept(b"3 3\n4 1 1\n1 1\n2 1 2\n2 1 3\n", format="orlib")
    assert asked(numbered, {}).result.cover == [1]
    changes = {"sets": {"4": {"1": 1}}, "costs": {"4": 1}, "universe": [1, 2]}
    assert (asked(numbered, changes).result.cover, asked(numbered, changes).result.positions) == ([2, 4], [1, 3])
    assert asked(numbered, {"costs": [1, 5, 5], "universe": [3]}).result.cover == [1]
    assert asked(numbered, {"sets": [[1], [1, 2, 3]]}).result.cover == [2]
    assert asked(numbered, {"matrix": [[1, 0, 0], [0, 0, 0], [1, 1, 1]]}).result.cover == [3]
    assert asked(kept(b"set,element\nA,7\nB,8\n"), {"universe": [8]}).result.cover == ["B"]
    with pytest.raises(Infeasible):
        asked(numbered, {"universe": ["1"]})


@pytest.mark.parametrize("edits", [{"A": {"3": 1}, "B": [2, 3]}, {"B": [2, 3], "A": {"3": 1}}])
def test_a_new_number_is_one_element_as_a_key_and_in_an_array(edits):
    result = asked(kept({"sets": {"A": [1, 2], "B": [2]}, "costs": {"A": 1, "B": 5}}), {"sets": edits}).result
    assert (result.cover, result.covered) == (["A"], 3)


def test_an_element_goes_with_its_last_set_and_its_demand_in_any_order():
    catalogue = kept({"sets": {"a": ["x"], "b": ["y"]}, "demands": {"y": 2}})
    steps = [{"sets": {"b": None}}, {"demands": {"y": None}}]
    assert asked(catalogue, steps[0] | steps[1]).result.cover == ["a"]
    for first, second in (steps, steps[::-1]):
        assert asked(changed(catalogue, first), second).result.cover == ["a"]


def test_a_column_of_a_matrix_stays_when_its_last_set_goes():
    with pytest.raises(Infeasible, match='"elm"'):
        asked(kept(b"site,oak,elm\nA,1,0\nB,0,1\nC,1,0\n"), {"sets": {"B": None}})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"costs": {"west": 1}}, 'not in "sets": "west"'),
        ({"sets": {"west": ["nut"]}}, 'no cost for these sets: "west"'),
        ({"costs": {"north": None}, "universe": ["nut"]}, 'no cost for these sets: "north"'),
        ({"costs": {"north": -1}}, "cannot be negative"),
        ({"costs": [1]}, "1 costs for 3 sets"),
        ({"universe": ["nut"], "demands": {"bolt": 2}}, '"demands" names elements'),
        ({"universe": "nut"}, '"universe" must be an array'),
        ({"sets": {"north": {"bolt": True}}}, 'In set "north", element "bolt"'),
        ({"sets": {"north": 3}}, 'Set "north" must be an array'),
        ({"sets": None}, '"sets" must be an object'),
        ({"weights": {"nut": 2}}, "no weight for these elements"),
        ({"groups": [{"sets": ["west"], "at_most": 1}], "universe": ["nut"]}, '"west"'),
        ({"matrix": [[1]]}, "each of the 3 elements"),
        ({"matrix": [[1, 2, 0]]}, "a mark or an amount"),
        ({"add": {"west": {"nut": 1}}}, '"add" names sets'),
        ({"add": {"north": ["nut"]}}, '"add" must be an object'),
        ({"add": {"north": {"bolt": None}}}, '"add", in set "north", element "bolt"'),
        ({"add": {"north": {"bolt": 1e20}}}, "cannot be held exactly"),
        ({"universe": {"nut": None}}, '"universe", element "nut"'),
        ({"universe": {"nut": 1}, "demands": {"nut": 2}}, "different demands"),
        ({"universe": ["bolt", "nut", "bolt"]}, '"bolt" stands more than once'),
        ({"limits": {"nutt": 0}}, '"limits" names elements'),
    ],
)
def test_faulty_changes_name_their_field(changes, words):
    with pytest.raises(Invalid, match=words):
        asked(kept(SHOP), changes)


def test_short_stock_is_data():
    order = SHOP | {"universe": ["bolt", "nut", "cog"], "demands": {"bolt": 9}}
    with pytest.raises(Infeasible) as refusal:
        solve(order, forbidden=["east"])
    shortfalls = [{"element": "bolt", "demand": 9, "available": 6}, {"element": "cog", "demand": 1, "available": 0}]
    assert refusal.value.problem.model_dump()["shortfalls"] == shortfalls
    shipped = asked(kept(order), {}, forbidden=["east"], cap_demands=True).result
    assert (shipped.cover, shipped.model_dump()["shortfalls"]) == (["north", "south"], shortfalls)


@pytest.mark.parametrize("algorithm", ["auto", "exact", "wfc", "wfc-hc", "wfc-hc-tabu", "tabu", "greedy", "big-greedy"])
def test_every_algorithm_can_cap_a_demand_to_nothing(algorithm):
    options = {"algorithm": algorithm, "cap_demands": True, "iterations": 20}
    assert asked(kept({"sets": [[1], [2]]}), {"universe": [2, 3]}, **options).result.cover == [1]
    assert asked(kept({"sets": [[1], [2]]}), {"universe": [3]}, **options).result.cover == []


ROLES = {"sets": {"owner": ["read", "write", "delete"], "reader": ["read"], "writer": ["write"], "copier": ["read"]}}


def test_a_limit_outside_the_universe_holds_unless_null_lifts_it():
    limited = ROLES | {"limits": {"delete": 0}}
    request = {"universe": ["read", "write"]}
    assert solve(limited | request).size == asked(kept(limited), request).result.size == 2
    lifted = request | {"limits": {"delete": None}}
    assert solve(limited | lifted).cover == asked(kept(limited), lifted).result.cover == ["owner"]
    with pytest.raises(Infeasible, match=r'limit of these elements: "delete"\. '):
        asked(kept(limited), {"universe": ["write"], "limits": {"read": 9}}, forbidden=["writer"])
    with pytest.raises(Infeasible, match=r'"owner".*"delete" more than its limit of 0'):
        asked(kept(limited), request, required=["owner"])


def test_rules_add_up_and_only_null_lifts_the_kept_ones():
    catalogue = kept(ROLES, forbidden=["owner"])
    request = {"universe": ["read", "write"]}
    assert asked(catalogue, request, forbidden=["reader"]).result.cover == ["writer", "copier"]
    assert asked(catalogue, request, forbidden=[]).result.size == 2
    assert asked(catalogue, request, forbidden=None).result.cover == ["owner"]


@pytest.mark.parametrize(
    "rule",
    [{"options": {"forbidden": ["owner"]}}, {"groups": [{"sets": ["owner"], "at_most": 0}]}, {"limits": {"delete": 0}}],
)
def test_a_rule_waits_for_a_set_that_is_removed_and_added_again(rule):
    without = changed(kept(ROLES | rule), {"sets": {"owner": None}})
    for catalogue in (without, compacted(without), kept(exported(without))):
        again = changed(catalogue, {"sets": {"owner": ROLES["sets"]["owner"]}})
        assert asked(again, {"universe": ["read", "write"]}).result.size == 2


def test_a_question_may_forbid_a_set_that_is_absent():
    request = {"universe": ["read", "write"]}
    waiting = changed(kept(ROLES, forbidden=["owner"]), {"sets": {"owner": None}})
    assert asked(waiting, request, forbidden=["owner", "reader"]).result.cover == ["writer", "copier"]
    for universe in ({}, request):
        assert asked(kept(ROLES), universe | {"absent": {"sets": ["root"]}}, forbidden=["root"]).result.size == 1
    with pytest.raises(Invalid, match='"root"'):
        asked(waiting, request, forbidden=["owner", "root"])


def test_a_text_cannot_take_over_the_limit_of_the_number_that_it_spells():
    limited = kept({"sets": {"a": [1, 9], "b": [1]}, "limits": {"9": 0}})
    with pytest.raises(Invalid, match='the text "9"'):
        changed(limited, {"sets": {"c": ["9"]}})
    assert exported(changed(limited, {"sets": {"c": ["1"]}}))["sets"]["c"] == ["1"]


def test_a_question_prices_all_sets_of_an_instance_without_costs_or_none():
    with pytest.raises(Invalid, match='no cost for these sets: "writer", "copier"'):
        asked(kept(ROLES), {"costs": {"owner": 5, "reader": 2}})
    all_ones = kept(ROLES | {"costs": dict.fromkeys(ROLES["sets"], 1)})
    assert asked(all_ones, {"costs": {"owner": 0.5}}).result.cost == 0.5


def test_arrays_land_on_the_sets_in_their_order_after_a_removal():
    catalogue = changed(kept({"sets": [[1], [2], [3]], "costs": [1, 2, 3]}), {"sets": {"1": None}})
    result = asked(catalogue, {"sets": [[1], [1], [1]], "costs": [9, 1, 5]}).result
    assert (result.cover, result.positions, result.cost) == ([1], [1], 1)
    assert asked(catalogue, {"costs": [7, 8]}).result.cost == 15


def test_the_keys_of_a_universe_name_numbered_elements():
    document = {"sets": [[1, 2], [2], [2, 3]]}
    order = {"universe": {"2": 2, "3": 1}}
    assert solve(document | order).covered == asked(kept(document), order).result.covered == 2
    assert asked(kept(document), order).result.size == 2
