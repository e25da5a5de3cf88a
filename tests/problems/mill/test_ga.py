"""The paper's worked examples, and the operators."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import distopt
from distopt.problems.mill.methods.ga import diversity, seeding, selection, variation
from distopt.problems.mill.methods.ga.genome import Encoding, Evaluator, Genome
from distopt.problems.mill.methods.settling import solve_residual
from tests.problems.mill.cases import mills
from tests.support import solve_inline

RNG = np.random.default_rng


def mill_of(size, **changes):
    return replace(distopt.generate("mill", size=size)._data, **changes)


def test_figure_2_decodes_speeds_and_grades():
    mill = mill_of("m1-t3-k6-s4", initial_speed=2)
    genes = [[2, 3, 4, 2, 1, 0, 2, 3, 1, 1, 3, 4], [1, 2, 5, 2, 4, 3, 0, 2, 3, 4, 5, 2]]
    encoding, genome = Encoding(mill), Genome(np.array(genes), active=3)
    pattern = encoding.decode(genome).select(encoding.is_active(genome))
    assert mill.rpm[pattern.speed].tolist() == [12, 12.5, 13.5, 13, 12, 12, 11.5, 11, 11.5]
    assert pattern.grade.tolist() == [[1, 2, 5, 4, 3, 0, 3, 4, 5]]


def test_speeds_are_clipped_to_their_range():
    encoding = Encoding(mill_of("m1-t1-k2-s3", initial_speed=1))
    assert encoding.decode(Genome(np.array([[0, 0, 3], [0, 0, 0]]), 3)).speed.tolist() == [0, 0, 1]


def test_greedy_sequencing_lowers_the_example_from_7_to_4():
    distance = np.abs(np.arange(5)[:, None] - np.arange(5)) * np.ones((2, 1, 1))
    encoding = Encoding(
        mill_of("m2-t1-k5-s3", changeover_cost=distance, initial_grade=np.array([1, 1]))
    )
    before = Genome(np.array([[2, 2, 2], [1, 4, 2], [2, 3, 3]]), 3)
    after = seeding.sequenced(encoding, before)
    assert after.genes[1:].tolist() == [[1, 2, 2], [3, 3, 4]]
    assert [np.abs(np.diff(g.genes[1:], prepend=1)).sum() for g in (before, after)] == [7, 4]


def test_table_4_gives_the_idi_and_the_fsm():
    genes = np.array([[1, 2, 3], [1, 1, 3], [2, 3, 1], [3, 1, 2], [1, 3, 3], [1, 2, 2]])
    assert diversity.shared_alleles(genes) * 15 == pytest.approx([6, 6, 1, 2, 6, 5])
    all_different = np.arange(18).reshape(6, 3)
    assert diversity.idi(np.stack([all_different, genes], axis=1)).mean() == pytest.approx(26 / 90)
    assert diversity.idi(np.stack([0 * genes, genes], axis=1)).tolist() == [1] * 6


def test_equations_35_and_36():
    assert diversity.phi_for(0.01, 0.1) == pytest.approx(0.104, abs=5e-4)
    assert (1 - variation.mutation_rate(0.8, 21)) ** 21 == pytest.approx(0.8)


def test_figures_3_and_4():
    row = np.array([2, 3, 4, 1, 0, 2, 1, 1, 3])
    variation.insert(row, 2, 6, 0)
    assert row.tolist() == [2, 3, 0, 4, 1, 0, 2, 1, 3]
    variation.rotate(row, 2)
    assert row.tolist() == [1, 3, 2, 3, 0, 4, 1, 0, 2]


@pytest.mark.parametrize(
    ("row", "gene", "outcomes"),
    [
        ([1, 2, 3], 0, {2}),
        ([1, 2, 3], 2, {2}),
        ([1, 1, 3], 1, {3}),
        ([1, 3, 3], 1, {1}),
        ([1, 2, 1], 1, {1}),
        ([1, 2, 3], 1, {1, 3}),
    ],
)
def test_the_six_cases_of_the_campaign_mutation(row, gene, outcomes):
    assert {variation.campaign_allele(np.array(row), gene, RNG(s)) for s in range(20)} == outcomes


def test_the_subperiod_mutation_grows_unless_at_the_maximum():
    assert [variation.resized(active, 1, 4) for active in (1, 3, 4)] == [2, 4, 3]
    assert variation.resized(4, 4, 4) == 4


def test_swapping_equal_alleles_is_a_simple_mutation():
    row = np.array([1, 1, 0])
    variation.swap(row, 0, 1, np.array([1, 5]), RNG(0))
    variation.swap(row, 1, 2, np.array([1, 5]), RNG(0))
    assert row.tolist() == [5, 0, 1]


def test_crossover_exchanges_one_stretch_of_each_chromosome():
    mother, father = Genome(np.zeros((3, 40), int), 1), Genome(np.ones((3, 40), int), 2)
    first, second = variation.crossover(mother, father, RNG(0))
    assert (first.genes + second.genes == 1).all() and (first.active, second.active) == (1, 2)
    assert (np.abs(np.diff(first.genes, prepend=0, append=0)).sum(axis=1) == 2).all()
    assert len({tuple(row) for row in first.genes}) == 3


def test_d1_climbs_and_falls_by_steps_between_its_thresholds():
    state, levels = diversity.Diversification("D1", 0.6, 0.8, steps=2), []
    for fsm in (0.7, 0.9, 0.7, 0.7, 0.5, 0.7):
        state.switch(fsm)
        state.adjust(fsm)
        levels.append((state.rate_level, state.phi_level))
    assert levels == [(0, 0), (0.5, 1), (1, 1), (1, 1), (0, 0.5), (0, 0)]


@pytest.mark.parametrize(("variant", "levels"), [("D2", [0, 0.5, 1]), ("D0", [0, 0, 0])])
def test_d2_is_linear_and_d0_does_nothing(variant, levels):
    state = diversity.Diversification(variant, 0.6, 0.8, steps=2)
    for fsm, level in zip((0.5, 0.7, 0.9), levels, strict=True):
        state.switch(fsm)
        state.adjust(fsm)
        assert (state.rate_level, state.phi_level) == pytest.approx((level, level))


def test_fitness_follows_equation_37():
    cost, violation, idi = np.array([[100, 300, np.inf], [4, 0, np.inf], [0, 0.44, 0]])
    assert selection.fitness(cost, violation, idi, 0.5, 0) == pytest.approx([1.0, 1.8, np.inf])
    negative = selection.fitness(np.array([-50.0, -10.0]), np.zeros(2), np.zeros(2), 0, 100)
    assert 0 < negative[0] < negative[1]


@given(st.permutations(range(12)), st.integers(0, 99))
def test_the_best_always_survives_the_worst_never_and_none_twice(order, seed):
    survivors = selection.select_survivors(np.array(order, float), 6, RNG(seed))
    assert len(set(survivors)) == 6 and order[survivors[0]] == 0
    assert order.index(11) not in survivors


@given(mills(), st.integers(0, 99))
def test_operators_keep_alleles_legal_and_the_elastic_lp_agrees_with_the_strict(instance, seed):
    encoding, rng = Encoding(instance._data), RNG(seed)
    genome = seeding.sequenced(encoding, seeding.random_genome(encoding, 1, rng))
    genome = variation.mutate(encoding, genome, 0.5, 1, True, rng)
    assert all(
        np.isin(row, legal).all() for row, legal in zip(genome.genes, encoding.alleles, strict=True)
    )
    individual = Evaluator(encoding, (1, 1, 1, 1), np.inf).evaluate(genome)
    strict = solve_residual(
        instance._data, encoding.decode(genome).select(encoding.is_active(genome))
    )
    assert strict.feasible == (individual.violation == 0)
    assert not strict.feasible or strict.cost == pytest.approx(individual.cost, abs=1e-3)


def test_hot_starts_follow_the_relaxation():
    mill = mill_of("m1-t3-k4-s2")
    probabilities = seeding.hot_probabilities(mill, 60)
    assert probabilities.sum(axis=1) == pytest.approx(1) and probabilities.min() >= 0.025 - 1e-9
    certain = np.zeros_like(probabilities)
    certain[0, 2] = 1
    genome = seeding.random_genome(Encoding(mill), 1, RNG(0))
    assert seeding.with_hot_grades(genome, certain, RNG(0)).genes[1].tolist() == [2] * 6


@pytest.mark.parametrize(
    "variant",
    [
        {"subperiods": "NSF"},
        {"subperiods": "NSM"},
        {"diversification": "D0"},
        {"diversification": "D2"},
        {"hot_starts": 10},
        {"initial_multiple": 5},
        {"campaign_mutation": False},
    ],
    ids=str,
)
def test_each_variant_changes_the_search(variant):
    def migrations(changes):
        common = {"population": 12, "survivors": 4, "diversify_above": 0.3, "diversify_until": 0.1}
        islands = {"count": 2, "interval": 2}
        options = {"method": common | changes | {"islands": islands}}
        instance = distopt.generate("mill", size="m1-t3-k4-s4")
        return solve_inline(instance, method="ga", iterations=7, options=options).logs[
            "migrations"
        ]["cost"]

    assert migrations(variant) != migrations({})
