"""A worker that answers large questions one after another."""

import gc
import random
import tracemalloc

from tests.support.catalogues import asked, kept


def test_the_arrays_of_earlier_searches_do_not_pile_up():
    dice = random.Random(0)
    catalogue = kept({"sets": [dice.sample(range(8000), 2500) for _ in range(60)]})
    asked(catalogue, {}, iterations=1)
    held = []
    gc.disable()  # In a worker, the collector may not come to them for a long time.
    tracemalloc.start()
    try:
        for _ in range(4):
            asked(catalogue, {}, iterations=1)
            held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
        gc.enable()
    assert held[-1] < held[0] + 2**20
