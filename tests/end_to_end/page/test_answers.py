"""Steps 2 and 3 of the page: asking, and what the answer shows."""

import json
import random
import re

from playwright.sync_api import expect

from tests.support.page import choose, downloaded, job_by_curl, names, press
from tests.support.stack import eventually


def solve_example(page, service, name):
    page.goto(service.url)
    press(page, name)
    press(page, "Solve")


def test_an_example_by_keyboard_alone_then_downloads_link_and_curl(page, service):
    page.goto(service.url)
    for name in ("Suppliers", "Solve"):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent") == name:
                break
        page.keyboard.press("Enter")
        expect(page.locator("#reading")).to_contain_text("9 sets with costs, 14 elements")
    expect(page.locator("#sample tbody tr").first).to_contain_text("Acme38bolt, nut, washer, rivet")
    expect(page.locator("#quality")).to_have_text("proven optimal")
    expect(names(page)).to_have_text(["Corvo", "Fenn", "Gray", "Holt"])
    expect(page.locator("#coverage td.only")).to_have_count(13)

    downloads = {"Download the sets": '"Holt",30,3,2', "Download the elements": '"belt"', "Download JSON": '"cost":136'}
    for button, expected in downloads.items():
        assert expected in downloaded(page, button)
    again = job_by_curl(page)
    assert again["result"]["cost"] == 136
    page.reload()
    asked = "Example: Suppliers Cover everything at the least cost."
    expect(page.locator("#asked")).to_have_text(asked)
    expect(page.locator("#recent li:has([aria-current=true])")).to_contain_text(asked)

    expect(names(page)).to_have_count(4)
    service.call("DELETE", f"/v1/jobs/{page.url.rpartition('=')[2]}")
    press(page, "Download the sets")
    expect(page.get_by_text("The download failed. There is no job")).to_be_in_viewport()


def test_rules_are_picked_by_name_and_asking_again_shows_what_changed(page, service):
    page.goto(service.url)
    press(page, "Suppliers")
    expect(page.locator("#sample")).to_be_visible()
    page.get_by_label("Must have", exact=True).fill("gra")
    press(page, "Gray")
    asked = []
    page.on("request", lambda sent: sent.url.endswith("/v1/jobs") and asked.append(sent))
    for name in ("Solve", "Rule out Fenn"):
        page.get_by_role("button", name=name, exact=True).dblclick(delay=100)
    expect(page.locator("#changes")).to_contain_text("from 136 to 142 (+6). In: Brill, Elko. Out: Fenn.")
    expect(page.locator("#asked")).to_contain_text("with Gray, without Fenn")
    assert len(asked) == 2
    press(page, "Rule out Brill")
    expect(page.locator("#job-error")).to_contain_text("gasket")
    press(page, "Cover what can be covered.")
    expect(page.locator("#uncovered")).to_contain_text("gasket")
    page.go_back()
    expect(page.locator("#cost")).to_have_text("Cost 142")
    page.get_by_text("Back to the earlier answer").click()
    expect(page.locator("#cost")).to_have_text("Cost 136")


def test_a_new_file_ends_the_examples_question_and_its_answer(page, service):
    solve_example(page, service, "Sites on a budget")
    expect(page.locator("#cost")).to_have_text("71.4% covered, at cost 8")
    choose(page, {"bad.csv": "set,element,cost\nA,x,-4\n"})
    expect(page.locator("#asking")).to_contain_text("row 2")
    expect(page.locator("#job-body")).to_be_hidden()
    press(page, "Solve")
    expect(page.locator("#question-error")).to_contain_text("step 1")
    choose(page, {"good.csv": "set,element,cost\nA,x,40\n"})
    press(page, "No, start again with this file")
    expect(page.locator("#asking")).to_be_hidden()
    press(page, "Solve")
    expect(page.locator("#asked")).to_have_text("good.csv Cover everything at the least cost.")


