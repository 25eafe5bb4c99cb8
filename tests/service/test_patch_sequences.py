"""After any sequence of patches, a question gets the answer of the whole document, and the kept rules hold."""

import json
import os
import random
from collections import Counter
from copy import deepcopy

import msgspec
import pytest

from service.errors import Forbidden, Insufficient, SetCoverError
from service.model.changes import apply
from service.model.document import summary_of
from service.model.footprint import Footprint
from service.model.snapshot import LoggedChange
from service.model.stored_form import from_bytes, to_bytes
from service.store.catalogues import replay
from service.submission import read_submission
from tests.support.catalogues import SETTINGS, answered, asked, checked, compacted, exported, kept, stored_patch

CASES = 3000 if os.environ.get("THOROUGH") else 100
ELEMENTS = [*"abcdef", 'ü"' * 4]
SETS = [*"PQRSTUV", "Ж\n" * 30]
AMOUNTS = [1, 1, 1, 2, 0.5, 0]


def merged(target, patch):
    """RFC 7396."""
    if not isinstance(patch, dict):
        return patch
    target = target if isinstance(target, dict) else {}
    staying = {key: value for key, value in target.items() if patch.get(key, value) is not None}
    return staying | {key: merged(target.get(key), value) for key, value in patch.items() if value is not None}


def held(document):
    return {element for members in document["sets"].values() for element in members}


def universe_of(document):
    demanded = {element for element, demand in document.get("demands", {}).items() if demand}
    return document.get("universe", sorted(held(document) | demanded))


def patched(document, patch):
    """What the docs say that a stored patch does, on plain JSON."""
    patch = deepcopy(patch)
    additions = patch.pop("add", {})
    if isinstance(patch.get("universe"), dict):
        patch["demands"] = patch["universe"] | patch.get("demands", {})
        patch["universe"] = list(patch["universe"])
    whole = deepcopy(merged(document, patch))
    for name, members in whole["sets"].items():
        if isinstance(members, list):
            whole["sets"][name] = dict.fromkeys(members, 1)
    for name, steps in additions.items():
        for element, step in steps.items():
            whole["sets"][name][element] = whole["sets"][name].get(element, 0) + step
    elements = held(whole) | set(universe_of(whole))
    for field, known in (("costs", whole["sets"]), ("copies", whole["sets"]), ("demands", elements)):
        if field in whole:
            whole[field] = {name: value for name, value in whole[field].items() if name in known}
    options = whole.setdefault("options", {})
    options["required"] = [name for name in options.get("required", []) if name in whole["sets"]]
    return whole


def postable(document):
    """With only what concerns its own sets and elements, so that it needs none of the catalogue's code."""
    universe = universe_of(document)
    sets = document["sets"]
    whole = document | {"universe": universe}
    whole["demands"] = {name: value for name, value in whole.get("demands", {}).items() if name in universe}
    whole["limits"] = {
        name: value for name, value in whole.get("limits", {}).items() if name in {*universe, *held(whole)}
    }
    whole["groups"] = [
        group | {"sets": [name for name in group["sets"] if name in sets]} for group in whole.get("groups", [])
    ]
    whole["options"] = {
        rule: [name for name in names if name in sets] for rule, names in whole.get("options", {}).items()
    }
    return whole


