"""Which members leave, and whose place they take. Both give positions in the list of members."""

from collections.abc import Callable, Sequence

from numpy.random import Generator

from distopt.search.islands.island import Member, merit

Members = Sequence[Member]


def _ranked(members: Members) -> list[int]:
    return sorted(range(len(members)), key=lambda i: merit(members[i]))


def choose_best(members: Members, count: int, rng: Generator) -> list[int]:
    return _ranked(members)[:count]


def choose_random(members: Members, count: int, rng: Generator) -> list[int]:
    return rng.permutation(len(members))[:count].tolist()


def choose_by_tournament(members: Members, count: int, rng: Generator) -> list[int]:
    left = _ranked(members)
    return [left.pop(rng.integers(len(left), size=2).min()) for _ in range(min(count, len(left)))]


def replace_worst(members: Members, migrant: Member, rng: Generator) -> int | None:
    return _ranked(members)[-1]


def replace_worst_if_better(members: Members, migrant: Member, rng: Generator) -> int | None:
    worst = _ranked(members)[-1]
    return worst if merit(migrant) < merit(members[worst]) else None


def replace_random(members: Members, migrant: Member, rng: Generator) -> int | None:
    """Spares the best, unless it is alone."""
    return int(rng.choice(_ranked(members)[1:] or [0]))


CHOOSING: dict[str, Callable[[Members, int, Generator], list[int]]] = {
    "best": choose_best,
    "random": choose_random,
    "tournament": choose_by_tournament,
}
PLACING: dict[str, Callable[[Members, Member, Generator], int | None]] = {
    "worst": replace_worst,
    "worst_if_better": replace_worst_if_better,
    "random": replace_random,
}
