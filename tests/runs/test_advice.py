import re

import pytest

import distopt
from tests.support import (
    INSTANCES,
    PROBLEMS,
    command,
    edited,
    solve_inline,
    with_column,
    with_settings,
)


def tiny(problem):
    return distopt.generate(problem, size="tiny").tables


@pytest.mark.parametrize("problem", PROBLEMS)
def test_sound_instances_get_no_warning(problem):
    folders = sorted(path for path in (INSTANCES / problem).iterdir() if path.is_dir())
    assert [distopt.check(folder).warnings for folder in folders[-2:]] == [[], []]


@pytest.mark.parametrize(
    ("problem", "table", "column", "words"),
    [
        ("mill", "demand", "demand_t", "far above what the machines can make"),
        ("density", "areas", "density_kg_m3", "far from the levels"),
        ("harvest", "demand", "demand_m3", "far above the standing wood"),
        ("bucking", "demand", "volume_m3", "far above the standing wood"),
    ],
)
def test_a_wrong_unit_is_warned_of(tmp_path, problem, table, column, words):
    tables = with_column(tiny(problem), table, column, lambda row: 1000 * row[column])
    done = command("check", f"instance={distopt.convert(distopt.load(tables), tmp_path / 'a')}")
    assert done.returncode == 0 and "valid" in done.stdout and words in done.stderr


def test_one_mistyped_cell_is_warned_of():
    tables = distopt.load("example:mill").tables
    tables = edited(tables, "changeovers", lambda rows: rows[3].update(cost=1e6))
    (warning,) = distopt.check(distopt.load(tables)).warnings
    assert "column cost: 1,000,000 for machine PM1" in warning


def test_a_small_boiler_is_named_with_the_least_that_will_do():
    tables = with_settings(distopt.load("example:mill").tables, boiler_m3_per_hour=1)
    result = solve_inline(distopt.load(tables), method="ga", time_limit=0.2)
    assert result.status == "infeasible" and "tank strong_liquor at or below" in result.reason
    (remedy,) = [line for line in result.remedies if "setting boiler_m3_per_hour" in line]
    least = float(re.search(r"from 1 to ([\d.]+)\. A plan was found", remedy)[1])
    enough, less = (with_settings(tables, boiler_m3_per_hour=x * least) for x in (1, 0.9))
    assert solve_inline(distopt.load(enough), iterations=5).status == "feasible"
    assert "No plan exists" in distopt.check(distopt.load(less)).warnings[0]


def test_too_much_demand_is_cut_by_exactly_the_excess(tmp_path):
    tables = with_column(
        with_column(tiny("density"), "areas", "first_period", 1), "areas", "use_by", None
    )
    last, areas = max(tables["demand"]["period"].to_pylist()), tables["areas"].num_rows
    tables = with_column(tables, "areas", "last_period", last)
    tables = edited(tables, "demand", lambda rows: rows[0].update(areas=areas))
    folder = distopt.convert(distopt.load(tables), tmp_path / "yard")
    done = command("solve", f"instance={folder}", "cluster=inline", f"out={tmp_path / 'run'}")
    cuts = [int(old) - int(new) for old, new in re.findall(r"from (\d+) to (\d+) for", done.stderr)]
    assert done.returncode == 1 and "A plan was found" in done.stderr
    assert sum(cuts) == sum(tables["demand"]["areas"].to_pylist()) - areas
    assert (
        "column" not in done.stderr
        and "areas in table demand" in (tmp_path / "run/report.html").read_text()
    )


def test_a_deadline_that_no_team_can_keep_is_moved():
    tables = distopt.load("example:harvest").tables
    tables = with_column(
        tables, "sites", "clear_by_period", lambda r: 1 if r["kind"] == "subunit" else None
    )
    result = solve_inline(distopt.load(tables), time_limit=5)
    assert result.status == "infeasible"
    assert any("clear_by_period in table sites from 1 to" in line for line in result.remedies)
    assert "A plan was found" in result.remedies[0]


def test_a_pit_that_cannot_be_emptied_in_time_is_named():
    tables = distopt.load("example:harvest").tables
    pit = next(row["site"] for row in tables["sites"].to_pylist() if row["kind"] == "pit")
    product = {key: tables["payloads"][key][0].as_py() for key in ("assortment", "length")}

    def flood(rows):
        rows[:] = [{"site": pit, **product, "volume_m3": 5e6}]

    tables = edited(tables, "stocks", flood)
    tables = with_column(
        tables, "sites", "max_stock_m3", lambda r: 10 if r["site"] == pit else None
    )
    result = solve_inline(distopt.load(tables), time_limit=30)
    assert (result.status, result.stopped_by) == ("infeasible", "proof") and pit in result.reason
    assert "max_stock_m3 in table sites from 10 to" in result.remedies[0]


def test_too_few_active_sites_are_raised():
    tables = with_settings(distopt.load("example:bucking").tables, max_active_sites=0)
    result = solve_inline(distopt.load(tables), time_limit=5)
    assert result.status == "infeasible"
    assert re.match(
        r"Change setting max_active_sites from 0 to \d\. A plan was", result.remedies[0]
    )
