"""The bound of `auto` beside the LP relaxation, wherever HiGHS solves that in 20 s."""

from benchmarks.program import highs_for, program_of
from benchmarks.suites import TIME_LIMITS, Entry, own_stack, parser, print_row, suite

LP_SECONDS = 20


def relaxation(entry: Entry) -> float | None:
    highs = highs_for(program_of(*entry.matrix(), {}), LP_SECONDS)
    highs.setOptionValue("solve_relaxation", True)
    highs.run()
    return highs.getInfo().objective_function_value if highs.getModelStatus().name == "kOptimal" else None


def main() -> None:
    given = parser(__doc__, ["unicost", "weighted", "field", "graphs"]).parse_args()
    below = []
    print_row(["suite", "file", "LP", "bound", "% below"], header=True)
    with own_stack() as stack:
        service = stack.up()
        for name in given.suites:
            for entry in suite(given.data, name):
                if lp := relaxation(entry):
                    job = service.solve(entry.path.read_bytes(), time_limit=TIME_LIMITS[name], **entry.options)
                    below.append(100 * (1 - job["result"]["lower_bound"] / lp))
                    print_row([name, entry.name, lp, job["result"]["lower_bound"], below[-1]])
    print(f"\nOf {len(below)} bounds, the furthest is {max(below):.2f}% below its LP.")


if __name__ == "__main__":
    main()
