"""Questions with demands, weights and limits, through the service and beside HiGHS and CP-SAT."""

import json
import statistics
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.peer_runner import peer_curve
from benchmarks.program import program_of
from benchmarks.suites import Entry, own_stack, parser, print_row

SECONDS = 10
PEERS = ("HiGHS", "CP-SAT")


def formulation_of(question: dict[str, Any], data: Path) -> tuple[Any, np.ndarray, dict[str, Any]]:
    """What each set gives to each element, the costs and the terms, from an entry of questions.json."""
    options = {"format": question["format"], "unicost": question.get("unicost", False)}
    gives, cost = Entry(data / question["file"], options, 0).matrix()
    terms = dict(question.get("options", {}))
    if times := question.get("times"):
        terms["demands"] = np.minimum(times, gives.sum(axis=1))
    if share := question.get("share_of_amounts"):
        sets = np.repeat(np.arange(len(cost)), np.diff(gives.indptr))
        gives.data = 1.0 + (31 * sets + 17 * (gives.indices + 1)) % 9
        terms["demands"] = np.maximum(1, (share * gives.sum(axis=1)).astype(int))
    if question.get("weights"):
        terms["weights"] = np.loadtxt(data / question["weights"])
    if grouping := question.get("groups"):
        numbers, size = range(len(cost)), grouping["size"]
        terms["groups"] = [
            {"sets": list(numbers[s : s + size]), "at_most": grouping["at_most"]} for s in numbers[::size]
        ]
    return gives, cost, terms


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


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS)
    given = arguments.parse_args()
    gaps: list[list[float]] = []
    print_row(["question", "best known", "setcover", *given.peers], header=True)
    with own_stack() as stack:
        service = stack.up()
        for question in json.loads((given.data / "questions.json").read_text()):
            gives, cost, terms = formulation_of(question, given.data)
            result, best = (
                service.solve(document(gives, cost, terms), time_limit=SECONDS)["result"],
                question["best_known"],
            )
            budgeted, program = "budget" in terms, program_of(gives, cost, terms)
            values = [result and ((result["covered_weight"] or result["covered"]) if budgeted else result["cost"])]
            for peer in given.peers:
                found = [value for _, value in peer_curve(peer, program, SECONDS)]
                values.append((max if budgeted else min)(found, default=None))
            gaps.append([100 if value is None else 100 * (-1) ** budgeted * (value / best - 1) for value in values])
            cells = ["none" if value is None else f"{value:,.0f}" for value in values]
            cells[0] += " (proven)" * bool(result and result["optimal"])
            print_row([question["name"] + " (most)" * budgeted, f"{best:,}", *cells])
    print_row(["mean, % behind", "", *map(statistics.mean, zip(*gaps, strict=True))])


if __name__ == "__main__":
    main()
