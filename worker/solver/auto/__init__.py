"""The default algorithm: stages that shrink the problem, then strategies that share the time."""
