from itertools import permutations

from synthesis.solving.structure.incidence import Matching


def test_the_free_variable_is_the_last_that_can_be_whatever_its_address():
    for ratio, pressure, temperature, flow in permutations(range(4)):
        equations = [{ratio, pressure}, {pressure, temperature, flow}, {flow}]
        order = [ratio, temperature, pressure, flow]
        matching = Matching.preferring(order, list(map(frozenset, equations)))
        assert matching.solved_by == {ratio: 0, temperature: 1, flow: 2}
