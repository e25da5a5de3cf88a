"""Figures and outcomes in words, the same on the terminal and on the page."""

from distopt.core.result import Result

ENDINGS = {
    "time_limit": "the time limit",
    "iterations": "the number of iterations",
    "target": "reaching the target",
    "gap": "reaching the gap",
    "stagnation_seconds": "finding nothing better",
    "stagnation_iterations": "finding nothing better",
    "proof": "a proof",
    "interrupt": "an interrupt",
    "method": "the method's last step",
    "error": "an error",
    "timeout": "the hard time-out",
}
UNITS = {"_t": " (t)", "_m3": " (m³)", "_kg_m3": " (kg/m³)"}


def amount(value: object) -> str:
    if value is None:
        return "none"
    if isinstance(value, float):
        return f"{value:.3g}" if 1e-6 < abs(value) < 0.1 else f"{round(value, 2) + 0.0:,.2f}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def percent(share: float | None) -> str:
    return "none" if share is None else f"{share:.2%}"


def figure(value: object, name: str) -> str:
    return percent(value) if name.endswith("_share") and isinstance(value, float) else amount(value)


def duration(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("hours", 3_600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.1f} {unit}"
    return f"{seconds:.0f} s"


def in_words(name: str) -> str:
    """`closing_backlog_t` reads `Closing backlog (t)`."""
    suffix = max((suffix for suffix in UNITS if name.endswith(suffix)), key=len, default="")
    return name.removesuffix(suffix).replace("_", " ").capitalize() + UNITS.get(suffix, "")


def headline(result: Result) -> str:
    if result.status == "infeasible":
        return f"No plan exists. {result.reason}"
    if result.status == "no_plan":
        return f"No plan was found in {result.seconds:.1f} s. One may exist: allow more time."
    cost = amount(result.objective)
    if result.status == "optimal":
        return f"The plan is optimal. It costs {cost}."
    if result.bound is None:
        return f"The plan is feasible and costs {cost}. There is no bound to compare it with."
    gap = "" if result.gap is None else f", a gap of {percent(result.gap)}"
    return (
        f"The plan is feasible and costs {cost}. None costs less than {amount(result.bound)}{gap}."
    )
