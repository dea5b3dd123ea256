"""`synthesis sweep`, from its words to its files."""

import csv
import json
import shutil
import signal
import threading
from pathlib import Path
from xml.etree import ElementTree

import pytest

import synthesis
from synthesis.cli.main import main
from synthesis.solving.search.pool import LocalPool
from synthesis.studies.sweep.point_solver import PointSolver

# Too little heat for steam, so that every search is short.
WARM = ["gas.toml", "--set", "feed.temperature=110 degC", "--fix", "bottoming_cycle=none"]
WARM += ["--fix", "exit_gas_recovery=none"]
# From below the delivery pressure, where there is nothing to expand.
PRESSURES = [*WARM, "--vary", "feed.pressure=1, 2, 3, 4 bar"]
QUICK = ["flue-gas", "--published", "plain"]
EFFICIENCY = "equipment.expander_efficiency"
FOUR = [*QUICK, "--vary", f"{EFFICIENCY}=0.6 to 0.9, 4 points"]


@pytest.fixture
def sweep(case_path, tmp_path, monkeypatch, capfd):
    """Gives the status, the JSON (or else the screen) and the errors."""
    shutil.copy(case_path("hot-gas"), tmp_path / "gas.toml")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SYNTHESIS_DEBUG", raising=False)

    def run(*words):
        status, (out, err) = main(["sweep", "--jobs", "1", *words]), capfd.readouterr()
        return status, json.loads(out) if out and "--json" in words else out, err

    return run


@pytest.fixture
def solved_jobs(monkeypatch):
    """The jobs that the main process solves."""
    made, perform = [], PointSolver.perform
    monkeypatch.setattr(
        PointSolver, "perform", lambda self, job: made.append(job) or perform(self, job)
    )
    return made


def goals(content):
    return [point["best"] and point["best"]["objective"] for point in content["points"]]


def test_each_point_is_what_run_finds_and_the_files_agree(sweep):
    status, screen, _ = sweep(*PRESSURES, "--set", "name=<b>&[red]\x1b")
    assert status == 0
    assert "<b>&[red]" in screen and "\x1b" not in screen
    content = json.loads(Path("gas-sweep/sweep.json").read_bytes())
    points = content["points"]
    assert [point["search"] for point in points] == ["guided", "seeded", "guided", "guided"]
    assert [point["layout"] for point in points] == ["A", "B", "B", "B"]
    Path("again.toml").write_text(content["case_file"], encoding="utf-8")
    case = synthesis.load_case("again.toml", overrides=points[1]["set"])
    result = synthesis.optimise(synthesis.generate(case), jobs=1)
    assert points[1]["best"]["choices"] == result.designs[0].choices
    assert goals(content)[1] == pytest.approx(result.designs[0].objective, rel=1e-5)
    assert points[1]["conventional"]["objective"] == pytest.approx(
        result.conventional.objective, abs=1e-3
    )
    assert points[0]["layouts"]["B"] == {"status": "infeasible", "objective": None}
    with open("gas-sweep/sweep.csv", encoding="utf-8-sig", newline="") as file:
        assert [float(row["objective"]) for row in csv.DictReader(file)] == goals(content)
    for name in ("sweep.svg", "layouts.svg"):
        assert "<b>&[red]" in "".join(ElementTree.parse(f"gas-sweep/{name}").getroot().itertext())
    assert "<b>" not in Path("gas-sweep/sweep.html").read_text(encoding="utf-8")


# The least work lies where the thesis has it. The figures are from a recalculation with `thermo`,
# and the tolerances are those of `validate`.
@pytest.mark.parametrize(
    ("case", "design", "figure", "curve", "tolerance"),
    [
        ("ammonia", "C", "specific", {70: 323, 90: 302, 110: 330}, 50),
        ("methanol", "integrated", "specific", {55: 216, 65: 203, 75: 211}, 15),
        ("ethylene-oxide", "A", "net", {14: -639, 18: -690, 22: -666}, 20),
        ("syngas", "integrated", "net_again", {2: -59977, 4: -62962, 10: -56378}, 1200),
    ],
)
def test_the_curves_of_the_thesis(sweep, case, design, figure, curve, tolerance):
    words = ["--vary", f"expander.outlet.pressure={', '.join(map(str, curve))} bar", "--json"]
    if case == "syngas":
        words += ["--set", "published.design.integrated.waivers=[exchanger_interior, free_heat]"]
    _, content, _ = sweep(case, "--published", design, *words)
    found = [point["best"]["figures"][figure] for point in content["points"]]
    assert found == pytest.approx(list(curve.values()), abs=tolerance)
    assert min(found) == found[1]


