"""One worker process, from its start to SIGTERM."""

import gc
import signal
import threading
from contextlib import suppress

from service.runtime.settings import Settings
from service.store.catalogues import Catalogues
from service.store.connection import MAIN, QUICK, Store, StoreError
from service.store.consumer import consume
from service.store.upkeep import keep_up
from service.store.workers import announce_worker, withdraw_worker
from worker.solver import keep_one_ready
from worker.task import context, solve_job, try_job
from worker.webhooks import send_webhooks
from worker.work import WorkerContext


def work(settings: Settings) -> None:
    """The kernels must be loaded already."""
    store, _, stopping = _begin(settings)
    upkeep = threading.Thread(target=_stay_present, args=[store, stopping], daemon=True)
    upkeep.start()
    if settings.webhook_hosts:
        threading.Thread(target=send_webhooks, args=[store, stopping], daemon=True).start()
    consume(store, MAIN, solve_job, stopping)
    upkeep.join(1)


def work_quickly(settings: Settings) -> None:
    """The quick lane. It does not count as a worker."""
    store, _, stopping = _begin(settings)
    consume(store, QUICK, try_job, stopping)


def _stay_present(store: Store, stopping: threading.Event) -> None:
    keep_up(store, stopping, chore=lambda: announce_worker(store))
    with suppress(StoreError):
        withdraw_worker(store)


def _begin(settings: Settings) -> WorkerContext:
    stopping = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        # From another thread: the handler may have interrupted this one while it held the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=stopping.set).start())
    store = Store(settings)
    context.set(WorkerContext(store, Catalogues(store), stopping))
    keep_one_ready()
    gc.freeze()  # Or each full collection would walk all of Numba's objects while a question waits.
    return context.get()
