"""The contract and the HTTP side of setcover. Internal: see docs/architecture.md for what is public."""

__version__ = "2.0.0"
