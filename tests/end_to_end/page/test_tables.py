"""Step 1 of the page: files, and saying how to read them."""

import re

from playwright.sync_api import expect

from tests.support.cases import INPUTS
from tests.support.page import answer, choose, job_by_curl, names, press, role, upload

MARKUP = "<img src=x onerror=alert(1)>'"


def test_a_refusal_is_a_question_with_buttons_on_a_phone(page, service):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(service.url)
    page.locator("#file").set_input_files(INPUTS / "pairs_no_header.csv")
    expect(page.locator("#asking")).to_contain_text("may be data")
    assert page.locator("details[open]").count() == 0
    answer(page, "")
    expect(page.locator("#reading")).to_contain_text("3 sets, 3 elements")
    expect(page.locator("#asking")).to_be_hidden()
    press(page, "Solve")
    expect(names(page).first).to_be_visible()
    assert page.evaluate("(t => t.scrollWidth <= t.clientWidth)(document.querySelector('#sets').parentElement)")


def test_dropped_names_that_are_markup_stay_text(page, service):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(service.url)
    table = f"set,element\n{MARKUP},{MARKUP}x\n{MARKUP},{'long' * 40}\n{MARKUP},{MARKUP}\n"
    dropped = page.evaluate_handle(
        "([text, name]) => { const d = new DataTransfer(); d.items.add(new File([text], name)); return d }",
        [table, MARKUP],
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    expect(page.locator("#reading")).to_contain_text("1 set, 3 elements")
    press(page, "Solve")
    expect(names(page)).to_have_text([MARKUP])
    assert page.locator("main img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_every_template_is_read_without_a_doubt_and_several_files_go_together(page, service):
    page.goto(service.url)
    page.get_by_text("Templates to start from").click()
    templates = {}
    for button in page.locator("#templates button").all():
        with page.expect_download() as download:
            button.click()
        templates[button.text_content()] = download.value.path().read_text()
    tables = {name: templates.pop(name) for name in ("sets.csv", "elements.csv")}
    for name, text in templates.items():
        radius = {"radius": 7, "weight_column": "population"} if name == "points.csv" else {}
        read = service.call("POST", "/v1/validate", text.encode(), **radius).json
        assert re.search(f"Read as (a )?{name.removesuffix('.csv')}", " ".join(read.get("notes", []))), read
        assert read["elements"] == 3
    choose(page, tables | {"pairs.csv": templates["pairs.csv"]})
    expect(page.locator("#reading")).to_contain_text("3 elements, weights, demands, groups")
    choose(page, {f"input {n}": f"{n}\n{n + 1}\n" for n in range(5)})
    expect(page.locator("#reading")).to_contain_text("Read as folder: 5 sets, 6 elements")


def test_the_columns_roles_are_said_in_menus(page, service, tmp_path):
    text = "Part no,Supplier,Price,Days\n" + "".join(
        f"{part},{supplier},{price},{days}\n"
        for supplier, price, days, parts in (("Acme", 9, 1, "abc"), ("Brill", 2, 5, "ab"), ("Corvo", 3, 5, "cd"))
        for part in parts
    )
    page.goto(service.url)
    choose(page, {"offer.csv": text})
    role(page, "Supplier", "Set")
    expect(page.locator("#sentence")).to_have_text(
        "Choose among 3 sets (Supplier) to cover 4 elements (Part no), by Price."
    )
    role(page, "Days", "Cost")
    expect(page.locator("#sentence")).to_contain_text("by Days")
    expect(page.locator(".columns th.unused")).to_have_text(["Price"])
    press(page, "Solve")
    expect(page.locator("#cost")).to_have_text("Cost 6")

    (tmp_path / "offer.csv").write_text(text.replace("Price", "List price"))  # An unused column may be renamed.
    again = job_by_curl(page, tmp_path)
    assert (again["result"]["cost"], again["options"]["guess"]) == (6, False)
    role(page, "Days", "Not used")
    expect(page.locator("#sentence")).to_contain_text("with as few as possible")
    press(page, "Swap sets and elements")
    expect(page.locator("#sentence")).to_contain_text("Choose among 4 sets (Part no) to cover 3 elements (Supplier)")


def test_coordinates_under_unknown_headers_are_named_by_keyboard(page, service):
    page.goto(service.url)
    choose(page, {"places.csv": "ort,hoch,rechts\nAu,48.1,11.5\nBerg,48.11,11.52\nCham,49.2,12.6\n"})
    page.get_by_label("Role of hoch").press("L")
    page.get_by_label("Role of hoch").select_option(label="Latitude")
    expect(page.get_by_label("Role of hoch")).to_be_focused()
    expect(page.locator("#asking")).to_contain_text("longitude")
    role(page, "rechts", "Longitude")
    page.locator("#asking [name=radius]").fill("3 mi")
    page.keyboard.press("Enter")
    expect(page.locator("#sentence")).to_contain_text("to cover 3 places")
    press(page, "Solve")
    expect(page.locator("#cost")).to_have_text("Cost 2")


def open_with(page, service, name):
    page.goto(service.url)
    upload(page, name)


def test_a_menu_changes_only_what_it_says(page, service):
    sentence = page.locator("#sentence")
    open_with(page, service, "survey_wide.csv")
    role(page, "Plot 1", "Sets, from here on")
    expect(sentence).to_contain_text("200 sets (Plot 1 to Plot 200)")
    assert page.locator("#columns").bounding_box()["width"] > 0.9 * page.viewport_size["width"]
    role(page, "Plot 3", "Not used")
    expect(sentence).to_contain_text("199 sets")

    open_with(page, service, "swap3.csv")
    role(page, "Retainer", "Cost")
    asked = "Choose among 3 sets (Supplier) to cover 2 elements (Part), by Retainer."
    expect(sentence).to_have_text(asked)
    press(page, "Swap sets and elements")
    expect(page.locator(".columns th.set")).to_have_text("Part")
    press(page, "Swap sets and elements")
    expect(sentence).to_have_text(asked)


def test_a_refusal_marks_its_cell_and_a_button_fixes_it(page, service):
    for name, marked, fixes, read in (
        ("onrequest.csv", "on request", ["Skip row"], "9 sets"),
        ("unitrow.csv", "EUR", ["Skip row"], "9 sets"),
        ("dupes.csv", "Newt", ["Join the rows", "Choose rows"], "3 sets"),
    ):
        open_with(page, service, name)
        expect(page.locator(".columns .faulty, .columns .doubted")).to_have_text([marked])
        expect(page.locator("#asking")).not_to_contain_text(re.compile(r"[_=`]"))
        for fix in fixes:
            answer(page, fix)
        expect(page.locator("#sentence")).to_contain_text(read)
