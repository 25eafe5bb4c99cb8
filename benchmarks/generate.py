"""Seeded instances of any size."""

import json
from pathlib import Path
from typing import Any

import numpy as np

SET_SIZE = 10


def rail_like(sets: int, form: str = "rail", seed: int = 0) -> bytes:
    """Crew duties of ten trips that follow each other in time, costing 1 or 2, with 200 duties for each trip."""
    random, elements = np.random.default_rng(seed), max(100, sets // 200)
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
    """Tests and the lines that they run, about twenty for each test."""
    random = np.random.default_rng(seed)
    tests, lines = random.integers(pairs // 20, size=pairs).tolist(), random.integers(pairs // 10, size=pairs).tolist()
    return ("test,line\n" + "".join(f"test_{t},module.py:{n}\n" for t, n in zip(tests, lines, strict=True))).encode()


def small_document(sets: int, elements: int, density: float, weighted: bool, seed: int) -> dict[str, object]:
    random = np.random.default_rng(seed)
    size = max(1, round(density * elements))
    members = [random.choice(elements, size, replace=False).tolist() for _ in range(sets)]
    return {"sets": members} | ({"costs": random.integers(1, 100, sets).tolist()} if weighted else {})


def terms_of(question: dict[str, Any], gives: Any, data: Path) -> dict[str, Any]:
    """From an entry of questions.json. Its amounts are written into `gives`."""
    terms = dict(question.get("options", {}))
    if times := question.get("times"):
        terms["demands"] = np.minimum(times, gives.sum(axis=1))
    if share := question.get("share_of_amounts"):
        sets = np.repeat(np.arange(gives.shape[1]), np.diff(gives.indptr))
        gives.data = 1.0 + (31 * sets + 17 * (gives.indices + 1)) % 9
        terms["demands"] = np.maximum(1, (share * gives.sum(axis=1)).astype(int))
    if question.get("weights"):
        terms["weights"] = np.loadtxt(data / question["weights"])
    if grouping := question.get("groups"):
        numbers, size = range(gives.shape[1]), grouping["size"]
        terms["groups"] = [
            {"sets": list(numbers[s : s + size]), "at_most": grouping["at_most"]} for s in numbers[::size]
        ]
    return terms


def document(gives: Any, cost: np.ndarray, terms: dict[str, Any]) -> dict[str, Any]:
    members, amounts = (np.split(part, gives.indptr[1:-1]) for part in (gives.indices, gives.data))
    if (gives.data == 1).all():
        sets: list[Any] = [each.tolist() for each in members]
    else:
        sets = [
            dict(zip(some.tolist(), much.tolist(), strict=True)) for some, much in zip(members, amounts, strict=True)
        ]
    by_element = {name: dict(enumerate(terms[name].tolist())) for name in ("demands", "weights") if name in terms}
    options = {name: value for name, value in terms.items() if name not in (*by_element, "groups")}
    return {"sets": sets, "costs": cost.tolist(), "groups": terms.get("groups", []), "options": options} | by_element
