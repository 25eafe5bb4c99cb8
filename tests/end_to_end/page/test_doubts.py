"""Where a reading is in doubt, the page asks, and what was said holds for next week's file."""

import re

from playwright.sync_api import expect

from tests.support.cases import INPUTS
from tests.support.page import (
    PAGE_INPUTS,
    answer,
    choose,
    job_by_curl,
    names,
    next_week,
    press,
    role,
    start_again_with,
    upload,
)


def marks(page):
    return page.locator("#marks strong")


def solve_for(page, headline):
    press(page, "Solve")
    expect(page.locator("#cost")).to_have_text(headline)


def test_dragged_headers_go_either_way_and_a_new_mark_is_asked_about(page, service, tmp_path):
    page.set_viewport_size({"width": 1900, "height": 800})
    page.goto(service.url)
    upload(page, "survey_marks.csv")
    press(page, "Solve")
    expect(page.locator("#question-error")).to_contain_text("step 1")

    page.get_by_role("columnheader", name="Alder Carr").drag_to(page.get_by_role("columnheader", name="Heath End"))
    expect(page.locator(".columns th.ranged")).to_have_count(8)
    press(page, "the elements")
    expect(page.locator(".columns th.set")).to_have_text(["Taxon"])
    expect(page.locator("#question-error")).to_be_hidden()
    press(page, "the sets")
    expect(page.locator(".columns th.element")).to_have_text(["Taxon"])
    answer(page, '"B", "W"')
    solve_for(page, "Cost 4")

    refusal = next_week(page, tmp_path, "survey_marks.csv", "survey_marks_next_week.csv")
    assert '"M"' in refusal["detail"]

    upload(page, "survey_marks_next_week.csv")
    press(page, "Yes, it replaces survey_marks.csv. Keep what I said.")
    expect(page.locator("#asking")).to_contain_text('"M"')
    expect(page.get_by_label("Mark B")).to_have_value("yes")
    page.get_by_label("Mark M").focus()
    page.get_by_label("Mark M").select_option("yes")
    expect(page.locator("#asking")).to_be_hidden()
    expect(page.get_by_label("Mark M")).to_be_focused()
    solve_for(page, "Cost 1")


def test_every_mark_is_decided_and_a_count_is_no_site(page, service):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(service.url)
    upload(page, "survey_codes.csv")
    role(page, "Meadow", "Sets, from here on")
    expect(page.locator("#asking")).to_contain_text("mark")
    expect(page.locator("#sentence")).to_be_hidden()
    answer(page, "mark")
    expect(marks(page)).to_have_text(["A", "D", "F", "O", "R"])
    solve_for(page, "Cost 1")
    page.get_by_label("A row holds").select_option("spread")
    expect(page.locator("#sentence")).to_contain_text("5 sets (names such as F, ")

    start_again_with(page, "survey_cover_scale.csv")
    page.get_by_text("Several columns at once").click()
    page.get_by_label("First column").select_option(label="Alder Carr")
    press(page, "the sets")
    answer(page, "mark")
    expect(marks(page)).to_have_text(["+", ".", "1", "2", "2a", "3", "r"])
    expect(page.get_by_label("Mark .")).to_have_value("no")
    solve_for(page, "Cost 4")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375

    start_again_with(page, "survey_with_count.csv")
    role(page, "Alder Carr", "Sets, from here on")
    expect(page.locator(".columns th.set")).to_have_count(9)
    answer(page, "Any number")
    expect(page.locator("#asking")).to_contain_text('"Sites"')
    answer(page, "out")
    solve_for(page, "Cost 4")


def test_a_skipped_row_comes_back_and_is_not_skipped_for_good(page, service, tmp_path):
    page.goto(service.url)
    upload(page, "prices.csv")
    page.get_by_role("button", name="Skip row 3").press("Enter")
    expect(page.locator("#reading")).to_be_focused()
    page.get_by_role("button", name="Bring back").click()
    answer(page, "Skip row 3")
    solve_for(page, "Cost 9")
    assert next_week(page, tmp_path, "prices.csv", "prices_next_week.csv")["result"]["cost"] == 5

    page.reload()
    expect(names(page)).to_have_count(2)
    upload(page, "prices.csv")
    expect(page.get_by_role("button", name="Bring back")).to_be_visible()
    expect(page.locator("#caveat")).to_be_hidden()

    page.locator("#file").set_input_files(tmp_path / "prices.csv")
    expect(page.locator("#caveat")).to_contain_text("Your data has changed")
    solve_for(page, "Cost 5")