def test_numbers_are_taken_as_people_write_them_and_a_budget_never_turns_into_sets(page, service):
    page.goto(service.url)
    press(page, "Suppliers")
    for label, typed, place, shown in (
        ("Budget", "1.000", "#question-error", "Write 1000, or 1."),
        ("Budget", "1,000", "#asked", "the most for 1,000."),
        ("Budget", "$70", "#asked", "the most for 70."),
        ("Budget", "1.234,5 €", "#asked", "the most for 1,234.5."),
        ("Share to cover", "90%", "#asked", "Cover 90% at"),
        ("Share to cover", "0.55", "#asked", "Cover 55% at"),
        ("Share to cover", "1", "#question-error", "Write 1%, or 100%."),
    ):
        page.get_by_label(label, exact=True).fill(typed)
        press(page, "Solve")
        expect(page.locator(place)).to_contain_text(shown)

    budget = page.get_by_label("Budget", exact=True)
    budget.fill("8")
    page.get_by_text("More conditions").click()
    page.get_by_label("Ignore the costs").check()
    expect(budget).to_have_value("")
    for typed, place, shown in (("8,000", "#question-error", "has 9 sets"), ("2", "#asked", "the most with 2 sets.")):
        budget.fill(typed)
        press(page, "Solve")
        expect(page.locator(place)).to_contain_text(shown)
    expect(page.locator("#cost")).to_have_text("64.2% covered, with 2 sets")


def test_alternatives_stand_side_by_side_and_a_what_if_compares_best_with_best(page, service):
    solve_example(page, service, "Tests")
    expect(page.locator("#alternatives figcaption")).to_contain_text("4 alternatives, with 1 set in all")
    expect(page.locator("#alternatives .shared th")).to_have_text(["refund in all"])
    expect(page.locator("#alternatives tbody tr").last).to_contain_text("refund")
    first = names(page).all_text_contents()
    press(page, "Alternative 2, cost 3")
    expect(names(page)).not_to_have_text(first)
    expect(page.locator("#alternatives figcaption")).to_contain_text("You asked for 5, but there are no more.")

    choose(page, {"offers.csv": "set,element,cost\nA,x,1\nB,x,2\nC,x,4\n"})
    expect(page.locator("#reading")).to_contain_text("3 sets with costs")
    page.get_by_label("Show up to").fill("3")
    press(page, "Solve")
    press(page, "Alternative 3, cost 4")
    page.locator("#sets").get_by_role("button", name="Rule out C").click()
    press(page, "Alternative 2, cost 2")
    expect(page.locator("#changes")).to_contain_text("best alternative of each. The cost stays 1. The sets stay")


def test_a_point_of_the_curve_shows_its_sites_on_the_map(page, service):
    page.goto(service.url)
    press(page, "Towns on a map")
    page.get_by_text("More conditions").click()
    page.get_by_label("Search for").fill("1")
    press(page, "Solve")
    expect(page.locator("#map canvas")).to_have_attribute("aria-label", re.compile(r"700 places.* 0 left out"))
    points = page.locator("#curve circle")
    points.nth(4).click()
    page.keyboard.press("ArrowRight")
    cost = points.nth(5).get_attribute("aria-label").rpartition(" ")[2]
    expect(page.locator("#map canvas")).to_have_attribute("aria-label", re.compile(rf": {cost} sites chosen, [1-9]"))
    expect(names(page)).to_have_count(int(cost))
    page.locator("#map canvas").click()
    expect(page.locator("#site")).to_contain_text("Must have")
    assert len(json.loads(downloaded(page, "Download the map"))["features"]) == 700 + int(cost)
    picked = json.loads(downloaded(page, "Download JSON"))["result"]
    assert (picked["cost"], len(picked["uncovered"])) == (int(cost), 700 - picked["covered"])
    expect(page.locator("#uncovered")).to_contain_text(f"Not covered: {picked['uncovered'][0]}, ")
    expect(page.locator("#quality")).to_contain_text("proven optimal" if picked["optimal"] else "not proven")

    page.locator("#sets").get_by_role("button", name="Rule out").first.click()
    expect(page.get_by_label("Budget", exact=True)).to_have_value(cost)
    for come_back in (page.go_back, page.reload):
        come_back()
        expect(points.nth(5)).to_have_attribute("aria-checked", "true")
        expect(page.get_by_label("Show what each budget would buy")).to_be_checked()
    expect(page.locator("#asked")).to_contain_text("within 35 km, counting each element as its population")
    expect(page.locator("#question [name=radius]")).to_have_value("35")
    expect(page.get_by_label("Count each element as")).to_have_value("population")
    for radius in page.locator("[name=radius]").all():  # The file is gone, so another radius could not be honoured.
        expect(radius).to_be_disabled()


