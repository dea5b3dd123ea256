from impact_factors.casefile.reading import load_case, parse_case, shipped_cases
from synthesis.cli.main import main


def test_the_list_has_one_line_for_each_case(capsys):
    assert main(["cases"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines] == shipped_cases()
    assert max(map(len, lines)) <= 80


def test_a_printed_case_is_the_case(capsys):
    assert main(["cases", "methanol"]) == 0
    assert parse_case(capsys.readouterr().out) == load_case("methanol")


def test_a_misspelt_name_gets_a_suggestion(capsys):
    assert main(["cases", "amonia"]) == 2
    assert "Did you mean ammonia?" in capsys.readouterr().err