def test_a_side_table_has_the_menus_of_the_main_one(page, service):
    page.goto(service.url)
    upload(page, "depots.csv")
    role(page, "GPS N", "Latitude")
    role(page, "GPS W", "Longitude")
    page.locator("#asking [name=radius]").fill("40")
    page.keyboard.press("Enter")
    expect(page.locator("#sentence")).to_contain_text("to cover 7 places")
    expect(page.locator("#reading")).to_be_focused()

    controls = page.get_by_role("group", name="How to read the elements")
    upload(page, "towns_with_title.csv")
    page.get_by_role("button", name="the places to reach").click()
    expect(controls.get_by_label("Headers in")).to_have_value("4")
    role(page, "Population", "Weight")
    expect(page.locator("#reading")).to_contain_text("11 elements, weights")
    controls.get_by_label("Headers in").select_option("5")
    expect(page.get_by_label("Role of Harrogate")).to_be_visible()
    controls.get_by_label("Headers in").select_option("4")
    expect(page.get_by_label("Role of Population")).to_have_value("elements.weight=#4")

    press(page, "Remove towns_with_title.csv")
    upload(page, "towns_two_sheets.xlsx")
    page.get_by_role("button", name="the places to reach").click()
    controls.get_by_label("Sheet").select_option("Notes")
    expect(page.get_by_label("Role of Meaning")).to_be_visible()
    controls.get_by_label("Sheet").select_option("Towns")
    answer(page, "holds the weights")
    expect(page.locator("#sentence")).to_contain_text("to cover 11 places (Town)")
    page.locator("#question [name=radius]").fill("20")
    press(page, "Solve")
    expect(page.locator("#question-error")).not_to_contain_text(re.compile(r"[_=`]"))
    press(page, "Cover what can be covered.")
    expect(page.locator("#asked")).to_contain_text("depots.csv + towns_two_sheets.xlsx")

    page.evaluate("sessionStorage.clear()")  # As for a colleague who gets the link.
    page.reload()
    expect(names(page)).not_to_have_count(0)
    assert job_by_curl(page, PAGE_INPUTS)["result"]["cover"] == names(page).all_text_contents()
    upload(page, "depots.csv", "towns_two_sheets.xlsx")
    expect(page.locator("#sentence")).to_contain_text("to cover 11 places (Town)")
    expect(page.locator("#question [name=radius]")).to_be_editable()


def test_what_was_said_outlasts_other_headers_other_sheets_and_a_reload(page, service):
    sentence = page.locator("#sentence")
    page.goto(service.url)
    page.locator("#file").set_input_files(INPUTS / "columns/tender.xlsx")
    page.get_by_label("More about the sets in").select_option("Suppliers")
    answer(page, "Leave it out.")
    expect(sentence).to_contain_text("(Supplier) to cover")
    said = sentence.text_content()
    controls = page.get_by_role("group", name="How to read the table")
    for label, other in (("Headers in", "5"), ("Sheet", "Suppliers")):
        menu = controls.get_by_label(re.compile(f"^{label}"))
        original = menu.input_value()
        menu.select_option(other)
        expect(page.locator("#columns")).to_have_attribute("aria-busy", "false")
        expect(page.get_by_text(said)).to_have_count(0)
        menu.select_option(original)
        expect(sentence).to_have_text(said)

    page.reload()
    expect(page.locator("#files")).to_contain_text("tender.xlsx")
    page.locator("#file").set_input_files(INPUTS / "columns/tender.xlsx")
    expect(sentence).to_have_text(said)
    solve_for(page, "Cost 12,500")


def test_a_newer_file_without_a_column_that_was_named_has_a_way_on(page, service):
    page.goto(service.url)
    choose(page, {"offers.csv": "set,element,fee\nA,p,3\nB,p,2\n"})
    role(page, "fee", "Cost")
    expect(page.locator("#sentence")).to_contain_text("by fee")
    choose(page, {"offers.csv": "set,element,price\nA,p,3\nB,p,4\n"})
    answer(page, "Forget what I said of the cost column")
    solve_for(page, "Cost 3")
    role(page, "price", "Not used")
    expect(page.locator("#sentence")).to_contain_text("as few as possible")
    press(page, "Forget all I said of how to read this")
    expect(page.locator("#sentence")).to_contain_text("by price")


def test_an_encoding_is_picked_by_its_preview(page, service):
    page.goto(service.url)
    upload(page, "cp1251.csv")
    menu = page.get_by_label("Encoding, if")
    expect(menu.locator("[value=cp1251]")).to_contain_text("Cyrillic: Поставщик;")
    menu.focus()
    menu.select_option("cp1252")
    expect(page.locator(".columns th").first).to_have_text("Ïîñòàâùèê")
    expect(menu).to_be_focused()
    menu.select_option("cp1251")
    expect(page.locator(".columns th").first).to_have_text("Поставщик")
