"""The page in a real headless Chromium. With SCREENSHOTS set to a folder, each test leaves a picture there."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.cases import INPUTS

expect.set_options(timeout=60_000)
MARKUP = "<img src=x onerror=alert(1)>'"


@pytest.fixture(scope="module")
def browser(program):
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser, request):
    page, faults = browser.new_page(viewport={"width": 1240, "height": 800}), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.on(
        "request", lambda sent: sent.url.startswith(("http://127.0.0.1:", "blob:", "data:")) or faults.append(sent.url)
    )
    yield page
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{request.node.name}.png", full_page=True)
    page.close()
    assert faults == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def names(page):
    return page.locator("#sets tbody td:first-child")


def test_an_example_by_keyboard_alone_then_downloads_link_and_curl(page, service):
    page.goto(service.url)
    for name in ("Suppliers", "Solve"):
        for _ in range(20):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent") == name:
                break
        page.keyboard.press("Enter")
        expect(page.locator("#reading")).to_contain_text("9 sets with costs, 14 elements")
    expect(page.locator("#quality")).to_have_text("proven optimal")
    expect(names(page)).to_have_text(["Corvo", "Fenn", "Gray", "Holt"])
    expect(page.locator("#coverage td.only")).to_have_count(13)
    expect(page.locator("#sets tbody tr").last).to_contain_text("belt, pulley")

    for button, expected in (("Download CSV", '"Holt",30,3,2'), ("Download JSON", '"cost":136')):
        with page.expect_download() as download:
            press(page, button)
        assert expected in download.value.path().read_text()
    assert (
        json.loads(subprocess.check_output(page.locator("#curl").text_content(), shell=True))["result"]["cost"] == 136
    )
    page.reload()
    expect(page.locator("#cost")).to_have_text("Cost 136")
    expect(page.locator("#recent [aria-current=true]")).to_have_count(1)


def test_the_plot_is_live_and_stop_keeps_the_cover(page, service):
    page.goto(service.url)
    press(page, "A hard one")
    page.get_by_label("Time limit").fill("300")
    press(page, "Solve")
    expect(page.locator("#quality")).to_contain_text("% above optimal")
    drawn = page.locator("#plot svg").text_content()
    expect(page.locator("#plot svg")).not_to_have_text(drawn)
    assert page.locator("#plot path.bound").get_attribute("d").startswith("M")
    press(page, "Stop and keep the best")
    expect(page.locator("#facts")).to_contain_text("It was stopped")
    expect(names(page).first).to_be_visible()


def test_a_chosen_file_shows_its_error_and_a_folded_option_mends_it(page, service):
    page.goto(service.url)
    page.locator("#file").set_input_files(INPUTS / "pairs_no_header.csv")
    expect(page.locator("#input-error")).to_contain_text("header=false")
    page.locator("select[name=header]").select_option("false")
    expect(page.locator("#reading")).to_contain_text("3 sets, 3 elements")
    expect(page.locator("#input-error")).to_be_hidden()


def test_a_dropped_file_with_markup_for_names_on_a_phone(page, service):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(service.url)
    table = f"{MARKUP},{MARKUP}x\n{MARKUP},{'long' * 40}\n{MARKUP},{MARKUP}\n"
    dropped = page.evaluate_handle(
        "text => { const d = new DataTransfer(); d.items.add(new File([text], 'a.csv')); return d }",
        "set,element\n" + table,
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    expect(page.locator("#reading")).to_contain_text("1 set, 3 elements")
    press(page, "Solve")
    expect(names(page)).to_have_text([MARKUP])
    assert page.locator("main img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_cover_of_50000_sets_comes_in_pages(page, service):
    job = service.solve({"sets": [[element] for element in range(50_000)]})
    page.goto(f"{service.url}/#job={job['id']}")
    expect(page.locator("#page")).to_have_text("1 to 100 of 50,000")
    press(page, "Next")
    expect(names(page).first).to_have_text("100")


def test_the_key_field_appears_when_a_key_is_needed(page, stack):
    page.goto(stack.up(api_keys="open-sesame").url)
    press(page, "Sites on a budget")
    for key, then in (("wrong", "#key-error"), ("open-sesame", "#reading")):
        page.get_by_label("This service needs a key").fill(key)
        press(page, "Use this key")
        expect(page.locator(then)).to_be_visible()
    press(page, "Solve")
    expect(page.locator("#uncovered")).to_contain_text("Not covered")
    expect(page.locator("#cost")).to_have_text("5 covered, at cost 8")
    expect(names(page)).to_have_count(2)
    assert "open-sesame" not in page.locator("#curl").text_content()


def test_the_interactive_docs_run_their_example(page, service):
    page.goto(f"{service.url}/docs")
    page.get_by_text("Submit an instance").click()
    press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text('"cost": 3.5')
