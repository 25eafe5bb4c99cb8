"""Many small questions on one kept catalogue, HTTP included, beside HiGHS in this process.

HiGHS gets each question already cut from the catalogue, and only its own calls are timed. Its costs check ours.
"""

import json
import random
import statistics
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import highspy
import numpy as np

from benchmarks.suites import own_stack, print_row

QUESTIONS, ASKED_ALONE = 1000, 200
REPEATS = 5  # Of what is timed as a whole. The median counts.
BATCHES = 8  # For the comparison of workers.

Document = dict[str, Any]


class Workload(NamedTuple):
    catalogue: Document
    questions: list[Document]


def shop(scale: int) -> Workload:
    """40 warehouses each stock a quarter of the items. A few lines of the orders want more than there is."""
    dice = random.Random(0)
    items = [f"item-{number}" for number in range(5000 * scale)]
    names = [f"warehouse-{number}" for number in range(40)]
    stock = {name: {item: dice.randint(1, 6) for item in dice.sample(items, len(items) // 4)} for name in names}
    quantities = partial(dice.choices, (1, 2, 3, 8, 25), weights=(12, 2, 2, 1, 1))
    orders = [{item: quantities()[0] for item in dice.sample(items, dice.randint(2, 8))} for _ in range(QUESTIONS)]
    return Workload(
        {"sets": stock, "costs": {name: dice.randint(5, 12) for name in names}},
        [{"universe": list(order), "demands": order} for order in orders],
    )


def access(scale: int) -> Workload:
    """A role grants some of the 40 actions of each of a few services, and a request wants some."""
    dice = random.Random(0)

    def permissions(most_services: int, most_actions: int) -> list[str]:
        return [
            f"service-{service}.action-{action}"
            for service in dice.sample(range(300 * scale), dice.randint(1, most_services))
            for action in dice.sample(range(40), dice.randint(2, most_actions))
        ]

    roles = {f"role-{number}": dict.fromkeys(permissions(5, 30), 1) for number in range(2000 * scale)}
    requests = [{"universe": permissions(3, 12)} for _ in range(QUESTIONS)]
    return Workload({"sets": roles, "costs": dict.fromkeys(roles, 1)}, requests)


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    started = time.perf_counter()
    value = call()
    return 1000 * (time.perf_counter() - started), value


def median_ms(call: Callable[[], Any]) -> float:
    return statistics.median(timed(call)[0] for _ in range(REPEATS))


def least_cost(costs: list[float], rows: list[tuple[float, list[int], list[float]]]) -> int | None:
    highs, columns = highspy.Highs(), list(range(len(costs)))
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.addVars(len(costs), [0] * len(costs), [1] * len(costs))
    highs.changeColsCost(len(costs), columns, costs)
    highs.changeColsIntegrality(len(costs), columns, np.ones(len(costs), np.uint8))
    for demand, sets, amounts in rows:
        highs.addRow(demand, highspy.kHighsInf, len(sets), sets, amounts)
    highs.run()
    return round(highs.getObjectiveValue()) if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def with_highs(workload: Workload) -> list[tuple[float, int | None]]:
    """The milliseconds and the least cost of each question."""
    holders: dict[str, dict[str, float]] = defaultdict(dict)
    for name, amounts in workload.catalogue["sets"].items():
        for element, amount in amounts.items():
            holders[element][name] = amount

    measured = []
    for question in workload.questions:
        columns: dict[str, int] = {}
        rows = [
            (
                question.get("demands", {}).get(element, 1),
                [columns.setdefault(name, len(columns)) for name in holders[element]],
                list(holders[element].values()),
            )
            for element in question["universe"]
        ]
        measured.append(timed(partial(least_cost, [workload.catalogue["costs"][name] for name in columns], rows)))
    return measured


def check(workload: Workload, question: Document, least: int | None, result: Document | None, error: Any) -> None:
    if result is None:
        assert (least, error["code"]) == (None, "infeasible"), (question, error)
        return
    sets, costs = workload.catalogue["sets"], workload.catalogue["costs"]
    assert result["optimal"] and least == result["cost"] == sum(costs[name] for name in result["cover"]), question
    for element in question["universe"]:
        given = sum(sets[name].get(element, 0) for name in result["cover"])
        assert given >= question.get("demands", {}).get(element, 1), question


def keep(service: Any, body: bytes | Document, **options: Any) -> str:
    reply = service.call("POST", "/v1/instances", body, **options)
    assert reply.status == 201, reply.body
    return str(reply.json["id"])


def in_batches(service: Any, instance: str, questions: list[Document], batches: int) -> list[Document]:
    """The answers of the last of so many batches of the same questions."""
    post = partial(service.call, "POST", "/v1/batches", {"questions": questions}, instance=instance, ttl=60)
    jobs = [post().json["id"] for _ in range(batches)]
    return [service.finish(job)["answers"] for job in jobs][-1]


def measure(service: Any, workload: Workload) -> list[float]:
    highs_ms, least_costs = zip(*with_highs(workload), strict=True)
    text = json.dumps(workload.catalogue).encode()
    instance = keep(service, text)

    alone_ms = []
    for question, least in zip(workload.questions[:ASKED_ALONE], least_costs, strict=False):
        ms, reply = timed(partial(service.call, "POST", "/v1/jobs", question, instance=instance, ttl=60, wait=30))
        check(workload, question, least, reply.json.get("result"), reply.json.get("error") or reply.json)
        alone_ms.append(ms)

    batch = partial(in_batches, service, instance, workload.questions, 1)
    for question, least, answer in zip(workload.questions, least_costs, batch(), strict=True):
        check(workload, question, least, answer["result"], answer["error"])
    batch_ms = median_ms(batch) / QUESTIONS

    rows = {name: {next(iter(amounts)): 2} for name, amounts in list(workload.catalogue["sets"].items())[:3]}
    change_ms = median_ms(partial(keep, service, {"sets": rows}, instance=instance, ttl=1))
    upload_ms = median_ms(partial(keep, service, text, ttl=1))
    highs = [statistics.mean(highs_ms), statistics.median(highs_ms)]
    return [highs[0], batch_ms, highs[1], statistics.median(alone_ms), upload_ms, change_ms]


def questions_a_second(workers: int) -> float:
    workload = shop(1)
    with own_stack() as stack:
        service = stack.up(workers=workers)
        batches = partial(in_batches, service, keep(service, workload.catalogue), workload.questions, BATCHES)
        return 1000 * BATCHES * QUESTIONS / median_ms(batches)


def main() -> None:
    print("Milliseconds, with one worker:\n")
    titles = ["HiGHS, mean", "in a batch, mean", "HiGHS, median", "alone, median", "upload", "change 3 rows"]
    print_row(["catalogue", "sets", "entries", *titles], header=True)
    with own_stack() as stack:
        service = stack.up(workers=1)
        for make in (shop, access):
            for scale in (1, 10):
                sets = (workload := make(scale)).catalogue["sets"]
                sizes = [f"{len(sets):,}", f"{sum(map(len, sets.values())):,}"]
                print_row([make.__name__, *sizes, *(f"{ms:.2f}" for ms in measure(service, workload))])

    one, two = questions_a_second(1), questions_a_second(2)
    print(
        f"\nOrders a second, in batches: {one:,.0f} with one worker, {two:,.0f} with two, {two / one:.2f} times that."
    )


if __name__ == "__main__":
    main()