def test_two_keys_with_a_point_that_has_no_design(sweep):
    words = ["--vary", "expander.outlet.pressure=1.05, 5 bar", "--vary", "thermo.model=PR, ideal"]
    status, screen, _ = sweep(*QUICK, *words, "--output", "map")
    points = json.loads(Path("map/sweep.json").read_bytes())["points"]
    assert status == 0
    assert [point["values"] for point in points] == [
        [1.05, "PR"],
        [1.05, "ideal"],
        [5, "PR"],
        [5, "ideal"],
    ]
    assert [point["status"] for point in points] == ["solved"] * 2 + ["infeasible"] * 2
    assert "outlet pressure 5 bar" in points[2]["reason"]
    assert "2 solved, 2 infeasible" in screen
    assert "5 bar, PR:  infeasible" in Path("map/layouts.svg").read_text(encoding="utf-8")


def test_with_no_design_anywhere_the_status_is_3(sweep):
    status, screen, _ = sweep(*QUICK, "--vary", "expander.outlet.pressure=5, 6 bar")
    assert (status, "No point has a design" in screen) == (3, True)


def test_samples_fill_their_strata_and_follow_the_seed(sweep):
    words = [*QUICK, "--uncertain", f"{EFFICIENCY}=uniform(0.5, 0.9)", "--samples", "4", "--json"]
    first, again, other = (sweep(*words, "--seed", s, "--output", "out")[1] for s in "112")
    values = [point["values"][0] for point in first["points"]]
    assert sorted(int(10 * value) for value in values) == [5, 6, 7, 8]
    assert first == again and goals(first) != goals(other)
    # One expander between fixed pressures: its work is proportional to its efficiency.
    isentropic = goals(first)[0] / values[0]
    assert first["spreads"]["best"]["mean"] == pytest.approx(isentropic * sum(values) / 4, rel=1e-4)
    assert first["layouts"][0]["chance"]["interval"] == pytest.approx([0.5101, 1], abs=1e-4)


def test_ctrl_c_keeps_what_is_done_and_a_change_is_noticed(sweep, solved_jobs, monkeypatch):
    words, perform = [*FOUR, "--json", "--output", "out"], PointSolver.perform

    def interrupted(self, job):
        if len(solved_jobs) == 2:
            signal.raise_signal(signal.SIGINT)
        return perform(self, job)

    with monkeypatch.context() as patch:
        patch.setattr(PointSolver, "perform", interrupted)
        status, content, _ = sweep(*words)
    assert (status, content["partial"]) == (130, True)
    assert [point["status"] for point in content["points"]] == ["solved"] * 2 + ["not_run"] * 2
    assert "Partial" in Path("out/sweep.svg").read_text(encoding="utf-8")
    next(Path("out/.points").iterdir()).write_text('{"trials": [', encoding="utf-8")
    solved_jobs.clear()
    status, resumed, _ = sweep(*words)
    assert (status, resumed["partial"], len(solved_jobs)) == (0, False, 3)
    _, doubled, errors = sweep(*words, "--set", "feed.flow=24.2 kg/s")
    assert "has changed" in errors
    assert goals(doubled) == pytest.approx([2 * goal for goal in goals(resumed)], rel=1e-4)


def test_a_fault_costs_one_point_and_is_tried_again(sweep, monkeypatch):
    from synthesis.studies.sweep import point_solver

    def faulty(case):
        return 1 / 0 if case.equipment.expander_efficiency == 0.7 else synthesis.generate(case)

    with monkeypatch.context() as patch:
        patch.setattr(point_solver, "generate", faulty)
        points = sweep(*FOUR, "--json", "--output", "out")[1]["points"]
    assert [point["status"] for point in points] == ["solved", "failed", "solved", "solved"]
    assert "ZeroDivisionError" in points[1]["reason"]
    assert all(goals(sweep(*FOUR, "--json", "--output", "out")[1]))


