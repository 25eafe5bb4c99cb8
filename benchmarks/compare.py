"""The suites, solved by turns by another checkout and by this one. Arrows lead from the other to this one."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.pairs import Measure, Pair, print_tables
from benchmarks.suites import TIME_LIMITS, parser, suite

# It runs in each checkout, so it uses only what every release has.
SERVER = """
import json, sys, time
from pathlib import Path
from benchmarks.suites import suite
from worker.solver.highs.parent import keep_one_ready
from worker.solver.warm_up import warm_up

warm_up()
for line in sys.stdin:
    data, name, place, seconds, seed = json.loads(line)
    keep_one_ready()
    entry = suite(Path(data), name)[place]
    entry.question
    started = time.perf_counter()
    result = entry.solve(seconds, seed=seed)
    seconds = time.perf_counter() - started
    print(json.dumps([entry.gap(entry.value(result)), bool(result and result.optimal), seconds]), flush=True)
"""


def start_server(checkout: Path) -> subprocess.Popen[str]:
    """Python puts the working folder first on its path, so the checkout's own code runs."""
    command = [sys.executable, "-c", SERVER]
    return subprocess.Popen(command, cwd=checkout, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def ask(server: subprocess.Popen[str], request: list[object]) -> Measure:
    assert server.stdin
    assert server.stdout
    print(json.dumps(request), file=server.stdin, flush=True)
    return Measure(*json.loads(server.stdout.readline()))


def main() -> None:
    arguments = parser(__doc__, list(TIME_LIMITS))
    arguments.add_argument("other", type=Path, help="the other checkout")
    arguments.add_argument("--seeds", type=int, nargs="+", default=[0])
    arguments.add_argument("--jobs", type=int, default=1, help="runs at a time")
    given = arguments.parse_args()
    tasks = [
        (name, place, entry.name, seed)
        for name in given.suites
        for place, entry in enumerate(suite(given.data, name))
        for seed in given.seeds
    ]
    pairs: dict[str, list[Pair]] = {name: [] for name in given.suites}

    def run_share(job: int) -> None:
        with start_server(given.other) as other, start_server(Path(__file__).parents[1]) as own:
            for turn, (name, place, instance, seed) in enumerate(tasks[job :: given.jobs]):
                request = [str(given.data.resolve()), name, place, given.time_share * TIME_LIMITS[name], seed]
                order = (other, own) if turn % 2 else (own, other)
                measures = {server: ask(server, request) for server in order}
                pairs[name].append(Pair(instance, seed, measures[other], measures[own]))

    with ThreadPoolExecutor(given.jobs) as pool:
        list(pool.map(run_share, range(given.jobs)))

    print_tables("suite", pairs)


if __name__ == "__main__":
    main()
