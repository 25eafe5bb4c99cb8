import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

from tests.support.stack import Stack
from worker.solver.warm_up import warm_up

settings.register_profile(
    "seeded", max_examples=25, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("seeded"), max_examples=2000)
settings.load_profile("long" if os.environ.get("THOROUGH") else "seeded")


@pytest.fixture(scope="session", autouse=True)
def _kernels():
    warm_up()


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One `setcover up` for the tests that do it no harm."""
    with Stack(tmp_path_factory.mktemp("service")) as stack:
        yield stack.up(workers=2)


@pytest.fixture
def stack(tmp_path):
    """Short leases keep the fault tests quick."""
    with Stack(tmp_path, lease_seconds=3, api_processes=1) as stack:
        yield stack


@pytest.fixture(scope="session")
def program():
    """Finds a program that pip cannot install. Without it the test is skipped, except in CI."""

    def find(*names):
        path = next(filter(None, map(shutil.which, names)), None)
        if not path:
            give_up = pytest.fail if os.environ.get("REQUIRE_ALL_TOOLS") else pytest.skip
            give_up(f"NOT TESTED, because {names[0]} is not installed")
        return path

    return find