class Dice(random.Random):
    def some(self, names, least=0, most=4):
        return self.sample(sorted(names), min(len(names), self.randint(least, most)))

    def maybe(self, share, fields):
        return {name: value for name, value in fields.items() if self.random() < share}

    def amounts(self, values):
        return {element: self.choice(values) for element in self.some(ELEMENTS, 1)}

    def groups(self, names):
        return [{"sets": self.some(names, 1), self.choice(["at_least", "at_most", "at_most"]): 1}]

    def document(self):
        sets = {name: self.amounts(AMOUNTS) for name in self.some(SETS, 4, 7)}
        document = {"sets": sets, "costs": {name: self.choice([0, 2, 3, 5]) for name in sets}}
        document |= self.maybe(0.2, {"universe": self.some(ELEMENTS, 1)})
        return patched(document, self.rules(document, may_lift=False))

    def rules(self, document, may_lift):
        names = document["sets"]
        nulls = [None] if may_lift else []
        rules = {
            "groups": self.choice([self.groups(names), *nulls]),
            "copies": {name: self.choice([0, 2, *nulls]) for name in self.some(names, 1, 2)},
            "limits": {element: self.choice([0, 1, 2, 3, *nulls]) for element in self.some(held(document), 1, 2)},
            "demands": {element: self.choice([0, 2, *nulls]) for element in self.some(universe_of(document), 1, 2)},
        }
        options = {rule: self.choice([self.some(names, 1, 1), *nulls]) for rule in ("forbidden", "required")}
        return self.maybe(0.2, rules) | {"options": self.maybe(0.15, options)}

    def patch(self, document, changes_sets=True):
        edits = [None, self.some(ELEMENTS), self.amounts([None, *AMOUNTS]), self.amounts(AMOUNTS)]
        patch = {}
        if changes_sets and self.random() < 0.6:
            patch["sets"] = {name: self.choice(edits) for name in self.some(SETS, 1, 2)}
        if self.random() < 0.3:
            elements = self.some(ELEMENTS, 1, 3)
            patch["universe"] = self.choice([None, elements, elements, dict.fromkeys(elements, self.choice([1, 2]))])
        after = patched(document, patch)
        if not after["sets"]:
            return {}
        if changes_sets and self.random() < 0.4:
            name = self.choice(list(after["sets"]))
            patch["add"] = {
                name: {e: self.choice([1, -after["sets"][name].get(e, 0)]) for e in self.some(ELEMENTS, 1, 2)}
            }
        costs = {
            name: self.randint(0, 6) for name in after["sets"] if name not in document["sets"] or self.random() < 0.02
        }
        rules = self.rules(after, may_lift=True) if self.random() < 0.5 else {}
        if isinstance(patch.get("universe"), dict):
            rules.pop("demands", None)
        return patch | rules | ({"costs": costs} if costs else {})

    def options(self):
        options = self.maybe(0.15, {"copies": 2, "max_sets": 3, "allocate": True})
        kinds = [{"cap_demands": True}, {"skip_uncoverable": True}, {"budget": 5}, {"curve": 9}, {"solutions": 20}]
        ranked = [{"minimize": [first, "cost"], "cap_demands": True} for first in ("extras", "surplus", "shortfall")]
        return options | self.choice([{}, *kinds, *ranked])


def as_one_patch(document, question):
    """A question's rules add to the kept ones, unless they are null."""
    patch = deepcopy(question)
    if patch.get("groups"):
        patch["groups"] += document.get("groups", [])
    for rule, names in patch.get("options", {}).items():
        patch["options"][rule] = names and names + document["options"].get(rule, [])
    return patch


def gist(find, *arguments, **options):
    """What does not depend on ties."""
    try:
        result = find(*arguments, **options).result
    except SetCoverError as error:
        return error.problem.code, sorted((each.element, each.available) for each in error.problem.shortfalls or [])
    worth = [round(each.value, 9) for each in result.objectives or []] or result.covered
    points = sorted((each.covered, each.cost) for each in result.curve or [])
    shortfalls = sorted((each.element, each.demand, each.available) for each in result.shortfalls or [])
    return result.optimal, worth, points, len(result.solutions or []), shortfalls


def whole_answer(document, **options):
    return answered(read_submission(json.dumps(document).encode(), options, SETTINGS).question)


def broken_rules(document, result):
    counts = Counter(dict(zip(result.cover, result.counts or [1] * len(result.cover), strict=True)))
    broken = [f"forbidden {name}" for name in document["options"].get("forbidden", []) if counts[name]]
    broken += [f"required {name}" for name in document["options"].get("required", []) if not counts[name]]
    broken += [f"copies of {name}" for name, most in document.get("copies", {}).items() if counts[name] > most]
    for element, limit in document.get("limits", {}).items():
        if sum(count * document["sets"][name].get(element, 0) for name, count in counts.items()) > limit:
            broken.append(f"limit of {element}")
    for group in document.get("groups", []):
        if not group.get("at_least", 0) <= sum(counts[name] for name in group["sets"]) <= group.get("at_most", 99):
            broken.append(f"group {group}")
    return broken


