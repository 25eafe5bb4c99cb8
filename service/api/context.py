"""What the views of one process share."""

import hashlib
import threading
from typing import cast

from flask import Response, current_app, request
from pydantic import BaseModel

from service.api.upload import single_values
from service.errors import Model, validated
from service.runtime.settings import Settings
from service.store.connection import Store
from service.store.endings import Endings
from service.store.upkeep import keep_up

LARGE_UPLOADS_AT_ONCE = 1  # More would multiply the memory.


class Context:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.store = Store(settings)
        self.endings = Endings(self.store)
        threading.Thread(target=lambda: keep_up(self.store, threading.Event(), is_worker=False), daemon=True).start()
        self.large_uploads = threading.Semaphore(LARGE_UPLOADS_AT_ONCE)
        keys = (key.get_secret_value().encode() for key in settings.api_keys)
        # The store knows a key only by a slow hash of it.
        self.owners = {key: hashlib.pbkdf2_hmac("sha256", key, b"setcover owner", 20_000, 16).hex() for key in keys}


def context() -> Context:
    return cast(Context, current_app.extensions["setcover"])


def query(model: type[Model]) -> Model:
    return validated(model, single_values(request.args))


def reply(model: BaseModel, status: int = 200, mimetype: str = "application/json") -> Response:
    return Response(model.model_dump_json() + "\n", status, mimetype=mimetype)
