"""Bounds and proofs."""
