"""`taktline solve`."""

import json
import os
import pty
import select
import signal
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from service.cli import main
from service.examples import car_models
from tests.support.requests import hard_job, mixed_product
from tests.support.waiting import until

INPUTS = Path(__file__).parents[1] / "balancing" / "formats" / "inputs"
PLAIN, MODELS = INPUTS / "plain.csv", INPUTS / "column-per-model.xlsx"
EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
WASHER = EXAMPLES / "washer.csv"
CREW = [EXAMPLES / "t-shirt.csv", "--crew", EXAMPLES / "t-shirt-crew.csv"]
TIMED = "Cycle time,10\n\ntask,time,predecessors\nA,6,\nB,9,A\nC,4,B\n"


def solve(*arguments, status=0, given=None):
    outcome = CliRunner().invoke(main, ["solve", *map(str, arguments)], given, catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome


def result(*arguments, **options):
    return json.loads(solve(*arguments, "--json", **options).stdout)


def test_two_files_make_a_double_u(tmp_path):
    files = [tmp_path / "1.json", tmp_path / "2.json"]
    for file, line in zip(files, car_models()["lines"], strict=True):
        file.write_text(json.dumps(line["product"]))
    found = [result(*files, "--cycle-time", 10, *more) for more in ([], ["--layout=straight", "--method=weighted"])]
    assert [(each["layout"], each["method"], each["metrics"]["stations"]) for each in found] == [
        ("double_u", "search", 9),
        ("straight", "weighted", 10),
    ]


def test_the_files_own_cycle_time_is_the_default():
    assert result("-", given=TIMED)["cycle_time"] == 10
    assert result("-", "--cycle-time", 19, given=TIMED)["metrics"]["stations"] == 1
    assert result("-", "--station-count", 3, given=TIMED)["cycle_time"] == 9


def test_the_plan_as_text():
    outcome = solve("-", given=TIMED.replace("B", "B\x1b[2J"))
    lines = outcome.stdout.splitlines()
    assert lines[0] == "Layout u: 2 stations at a cycle time of 10 s"
    assert lines[2].startswith("Balance rate 95.0 %")
    assert " ".join(lines[5].split()) == "1 1 1+2 crossover 10 0 A | back: C"
    assert lines[6].endswith("B [2J")
    assert "3 tasks" in outcome.stderr
    assert "\r" not in outcome.stderr
    assert "Operators" in solve("-", "--cycle-time=5", "--long-tasks=replicate", given=TIMED).stdout


def test_an_option_given_twice_is_one_for_each_file():
    found = result(
        MODELS, MODELS, "--time-column=Lamp S", "--time-column=Lamp XL", "--cycle-time=20", "--cycle-time=40"
    )
    assert (found["cycle_time"], found["metrics"]["total_time"]) == (40, 2 * 65.25 + 130.5)


def test_the_settings_reach_the_plan():
    options = ["--cycle-time=20", "--layout=straight", "--max-utilisation=0.5", "--mix=Basic=1, Steam=1"]
    options += ["--kinds=Side=1", "--sums=Strain=3", "--peak-limit=1", "--walk-time=1", "--prefer=simple_floor"]
    product = json.dumps(mixed_product())
    found = result("-", *options, given=product)
    assert (found["metrics"]["total_time"], found["metrics"]["stations"]) == (11, 2)
    assert [(each["kinds"]["Side"], each["sums"]["Strain"]) for each in found["stations"]] == [
        (["Front"], 3),
        (["3"], 0.5),
    ]
    text = solve("-", *options, given=product).stdout
    assert "Peak" in text
    assert "1 x Front" in text


def test_todays_plan_is_judged_and_its_result_is_a_baseline(tmp_path):
    options = [WASHER, "--layout=straight", "--cycle-time=60"]
    today = [*options, "--method=manual", "--plan=current"]
    assert solve(*today, "--output", tmp_path).stdout.count("Violation: ") == 2
    (tmp_path / "today.json").write_text(json.dumps(result(*today)))
    held = ["--baseline", tmp_path / "today.json", "--match=station", "--station-count=11", "--pinned=60"]
    text = solve(*options, *held).stdout
    assert "The number of moves is proved to be the least" in text
    assert "Moved tasks: 3" in text


def test_a_skill_matrix_is_the_crew_less_the_absent():
    outcome = solve(*CREW, "--layout=straight", "--absent=Bo", "--absent=Dara", "--json")
    assert "7 people, skills by Machine" in outcome.stderr
    assert {each["operator"] for each in json.loads(outcome.stdout)["stations"]} == {"Ana", "Chen", "Eli", "Fay", "Gus"}


def test_one_files_repeated_columns_are_added_and_a_second_file_has_the_precedences(tmp_path):
    (tmp_path / "arcs.txt").write_text("from,to\nC,B\nB,A\n")
    options = ["--time-column=pick", "--time-column=fit", "--precedences", tmp_path / "arcs.txt", "--layout=straight"]
    found = result("-", *options, "--cycle-time=9", given="id,pick,fit\nA,1,4\nB,2,4\nC,3,4\n")
    assert [(each["tasks"][0]["id"], each["load"]) for each in found["stations"]] == [("C", 7), ("B", 6), ("A", 5)]


def test_the_files_are_written(tmp_path):
    folder = tmp_path / "new" / "plan"
    solve(PLAIN, "--cycle-time", 20, "--output", folder)
    assert {file.name for file in folder.iterdir()} == {"result.xlsx", "layout.svg", "loads.svg", "precedence.svg"}
    assert openpyxl.load_workbook(folder / "result.xlsx")["Summary"]["B1"].value == "plain"
    assert "Cannot make" in solve(PLAIN, "--cycle-time=20", "--output", folder / "loads.svg" / "x", status=2).stderr
    (folder / "result.xlsx").write_text(TIMED)
    assert "write over" in solve(folder / "result.xlsx", "--output", folder, status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([PLAIN], "states no cycle time. Give --cycle-time"),
        ([PLAIN, "--cycle-time=10"], "set --long-tasks to"),
        ([PLAIN, "--cycle-time=nan"], "finite"),
        ([PLAIN, "--cycle-time=0"], "at least"),
        ([PLAIN, "--cycle-time=20", "--time-limit=nan"], "above 0"),
        ([PLAIN, "--cycle-time=20", "--station-count=3"], "not both"),
        ([PLAIN, "--cycle-time=20", "--cycle-time=30"], "once for each file"),
        ([PLAIN, "--cycle-time=20", "--layout=double_u"], "needs two lines"),
        ([PLAIN, "--cycle-time=20", "--max-utilisation=95"], "--max-utilisation must be above 0 and at most 1"),
        ([PLAIN, "--cycle-time=20", "--kinds=Side"], "NAME=NUMBER"),
        ([PLAIN, "--cycle-time=20", "--kinds=Colour=1"], "Colour"),
        ([PLAIN, "--cycle-time=20", "--match=station"], "--match needs --baseline"),
        ([PLAIN, "--cycle-time=20", "--method=manual"], "go together"),
        ([PLAIN, "--cycle-time=20", "--baseline", PLAIN], "is not JSON with `stations`"),
        ([WASHER, "--cycle-time=60", "--baseline=current", "--pinned=2:10"], "there is no task 2:10"),
        ([*CREW, "--absent=Zed"], 'nobody called "Zed"'),
        ([*CREW, "--crew-values=time"], "--crew-columns"),
        ([PLAIN, "--crew-sheet=A"], "--crew-sheet needs --crew"),
        ([PLAIN, "--precedences", INPUTS / "missing.dot"], "missing.dot: No such file"),
        ([PLAIN, PLAIN, PLAIN], "at most two"),
        ([PLAIN, INPUTS / "title-and-total.csv", "--cycle-time=20"], "--time-unit"),
        ([INPUTS / "missing.csv"], "missing.csv: No such file"),
        ([MODELS], 'Set --time-column to one of: "Lamp S"'),
        ([INPUTS / "loop.csv", INPUTS / "no-precedences.csv"], "Set --order"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_is_explained(arguments, words):
    outcome = solve(*arguments, status=2)
    assert words in outcome.stderr
    assert not outcome.stdout


@pytest.mark.slow
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_plan(tmp_path):
    file = tmp_path / "hard.json"
    file.write_text(json.dumps(hard_job()["lines"][0]["product"]))
    options = ["--cycle-time=1000", "--layout=straight", "--time-limit=3600", "--json"]
    screen, terminal = pty.openpty()
    shown = bytearray()

    def shows(words):
        while select.select([screen], [], [], 0)[0]:
            shown.extend(os.read(screen, 4096))
        return words in shown

    command = [sys.executable, "-m", "service", "solve", str(file), *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process:
        try:
            until(lambda: shows(b"stations, lower bound"), "a line of progress")
            process.send_signal(signal.SIGINT)
            found = json.loads(process.communicate(timeout=60)[0])
            until(lambda: shows(b"Stopped. This is the best plan so far."), "the notice")
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    assert (process.returncode, found["optimal"]) == (0, False)
    assert sum(len(station["tasks"]) for station in found["stations"]) == 1000
