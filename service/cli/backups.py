"""Make and restore backups."""

from pathlib import Path

import click
from pydantic import SecretStr

from service.runtime.logs import configure_logging
from service.runtime.settings import Settings
from service.store.backup import SNAPSHOT_SECONDS, back_up, restore
from service.store.connection import Store
from service.store.embedded import url_of_running_store


def run_backup(settings: Settings, folder: Path) -> None:
    configure_logging(settings.log_level)
    back_up(_running_store(settings), folder)
    click.echo(f"Backed up to {folder}.")


def run_restore(settings: Settings, folder: Path) -> None:
    store = _running_store(settings.model_copy(update={"store_timeout": SNAPSHOT_SECONDS}))
    restored = restore(store, folder)
    click.echo(f"Restored {restored.jobs:,} job(s) and {restored.instances:,} instance(s) from {folder}.")


def _running_store(settings: Settings) -> Store:
    url = settings.redis_url or SecretStr(url_of_running_store(settings.data_dir))
    return Store(settings.model_copy(update={"redis_url": url}))
