"""Cut rolls of 100 cm into the widths that were ordered. PuLP states the model, and setcover solves it."""

import os
import tempfile
from pathlib import Path

import pulp
from setcover_client import Client

ORDERS = {45: 8, 30: 7, 20: 5}  # How many of each width.
PATTERNS = {"a": {45: 2}, "b": {45: 1, 30: 1, 20: 1}, "c": {30: 3}, "d": {20: 5}, "e": {30: 2, 20: 2}}

model = pulp.LpProblem("cutting", pulp.LpMinimize)
rolls = {name: model.add_variable(f"rolls_{name}", lowBound=0, cat="Integer") for name in PATTERNS}
model += pulp.lpSum(rolls.values())
for width, wanted in ORDERS.items():
    model += pulp.lpSum(PATTERNS[name].get(width, 0) * rolls[name] for name in PATTERNS) >= wanted, f"width_{width}"

with tempfile.TemporaryDirectory() as folder:
    model.writeMPS(path := Path(folder, "cutting.mps"))
    result = Client(os.environ.get("SETCOVER_URL", "http://localhost:8000")).solve(path)

# The cover names the variables that are not 0. Where none can be above 1, there are no counts.
values = dict(zip(result.cover, result.counts or [1] * len(result.cover), strict=True))
for variable in model.variables():
    variable.varValue = values.get(variable.name, 0)

print(f"{model.objective.value():g} rolls; every constraint holds: {model.valid()}")
