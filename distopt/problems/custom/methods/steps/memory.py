"""What accepted moves gave up lately: a gene's value, or two neighbours in a permutation.

These are the choices that are still in doubt, so moves that bring one back are accepted far more
often than blind ones.
"""

from distopt.core.kernels import called, inlined
from distopt.core.types import Ints
from distopt.problems.custom.methods.steps.chance import uniform
from distopt.problems.custom.methods.steps.state import PERMUTATION, WHOLE, Dials, State, Work

MOST_AT_ONCE = 4


@inlined
def remember(work: Work, row: int, state: State, member: int) -> None:
    """Before the trial takes the member's place."""
    if work.kind == WHOLE:
        _note_values(state.dials[0], state.memory, state.genes[member], work.trials[row])
    elif work.kind == PERMUTATION:
        _note_links(state.dials[0], state.memory, state.genes[member], work.trials[row], work.marks)


@inlined
def recent(dials: Dials) -> int:
    """A place in the memory, with the latest likelier."""
    draw = uniform(dials)
    return int(draw * (0.2 + 0.8 * draw) * dials.remembered)


@called
def _note_values(dials: Dials, memory: Ints, old: Ints, new: Ints) -> None:
    noted = 0
    for gene in range(len(old)):
        if old[gene] != new[gene] and noted < MOST_AT_ONCE:
            _move_to_front(dials, memory, gene, old[gene])
            noted += 1


@called
def _note_links(dials: Dials, memory: Ints, old: Ints, new: Ints, places: Ints) -> None:
    for place in range(len(new)):
        places[new[place]] = place
    noted = 0
    for place in range(len(old) - 1):
        item, following = old[place], old[place + 1]
        if abs(places[item] - places[following]) != 1 and noted < MOST_AT_ONCE:
            _move_to_front(dials, memory, min(item, following), max(item, following))
            noted += 1


@called
def _move_to_front(dials: Dials, memory: Ints, first: int, second: int) -> None:
    carried = first, second
    for place in range(min(dials.remembered + 1, len(memory))):
        held = memory[place, 0], memory[place, 1]
        memory[place, 0], memory[place, 1] = carried
        carried = held
        if place == dials.remembered:
            dials.remembered += 1
        elif held[0] == first and held[1] == second:
            return
