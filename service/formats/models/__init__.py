"""Integer programs, as modelling tools and solvers write them. Variables are the sets, and rows the elements.

The files are parsed here because each solver's reader takes only its own dialect. HiGHS, SCIP, GLPK and OR-Tools all
refuse files that the others write, and read some as another model without a word.
"""
