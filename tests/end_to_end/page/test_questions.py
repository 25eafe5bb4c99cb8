"""Asking again, demands that fall short, ranked objectives and named instances."""

import csv
import uuid

from playwright.sync_api import expect

from tests.support.page import answer, downloaded, job_by_curl, names, press, upload

STOCK = {
    "sets": {
        "all": {"bolt": 5, "nut": 5, "fuse": 1},
        "cheap": {"bolt": 9, "nut": 9},
        "north": {"bolt": 3},
        "south": {"nut": 2},
    },
    "costs": {"all": 10, "cheap": 1, "north": 2, "south": 3},
}


def test_limits_outlast_a_newer_side_table_and_what_is_short_shows_everywhere(page, service):
    page.goto(service.url)
    upload(page, "shifts.csv", "hours.csv")
    answer(page, "It holds the")
    answer(page, "It holds the")
    press(page, "Solve")
    expect(page.locator("#asked")).to_contain_text("shifts.csv + hours.csv")
    expect(page.locator("#sets tr", has_text="3 × Mid")).to_contain_text("h14")

    page.reload()
    expect(names(page).first).to_be_visible()
    upload(page, "shifts.csv")
    expect(page.locator("#files")).to_contain_text("Choose hours.csv too.")
    upload(page, "hours_short.csv")
    press(page, "Yes, it replaces hours.csv. Keep what I said.")
    expect(page.get_by_label("Role of limit")).to_have_value("elements.limit=#3")
    press(page, "Solve")
    press(page, "Take what there is.")
    expect(page.locator("#cost")).to_contain_text("with 1 element short")
    expect(page.locator("#question-error")).to_be_hidden()
    expect(page.locator("#recent li:has([aria-current=true])")).to_contain_text("with 1 element short")
    hours = {
        row["hour"]: row
        for row in csv.DictReader(
            downloaded(page, "Download the elements").replace("\ufeffelement", "hour").splitlines()
        )
    }
    assert [hours["h12"][column] for column in ("demand", "given", "covered")] == ["9", "7", "0"]
    assert all(int(hour["given"]) <= int(hour["limit"]) for hour in hours.values())

    press(page, "Rule out Late")
    expect(page.locator("#changes")).to_contain_text("More falls short: h14 (3 of 4), h16 (0 of 2), h18 (2 of 4).")
    expect(page.locator("#changes")).to_contain_text("That is no saving")
    expect(page.locator("#cost")).to_contain_text("with 4 elements short")
    page.get_by_label("Show what each budget would buy").check()
    press(page, "Solve")
    expect(page.locator("#cost")).to_contain_text("42.8% covered")
    expect(page.locator("#quality")).to_contain_text("for demands lowered")


def test_ruling_out_asks_with_the_new_file_and_the_typed_budget(page, service):
    page.goto(service.url)
    upload(page, "vendors.csv")
    press(page, "Solve")
    expect(names(page)).to_contain_text(["Fenn"])
    upload(page, "vendors_new_prices.csv")
    expect(page.get_by_role("dialog")).to_contain_text("Starting again clears")
    press(page, "Yes, it replaces vendors.csv. Keep what I said.")
    page.get_by_label("Must have another set", exact=True).fill("Fenn")
    press(page, "Fenn")
    expect(page.locator("#sets tr", has_text="Fenn")).to_contain_text("888")
    expect(page.locator("#changes")).to_contain_text("Your data has changed too")

    page.get_by_label("Budget", exact=True).fill("200")
    press(page, "Rule out Fenn")
    expect(page.locator("#asked")).to_have_text("vendors_new_prices.csv Cover the most for 200, without Fenn.")
    expect(page.get_by_label("Budget", exact=True)).to_have_value("200")


def test_a_link_opens_at_its_answer_on_a_phone_and_a_damaged_one_says_so(page, service):
    job = service.solve(STOCK)
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(f"{service.url}/#job={job['id']}")
    expect(names(page)).to_have_text(["all"])
    expect(page.locator("#cost")).to_be_in_viewport()
    for damaged in (job["id"][:20], f"{job['id']}&answer=7", "0" * 32):
        page.goto(f"{service.url}/#job={job['id']}")
        expect(page.locator("#job-error")).to_be_hidden()
        page.goto(f"{service.url}/#job={damaged}")
        expect(page.get_by_text("link is damaged")).to_be_in_viewport()


def test_an_order_on_a_named_instance_with_ranked_objectives_and_its_allocation(page, service):
    name = f"stock-{uuid.uuid4().hex[:6]}"
    path = f"/v1/instances/{name}"
    version = service.call("PUT", path, STOCK, forbidden="cheap", max_sets=1).json["version"]
    page.goto(service.url)
    expect(page.locator("#named-list li", has_text=name)).to_contain_text(f"version {version:,}")
    press(page, name)
    expect(page.locator("#kept-rules")).to_contain_text("always rules out cheap")
    page.get_by_label("The elements to cover").fill("bolt: 2\nnut: 2\nbolt")
    page.get_by_label("Rank several objectives").check()
    page.get_by_label("Then").last.select_option("extras")
    page.get_by_label("Say who gives").check()
    press(page, "Solve")
    expect(page.locator("#cost")).to_have_text("1 set, cost 10, 1 extra element")
    expect(page.locator("#objectives tbody tr")).to_have_text(
        ["Sets11proven", "Cost1010proven", "Extra elements11proven"]
    )
    expect(page.locator("#extras")).to_contain_text("fuse")
    expect(page.locator("#allocation tbody tr")).to_have_text(["allbolt3", "allnut2"])
    assert downloaded(page, "Download the allocation").split()[1:] == ['"all","bolt",3', '"all","nut",2']

    page.reload()
    expect(page.locator("#asked")).to_contain_text(f"{name}, version {version:,}")
    version = service.call("PATCH", path, {"costs": {"north": 4}}).json["version"]
    page.get_by_label("Use at most").fill("")  # An option that is no rule can be switched off.
    press(page, "Rule out all")
    expect(page.locator("#cost")).to_have_text("2 sets, cost 7, 0 extra elements")  # The kept rule still holds.
    expect(page.locator("#asked")).to_contain_text(f"{name}, version {version:,}")
    assert job_by_curl(page)["result"]["cover"] == ["north", "south"]

    page.locator("#ranking").get_by_label("First").select_option("shortfall")
    page.get_by_label("Spend at most").fill("3")
    press(page, "Solve")
    expect(page.locator("#cost")).to_contain_text("Shortfall 1, cost 3")
    press(page, "Suppliers")
    expect(page.locator("#sentence")).to_be_visible()
    assert service.call("DELETE", path).status == 204  # Leaving it did not delete it, as it does an upload.
