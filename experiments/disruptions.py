"""Seeded things that go wrong from period `now` on, three for each problem.

Each takes an instance's tables, the plan in force, `now` and a generator, and gives new tables.
"""

import pyarrow as pa


def _edit(tables, name, change, more=()):
    """`change` gives a row's new cells, or None to drop it."""
    pairs = ((row, change(row)) for row in tables[name].to_pylist())
    rows = [row | new for row, new in pairs if new is not None]
    return {**tables, name: pa.Table.from_pylist([*rows, *more], tables[name].schema)}


def _scaled(tables, name, column, applies, factor):
    def change(row):
        if row[column] is None or not applies(row):
            return {}
        return {column: type(row[column])(row[column] * factor())}

    return _edit(tables, name, change)


def _pick(rng, values, count=1):
    values = sorted(set(values))
    return [values[i] for i in rng.permutation(len(values))[:count]]


def _new_forecast(column):
    def new_forecast(tables, plan, now, rng):
        return _scaled(
            tables,
            "demand",
            column,
            lambda row: row["period"] >= now,
            lambda: rng.uniform(0.7, 1.3),
        )

    return new_forecast


def rush_order(tables, plan, now, rng):
    rows = tables["demand"].to_pylist()
    due = min(now + 1, tables["periods"].num_rows)
    (grade,) = _pick(rng, tables["grades"]["grade"].to_pylist())
    tons = 2 * max(row["demand_t"] for row in rows)
    order = {"grade": grade, "period": due, "demand_t": tons}
    return _edit(
        tables,
        "demand",
        lambda r: None if (r["grade"], r["period"]) == (grade, due) else {},
        [order],
    )


def mill_stops(tables, plan, now, rng):
    """For half of a period."""
    period = min(now + int(rng.integers(2)), tables["periods"].num_rows)
    return _scaled(tables, "periods", "hours", lambda row: row["period"] == period, lambda: 0.5)


def _areas_to_come(plan, now, rng, share):
    areas = [row["area"] for row in plan["assignments"].to_pylist() if row["period"] >= now]
    return set(_pick(rng, areas, max(round(share * len(areas)), 1)))


def new_samples(tables, plan, now, rng):
    areas = _areas_to_come(plan, now, rng, 0.1)
    return _scaled(
        tables,
        "areas",
        "density_kg_m3",
        lambda row: row["area"] in areas,
        lambda: rng.uniform(0.85, 1.15),
    )


def areas_replaced(tables, plan, now, rng):
    areas, rows = _areas_to_come(plan, now, rng, 0.03), tables["areas"].to_pylist()
    densities = [row["density_kg_m3"] for row in rows]
    new = [
        row
        | {"area": f"{row['area']}-{now}", "density_kg_m3": rng.choice(densities), "use_by": None}
        for row in rows
        if row["area"] in areas
    ]
    return _edit(tables, "areas", lambda row: None if row["area"] in areas else {}, new)


def cooker_down(tables, plan, now, rng):
    """For two periods. Wood that was due by then may wait."""
    (cooker,) = _pick(rng, tables["demand"]["cooker"].to_pylist())
    down = {
        row["area"]
        for row in plan["assignments"].to_pylist()
        if row["cooker"] == cooker and now <= row["period"] < now + 2
    }
    tables = _edit(tables, "areas", lambda row: {"use_by": None} if row["area"] in down else {})
    return _edit(
        tables,
        "demand",
        lambda r: {"areas": 0} if r["cooker"] == cooker and now <= r["period"] < now + 2 else {},
    )


def team_breaks_down(tables, plan, now, rng):
    """For two periods, from the start of a job."""
    jobs = [job for job in plan["assignments"].to_pylist() if job["first_period"] >= now]
    busy = {
        (job["team"], job["last_period"])
        for job in plan["assignments"].to_pylist()
        if job["first_period"] < now
    }
    starts = [
        (j["team"], j["first_period"]) for j in jobs if (j["team"], j["first_period"]) not in busy
    ]
    off = {(team, first + k) for team, first in _pick(rng, starts) for k in (0, 1)}
    return _edit(tables, "team_periods", lambda r: None if (r["team"], r["period"]) in off else {})


def contractor_quits(tables, plan, now, rng):
    (schedule,) = _pick(rng, plan["routes"]["schedule"].to_pylist())
    return _edit(
        tables,
        "schedule_periods",
        lambda r: None if r["schedule"] == schedule and r["period"] >= now else {},
    )


def roads_close(tables, plan, now, rng):
    """Little can be hauled for two periods."""
    first = now + int(rng.integers(3))
    return _scaled(
        tables,
        "periods",
        "haul_capacity_m3",
        lambda row: first <= row["period"] < first + 2,
        lambda: 0.3,
    )


def mill_closes(tables, plan, now, rng):
    """For four periods."""
    (mill,) = _pick(rng, tables["mills"]["mill"].to_pylist())
    first = now + 2
    return _edit(
        tables,
        "demand",
        lambda r: None if r["mill"] == mill and first <= r["period"] < first + 4 else {},
    )


DISRUPTIONS = {
    "mill": [_new_forecast("demand_t"), rush_order, mill_stops],
    "density": [new_samples, areas_replaced, cooker_down],
    "harvest": [_new_forecast("demand_m3"), team_breaks_down, contractor_quits],
    "bucking": [_new_forecast("volume_m3"), roads_close, mill_closes],
}
