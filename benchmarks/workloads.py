"""The questions of a real shop and of a real access service, by turns with HiGHS in this process.

Each is timed as the search alone (with its cut from the catalogue), alone over HTTP, and in a batch. HiGHS gets each
question already cut and modelled, and only its own calls are timed. Every answer is checked, and compared with HiGHS's.
"""

import argparse
import gzip
import http.client
import json
import math
import random
import statistics
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import numpy as np

from benchmarks.suites import own_stack, print_row
from service.errors import Infeasible
from service.formats.json_patch import parse_patch
from service.model.question import changed_for, prepare
from service.schemas.options import Options
from tests.support.catalogues import SETTINGS, kept
from worker.asking import question_for_solver
from worker.solver import load_kernels, solve_small

Document = dict[str, Any]
Sets = dict[str, dict[str, int]]

ZONES = 20  # Each has its own costs of shipping.
HIGHS_SECONDS = 5.0
BATCH_REPEATS = 5  # The median counts.
FIRST_WEIGHT = 100_000  # Of the first objective in HiGHS's model: more than any total of the second.
OPTIONS: dict[str, Document] = {
    "parcels": {"minimize": ["size", "cost"], "allocate": True, "cap_demands": True},
    "four-parcels": {"max_sets": 4, "cap_demands": True},
    "least-privilege": {"minimize": ["extras", "size"]},
    "three-roles": {"max_sets": 3},
}


class Workload(NamedTuple):
    sets: Sets
    costs: dict[str, int]
    questions: list[Document]


def _load(data: Path, name: str) -> Any:
    return json.loads(gzip.decompress((data / "workloads" / f"{name}.json.gz").read_bytes()))


def shop(arguments: argparse.Namespace, options: Document) -> Workload:
    """Real orders. A few large warehouses and many small ones tend to stock what sells, about three orders' worth."""
    dice = random.Random(arguments.seed)
    orders = _load(arguments.data, "retail_orders")
    quantities = defaultdict(list)
    for order in orders:
        for item, quantity in order.items():
            quantities[item].append(quantity)

    sets: Sets = {}
    for number in range(arguments.warehouses):
        breadth = float(np.select([number < arguments.warehouses * share for share in (0.1, 0.5)], [0.55, 0.25], 0.1))
        stock = sets[f"w{number}"] = {}
        for item, sold in quantities.items():
            if dice.random() < breadth * (0.8 + math.log10(len(sold)) / 2.5):
                stock[item] = math.ceil(dice.lognormvariate(0, 0.8) * 3 * sum(sold) / len(sold))

    zones = [{name: dice.randint(300, 1500) for name in sets} for _ in range(ZONES)]
    questions = []
    for order in dice.sample(orders, arguments.questions):
        demands = {item: quantity * arguments.demand_factor for item, quantity in order.items()}
        questions.append({"universe": demands, "costs": dice.choice(zones), "options": options})
    return Workload(sets, zones[0], questions)


def access(arguments: argparse.Namespace, options: Document) -> Workload:
    """Real roles, each of which costs its number of permissions."""
    roles = {role: dict.fromkeys(held, 1) for role, held in _load(arguments.data, "gcp_roles").items()}
    requests = _load(arguments.data, "gcp_requests")
    drawn = random.Random(arguments.seed).sample(requests, min(arguments.questions, len(requests)))
    costs = {role: len(held) for role, held in roles.items()}
    return Workload(roles, costs, [{"universe": request, "options": options} for request in drawn])


