"""HiGHS alone, with its default settings on one thread."""

import math

import highspy

from worker.solver.model.problem import Problem
from worker.solver.proof.highs.child import load_model
from worker.solver.proof.highs.messages import Model


def highs_for(
    problem: Problem, seconds: float = math.inf, spare: int = 0, budget: float | None = None
) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", float(seconds))
    load_model(highs, Model(problem.set_start, problem.set_elements, problem.cost, problem.elements, spare, budget))
    return highs