def test_20000_points_across_the_date_line_ask_for_a_radius_and_are_drawn(page, service):
    dice = random.Random(1)
    rows = (
        f"P{n},{dice.uniform(-20, -15):.4f},{(dice.uniform(175, 185) + 180) % 360 - 180:.4f}\n" for n in range(20_000)
    )
    page.goto(service.url)
    choose(page, {"islands.csv": "name,lat,lon\n" + "".join(rows)})
    page.locator("#asking [name=radius]").fill("20")
    page.keyboard.press("Enter")
    expect(page.locator("#reading")).to_contain_text("20,000 sets")
    page.get_by_label("Budget", exact=True).fill("150")
    page.get_by_text("More conditions").click()
    page.get_by_label("Search for").fill("1")
    press(page, "Solve")
    expect(page.locator("#map canvas")).to_have_attribute("aria-label", re.compile("20,000 places: 150 sites"))
    painted = """() => { const c = document.querySelector('canvas'), w = c.width;
        return c.getContext('2d').getImageData(w / 2 - 20, c.height / 2 - 20, 40, 40).data.some(Boolean) }"""
    eventually(lambda: page.evaluate(painted))  # Cut at the date line, its middle would be empty.


def test_the_plot_is_live_and_stop_keeps_the_cover(page, service):
    page.goto(service.url)
    press(page, "A hard one")
    page.get_by_text("More conditions").click()
    page.get_by_label("Search for").fill("300")
    press(page, "Solve")
    expect(page.locator("#quality")).to_contain_text("% above optimal")
    drawn = page.locator("#plot path.found").get_attribute("d")
    expect(page.locator("#plot path.found")).not_to_have_attribute("d", drawn)
    press(page, "Stop and keep the best")
    expect(page.locator("#facts")).to_contain_text("It was stopped")
    expect(names(page).first).to_be_visible()


def test_a_cover_of_50000_sets_comes_in_pages(page, service):
    job = service.solve({"sets": [[element] for element in range(50_000)]})
    page.goto(f"{service.url}/#job={job['id']}")
    expect(page.locator("#page")).to_have_text("1 to 100 of 50,000")
    press(page, "Next")
    expect(names(page).first).to_have_text("100")


def test_links_to_jobs_that_programs_made(page, service):
    questions = [{"sets": [[1]]}, {"sets": [[1]], "universe": [1, 2]}]
    batch = service.call("POST", "/v1/batches", {"questions": questions}).json
    page.goto(f"{service.url}/#job={batch['id']}")
    expect(page.locator("#cost")).to_have_text("1 of 2 questions answered")
    expect(page.locator("#facts")).to_contain_text("1 could not be answered.")
    assert len(json.loads(downloaded(page, "Download the answers"))["answers"]) == 2

    kept = service.call("POST", "/v1/instances", {"sets": {"north": {"bolt": 2}}}).json
    changed = service.solve({"demands": {"bolt": 3}}, instance=kept["id"], cap_demands=True)
    page.goto(f"{service.url}/#job={changed['id']}")
    expect(page.locator("#shortfalls")).to_contain_text("bolt (2 of 3)")
    expect(page.locator("#asked")).to_contain_text("changes that are not shown")
    expect(names(page)).to_have_text(["north"])
    expect(page.locator("#sets button")).to_have_count(0)  # Asking again would lose the changes.

    kept = service.call("POST", "/v1/instances", {"sets": [[1, 2], [3]]}).json
    page.goto(f"{service.url}/#job={service.solve(None, instance=kept['id'])['id']}")
    expect(names(page)).to_have_count(2)
    page.get_by_text("Only some elements").click()
    page.get_by_label("The elements to cover").fill("3")
    press(page, "Solve")
    expect(names(page)).to_have_text(["1"])


