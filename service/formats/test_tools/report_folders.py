"""A folder for each test, in which Jest, nyc, c8 or Vitest has written the same coverage in several forms."""

import posixpath
import re
from collections.abc import Iterable
from pathlib import PurePosixPath

REPORTS = ("coverage-final.json", "lcov.info")  # The first says more.
_BY_PRODUCT = re.compile(
    r"lcov\.info|coverage-summary\.json|(tmp|\.tmp|\.nyc_output|lcov-report)/.*|.*\.(xml|html|css|js|png|svg)"
)


def by_products(paths: Iterable[str]) -> set[str]:
    """Return the files that a tool wrote next to the best report of a folder."""
    paths = set(paths)
    folders = {posixpath.dirname(path) for path in paths if posixpath.basename(path) in REPORTS}
    if len(folders) < 2:
        return set()
    best = set()
    for folder in folders:
        reports = [posixpath.join(folder, name) for name in REPORTS]
        best.add(next(report for report in reports if report in paths))

    def is_by_product(path: str) -> bool:
        folder = next((parent for parent in PurePosixPath(path).parents if str(parent) in folders), None)
        return folder is not None and bool(_BY_PRODUCT.fullmatch(path.removeprefix(f"{folder}/")))

    return set(filter(is_by_product, paths - best))


def without_report(path: str) -> str:
    """Drop from a path the name that a tool gives every report."""
    return re.sub(rf"(/coverage)?/({'|'.join(map(re.escape, REPORTS))})$", "", path)
