"""A question on a kept instance has the answer of the whole changed instance, sent as JSON."""

import json
import os
import random

import pytest

from service.errors import Infeasible, Invalid, SetCoverError
from service.formats.json_changes import changed, excerpt_for
from service.model.catalogue import Catalogue
from service.model.cover_table import cover_csv, elements_csv
from service.model.footprint import Footprint
from service.model.question import ask
from service.model.stored_form import from_bytes, to_bytes
from service.runtime.settings import Settings
from service.schemas.options import Options
from service.store.records import outcome_fields
from service.submission import read_submission
from tests.support.cases import read, solve
from worker.solving import Solving

SETTINGS = Settings()
CASES = 3000 if os.environ.get("THOROUGH") else 120
ELEMENTS, SETS = [*"abcdef", 'ü"' * 40], [*"PQRSTUV", "Ж\n" * 300]


def kept(document, **options):
    text = document if isinstance(document, bytes) else json.dumps(document).encode()
    catalogue = Catalogue.of(read_submission(text, options, SETTINGS, has_question=False).instance)
    return Catalogue(from_bytes(to_bytes(catalogue.instance)), catalogue.universe)


def asked(catalogue, changes, **given):
    options = Options(**given)
    excerpt = excerpt_for(catalogue, changes, options, SETTINGS)
    question = ask(excerpt.instance, options)
    return Solving(question, 60).outcome().as_shown(question, excerpt.positions)


def merged(target, patch):
    """RFC 7396."""
    if not isinstance(patch, dict):
        return patch
    target = target if isinstance(target, dict) else {}
    staying = {key: value for key, value in target.items() if patch.get(key, value) is not None}
    return staying | {key: merged(target.get(key), value) for key, value in patch.items() if value is not None}


def draw(dice):
    """A document, changes that make another valid one, and options."""

    def some(names, least=0, most=4):
        return dice.sample(list(names), min(len(names), dice.randint(least, most)))

    def amounts(values):
        return {element: dice.choice(values) for element in some(ELEMENTS, 1)}

    def maybe(share, fields):
        return {name: value for name, value in fields.items() if dice.random() < share}

    def groups(names):
        return [{"sets": some(names, 1), dice.choice(["at_least", "at_most"]): 1}]

    def elements_of(document):
        return document.get("universe") or sorted({element for own in document["sets"].values() for element in own})

    sets = {name: amounts([1, 1, 1, 2, 0.5]) for name in some(SETS, 4, 7)}
    document = {"sets": sets, "costs": {name: dice.choice([0, 2, 3, 5]) for name in sets}}
    document |= maybe(0.3, {"universe": some(ELEMENTS, 1), "groups": groups(sets), "copies": {next(iter(sets)): 3}})
    document |= maybe(0.3, {field: dict.fromkeys(some(elements_of(document)), 2) for field in ("demands", "limits")})

    edits = {name: dice.choice([None, some(ELEMENTS), amounts([None, 1, 3])]) for name in some(SETS, 0, 3)}
    changes = maybe(0.7, {"universe": some(ELEMENTS, 1), "sets": edits}) or {"universe": None}
    after = merged(document, changes)
    names, elements = list(after["sets"]), elements_of(after)
    changes["costs"] = {name: dice.randint(0, 6) for name in names if name not in sets or dice.random() < 0.1}
    changes |= maybe(0.2, {"weights": {element: dice.randint(1, 4) for element in elements}, "limits": None})
    changes |= maybe(0.3, {"demands": {element: dice.choice([None, 0, 2]) for element in some(elements)}})
    changes |= maybe(0.2, {"groups": groups(names), "copies": {name: dice.choice([None, 2]) for name in some(names)}})

    # What the kept instance says of sets and elements that are gone goes with them.
    whole = merged(document, changes)
    if "universe" not in whole:
        demanded = [element for element, demand in whole.get("demands", {}).items() if demand]
        whole["universe"] = elements = [*{*elements, *demanded}]
    for field, known in (("costs", names), ("copies", names), ("demands", elements), ("limits", elements)):
        if field in whole:
            whole[field] = {name: value for name, value in whole[field].items() if name in known}
    whole["groups"] = [
        group | {"sets": [name for name in group["sets"] if name in names]} for group in whole.get("groups", [])
    ]
    if "weights" in changes:
        whole["weights"] = changes["weights"] = dict.fromkeys(elements, 1) | changes["weights"]

    options = maybe(0.15, {"required": some(names, 1, 1), "forbidden": some(names, 1, 1), "copies": 2, "max_sets": 3})
    options |= dice.choice([{}, {"cap_demands": True}, {"skip_uncoverable": True}, {"budget": 5}, {"curve": 9}])
    options |= {} if "curve" in options else maybe(0.3, {"solutions": 50})
    return document, changes, whole, options


