"""Logs as one JSON object a line, on standard error."""

import json
import logging
from datetime import UTC, datetime

from service.runtime.tracing import current_trace

FIELDS = ("job_id", "method", "route", "status", "ms", "attempt", "cause")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
        }
        trace = current_trace.get()
        entry |= {field: value for field in ("request_id", "trace_id") if (value := getattr(trace, field))}
        entry |= {field: value for field in FIELDS if (value := getattr(record, field, None)) is not None}
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("setcover").setLevel(level)
    logging.captureWarnings(True)
