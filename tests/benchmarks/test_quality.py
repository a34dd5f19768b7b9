from decimal import Decimal

from benchmarks.programs import alb_text
from benchmarks.quality import main
from tests.balancing.generate import problem_of


def test_each_row_sums_its_own_files_in_its_layout(tmp_path, capsys):
    text = alb_text(problem_of("u", Decimal(10), "A=6 B=9<A C=4<B"))
    for name in ("scholl/a.alb", "otto/n20_1.alb", "otto/n20_2.alb", "otto/n200_1.alb", "otto/n200_2.alb"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    main([str(tmp_path), "--match", "scholl *", "--match", "n20 *", "--time-limit", "600"])
    assert [line.rsplit("|", 2)[0] for line in capsys.readouterr().out.strip().splitlines()[2:]] == [
        "| Scholl | `straight` | 1 | 3 | 1 ",
        "| Scholl | `u` | 1 | 2 | 1 ",
        "| Otto, 20 + 20 | `double_u` | 1 | 5 | 1 ",
    ]
