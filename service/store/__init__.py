"""Everything that knows a Redis key or an RQ call. docs/architecture.md lists the keys."""
