"""The RQ worker and the solver. Internal: see docs/architecture.md for what is public."""
