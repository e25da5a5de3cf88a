"""Each encoding's operators by name, and the choice of a mutation by what it has achieved."""

import numpy as np

from distopt.core.kernels import inlined
from distopt.core.types import Ints
from distopt.problems.custom.methods.steps import orders, reals, wholes
from distopt.problems.custom.methods.steps.chance import below, uniform
from distopt.problems.custom.methods.steps.state import NONE, PERMUTATION, WHOLE, Dials, State, Work

SWAP, INSERT, SHIFT, REVERSE, RECALL, RESET, CREEP, TRANSFER, GAUSSIAN, DRIFT, POLYNOMIAL = range(
    11
)
MUTATIONS = {
    "permutation": {"swap": SWAP, "insert": INSERT, "shift": SHIFT, "reverse": REVERSE}
    | {"recall": RECALL},
    "integer": {"reset": RESET, "creep": CREEP, "swap": SWAP, "transfer": TRANSFER}
    | {"recall": RECALL},
    "binary": {"flip": RESET, "swap": SWAP, "recall": RECALL},
    "real": {"gaussian": GAUSSIAN, "drift": DRIFT, "polynomial": POLYNOMIAL, "reset": RESET},
}
ORDER, PMX, CYCLE, UNIFORM, ONE_POINT, TWO_POINT, SBX, BLEND = range(8)
_BY_PLACE = {"uniform": UNIFORM, "one_point": ONE_POINT, "two_point": TWO_POINT}
CROSSOVERS = {  # the first is the default
    "permutation": {"order": ORDER, "pmx": PMX, "cycle": CYCLE},
    "integer": _BY_PLACE,
    "binary": _BY_PLACE,
    "real": {"sbx": SBX, "blend": BLEND} | _BY_PLACE,
}
LEAST_CHANCE = 0.4  # shared by all mutations, whatever their record
REVIEW = 256  # evaluations between two changes of the chances
MEMORABLE = 200.0  # the gains that the records go back over


@inlined
def draw_solution(work: Work, dials: Dials, genes: Ints) -> None:
    if work.kind == PERMUTATION:
        for place in range(len(genes)):
            other = below(dials, place + 1)
            genes[place] = genes[other]
            genes[other] = place
    elif work.kind == WHOLE:
        for gene in range(len(genes)):
            genes[gene] = work.low[gene] + below(dials, work.high[gene] - work.low[gene] + 1)
    else:
        low, high = work.low.view(np.float64), work.high.view(np.float64)
        reals.redraw(dials, genes.view(np.float64), low, high, 0, len(genes))


@inlined
def mutate(work: Work, state: State, genes: Ints) -> int:
    """Gives the place of the move that it drew."""
    dials, move = state.dials[0], 0
    draw = uniform(dials) - state.moves[0].chance
    while draw > 0 and move + 1 < len(state.moves):
        move += 1
        draw -= state.moves[move].chance
    kind = state.moves[move].kind
    if work.kind == PERMUTATION:
        _mutate_order(kind, dials, state.memory, genes)
    elif work.kind == WHOLE:
        _mutate_wholes(kind, dials, state.memory, genes, work)
    else:
        _mutate_reals(kind, dials, genes, work)
    return move


@inlined
def _mutate_order(kind: int, dials: Dials, memory: Ints, order: Ints) -> None:
    if len(order) == 1:
        return
    if kind == RECALL:
        orders.relink(dials, memory, order)
    elif kind == REVERSE:
        orders.reverse(dials, order)
    elif kind == SWAP:
        orders.swap_items(dials, order)
    else:
        orders.shift(dials, order, 1 if kind == INSERT else len(order))


@inlined
def _mutate_wholes(kind: int, dials: Dials, memory: Ints, genes: Ints, work: Work) -> None:
    if kind == RECALL:
        wholes.recall(dials, memory, genes, work.low, work.high)
    elif kind == SWAP:
        wholes.swap_values(dials, genes, work.low, work.high)
    elif kind == RESET:
        wholes.reset(dials, genes, work.low, work.high)
    elif kind == CREEP:
        wholes.creep(dials, genes, work.low, work.high)
    else:
        wholes.transfer(dials, genes, work.low, work.high)


@inlined
def _mutate_reals(kind: int, dials: Dials, words: Ints, work: Work) -> None:
    genes, low, high = words.view(np.float64), work.low.view(np.float64), work.high.view(np.float64)
    first = 0 if kind == DRIFT else below(dials, len(genes))
    end = len(genes) if kind == DRIFT else first + 1
    if kind == POLYNOMIAL:
        reals.polynomial(dials, genes, low, high)
    elif kind == RESET:
        reals.redraw(dials, genes, low, high, first, end)
    else:
        reals.gaussian(dials, genes, low, high, first, end)


@inlined
def cross(work: Work, dials: Dials, child: Ints, mate: Ints) -> None:
    kind, low, high = dials.crossover, work.low.view(np.float64), work.high.view(np.float64)
    if kind == ORDER:
        orders.order_crossover(dials, child, mate, work.marks)
    elif kind == PMX:
        orders.mapped_crossover(dials, child, mate, work.marks)
    elif kind == CYCLE:
        orders.cycle_crossover(dials, child, mate, work.marks)
    elif kind == UNIFORM:
        wholes.uniform_crossover(dials, child, mate)
    elif kind == SBX:
        reals.simulated_binary(dials, child.view(np.float64), mate.view(np.float64), low, high)
    elif kind == BLEND:
        reals.blend(dials, child.view(np.float64), mate.view(np.float64), low, high)
    else:
        first, last = orders.two_places(dials, len(child))
        last = last if kind == TWO_POINT else len(child) - 1
        wholes.stretch_crossover(child, mate, first + 1, last)


@inlined
def credit(state: State, move: int, gain: float) -> None:
    """`gain` is from 0 to 1."""
    if move != NONE:
        state.moves[move].tried += 1
        state.moves[move].gained += gain


@inlined
def review(state: State) -> None:
    """Sets each mutation's chance by its gain per try, and lets the oldest gains fade."""
    gained = rates = 0.0
    for move in state.moves:
        move.chance = (move.gained + 0.1) / (move.tried + 1)
        gained, rates = gained + move.gained, rates + move.chance
    kept = min(MEMORABLE / (gained + 1), 1.0)
    for move in state.moves:
        move.chance = LEAST_CHANCE / len(state.moves) + (1 - LEAST_CHANCE) * move.chance / rates
        move.gained, move.tried = kept * move.gained, kept * move.tried
