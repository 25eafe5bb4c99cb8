"""A generated shop with its orders and its changes of stock, and one connection to ask through."""

import http.client
import json
import random
import time
from typing import Any

import psutil

WAREHOUSES = 60
HOLDERS = 15  # Of each item.
STOCK = 1_000_000  # So much that no benchmark sells out.
ORDER_LINES = 12
CHANGED_CELLS = 3
PATIENCE_SECONDS = 120

Document = dict[str, Any]


class Shop:
    def __init__(self, entries: int, seed: int = 0) -> None:
        self._dice = random.Random(seed)
        warehouses = [f"warehouse-{number}" for number in range(WAREHOUSES)]
        self._holders = {
            f"item-{number}": self._dice.sample(warehouses, HOLDERS) for number in range(entries // HOLDERS)
        }
        self._items = list(self._holders)
        sets: Document = {name: {} for name in warehouses}
        for item, holders in self._holders.items():
            for name in holders:
                sets[name][item] = STOCK
        self.document = {"sets": sets, "costs": {name: self._dice.randint(300, 1500) for name in warehouses}}

    def order(self) -> Document:
        return {"universe": {item: self._dice.randint(1, 9) for item in self._dice.sample(self._items, ORDER_LINES)}}

    def change(self) -> Document:
        steps: Document = {}
        for item in self._dice.sample(self._items, CHANGED_CELLS):
            steps.setdefault(self._dice.choice(self._holders[item]), {})[item] = -1
        return {"add": steps}


class Connection:
    """It stays open, as a service's would."""

    def __init__(self, port: int, key: str | None = None) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)
        self._headers = {"Authorization": f"Bearer {key}"} if key else {}

    def call(self, method: str, path: str, body: Document | None = None, key: str | None = None) -> Document:
        headers = self._headers | ({"Idempotency-Key": key} if key else {})
        self._connection.request(method, path, None if body is None else json.dumps(body).encode(), headers)
        response = self._connection.getresponse()
        text = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{method} {path} got {response.status}: {text[:300]!r}")
        return json.loads(text)

    def ms_of(self, method: str, path: str, body: Document, key: str | None = None) -> float:
        started = time.perf_counter()
        reply = self.call(method, path, body, key)
        elapsed = 1000 * (time.perf_counter() - started)
        if reply.get("status", "succeeded") != "succeeded":
            raise RuntimeError(f"the job is {reply['status']}: {reply['error']}")
        return elapsed


def family(pid: int) -> list[psutil.Process]:
    parent = psutil.Process(pid)
    return [parent, *parent.children(recursive=True)]


def cpu_seconds(pid: int) -> float:
    """Return the processor time of a process and all that it started."""
    return sum(sum(process.cpu_times()[:4]) for process in family(pid))


def megabytes(pid: int) -> float:
    return sum(process.memory_info().rss for process in family(pid)) / 2**20
