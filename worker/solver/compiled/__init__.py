"""What every Numba kernel needs."""
