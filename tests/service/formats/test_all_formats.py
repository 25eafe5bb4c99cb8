import os
import random

import pytest
from hypothesis import given, settings

from service.errors import SetCoverError
from service.model.stored_form import from_bytes, to_bytes
from service.schemas.formats import FORMATS
from tests.support import writers
from tests.support.cases import COSTS, INPUTS, Case, cases, random_case, read, solve

SPLINTERS = [
    b",",
    b";",
    b"\t",
    b"\n",
    b'"',
    b"-",
    b".",
    b"0",
    b"1",
    b"9" * 30,
    b"[",
    b"}",
    b"\xff",
    b"\0",
    b" ",
    b"x",
    b"e",
    b"cost",
    b"set",
    b"element",
]
READINGS = [{}] * 25 + [
    *({"format": form} for form in FORMATS),
    *(
        {"radius": 10},
        {"amount_column": "cells"},
        {"problem": "vertex-cover"},
        {"weight_column": "3"},
        {"header_row": 2},
    ),
    *(
        {"layout": layout, "header": header}
        for layout in ("pairs", "lists", "matrix", "spread", "points", None)
        for header in (True, False)
    ),
    *({option: number} for option in ("cost_column", "set_column", "element_column") for number in "123"),
    *({"transpose": True, "header": header} for header in (None, False, True)),
    {"delimiter": " "},
    {"separator": "e"},
    {"encoding": "utf-16"},
]


@settings(max_examples=15)
@given(cases(costs=["whole", "with zeros", "decimal", "far apart"]))
def test_every_format_gives_the_same_optimum(case):
    assert {solve(data, **options).cost for data, options in writers.with_costs(case)} == {float(case.optimum())}


@pytest.mark.parametrize("seed", range(5))
def test_so_do_the_formats_without_costs(seed):
    dice = random.Random(seed)
    triples = [dice.sample(range(9), 3) for _ in range(12)]
    case = Case([[e for e, triple in enumerate(triples) if s in triple] for s in range(9)], [1] * 9)
    assert solve(writers.hgr(case)).cost == solve(writers.steiner(case), format="steiner").cost == case.optimum()


def damaged(data, dice):
    for _ in range(dice.choice([0, 1, 1, 2, 5])):
        place = dice.randint(0, len(data))
        insertion = dice.choice([b"", dice.choice(SPLINTERS), data[place : place + 20], bytes([dice.randrange(256)])])
        data = data[:place] + insertion + data[place + dice.choice([0, 0, 1, 1, 8, 10**6]) :]
    return data


@pytest.mark.parametrize("seed", range(4))
def test_a_damaged_file_gives_an_instance_or_a_client_error(seed):
    dice, case = random.Random(seed), random_case(seed, 4, 4, (1, 3), COSTS["decimal"])
    samples = [data for data, _ in writers.with_costs(case)] + [writers.hgr(case), writers.steiner(case)]
    samples += [
        path.read_bytes() for path in sorted(INPUTS.rglob("*")) if path.is_file() and path.parent.name != "solver"
    ]
    samples += [
        writers.coverage_database({"t|run": {"a.py": [1, 2]}}),
        writers.npy([[0, 1], [1, 1]]),
        writers.tar({"a": b"1", "b": b"2"}),
    ]
    outcomes = set()
    for _ in range(20_000 if os.environ.get("THOROUGH") else 300):
        data, options = damaged(dice.choice(samples), dice), dice.choice(READINGS)
        try:
            instance = from_bytes(to_bytes(read(data, skip_uncoverable=True, **options).instance))
            assert instance.set_elements.max(initial=0) < max(1, len(instance.element_names))
            outcomes.add(200)
        except SetCoverError as error:
            outcomes.add(error.problem.status)
        except Exception as error:
            pytest.fail(f"{error!r} from {data!r} with {options}")
    assert {200, 400, 422} <= outcomes <= {200, 400, 413, 422}