def test_worker_processes_and_a_cluster_give_the_same_sweep(sweep, solved_jobs, monkeypatch):
    from distributed import LocalCluster

    alone = sweep(*FOUR, "--json")[1]
    taken, take, perform = threading.Event(), LocalPool._take, PointSolver.perform
    solved_jobs.clear()
    # The main process would finish so small a sweep before its worker starts.
    monkeypatch.setattr(LocalPool, "_take", lambda self: (take(self), taken.set())[0])
    monkeypatch.setattr(
        PointSolver, "perform", lambda self, job: taken.wait(60) and perform(self, job)
    )
    assert goals(sweep(*FOUR, "--json", "--jobs", "2")[1]) == pytest.approx(goals(alone), rel=1e-9)
    assert len(solved_jobs) < 4
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(
        n_workers=1,
        processes=False,
        protocol="tcp://",
        scheduler_kwargs={"dashboard": False},
        **options,
    ) as cluster:
        far = sweep(*FOUR, "--json", "--scheduler", cluster.scheduler_address)[1]
    assert goals(far) == pytest.approx(goals(alone), rel=1e-9)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--vary", "feed.presure=2, 3 bar"], "Did you mean pressure"),
        (["--vary", "feed.pressure=2, 3"], "no unit"),
        (["--vary", "feed.pressure"], "not KEY=VALUES"),
        (["--vary", f"{EFFICIENCY}=0.8, 0.9, 1.1"], "out of range"),
        (["--vary", "expandr.outlet.pressure=2, 3 bar"], "Did you mean expander.outlet"),
        (["--vary", "feed.pressure=2 bar, 200 kPa"], "the same case"),
        (["--vary", "objective.goal=net_work, exergy_loss"], "do not compare"),
        (["--vary", "feed.pressure=2, 3 bar"] * 2, "varied twice"),
        (["--vary", "a=1, 2", "--vary", "b=1, 2", "--vary", "c=1, 2"], "one or two keys"),
        (["--vary", "a=1 to 2, 99 points", "--vary", "b=1 to 2, 99 points"], "9801 points"),
        (["--uncertain", f"{EFFICIENCY}=normal(0.9, 0.04)"], "1.02, which the distributions reach"),
        (["--uncertain", f"{EFFICIENCY}=normal(0.8, 0.01)", "--samples", "0"], "--samples"),
        (["--uncertain", f"{EFFICIENCY}=normal(0.8, 0.01)", "--seed", "-1"], "--seed"),
        (["--pareto", "1"], "--pareto"),
        (["--pareto", "--samples", "9"], "belongs to --uncertain"),
        (["--pareto", "--published", "A"], "no published design"),
        (["--pareto", "--jobs", "0"], "not above zero"),
        (["--pareto", "--fix", "regenerator=recycle"], "regenerator=recycle"),
        (["--pareto", "--output", "gas.toml"], "Cannot write"),
    ],
)
def test_bad_input_is_refused_before_any_work(sweep, solved_jobs, words, message):
    status, out, errors = sweep("gas.toml", *words)
    assert (status, out, solved_jobs) == (2, "", [])
    assert message in errors
    assert [path.name for path in Path().iterdir()] == ["gas.toml"]


def test_a_front_keeps_each_budget_and_pays_for_it_in_work(sweep):
    _, content, _ = sweep(*WARM, "--pareto", "3", "--json", "--output", "out")
    free, *capped = content["points"]
    assert len(capped) == 2
    assert all(p["best"]["capital_MUSD"] <= 1.001 * p["values"][0] for p in capped)
    assert capped[0]["best"]["capital_MUSD"] == pytest.approx(capped[0]["values"][0], rel=0.01)
    assert goals(content)[0] < goals(content)[1] < goals(content)[2]
    assert all(point["on_front"] for point in content["points"])
    assert [p["best"]["choices"]["expander"] for p in (free, capped[1])] == [
        "reactor_outlet",
        "none",
    ]


def test_an_npv_is_read_with_its_own_sign_and_a_dear_machine_drops_out(sweep):
    words = ["--set", "objective.goal=npv", "--set", "feed.price=0 $/t", "--output", "out"]
    _, screen, _ = sweep(*WARM, *words, "--vary", "economics.power_price=1, 300 $/MWh")
    cheap, dear = (p["best"] for p in json.loads(Path("out/sweep.json").read_bytes())["points"])
    assert (cheap["choices"]["expander"], dear["choices"]["expander"]) == ("none", "reactor_outlet")
    assert dear["objective"] < -10
    assert f"The highest NPV is {-dear['objective']:.1f} M$, at 300 $/MWh" in screen
