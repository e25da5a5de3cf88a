import functools
import json

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pytest

import distopt
from distopt.replanning.horizon import cut
from distopt.replanning.previous import Previous
from experiments.disruptions import DISRUPTIONS
from tests.support import (
    ONE_ISLAND,
    PROBLEMS,
    command,
    edited,
    files_in,
    needs_referee,
    referee,
    slow,
    solve_inline,
    with_column,
    with_settings,
)

NOW = 3
WORK = {"mill": 4, "density": 3, "harvest": 2, "bucking": 3}  # iterations
VARIANTS = {
    "harvest with moves": ("harvest", {"mid_period_moves": "yes"}),
    "bucking with fixed crews": ("bucking", {"capacity_mode": "fixed"}),
}


@functools.cache
def solved(name):
    problem, settings = VARIANTS.get(name, (name, {}))
    instance = distopt.load(with_settings(distopt.load(f"example:{problem}").tables, **settings))
    return instance, solve_inline(instance, iterations=WORK[problem], options=ONE_ISLAND)


def replan(instance, previous, now=NOW, options=None, **keys):
    keys = {"iterations": WORK[instance.problem], "cluster": "inline"} | keys
    return distopt.replan(instance, previous, now, options=ONE_ISLAND | (options or {}), **keys)


def disrupted(name, kind=0):
    instance, old = solved(name)
    disrupt = DISRUPTIONS[instance.problem][kind]
    return distopt.load(disrupt(instance.tables, old.plan, NOW, np.random.default_rng(1))), old


def rows_before(plan, now):
    dated = {
        name: table.to_pylist() for name, table in plan.items() if "period" in table.column_names
    }
    return {name: [row for row in rows if row["period"] < now] for name, rows in dated.items()}


@pytest.mark.parametrize("name", [*PROBLEMS, *VARIANTS])
def test_the_remainder_prices_plans_as_the_whole_does_wherever_it_is_cut(name):
    instance, old = solved(name)
    for now in range(1, instance._definition.load_replanning().last_period(instance._dataset) + 1):
        horizon = cut(instance, Previous(instance, old.plan), now, None, 0)
        mended = horizon.rules.mended(horizon.rest._data, horizon.old)
        assert distopt.check(horizon.rest, mended).violations == []
        verdict = distopt.check(instance, horizon.whole(mended))
        assert verdict.violations == [] and verdict.objective <= old.objective * (1 + 1e-5)


@pytest.mark.parametrize("kind", range(3))
@pytest.mark.parametrize("name", PROBLEMS)
def test_after_a_disruption_the_past_stands_and_the_plan_is_sound(name, kind):
    instance, old = disrupted(name, kind)
    result = replan(instance, old)
    assert rows_before(result.plan, NOW) == rows_before(old.plan, NOW)
    verdict, kept = distopt.check(instance, result.plan), distopt.check(instance, old.plan)
    assert verdict.feasible and verdict.objective == pytest.approx(result.objective)
    assert result.kept_cost == (kept.objective if kept.feasible else None)
    assert result.objective <= (result.kept_cost or np.inf)
    assert result.bound is None or result.bound <= result.objective
    assert result.trace["objective"][-1].as_py() == result.objective


@needs_referee
@pytest.mark.parametrize("name", [*PROBLEMS, *map(slow, VARIANTS)])
def test_the_referee_accepts_a_replan_of_a_replan(tmp_path, name):
    instance, old = disrupted(name)
    first = replan(instance, old, change_cost=0, out=tmp_path / "first")
    second = replan(instance, tmp_path / "first", NOW + 1)
    assert second.objective <= first.objective
    verdict = referee(instance, second.plan, tmp_path)
    assert verdict["feasible"] and verdict["objective"] == pytest.approx(second.objective)


@pytest.mark.parametrize("name", PROBLEMS)
def test_dear_changes_are_not_made(name):
    instance, old = disrupted(name)
    assert replan(instance, old, change_cost=1e9).changes.num_rows == 0


def test_with_unchanged_data_an_optimal_plan_is_kept_as_it_is():
    instance = distopt.load("example:density")
    old = solve_inline(instance, time_limit=60)
    result = replan(instance, old)
    assert old.status == "optimal" and result.plan == old.plan and not result.changes.num_rows


