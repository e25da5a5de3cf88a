"""The judge of a plan. It shares no code with the methods."""

from depots.instance import Region
from distopt.plugin import Tables, Verdict


def check(region: Region, plan: Tables) -> Verdict:
    depots = {name: place for place, name in enumerate(region.depots)}
    opened = plan["open"]["depot"].to_pylist()
    served = {row["customer"]: row["depot"] for row in plan["service"].to_pylist()}
    unknown = sorted(
        {*opened, *served.values()} - set(depots) | set(served) - set(region.customers)
    )
    if unknown:
        return Verdict(violations=[f"{name} is not in the instance." for name in unknown])
    haul, broken = 0.0, []
    for place, customer in enumerate(region.customers):
        if served.get(customer) in opened:
            haul += region.haul[depots[served[customer]], place]
        else:
            broken.append(f"{customer} is served from no open depot.")
    rent = sum(region.rent[depots[name]] for name in opened)
    return Verdict({"rent": rent, "haul": haul}, {"open_depots": len(opened)}, broken)
