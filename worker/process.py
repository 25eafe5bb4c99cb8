"""One worker process, from its start to SIGTERM."""

import signal
import threading

from service.runtime.settings import Settings
from service.store.connection import Store
from service.store.consumer import consume
from service.store.upkeep import keep_up
from worker.task import Shift, shift
from worker.webhooks import send_webhooks


def work(settings: Settings) -> None:
    """The kernels must be loaded already."""
    store, stopping = Store(settings), threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        # From another thread: the handler may have interrupted this one while it held the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=stopping.set).start())
    shift.set(Shift(store, stopping))
    upkeep = threading.Thread(target=keep_up, args=[store, stopping], kwargs={"is_worker": True}, daemon=True)
    upkeep.start()
    if settings.webhook_hosts:
        threading.Thread(target=send_webhooks, args=[store, stopping], daemon=True).start()
    consume(settings, stopping)
    upkeep.join(1)