def test_a_mills_changes_are_the_grades_made_in_one_plan_alone():
    instance, old = disrupted("mill", 1)
    result = replan(instance, old, change_cost=0)

    def made(plan):
        rows = plan["production"].to_pylist()
        return {(row["machine"], row["grade"], row["period"]) for row in rows if row["tons"] > 0}

    listed = {(r["name"], r["part"], r["old_period"]) for r in result.changes.to_pylist()}
    assert listed == made(old.plan) ^ made(result.plan) and listed


@pytest.mark.parametrize("name", ["mill", slow("density")])
def test_a_cap_holds_and_options_trade_cost_for_changes(tmp_path, name):
    instance, old = disrupted(name)
    result = replan(instance, old, options={"options": 4}, iterations=8, out=tmp_path)
    costs, counts = zip(*((o.objective, o.changes.num_rows) for o in result.options), strict=True)
    assert list(costs) == sorted(costs) and list(counts) == sorted(counts, reverse=True)
    assert counts[0] > 3 and counts[-1] == 0
    assert distopt.check(instance, tmp_path / "options" / "1").objective == pytest.approx(costs[0])
    capped = replan(instance, old, max_changes=counts[0] // 2, iterations=12)
    assert capped.changes.num_rows <= counts[0] // 2 and capped.objective < capped.kept_cost


def test_held_periods_stand_whole_or_else_in_their_decisions(caplog):
    instance, old = disrupted("mill")
    result = replan(instance, old, freeze=2, change_cost=0)
    assert rows_before(result.plan, NOW + 2) == rows_before(old.plan, NOW + 2)

    def longer(row):
        return row["hours"] + (row["period"] == NOW)

    instance = distopt.load(with_column(instance.tables, "periods", "hours", longer))
    result = replan(instance, old, freeze=2, change_cost=0)
    assert "only its decisions are held" in caplog.text
    assert min(result.changes["new_period"].to_pylist()) >= NOW + 2


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_pinned_decision_stands(name):
    instance, old = disrupted(name)
    change = replan(instance, old, change_cost=0).changes.to_pylist()[0]
    forced = replan(instance, old, change_cost=1e4, pins={"pins": pa.Table.from_pylist([change])})
    assert change in forced.changes.to_pylist()
    blank = (
        change
        | {"new": None}
        | ({} if change["decision"] in ("grade", "level") else {"new_period": None})
    )
    held = replan(instance, old, change_cost=0, pins={"pins": pa.Table.from_pylist([blank])})
    assert change not in held.changes.to_pylist()


def test_a_wrong_pin_is_named(tmp_path):
    instance, old = solved("mill")
    (pins := tmp_path / "my pins.csv").write_text(
        "decision,name,part,new,new_period\ngrade,PM9,x,made,4\ngrade,PM1,x,made,1\n"
    )
    with pytest.raises(distopt.InputError, match=r"(?s)row 2, column name.*row 3.*are frozen"):
        replan(instance, old, pins=pins)


@pytest.mark.parametrize(
    ("name", "table", "column", "words"),
    [
        ("mill", "machine_grades", "t_per_hour", "Period 1, sub-period 1: PM1 makes"),
        ("density", "demand", "areas", "period 1: its demand is"),
        ("harvest", "team_periods", "capacity_m3", "but can cut"),
        ("bucking", "periods", "harvest_capacity_m3", "Period 1:"),
    ],
)
def test_data_that_contradicts_the_past_is_named(name, table, column, words):
    instance, old = solved(name)
    tables = with_column(instance.tables, table, column, lambda row: row[column] // 2)
    with pytest.raises(distopt.InputError, match="contradicts") as caught:
        replan(distopt.load(tables), old)
    assert words in str(caught.value) and "actuals=" in str(caught.value)


def test_a_withdrawn_machine_and_a_longer_horizon_can_be_planned(tmp_path):
    instance, old = solved("mill")
    Previous(instance, old.plan).write(tmp_path)
    tables = edited(instance.tables, "periods", lambda rows: rows.append(rows[-1] | {"period": 8}))
    tables = edited(tables, "grades", lambda rows: rows.append(rows[0] | {"grade": "new"}))
    result = replan(distopt.load(tables), old)
    assert max(result.plan["production"]["period"].to_pylist()) == 8
    for name in ("machines", "machine_grades", "changeovers"):
        tables = {**tables, name: tables[name].filter(pc.field("machine") == "PM1")}
    tables = with_settings(
        tables, digester_min_rpm=2, digester_max_change_rpm=20, recycled_min_t_per_hour=0
    )
    result = replan(distopt.load(tables), tmp_path, actuals="planned")
    later = [row for row in result.plan["production"].to_pylist() if row["period"] >= NOW]
    assert {row["machine"] for row in later} == {"PM1"}


def actuals_for(instance, plan):
    if instance.problem == "mill":
        grade = instance.tables["grades"]["grade"][0].as_py()
        return {"stocks": [{"grade": grade, "backlog_t": 900}]}
    if instance.problem == "density":
        used = rows_before(plan, NOW)["assignments"]
        due = {row["area"] for row in instance.tables["areas"].to_pylist() if row["use_by"]}
        return {"areas": [{"area": r["area"], "used": "no"} for r in used if r["area"] not in due]}
    row = rows_before(plan, NOW)["harvest"][-1]
    key = ("subunit", "assortment") if instance.problem == "harvest" else ("site",)
    rows = (r for r in rows_before(plan, NOW)["harvest"] if all(r[k] == row[k] for k in key))
    return {
        "cut": [{k: row[k] for k in key} | {"volume_m3": 0.9 * sum(r["volume_m3"] for r in rows)}]
    }


@pytest.mark.parametrize("name", ["mill", "density", slow("harvest"), slow("bucking")])
def test_actuals_are_planned_from_and_outlive_the_next_replan(tmp_path, name):
    instance, old = solved(name)
    actuals = {n: pa.Table.from_pylist(rows) for n, rows in actuals_for(instance, old.plan).items()}
    as_planned = replan(instance, old, actuals="planned", change_cost=0)
    first = replan(instance, old, actuals=actuals, change_cost=0, out=tmp_path / "first")
    assert first.costs_from == NOW and first.plan != as_planned.plan
    second = replan(instance, tmp_path / "first", NOW + 1, out=tmp_path / "second")
    assert second.costs_from == NOW and second.kept_cost == pytest.approx(first.objective, rel=1e-6)
    with pytest.raises(distopt.InputError, match="now: 2 is out of range"):
        replan(instance, tmp_path / "second", 2)


def test_measured_backlog_is_made_up():
    instance, old = solved("mill")
    (row,) = actuals_for(instance, old.plan)["stocks"]
    result = replan(instance, old, actuals={"stocks": pa.Table.from_pylist([row])})

    def made(plan):
        rows = plan["production"].to_pylist()
        return sum(r["tons"] for r in rows if r["grade"] == row["grade"] and r["period"] >= NOW)

    assert made(result.plan) >= 900 > made(old.plan) - made(result.plan)
    with pytest.raises(distopt.InputError, match=r"row 2, column grade.*Did you mean"):
        replan(
            instance,
            old,
            actuals={"stocks": pa.Table.from_pylist([row | {"grade": row["grade"] + "x"}])},
        )


@pytest.mark.slow
def test_the_command_writes_a_folder_that_repeats_on_ray(tmp_path):
    instance, _ = disrupted("mill", 1)
    solve_inline("example:mill", iterations=2, out=tmp_path / "old")
    book = distopt.convert(instance, tmp_path / "new.xlsx")
    keys = f"instance={book}", f"previous={tmp_path / 'old'}", "now=3", "iterations=2", "options=2"
    done = command("replan", *keys, "cluster=inline", f"out={tmp_path / 'a'}")
    assert done.returncode == 0 and "Keeping the old plan would cost" in done.stdout
    summary = json.loads((tmp_path / "a" / "summary.json").read_text())
    assert summary["changes"] == len((tmp_path / "a" / "changes.csv").read_text().splitlines()) - 1
    again = f"config={tmp_path / 'a' / 'config.yaml'}", "cluster=local", "workers=2"
    assert command("replan", *again, f"out={tmp_path / 'b'}").returncode == 0
    assert files_in(tmp_path / "a" / "plan") == files_in(tmp_path / "b" / "plan")
    page = (tmp_path / "a" / "report.html").read_text()
    assert distopt.report(tmp_path / "a").read_text() == page and "Changes to the data" in page
