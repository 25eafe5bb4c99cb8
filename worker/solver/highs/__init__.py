"""HiGHS, in a child process. This file imports nothing, so that the child never loads Numba."""
