"""What becomes of tables that are sent with no word on their columns: public files, or generated ones."""

import argparse
import json
from collections import Counter
from pathlib import Path
from typing import Any

from benchmarks.suites import print_row
from service.errors import SetCoverError
from service.runtime.settings import Settings
from service.submission import Submission, read_submission
from tests.support.awkward_tables import Saving, verdict

NOT_IN_THE_FILE = ("radius", "threshold", "problem")


def meaning(submission: Submission) -> tuple[Any, ...]:
    instance = submission.instance
    members = ({str(instance.element_names[e]) for e in instance.members(s)} for s in range(len(instance.cost)))
    return dict(zip(map(str, instance.set_names), members, strict=True)), sorted(instance.cost.tolist())


def public_verdict(folder: Path, case: dict[str, Any]) -> str:
    """The truth is the file as its owner would say it, in the case's `say`; or else the case's counts."""
    tables = {field: (folder / name).read_bytes() for field, name in case.get("files", {}).items()}
    data, given, said = (folder / case["file"]).read_bytes(), case.get("options", {}), case.get("say", {})

    def read(options: dict[str, Any]) -> Submission:
        return read_submission(data, given | options, Settings(), tables, has_question=False, strict_by_default=False)

    try:
        unasked = read({name: said[name] for name in NOT_IN_THE_FILE if name in said})
    except SetCoverError:
        return "refused, until the columns are said"
    if said:
        is_right = meaning(unasked) == meaning(read(said | {"guess": False}))
    else:
        is_right = (unasked.summary.sets, unasked.summary.entries) == (case["sets"], case["entries"])
    if is_right:
        return "read right, with a doubt" if unasked.summary.doubts else "read right"
    return "read otherwise, with a doubt" if unasked.summary.doubts else "read otherwise, in silence"


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("folder", type=Path, nargs="?", help="files and their cases.json; by default generated ones")
    arguments.add_argument("--files", type=int, default=10_000)
    arguments.add_argument("--first-seed", type=int, default=0)
    given = arguments.parse_args()

    verdicts: dict[Any, str]
    if given.folder:
        cases = json.loads((given.folder / "cases.json").read_text())
        verdicts = {case["file"]: public_verdict(given.folder, case) for case in cases}
    else:
        seeds = range(given.first_seed, given.first_seed + given.files)
        verdicts = {seed: verdict(Saving(seed).save()) for seed in seeds}

    print_row(["verdict", "files", "%", "the first"], header=True)
    for name, count in Counter(verdicts.values()).most_common():
        print_row([name, count, 100 * count / len(verdicts), [key for key in verdicts if verdicts[key] == name][:8]])


if __name__ == "__main__":
    main()