class Reference:
    """One question as HiGHS answers it, and the check of our answer."""

    def __init__(self, workload: Workload, holders: Sets, question: Document) -> None:
        universe = question["universe"]
        asked = universe if isinstance(universe, dict) else dict.fromkeys(universe, 1)
        self.question = question
        self._sets = workload.sets
        self._costs = question.get("costs", workload.costs)
        self._options = question["options"]
        self._objectives = self._options.get("minimize", ["cost"])
        self._holders = {element: holders[element] for element in asked}
        self._demands = {element: min(demand, sum(holders[element].values())) for element, demand in asked.items()}
        self._least: int | None = None
        self._is_proven = False

    def ask_highs(self) -> float:
        """Returns the seconds that it took."""
        names, costs, rows = self._model()
        columns = np.arange(len(costs))
        started = time.perf_counter()
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("time_limit", HIGHS_SECONDS)
        highs.addVars(len(costs), np.zeros(len(costs)), np.ones(len(costs)))
        highs.changeColsCost(len(costs), columns, np.array(costs, np.float64))
        highs.changeColsIntegrality(len(costs), columns, np.ones(len(costs), np.uint8))
        for least, most, row in rows:
            highs.addRow(least, most, len(row), list(row), list(row.values()))
        highs.run()
        seconds = time.perf_counter() - started

        self._is_proven = highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit
        if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible or not costs:
            usage = highs.getSolution().col_value
            self._least = self._value([name for name, used in zip(names, usage, strict=False) if used > 0.5])
        return seconds

    def check(self, result: Document | None, error: Document | None) -> None:
        if result is None:
            assert self._least is None, (self.question, error)
            assert error and (error["code"] == "infeasible" or not self._is_proven), (self.question, error)
            return
        cover = result["cover"]
        assert len(cover) <= self._options.get("max_sets", math.inf), self.question
        assert result["cost"] == sum(self._costs[name] for name in cover), self.question
        for element, demand in self._demands.items():
            assert sum(self._holders[element].get(name, 0) for name in cover) >= demand, self.question
        if result["optimal"] and self._least is not None:
            assert self._value(cover) <= self._least, self.question
        if self._is_proven:
            assert result["optimal"] and self._value(cover) == self._least, self.question
        if self._options.get("allocate"):
            self._check_allocation(cover, result["allocation"])

    def _check_allocation(self, cover: list[str], rows: list[Document]) -> None:
        shipped: Counter[str] = Counter()
        for row in rows:
            assert row["set"] in cover and 0 < row["amount"] <= self._sets[row["set"]][row["element"]], self.question
            shipped[row["element"]] += row["amount"]
        assert shipped == Counter(self._demands), self.question

    def _extras(self, cover: list[str]) -> set[str]:
        return {element for name in cover for element in self._sets[name]} - self._demands.keys()

    def _value(self, cover: list[str]) -> int:
        """The objectives as one number."""
        measures: dict[str, Callable[[], int]] = {
            "cost": lambda: sum(self._costs[name] for name in cover),
            "size": lambda: len(cover),
            "extras": lambda: len(self._extras(cover)),
        }
        value = 0
        for objective in self._objectives:
            value = FIRST_WEIGHT * value + measures[objective]()
        return value

    def _candidates(self) -> list[str]:
        """With `extras`, HiGHS is spared the sets that alone have more than a simple cover."""
        names = list(dict.fromkeys(name for holders in self._holders.values() for name in holders))
        if "extras" not in self._objectives:
            return names
        own = {name: len(self._extras([name])) for name in names}
        simple_cover = [min(holders, key=own.__getitem__) for holders in self._holders.values()]
        most = len(self._extras(simple_cover))
        return [name for name in names if own[name] <= most]

    def _model(self) -> tuple[list[str], list[int], list[tuple[float, float, dict[int, int]]]]:
        """The sets, the costs of all columns, and rows of least, most and coefficients."""
        names = self._candidates()
        column = {name: number for number, name in enumerate(names)}
        rows: list[tuple[float, float, dict[int, int]]] = []
        for element, demand in self._demands.items():
            amounts = self._holders[element].items()
            rows.append((demand, math.inf, {column[s]: min(amount, demand) for s, amount in amounts if s in column}))
        if "max_sets" in self._options:
            rows.append((0, self._options["max_sets"], dict.fromkeys(column.values(), 1)))
        if "extras" not in self._objectives:
            return names, [self._value([name]) for name in names], rows

        # Extras with the same holders share a column, which is 1 if any of those is chosen.
        costs = [1] * len(names)
        holders_of = defaultdict(list)
        for name in names:
            for element in self._extras([name]):
                holders_of[element].append(column[name])
        for holders, count in Counter(map(tuple, holders_of.values())).items():
            rows += [(0, math.inf, {len(costs): 1, holder: -1}) for holder in holders]
            costs.append(FIRST_WEIGHT * count)
        return names, costs, rows


