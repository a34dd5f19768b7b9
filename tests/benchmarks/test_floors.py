from decimal import Decimal

from benchmarks.floors import main
from benchmarks.programs import alb_text
from tests.balancing.generate import problem_of


def rows(table):
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines()[2:]]


def test_a_station_is_saved_until_the_walking_outgrows_the_idle_time(tmp_path, capsys):
    for name in ("a", "b"):
        (tmp_path / f"{name}.alb").write_bytes(alb_text(problem_of("u", Decimal(100), "A=100 B=48<A")).encode())
    main([str(tmp_path), "--time-limit", "600"])
    prefers, walking = map(rows, capsys.readouterr().out.strip().split("\n\n"))
    assert prefers[1][:7] == ["`simple_floor`", "1", "3", "1", "1", "2", "0"]
    assert [(row[0], row[4]) for row in walking] == [("0 %", "1"), ("2 %", "1"), ("5 %", "0"), ("10 %", "0")]
