from dataclasses import replace

import pytest

from synthesis.results.formatting import number
from synthesis.results.headline import headline, layout_in_words
from synthesis.results.result import Goal


@pytest.fixture
def sentence(hot_gas_result):
    """For a best and a conventional design of these goals [kJ/kg] and productions [kg/h]."""

    def with_figures(design, goal, made):
        return replace(design, objective=goal, product_kg_h=made, net_work_kW=goal * made / 3600)

    def of(best, conventional):
        return headline(
            replace(
                hot_gas_result,
                goal=Goal("specific_work", "kJ/kg"),
                designs=[with_figures(hot_gas_result.designs[0], *best)],
                conventional=conventional
                and with_figures(hot_gas_result.conventional, *conventional),
            )
        )

    return of


def test_a_saving_stands_beside_the_production(sentence):
    text = sentence((300, 36000), (500, 36000))
    assert "saves 200 kJ/kg (2.00 MW)" in text
    assert "at the same production" in text
    assert "10.0 % less product" in sentence((300, 32400), (500, 36000))


@pytest.mark.parametrize("goal", [499.9, 600])
def test_no_saving_is_claimed_for_a_tie_or_a_loss(sentence, goal):
    text = sentence((goal, 36000), (500, 36000))
    assert text.startswith("The conventional plant is")
    assert "saves" not in text


def test_no_saving_is_claimed_without_a_conventional_plant(sentence):
    assert sentence((300, 36000), None).startswith("No conventional plant was found")


def test_numbers():
    assert [number(x) for x in (-12345.6, 12.34, 1.234)] == ["−12,346", "12.3", "1.23"]


def test_choices_of_a_users_own_read_plainly():
    choices = {"oxidant": "enriched_air", "ammonia": "yes", "reheat": "none"}
    assert layout_in_words(choices) == "oxidant: enriched air, with ammonia, no reheat"
