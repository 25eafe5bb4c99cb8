"""What a person does on the page."""

import json
import subprocess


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
