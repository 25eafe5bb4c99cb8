"""Divide SETCOVER_MEMORY_BYTES among the parts of the service. A setting that the operator gave is never changed."""

from pydantic import ByteSize

from service.runtime.settings import MIB, Settings

STORE_SHARE = 0.3  # The most that `setcover up` gives to its own store.
STORE_PEAK = 2  # Rewriting its file can double the store's memory for a moment.
API_SHARE = 0.6  # Of what the store leaves. Reading a file takes more than solving it.
CACHE_SHARE = 1 / 8  # Of a process's memory, for kept instances.

# With less than this for each, fewer of them start.
LEAST_WORKER_BYTES = 512 * MIB  # Enough to solve an instance of a million sets.
LEAST_API_BYTES = 2048 * MIB  # With less, one process that can read a large file is better than two that cannot.

IDLE_API_BYTES = 128 * MIB  # An API process with its idle readers, rounded up.

LIGHT_READ_BYTES = 128 * MIB  # A read that grows beyond this counts as heavy.
MOST_LIGHT_READS = 4  # Small files take milliseconds, so a few at once are enough.
LIGHT_READS_SHARE = 1 / 4  # Of an API process's spare memory.
HEAVY_READ_SHARE = 0.8  # Of what is then left. The rest is for the copy of its result in the API process.
READ_BYTES_PER_BYTE = 8  # A csv of pairs, the most expensive plain format, takes about five.
SMALL_FILE_READ_BYTES = 256 * MIB  # Even a small workbook may take this much.


def fit_store(settings: Settings) -> Settings:
    """Limit the embedded store, and leave in `memory_bytes` what remains for the API and the workers."""
    share = STORE_SHARE * settings.memory_bytes
    settings = _lower_default(settings, "max_store_bytes", share / STORE_PEAK)
    return _with_memory(settings, settings.memory_bytes - min(share, STORE_PEAK * settings.max_store_bytes))


def split_between_api_and_workers(settings: Settings) -> tuple[Settings, Settings]:
    for_api = API_SHARE * settings.memory_bytes
    return _with_memory(settings, for_api), _with_memory(settings, settings.memory_bytes - for_api)


def fit_api(settings: Settings) -> Settings:
    settings = _lower_default(settings, "api_processes", settings.memory_bytes / LEAST_API_BYTES)
    return _fit_cache(settings, settings.api_processes)


def fit_workers(settings: Settings) -> Settings:
    settings = _lower_default(settings, "workers", settings.memory_bytes / LEAST_WORKER_BYTES)
    return _fit_cache(settings, settings.workers + 1)  # The quick lane has a cache too.


def light_reads(settings: Settings) -> int:
    """How many light reads one API process runs at once."""
    fitting = int(LIGHT_READS_SHARE * _spare_api_bytes(settings) / LIGHT_READ_BYTES)
    return max(1, min(fitting, MOST_LIGHT_READS))


def read_bytes(settings: Settings, body_bytes: int = 0) -> int:
    """The memory that reading a body of this size may take."""
    if settings.max_read_bytes is not None:
        return int(settings.max_read_bytes)
    needed = max(SMALL_FILE_READ_BYTES, READ_BYTES_PER_BYTE * max(body_bytes, settings.max_unpacked_bytes))
    available = HEAVY_READ_SHARE * (_spare_api_bytes(settings) - light_reads(settings) * LIGHT_READ_BYTES)
    return int(min(needed, max(available, LIGHT_READ_BYTES)))


def describe_api(settings: Settings) -> str:
    return (
        f"the API has {_mib(settings.memory_bytes)} for {settings.api_processes} process(es), each with "
        f"{_mib(read_bytes(settings))} for a large upload, {light_reads(settings)} x {_mib(LIGHT_READ_BYTES)} "
        f"for small ones, and a cache of {_mib(settings.instance_cache_bytes)}"
    )


def describe_workers(settings: Settings) -> str:
    return (
        f"{settings.workers} worker(s) and the quick lane have {_mib(settings.memory_bytes)}, "
        f"each with a cache of {_mib(settings.instance_cache_bytes)}"
    )


def describe_store(settings: Settings) -> str:
    return f"the store takes new jobs up to {_mib(settings.max_store_bytes)}"


def _spare_api_bytes(settings: Settings) -> float:
    return settings.memory_bytes / settings.api_processes - IDLE_API_BYTES - settings.instance_cache_bytes


def _fit_cache(settings: Settings, processes: int) -> Settings:
    return _lower_default(settings, "instance_cache_bytes", CACHE_SHARE * settings.memory_bytes / processes)


def _lower_default(settings: Settings, name: str, most: float) -> Settings:
    default = getattr(settings, name)
    if name in settings.model_fields_set or default <= most:
        return settings
    return settings.model_copy(update={name: type(default)(max(1, most))})


def _with_memory(settings: Settings, memory_bytes: float) -> Settings:
    return settings.model_copy(update={"memory_bytes": ByteSize(memory_bytes)})


def _mib(size: int) -> str:
    return f"{size // MIB:,} MiB"
