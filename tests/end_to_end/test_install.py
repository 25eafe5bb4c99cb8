import shutil
import subprocess
import sys
import sysconfig
import zipfile

from numba.core.caching import _CacheLocator

from tests.support.cases import TINY
from tests.support.stack import ROOT
from worker.solver.compiled.cache import kernel_folder


def copy_of_the_kernels(site, cache):
    """Numba files kernels by the path of their source. Compiling them again would double the time of the tests."""
    subfolder = _CacheLocator.get_suitable_cache_subpath
    for package in (ROOT / "worker/solver").rglob("__init__.py"):
        kernels = kernel_folder() / subfolder(package)
        if kernels.exists():
            shutil.copytree(kernels, cache / kernel_folder().name / subfolder(site / package.relative_to(ROOT)))
    for marker in kernel_folder().glob("complete-*"):
        shutil.copy(marker, cache / kernel_folder().name)
    return cache


def test_a_wheel_built_from_a_git_url_runs_outside_the_checkout(stack, monkeypatch):
    repository, site, wheels = (stack.folder / name for name in ("repository", "site", "wheels"))
    shutil.copytree(ROOT, repository, ignore=shutil.ignore_patterns(".*", "__pycache__", "node_modules", "tests"))
    for words in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "test"],
    ):
        subprocess.run(["git", *words], cwd=repository, check=True, capture_output=True)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    urls = [f"git+file://{repository}", f"git+file://{repository}#subdirectory=client"]
    subprocess.run([*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", wheels, *urls], check=True)
    shutil.rmtree(repository)
    with zipfile.ZipFile(next(wheels.glob("setcover-*"))) as wheel:
        wheel.extractall(site)

    # An environment that has the wheel and the dependencies, and no link to the checkout.
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", stack.folder / "venv"], check=True)
    monkeypatch.setenv("PYTHONPATH", f"{site}:{sysconfig.get_path('purelib')}")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(copy_of_the_kernels(site, stack.folder / "kernels")))
    service = stack.up(command=[str(stack.folder / "venv/bin/python"), "-m", "service"], cwd=stack.folder)
    assert "Compiling" in stack.logs()  # A new installation says so, though the checkout has compiled.
    assert service.solve(TINY)["result"]["cover"] == ["S1", "S3"]
    assert all(map(service.answers, ("/", "/static/main.js", "/docs", "/docs/swagger-ui-bundle.js")))

    # The client's own wheel, without the service.
    monkeypatch.setenv("PYTHONPATH", f"{next(wheels.glob('setcover_client-*'))}:{sysconfig.get_path('purelib')}")
    code = (
        f"import setcover_client; print(setcover_client.Client({service.url!r}).solve({{'a': [1], 'b': [1, 2]}}).cover)"
    )
    assert subprocess.check_output([stack.folder / "venv/bin/python", "-c", code], cwd=stack.folder) == b"['b']\n"
