"""What becomes of generated tables, saved in the ways that people and programs save them."""

import argparse
from collections import Counter

from benchmarks.suites import print_row
from tests.support.awkward_tables import Saving, verdict


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--files", type=int, default=10_000)
    arguments.add_argument("--first-seed", type=int, default=0)
    given = arguments.parse_args()
    verdicts = {seed: verdict(Saving(seed).save()) for seed in range(given.first_seed, given.first_seed + given.files)}
    print_row(["verdict", "files", "%", "first seeds"], header=True)
    for name, count in Counter(verdicts.values()).most_common():
        print_row([name, count, 100 * count / given.files, [seed for seed in verdicts if verdicts[seed] == name][:8]])


if __name__ == "__main__":
    main()
