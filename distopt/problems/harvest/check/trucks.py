"""The rules for routes and hauls."""

from collections import Counter, defaultdict
from typing import Any

from distopt.core.verdict import exceeds
from distopt.problems.harvest.check.audit import Audit, Row, share

LANES = {("subunit", "mill"), ("subunit", "pit"), ("pit", "mill")}


def audit_trucks(audit: Audit) -> None:
    roads, offers = _Roads(audit), audit.given("schedule_periods", "schedule", "period")
    schedules, legs = audit.given("schedules", "schedule"), defaultdict(list)
    for leg in sorted(audit.rows["legs"], key=lambda leg: leg["position"]):
        legs[leg["route"]].append(leg)
    driven: Counter[tuple[str, int]] = Counter()
    transport = 0.0
    for route in audit.rows["routes"]:
        name = route["route"]
        offer = (route["schedule"], route["period"])
        schedule = schedules[route["schedule"]]
        audit.require(
            offer in offers, f"Route {name}: {offer[0]} does not drive in period {offer[1]}."
        )
        numbered = legs[name] and legs[name][-1]["position"] == len(legs[name])
        audit.require(numbered, f"Route {name}: its legs must be numbered 1, 2, ...")
        hours = (
            roads.follow(
                route,
                legs[name],
                schedule["truck"],
                offers.get(offer, {}).get("base") or schedule["base"],
            )
            / 60
        )
        least, most = schedule["min_hours"], schedule["max_hours"]
        fits = not (exceeds(least, hours) or exceeds(hours, most))
        audit.require(fits, f"Route {name} takes {hours:.5g} h, outside {least:g}-{most:g} h.")
        transport += route["shifts"] * hours * schedule["cost_per_hour"]
        driven[offer] += route["shifts"]
    idle = asked = given = 0.0
    for offer, row in offers.items():
        message = (
            f"Period {offer[1]}: {offer[0]} drives {driven[offer]} shifts, but has {row['shifts']}."
        )
        audit.require(driven[offer] <= row["shifts"], message)
        if price := schedules[offer[0]]["idle_cost_per_shift"]:
            idle += price * (row["shifts"] - driven[offer])
            asked, given = asked + row["shifts"], given + driven[offer]
    hauled, delivered = roads.audit_loads()
    audit.verdict.costs |= {"transport": transport, "idle_shifts": idle}
    audit.verdict.indicators |= {
        "hauled_m3": hauled,
        "delivered_m3": delivered,
        "transport_per_delivered_m3": transport / delivered if delivered else 0.0,
        "priority_shift_share": share(given, asked),
    }


class _Roads:
    """Follows routes, and keeps count of the loads and the room that they bring."""

    def __init__(self, audit: Audit) -> None:
        self.audit, self.sites = audit, audit.given("sites", "site")
        self.travel = audit.given("travel", "origin", "destination")
        self.payloads = audit.given("payloads", "truck", "assortment", "length")
        self.loads: Counter[tuple[str, int]] = Counter()
        self.room: dict[tuple[Any, ...], float] = defaultdict(float)

    def follow(self, route: Row, legs: list[Row], truck: str, base: str) -> float:
        """Gives the route's minutes."""
        audit, where, period = self.audit, f"Route {route['route']}", route["period"]
        place, minutes = base, 0.0
        for leg in legs:
            origin, destination, *product = key = _haul_key(leg)
            payload = self.payloads.get((truck, *product), {}).get("payload_m3", 0)
            audit.require(payload, f"{where}: a {truck} cannot carry {' '.join(product)}.")
            self._require_lane(where, origin, destination)
            minutes += (
                self._drive(where, place, origin, "empty") + self.sites[origin]["load_minutes"]
            )
            minutes += (
                self._drive(where, origin, destination, "loaded")
                + self.sites[destination]["unload_minutes"]
            )
            self.room[*key, period] += payload * route["shifts"]
            for site in (origin, destination):
                is_open = audit.forest.can_haul[audit.site[site], period - 1]
                audit.require(is_open, f"{where}: {site} is closed to trucks in period {period}.")
                self.loads[site, period] += route["shifts"]
            place = destination
        return minutes + self._drive(where, place, base, "empty")

    def audit_loads(self) -> tuple[float, float]:
        """Gives the volumes hauled, and delivered to mills."""
        for (site, period), count in self.loads.items():
            limit = self.sites[site]["loads_per_period"]
            message = f"Period {period}: {site} handles {count} loads, but can handle {limit}."
            self.audit.require(limit is None or not exceeds(count, limit), message)
        hauled = delivered = 0.0
        for haul in self.audit.rows["hauls"]:
            key, volume, where = _haul_key(haul), haul["volume_m3"], f"Period {haul['period']}"
            self._require_lane(where, *key[:2])
            if exceeds(volume, room := self.room[*key, haul["period"]]):
                what = f"{volume:.7g} m3 of {key[2]} {key[3]} go from {key[0]} to {key[1]}"
                self.audit.require(False, f"{where}: {what}, but the trucks hold {room:g}.")
            hauled += volume
            delivered += volume * (self.sites[key[1]]["kind"] == "mill")
        return hauled, delivered

    def _require_lane(self, where: str, origin: str, destination: str) -> None:
        kinds = self.sites[origin]["kind"], self.sites[destination]["kind"]
        self.audit.require(
            kinds in LANES,
            f"{where}: wood cannot go from {kinds[0]} {origin} to {kinds[1]} {destination}.",
        )

    def _drive(self, where: str, origin: str, destination: str, state: str) -> float:
        minutes = self.travel.get((origin, destination), {}).get(f"{state}_minutes")
        if origin == destination:
            return 0.0
        self.audit.require(
            minutes is not None,
            f"{where}: there is no {state} drive from {origin} to {destination}.",
        )
        return minutes or 0.0


def _haul_key(row: Row) -> tuple[str, ...]:
    return row["origin"], row["destination"], row["assortment"], row["length"]
