"""Seeded instances of any size."""

import json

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
