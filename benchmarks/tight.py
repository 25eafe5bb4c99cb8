"""Questions on which few choices are valid at all, beside plain HiGHS."""

import gzip
import json
import statistics
from typing import Any

import numpy as np
from scipy import sparse

from benchmarks.peer_runner import peer_curve
from benchmarks.program import Program, program_of
from benchmarks.suites import TIME_LIMITS, Entry, parser, print_row, suite
from worker.solver.proof.highs.parent import keep_one_ready
from worker.solver.solve import Solver
from worker.solver.warm import warm_up
from worker.solving import formulation_of, solver_config

NO_ANSWER = 100.0


def program_in(document: dict[str, Any]) -> Program:
    sets = [own if isinstance(own, dict) else dict.fromkeys(map(str, own), 1) for own in document["sets"]]
    places = {name: place for place, name in enumerate(dict.fromkeys(name for own in sets for name in own))}
    entries = [(amount, places[name], s) for s, own in enumerate(sets) for name, amount in own.items()]
    amounts, rows, columns = zip(*entries, strict=True)
    options = document.get("options", {})
    demands = [document.get("demands", {}).get(name, options.get("demand", 1)) for name in places]
    terms = options | {"demands": demands, "groups": document.get("groups", [])}
    gives = sparse.csc_array((np.array(amounts, float), (rows, columns)), (len(places), len(sets)))
    return program_of(gives, np.array(document.get("costs", [1] * len(sets)), float), terms)


def our_gap(entry: Entry, **options: Any) -> float:
    question = Entry(entry.path, options, entry.best_known).question()
    history = Solver(formulation_of(question), solver_config(question, 3600)).solve().history
    return entry.gap(history[-1].cost) if history else NO_ANSWER


def highs_gap(entry: Entry, seconds: float) -> float:
    program = program_in(json.loads(gzip.decompress(entry.path.read_bytes())))
    costs = [cost for at, cost in peer_curve("HiGHS", program, seconds) if at <= seconds]
    return min(NO_ANSWER, entry.gap(min(costs))) if costs else NO_ANSWER


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--seeds", type=int, default=3)
    seeds = range((given := arguments.parse_args()).seeds)
    seconds = TIME_LIMITS["tight"]
    warm_up()
    keep_one_ready()

    print_row(["question", *(f"seed {seed}" for seed in seeds), "no options", "HiGHS"], header=True)
    rows = []
    for entry in suite(given.data, "tight"):
        ours = [our_gap(entry, seed=seed, time_limit=seconds) for seed in seeds]
        rows.append([*ours, our_gap(entry), highs_gap(entry, seconds)])
        print_row([entry.name, *rows[-1]])
    print_row(["mean", *map(statistics.mean, zip(*rows, strict=True))])


if __name__ == "__main__":
    main()
