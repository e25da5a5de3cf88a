import os
import re
import shutil

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

import distopt
from experiments.disruptions import rush_order
from tests.studies.bowl import bowl
from tests.support import ONE_ISLAND, solve_inline, with_column

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
QUIET += [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
HOSTILE = "<img src=x>$a_$&"


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        leave = pytest.fail if os.environ.get("DISTOPT_REQUIRE_BROWSER") else pytest.skip
        leave("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


def opened(browser, instance, folder, iterations=2):
    result = solve_inline(instance, iterations=iterations, out=folder, options=ONE_ISLAND)
    return loaded(browser, folder), result


def loaded(browser, folder):
    page, requests, errors = browser.new_page(offline=True), [], []
    page.on("console", lambda message: errors.append(message.text))
    page.on("request", lambda request: requests.append(request.url))
    page.goto((folder / "report.html").as_uri())
    assert requests == [(folder / "report.html").as_uri()] and not errors
    return page


def test_the_mills_page_shows_schedule_tanks_costs_and_convergence(browser, tmp_path):
    page, result = opened(browser, "example:mill", tmp_path)
    assert f"{result.objective:,.2f}" in page.locator(".answer").inner_text()
    schedule, tanks, convergence = (page.locator("svg").nth(i) for i in range(3))
    for name in {"PM1", "PM2", *result.plan["production"]["grade"].to_pylist()}:
        assert name in schedule.text_content()
    assert "Virgin pulp" in tanks.text_content() and "Strong liquor" in tanks.text_content()
    assert "bound" in convergence.text_content()
    assert all(figure.bounding_box()["height"] > 150 for figure in (schedule, tanks, convergence))
    assert f"{result.costs['changeover']:,.2f}" in page.locator("table").first.inner_text()
    assert page.locator("h2").all_inner_texts()[2:5] == ["Costs", "Shortages", "What binds"]
    details = schedule.locator(".bar-of-plan > title").all_text_contents()
    tons = [
        float(re.search(r": ([\d,.]+) t", d)[1].replace(",", "")) for d in details if " on " in d
    ]
    assert sum(tons) == pytest.approx(result.indicators["paper_t"], abs=0.05 * len(tons))


def test_folded_tables_are_printed(browser, tmp_path):
    page, _ = opened(browser, "example:mill", tmp_path)
    page.evaluate("document.querySelectorAll('details').forEach(part => part.open = false)")
    folded = page.locator("details").last.bounding_box()["height"]
    page.emulate_media(media="print")
    assert page.locator("details").last.bounding_box()["height"] > 5 * folded


def test_names_stay_text(browser, tmp_path):
    tables = distopt.load("example:mill-tiny").tables
    for name in ("machines", "machine_grades", "changeovers"):
        tables = with_column(tables, name, "machine", HOSTILE)
    page, _ = opened(browser, distopt.load(tables), tmp_path)
    assert page.locator("img").count() == 0
    assert HOSTILE in page.locator("svg").first.text_content()
    assert page.get_by_role("cell", name=HOSTILE).count() > 0


@pytest.mark.parametrize(
    ("problem", "table", "column"),
    [
        ("density", "cooker_levels", "cooker"),
        ("harvest", "harvest", "team"),
        ("bucking", "harvest", "site"),
    ],
)
def test_the_other_problems_pages_draw_their_plans(browser, tmp_path, problem, table, column):
    page, result = opened(browser, distopt.generate(problem, size="small"), tmp_path, iterations=1)
    assert f"{result.objective:,.2f}" in page.locator(".answer").inner_text()
    drawn = page.locator("svg").first.text_content()
    assert all(name in drawn for name in result.plan[table][column].to_pylist())
    assert page.locator(".bar-of-plan > title").count() and page.get_by_text("What binds").count()


def test_a_replans_page_draws_both_plans_and_lists_what_changed(browser, tmp_path):
    old = solve_inline("example:mill", iterations=2, out=tmp_path / "old", options=ONE_ISLAND)
    tables = rush_order(distopt.load("example:mill").tables, old.plan, 3, np.random.default_rng(0))
    keys = {"iterations": 4, "cluster": "inline", "out": tmp_path / "new"}
    keys["options"] = ONE_ISLAND | {"options": 2}
    result = distopt.replan(distopt.load(tables), tmp_path / "old", 3, **keys)
    page = loaded(browser, tmp_path / "new")
    section = {part.locator("h2").inner_text(): part for part in page.locator("section").all()}
    assert f"{result.kept_cost:,.2f}" in section["Against the old plan"].inner_text()
    before, after = (
        section[name].locator("title").all_text_contents() for name in ("Before", "After")
    )
    assert (
        before
        and after
        and before != after
        and section["Cost against changes"].locator("svg").count()
    )
    assert section["Changes to the plan"].locator("tr").count() == result.changes.num_rows + 1
    assert "demand" in section["Changes to the data"].inner_text()


def test_a_studys_page_draws_its_variants_and_keeps_names_as_text(browser, tmp_path):
    instances = [bowl(1, HOSTILE), bowl(2)]
    distopt.sweep(instances, options={"method.a": "0.1,0.7"}, out=tmp_path, cluster="inline")
    page = loaded(browser, tmp_path)
    assert "auto a=0.7 has the best" in page.locator(".answer").inner_text()
    assert ["auto a=0.1" in figure.text_content() for figure in page.locator("svg").all()] == [
        True
    ] * 3
    assert page.locator("img").count() == 0 and page.get_by_role("cell", name=HOSTILE).count() > 0