def search_seconds(catalogue: Any, question: Document) -> float:
    """From the parsed question to the end of the compiled search."""
    patch, values = parse_patch(json.dumps(question).encode(), SETTINGS)
    options = Options(**values)
    started = time.perf_counter()
    try:
        solve_small(question_for_solver(prepare(changed_for(catalogue, patch, frozenset(), options, False), options)))
    except Infeasible:
        return time.perf_counter() - started
    return time.perf_counter() - started


def alone_seconds(connection: http.client.HTTPConnection, instance: str, reference: Reference) -> float:
    started = time.perf_counter()
    body = json.dumps(reference.question)
    connection.request(
        "POST", f"/v1/jobs?instance={instance}&ttl=60&wait=60", body, {"Content-Type": "application/json"}
    )
    reply = json.load(connection.getresponse())
    seconds = time.perf_counter() - started
    reference.check(reply.get("result"), reply.get("error", reply))
    return seconds


def batch_seconds(service: Any, instance: str, references: list[Reference]) -> float:
    """For one question."""
    started = time.perf_counter()
    body = {"questions": [reference.question for reference in references]}
    job = service.call("POST", "/v1/batches", body, instance=instance, ttl=60, wait=60).json
    if job["status"] != "succeeded":
        job = service.finish(job["id"], seconds=600)
    seconds = time.perf_counter() - started
    for reference, answer in zip(references, job["answers"], strict=True):
        reference.check(answer["result"], answer["error"])
    return seconds / len(references)


def measure(service: Any, workload: Workload) -> list[str]:
    holders: Sets = defaultdict(dict)
    for name, amounts in workload.sets.items():
        for element, amount in amounts.items():
            holders[element][name] = amount
    references = [Reference(workload, holders, question) for question in workload.questions]
    document = {"sets": workload.sets, "costs": workload.costs}
    instance = service.call("POST", "/v1/instances", document).json["id"]

    highs = []
    alone = []
    with closing(http.client.HTTPConnection("127.0.0.1", service.port)) as connection:
        for reference in references:
            highs.append(reference.ask_highs())
            if highs[-1] > 1:  # The service may have closed an idle connection.
                connection.close()
            alone.append(alone_seconds(connection, instance, reference))
    batch = statistics.median(batch_seconds(service, instance, references) for _ in range(BATCH_REPEATS))

    catalogue = kept(document)
    search_seconds(catalogue, workload.questions[0])  # This builds the catalogue's indexes.
    search = statistics.mean(search_seconds(catalogue, question) for question in workload.questions)

    mean = statistics.mean(highs)
    median = statistics.median(highs)
    times = [f"{1000 * seconds:.3g}" for seconds in (mean, median, search, batch, statistics.median(alone))]
    return [*times, f"{mean / search:.0f}", f"{median / batch:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with workloads/retail_orders.json.gz and the roles")
    parser.add_argument("--names", nargs="+", choices=OPTIONS, default=list(OPTIONS))
    parser.add_argument("--seed", type=int, default=0, help="of the stock, the costs and the choice of questions")
    parser.add_argument("--questions", type=int, default=200)
    parser.add_argument("--warehouses", type=int, default=60)
    parser.add_argument("--demand-factor", type=int, default=1, help="multiplies the quantities of every order")
    arguments = parser.parse_args()

    load_kernels()
    print("Milliseconds for one question, with one worker:\n")
    times = ["HiGHS, mean", "HiGHS, median", "search, mean", "in a batch, mean", "alone, median"]
    print_row(["workload", *times, "HiGHS's mean / search", "HiGHS's median / batch"], header=True)
    with own_stack() as stack:
        service = stack.up(workers=1)
        for name in arguments.names:
            make = shop if "parcels" in name else access
            print_row([name, *measure(service, make(arguments, OPTIONS[name]))])


if __name__ == "__main__":
    main()
