"""A shop whose packers share one stock. Each order ships in the fewest parcels, and no unit is sold twice."""

import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from setcover_client import Client, Conflict, Instance, NoAnswer, Result

PACKERS = 4
RUSH = [{"bolt": 3, "nut": 1}] * 30  # More than there are bolts for.


def ship(stock: Instance, order: dict[str, int]) -> Result | None:
    """Choose the warehouses for an order, and take its units out of the stock. None if there are too few."""
    while True:
        try:
            result = stock.solve(universe=order, minimize=["size", "cost"], allocate=True, deadline=10, ttl=600)
            stock.update(add=result.deduction)
        except NoAnswer:
            return None
        except Conflict as conflict:
            if conflict.code != "insufficient":
                raise
            continue  # Another packer took some of those units first, and nothing was deducted.
        return result


def units_in(stock: Instance) -> Counter[str]:
    units: Counter[str] = Counter()
    for amounts in stock.document()["sets"].values():
        units.update(amounts)
    return units


def main() -> None:
    client = Client(os.environ.get("SETCOVER_URL", "http://localhost:8000"))
    stock = client.put(
        "example-stock",
        Path(__file__).with_name("stock.csv"),
        set_column="warehouse",
        element_column="item",
        amount_column="quantity",
        cost_column="shipping",
    )

    first = ship(stock, {"bolt": 8, "washer": 8, "hinge": 3})
    print(f"The first order ships in {first.size} parcels, for {first.cost}:")
    for row in first.allocation:
        print(f"  {row.amount} {row.element} from {row.set}")

    stock.update(sets={"west": {"bolt": 20, "nut": 10}}, costs={"west": 3})  # A new warehouse opens.
    before = units_in(stock)

    # These are threads. Other processes would do the same with client.instance("example-stock").
    with ThreadPoolExecutor(PACKERS) as packers:
        shipments = [result for result in packers.map(partial(ship, stock), RUSH) if result]

    print(f"{PACKERS} packers ship {len(shipments)} of {len(RUSH)} orders:")
    after = units_in(stock)
    for item in ("bolt", "nut"):
        shipped = sum(row.amount for result in shipments for row in result.allocation if row.element == item)
        print(f"  {item}: {before[item]:g} in stock, {shipped:g} shipped, {after[item]:g} left")
    stock.delete()


if __name__ == "__main__":
    main()
