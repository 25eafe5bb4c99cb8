"""Which warehouses should ship each order? The stock changes while the orders come in."""

import os
from pathlib import Path

from setcover_client import Client, Instance, SetCoverError

WAVES = [
    {"1001": {"bolt": 8, "washer": 8}, "1002": {"bolt": 30, "nut": 20}, "1003": {"hinge": 7}},
    {"1004": {"bolt": 8, "washer": 8}, "1005": {"hinge": 7}, "1006": {"bolt": -1}},
]
# After each wave: south runs out of bolts and a new warehouse opens; then harbour closes.
STOCK_NEWS = [
    {"sets": {"south": {"bolt": None}, "west": {"bolt": 50, "hinge": 20}}, "costs": {"west": 3}},
    {"sets": {"harbour": None}},
]


def ship(stock: Instance, orders: dict[str, dict[str, int]]) -> None:
    questions = [{"universe": list(lines), "demands": lines} for lines in orders.values()]
    answers = stock.solve_many(questions, cap_demands=True, deadline=30, ttl=600)
    for number, answer in zip(orders, answers, strict=True):
        if isinstance(answer, SetCoverError):
            print(f"{number}: {answer.detail}")
            continue
        short = "".join(f"; only {each.available} of {each.demand} {each.element}" for each in answer.shortfalls or [])
        print(f"{number}: from {' and '.join(answer.cover)}, for {answer.cost}{short}")


def main() -> None:
    client = Client(os.environ.get("SETCOVER_URL", "http://localhost:8000"))
    stock = client.upload(
        Path(__file__).with_name("stock.csv"),
        set_column="warehouse",
        element_column="item",
        amount_column="quantity",
        cost_column="shipping",
    )
    for orders, news in zip(WAVES, STOCK_NEWS, strict=True):
        ship(stock, orders)
        older, stock = stock, stock.changed(**news)
        older.delete()  # Jobs that still need it go on.

    urgent = stock.solve(universe=["nut", "washer"], deadline=30)
    print(f"urgent: from {' and '.join(urgent.cover)}, for {urgent.cost}")
    stock.delete()


if __name__ == "__main__":
    main()