def unordered(document):
    """A reader numbers the elements as it meets them."""
    sets = document["sets"]
    return document | {
        "sets": {name: own if isinstance(own, dict) else dict.fromkeys(own, 1) for name, own in sets.items()}
    }


def history(dice):
    """A document after some patches, and its catalogue: as it grew, compacted now and then, and from its log."""
    document = dice.document()
    first = grown = folded = kept(postable(document) if "universe" in document else document)
    log = []
    for _ in range(dice.randint(0, 8)):
        changes = dice.patch(document)
        patch = stored_patch(changes)
        before = grown
        grown = apply(grown, patch, is_stored=True)
        log.append(msgspec.msgpack.encode(LoggedChange.of(json.dumps(changes).encode(), patch, before, grown)))
        folded = apply(folded, patch, is_stored=True)
        if dice.random() < 0.4:
            folded = compacted(folded)
        document = patched(document, changes)
    return document, [grown, folded, replay(first, log, SETTINGS)]


def test_a_question_gets_the_answer_of_the_whole_document():
    answers = 0
    for seed in range(CASES):
        dice = Dice(seed)
        document, catalogues = history(dice)
        export = exported(catalogues[0])
        assert [json.dumps(exported(catalogue)) for catalogue in catalogues[1:]] == [json.dumps(export)] * 2, seed
        assert unordered(exported(kept(export))) == unordered(export), seed
        expected_summary = read_submission(
            json.dumps(postable(document)).encode(), {}, SETTINGS, has_question=False
        ).summary
        sizes = {"sets", "elements", "entries", "weighted"}
        assert summary_of(catalogues[0], expected_summary).model_dump(include=sizes) == expected_summary.model_dump(
            include=sizes
        ), seed

        options = dice.options()
        assert gist(whole_answer, export, **options) == gist(whole_answer, postable(document), **options), seed
        question = dice.patch(document)
        whole = patched(document, as_one_patch(document, question))
        expected = gist(whole_answer, postable(whole), **options)
        own = options | question.get("options", {})
        for catalogue in catalogues[:2]:
            assert gist(asked, catalogue, question, **own) == expected, seed
        if isinstance(expected[0], str):
            continue

        answers += 1
        prepared = checked(catalogues[0], question, **own)
        outcome = answered(prepared)
        assert broken_rules(whole, outcome.result) == [], seed
        in_order = list(document["sets"] | whole["sets"])
        assert [in_order[position] for position in outcome.result.positions] == outcome.result.cover, seed
        stored = [
            outcome.result.model_dump_json().encode(),
            *map(to_bytes, filter(None, [outcome.chosen, outcome.others])),
        ]
        sent_along = from_bytes(to_bytes(prepared.original))
        assert sum(map(len, stored)) <= Footprint.of(sent_along).outcome_bytes(prepared.options), seed
    assert answers > CASES / 3


def test_an_ask_only_key_never_gets_an_answer_that_breaks_a_kept_rule():
    outcomes = Counter()
    for seed in range(3 * CASES):
        dice = Dice(seed)
        document, (catalogue, *_) = history(dice)
        question = dice.patch(document, changes_sets=seed % 10 == 0)
        try:
            result = asked(catalogue, question, is_ask_only=True, **dice.options() | question.get("options", {})).result
        except SetCoverError as error:
            outcomes[type(error)] += 1
        else:
            outcomes["answered"] += 1
            assert broken_rules(document, result) == [], seed
    assert (outcomes["answered"] > CASES, outcomes[Forbidden] > CASES / 10) == (True, True)


@pytest.mark.parametrize("steps", [[0.3, -0.1, -0.2], [2**53 - 1, -(2**53) + 1], [1e100, -1e100], [1e-100, -1e-100]])
def test_amounts_add_up_as_they_were_typed(steps):
    catalogue = kept({"sets": {"north": {"bolt": 0}}})
    for step in steps:
        catalogue = apply(catalogue, stored_patch({"add": {"north": {"bolt": step}}}), is_stored=True)
    assert exported(catalogue)["sets"] == {"north": {"bolt": 0}}
    with pytest.raises(Insufficient):
        apply(catalogue, stored_patch({"add": {"north": {"bolt": -1e-100}}}), is_stored=True)
