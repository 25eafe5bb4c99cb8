"""Seeded instances of any size."""

import json
from pathlib import Path
from typing import Any

import numpy as np

SET_SIZE = 10


def rail_like(sets: int, form: str = "rail", seed: int = 0) -> bytes:
    """Generate crew duties of ten trips that follow each other, costing 1 or 2, with 200 duties for each trip."""
    random = np.random.default_rng(seed)
    elements = max(100, sets // 200)
    steps = random.integers(1, max(2, elements // 50), (sets, SET_SIZE))
    trips = (random.integers(elements, size=(sets, 1)) + steps.cumsum(axis=1)) % elements + 1
    rows = np.column_stack([1 + (random.random(sets) < 0.8), np.full(sets, SET_SIZE), trips])
    if form == "json":
        return json.dumps({"sets": trips.tolist(), "costs": rows[:, 0].tolist()}, separators=(",", ":")).encode()
    if form == "csv":
        lines = (f"d{s},{row[0]},{' '.join(map(str, row[2:]))}\n" for s, row in enumerate(rows.tolist()))
        return ("duty,cost,trips\n" + "".join(lines)).encode()
    return (f"{elements} {sets}\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows.tolist())).encode()


def pairs_csv(pairs: int, seed: int = 0) -> bytes:
    """Generate tests and the lines that they run, about twenty for each test."""
    random = np.random.default_rng(seed)
    tests = random.integers(pairs // 20, size=pairs).tolist()
    lines = random.integers(pairs // 10, size=pairs).tolist()
    return ("test,line\n" + "".join(f"test_{t},module.py:{n}\n" for t, n in zip(tests, lines, strict=True))).encode()


def small_document(sets: int, elements: int, density: float, weighted: bool, seed: int) -> dict[str, object]:
    random = np.random.default_rng(seed)
    size = max(1, round(density * elements))
    members = [random.choice(elements, size, replace=False).tolist() for _ in range(sets)]
    if not weighted:
        return {"sets": members}
    return {"sets": members, "costs": random.integers(1, 100, sets).tolist()}


def terms_of(question: dict[str, Any], gives: Any, data: Path) -> dict[str, Any]:
    """Return the options and numbers of an entry of questions.json. Its amounts are written into `gives`."""
    rules = dict(question.get("options", {}))
    times = question.get("times")
    if times:
        rules["demands"] = np.minimum(times, gives.sum(axis=1))
    share = question.get("share_of_amounts")
    if share:
        sets = np.repeat(np.arange(gives.shape[1]), np.diff(gives.indptr))
        gives.data = 1.0 + (31 * sets + 17 * (gives.indices + 1)) % 9
        rules["demands"] = np.maximum(1, (share * gives.sum(axis=1)).astype(int))
    if question.get("weights"):
        rules["weights"] = np.loadtxt(data / question["weights"])
    grouping = question.get("groups")
    if grouping:
        numbers = range(gives.shape[1])
        size = grouping["size"]
        rules["groups"] = [
            {"sets": list(numbers[s : s + size]), "at_most": grouping["at_most"]} for s in numbers[::size]
        ]
    return rules


def document(gives: Any, cost: np.ndarray, rules: dict[str, Any]) -> dict[str, Any]:
    members, amounts = (np.split(part, gives.indptr[1:-1]) for part in (gives.indices, gives.data))
    if (gives.data == 1).all():
        sets: list[Any] = [each.tolist() for each in members]
    else:
        sets = [
            dict(zip(some.tolist(), much.tolist(), strict=True)) for some, much in zip(members, amounts, strict=True)
        ]
    by_element = {name: dict(enumerate(rules[name].tolist())) for name in ("demands", "weights") if name in rules}
    options = {name: value for name, value in rules.items() if name not in (*by_element, "groups")}
    return {"sets": sets, "costs": cost.tolist(), "groups": rules.get("groups", []), "options": options} | by_element
