"""What a person does on the page."""

import json
import shutil
import subprocess

from tests.support.cases import INPUTS

PAGE_INPUTS = INPUTS / "page"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def names(page):
    return page.locator("#sets tbody td:first-child")


def choose(page, files):
    page.locator("#file").set_input_files(
        [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in files.items()]
    )


def downloaded(page, button):
    with page.expect_download() as download:
        press(page, button)
    return download.value.path().read_text()


def role(page, header, label):
    page.get_by_label(f"Role of {header}", exact=True).select_option(label=label)


def job_by_curl(page, folder=None):
    return json.loads(subprocess.check_output(page.locator("#curl").text_content(), shell=True, cwd=folder))


def upload(page, *names):
    page.locator("#file").set_input_files([PAGE_INPUTS / name for name in names])


def start_again_with(page, *names):
    upload(page, *names)
    page.get_by_role("button", name="No, start again").click()


def answer(page, label):
    """Press the first choice of step 1 whose label holds this text, and wait for the file to be read again."""
    page.locator("#asking[aria-busy=false]").get_by_role("button", name=label).first.click()
    page.locator("#asking[aria-busy=false]").wait_for(state="attached")


def next_week(page, folder, name, newer):
    """Run the page's curl command where the newer file stands under the old name."""
    shutil.copy(PAGE_INPUTS / newer, folder / name)
    return job_by_curl(page, folder)
