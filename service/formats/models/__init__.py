"""Integer programs, as PuLP, Pyomo and solvers write them. Variables are the sets, and rows the elements."""