def test_the_key_field_appears_when_a_key_is_needed(page, stack):
    service = stack.up(api_keys="open-sesame,owner-key", ask_keys="other-key:owner-key")
    service.key = "owner-key"
    service.call("PUT", "/v1/instances/roles", {"sets": {"admin": ["read"], "viewer": ["read"]}}, forbidden="admin")
    page.goto(service.url)
    press(page, "Sites on a budget")
    for key, then in (("wrong", "#key-error"), ("open-sesame", "#sample")):
        page.get_by_label("This service needs a key").fill(key)
        press(page, "Use this key")
        expect(page.locator(then)).to_be_visible()
    press(page, "Solve")
    expect(page.locator("#uncovered")).to_contain_text("Not covered")
    expect(names(page)).to_have_count(2)
    assert "open-sesame" not in page.locator("#curl").text_content()
    press(page, "Change the key")
    page.get_by_label("This service needs a key").fill("other-key")
    press(page, "Use this key")
    expect(page.locator("#job-error")).to_contain_text("There is no job")
    page.get_by_text("Or ask a kept instance").click()
    press(page, "roles")  # This key can only ask.
    expect(page.locator("#kept-rules")).to_be_visible()
    press(page, "Solve")
    expect(names(page)).to_have_text(["viewer"])


def test_the_interactive_docs_run_their_example(page, service):
    page.goto(f"{service.url}/docs")
    page.get_by_text("Submit an instance").click()
    press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text('"cost": 3.5')


def test_copies_are_asked_for_and_counted(page, service):
    page.goto(service.url)
    choose(page, {"shifts.csv": "set,element\nearly,morning\nlate,evening\n"})
    page.get_by_label("Cover each element").fill("3")
    page.get_by_label("Choose each set up to").fill("any")
    press(page, "Solve")
    expect(names(page)).to_have_text(["3 × early", "3 × late"])
    page.reload()
    expect(page.get_by_label("Choose each set up to")).to_have_value("any")
    page.get_by_label("Cover each element").fill("2")
    press(page, "Solve")
    expect(page.locator("#cost")).to_have_text("Cost 4")

    choose(page, {"shifts.csv": "set,element,cost\nearly,morning,0.1\nspare,morning,0.5\n"})
    page.get_by_label("Cover each element").fill("4")
    page.get_by_label("Choose each set up to").fill("any")
    press(page, "Solve")
    page.get_by_label("Must have another set", exact=True).fill("spare")
    press(page, "spare")
    expect(page.locator("#changes")).to_contain_text("(+0.4). In: 1 × spare. Other counts: early from 4 to 3.")
    expect(page.locator("#sets tbody td:nth-child(2)")).to_have_text(["0.3", "0.5"])
    assert [row.split(",")[-1] for row in downloaded(page, "Download the sets").split()] == ["total_cost", "0.3", "0.5"]


def test_an_error_in_the_form_is_still_shown_once_the_data_has_been_read(page, service):
    uploads = []
    page.goto(service.url)
    page.route(re.compile("/v1/instances"), lambda route: uploads.append(route), times=1)
    press(page, "Suppliers")
    page.get_by_label("Budget", exact=True).fill("1.000")
    press(page, "Solve")
    uploads[0].continue_()
    expect(page.locator("#sample")).to_be_visible()
    expect(page.locator("#question-error")).to_contain_text("Write 1000, or 1.")
