"""Every setting, with its default and its reason. Each is read from the variable SETCOVER_<NAME>."""

import base64
import binascii
import os
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import ByteSize, Field, PositiveFloat, PositiveInt, SecretStr, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from service.runtime.machine import all_cores, usable_cores, usable_memory

MIB = 1 << 20
URL_SCHEMES = ("redis://", "rediss://", "unix://", "redis+sentinel://", "rediss+sentinel://")
WEBHOOK_SECRET_PREFIX = "whsec_"
# Soon at first, and then for three days, as Standard Webhooks advises.
WEBHOOK_PAUSES: list[float] = [1, 5, 30, 120, 600, *(3600 * hours for hours in (1, 2, 5, 10, 14, 20, 24))]
LEAST_WEBHOOK_KEY_BYTES = 16  # 128 bits cannot be guessed.


def _data_home() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")) / "setcover"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="SETCOVER_", env_ignore_empty=True, hide_input_in_errors=True)

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    workers: PositiveInt = Field(default_factory=usable_cores)  # A job uses one thread, unless it asks for more.
    max_threads: PositiveInt = Field(default_factory=all_cores)
    api_processes: PositiveInt = 2  # One can parse a large file while the other answers.
    # Where this is little, memory.py lowers the defaults for processes, caches, reads and the embedded store.
    memory_bytes: ByteSize = Field(default_factory=lambda: ByteSize(usable_memory()), gt=0)
    data_dir: Path = Field(default_factory=_data_home)
    redis_url: SecretStr | None = None
    sentinel_password: SecretStr | None = None
    store_timeout: PositiveFloat = 5  # Seconds; also for sending the largest instance to the store.
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"

    api_keys: Annotated[list[SecretStr], NoDecode] = []
    replaced_keys: Annotated[list[SecretStr], NoDecode] = []  # Each NEW:FIRST, so that NEW sees the jobs of FIRST.
    ask_keys: Annotated[list[SecretStr], NoDecode] = []  # Each KEY:OWNER, so that KEY may only ask OWNER's instances.
    allow_anonymous: bool = False

    # The size limits admit 2 million sets and 20 million entries in any format, with a margin.
    max_body_bytes: ByteSize = ByteSize(512 * MIB)
    max_unpacked_bytes: ByteSize = ByteSize(512 * MIB)
    max_read_bytes: ByteSize | None = None  # The memory for reading one upload. See `read_bytes` in memory.py.
    max_read_seconds: PositiveFloat = 120  # The largest files within the other limits take about a quarter of this.
    max_json_depth: int = Field(16, ge=3, le=200)  # An instance needs 3.
    max_sets: int = Field(5_000_000, ge=1, lt=2**31)
    max_elements: int = Field(10_000_000, ge=1, lt=2**31)
    max_entries: int = Field(100_000_000, ge=1, le=100_000_000)  # Redis holds at most 512 MB in a value.
    max_result_names: PositiveInt = 5_000_000  # In `solutions` or `curve`: about 50 MB of JSON.
    max_time_limit: PositiveFloat = 3600
    max_batch_questions: PositiveInt = 10_000
    max_queue_length: PositiveInt = 10_000
    max_store_bytes: ByteSize = ByteSize(2048 * MIB)
    instance_cache_bytes: ByteSize = ByteSize(256 * MIB)  # For each process: about ten million entries.
    max_waiters: int = Field(500, ge=0)  # For each API process. Each waiting client holds a thread.
    body_timeout: PositiveFloat = 60  # Seconds that a client may be silent within a request.
    keep_alive_seconds: PositiveInt = 75  # Proxies reuse an idle connection for 60 s, and must be the ones to close it.
    shutdown_seconds: PositiveInt = 30  # For requests in flight after SIGTERM: enough to read the largest files.

    result_ttl: PositiveInt = 7 * 24 * 3600
    instance_ttl: PositiveInt | None = None  # That of results, unless it is set.
    lease_seconds: float = Field(10, ge=1)  # A worker that is silent for this long counts as dead.
    max_attempts: PositiveInt = 3

    webhook_hosts: Annotated[list[str], NoDecode] = []
    webhook_secret: SecretStr | None = None
    webhook_retry_seconds: Annotated[list[PositiveFloat], NoDecode] = WEBHOOK_PAUSES

    @field_validator("api_keys", "replaced_keys", "ask_keys", "webhook_hosts", "webhook_retry_seconds", mode="before")
    @classmethod
    def _split_at_commas(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        return [item.strip() for item in value.split(",") if item.strip()]

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, value: str) -> str:
        return value.upper()

    @field_validator("redis_url")
    @classmethod
    def _known_scheme(cls, url: SecretStr | None) -> SecretStr | None:
        if url and not url.get_secret_value().startswith(URL_SCHEMES):
            raise ValueError(f"must start with one of {', '.join(URL_SCHEMES)}")
        return url

    @model_validator(mode="after")
    def _webhooks_are_signed(self) -> Self:
        if self.webhook_hosts and len(self.webhook_key) < LEAST_WEBHOOK_KEY_BYTES:
            raise ValueError(
                "SETCOVER_WEBHOOK_HOSTS needs SETCOVER_WEBHOOK_SECRET: "
                f"whsec_ and {LEAST_WEBHOOK_KEY_BYTES} or more bytes in base64"
            )
        return self

    @model_validator(mode="after")
    def _replaced_keys_are_known(self) -> Self:
        starts = tuple(f"{key.get_secret_value()}:" for key in self.api_keys)
        if not all(entry.get_secret_value().startswith(starts) for entry in self.replaced_keys):
            raise ValueError("each of SETCOVER_REPLACED_KEYS must be NEW:FIRST, where NEW is in SETCOVER_API_KEYS")
        return self

    @model_validator(mode="after")
    def _ask_keys_have_owners(self) -> Self:
        full_keys = {key.get_secret_value() for key in self.api_keys}
        if len(self.owners_of_ask_keys) < len(self.ask_keys) or full_keys & self.owners_of_ask_keys.keys():
            raise ValueError(
                "each of SETCOVER_ASK_KEYS must be KEY:OWNER, where OWNER is in SETCOVER_API_KEYS and KEY is new"
            )
        return self

    @property
    def owners_of_ask_keys(self) -> dict[str, str]:
        """Each ask-only key, with the key whose instances it may ask."""
        owners = {}
        for entry in self.ask_keys:
            for owner in self.api_keys:
                key = entry.get_secret_value().removesuffix(f":{owner.get_secret_value()}")
                if key and key != entry.get_secret_value():
                    owners[key] = owner.get_secret_value()
        return owners

    def first_key(self, key: str) -> str:
        """The key whose jobs this one sees."""
        for entry in self.replaced_keys:
            if entry.get_secret_value().startswith(f"{key}:"):
                return entry.get_secret_value().removeprefix(f"{key}:")
        return key

    @property
    def webhook_key(self) -> bytes:
        if not self.webhook_secret:
            return b""
        secret = self.webhook_secret.get_secret_value()
        try:
            return base64.b64decode(secret.removeprefix(WEBHOOK_SECRET_PREFIX) + "==")
        except (binascii.Error, ValueError):
            return b""