def gist(find):
    """What does not depend on ties."""
    try:
        result = find()
    except SetCoverError as error:
        return error.problem.code, sorted((each.element, each.available) for each in error.problem.shortfalls or [])
    worth = result.cost if result.lower_bound is not None else result.covered_weight or result.covered
    listed = sorted((each.covered_weight or each.covered, each.cost) for each in result.curve or [])
    short = sorted((each.element, each.demand, each.available) for each in result.shortfalls or [])
    return result.optimal, worth, listed, result.lower_bound is not None and len(result.solutions or []), short


def whole_answer(whole, options):
    question = read(whole, **options).question
    return Solving(question, 60).outcome().as_shown(question).result


def test_changes_give_the_answer_of_the_whole_changed_instance_within_the_room_set_aside():
    answered = 0
    for seed in range(CASES):
        document, changes, whole, given = draw(random.Random(seed))
        catalogue, options = kept(document), Options(**given)
        expected = gist(lambda: whole_answer(whole, given))  # noqa: B023
        assert gist(lambda: asked(catalogue, changes, **given).result) == expected, seed  # noqa: B023
        assert gist(lambda: asked(changed(catalogue, changes, SETTINGS), {}, **given).result) == expected, seed  # noqa: B023
        if isinstance(expected[0], str):
            continue

        answered, outcome = answered + 1, asked(catalogue, changes, **given)
        in_order = list(document["sets"] | {name: 1 for name in changes.get("sets", {}) if name in whole["sets"]})
        assert [in_order[position] for position in outcome.result.positions] == outcome.result.cover, seed
        stored = sum(
            len(each if isinstance(each, bytes) else each.encode()) for each in outcome_fields(outcome).values()
        )
        assert stored <= Footprint.of(excerpt_for(catalogue, changes, options, SETTINGS).instance).outcome_bytes(
            options
        )
        in_batch = outcome.result.model_dump_json(exclude={"history"}).encode()
        assert len(in_batch) <= Footprint.of(catalogue.instance).after(changes).answer_bytes(options), seed
    assert answered > CASES / 3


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
        assert asked(changed(catalogue, first, SETTINGS), second).result.cover == ["a"]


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
    shipped = whole_answer(order, {"forbidden": ["east"], "cap_demands": True})
    assert (shipped.cover, shipped.model_dump()["shortfalls"]) == (["north", "south"], shortfalls)


@pytest.mark.parametrize("algorithm", ["auto", "exact", "wfc", "wfc-hc", "wfc-hc-tabu", "tabu", "greedy", "big-greedy"])
def test_every_algorithm_can_cap_a_demand_to_nothing(algorithm):
    options = {"algorithm": algorithm, "cap_demands": True, "iterations": 20}
    assert asked(kept({"sets": [[1], [2]]}), {"universe": [2, 3]}, **options).result.cover == [1]
    assert asked(kept({"sets": [[1], [2]]}), {"universe": [3]}, **options).result.cover == []
