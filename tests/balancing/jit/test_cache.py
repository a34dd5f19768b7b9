"""Each test runs a tiny kernel in fresh processes, in its own copy of the compiling modules."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import balancing

CALLEE = "from balancing.jit.decorators import inner\n@inner\ndef step(x):\n    return x + {}\n"
CALLER = """
from balancing.callee import step
from balancing.jit.decorators import kernel
@kernel
def run(x):
    return step(x)
"""
SCRIPT = """
from balancing.caller import run
from balancing.jit.loading import load
load([lambda: print(run(1))], lambda _: print("compiling"))
"""


@pytest.fixture
def package(tmp_path: Path) -> Path:
    folder = tmp_path / "balancing"
    shutil.copytree(Path(balancing.__file__).with_name("jit"), folder / "jit", ignore=shutil.ignore_patterns("*.pyc"))
    (folder / "__init__.py").touch()
    (folder / "callee.py").write_text(CALLEE.format(1))
    (folder / "caller.py").write_text(CALLER)
    return folder


def start(package: Path, cache_dir: Path | str = "", script: str = SCRIPT) -> subprocess.Popen:
    root = package.parent
    settings = {"TAKTLINE_CACHE_DIR": str(cache_dir), "XDG_CACHE_HOME": str(root / "home"), "TMPDIR": str(root)}
    command = [sys.executable, "-B", "-c", script]
    return subprocess.Popen(command, cwd=root, env=os.environ | settings, stdout=subprocess.PIPE, text=True)


def said(process: subprocess.Popen) -> list[str]:
    return process.communicate()[0].split()


def test_an_unwritable_install_gets_a_cache_that_notices_a_changed_callee(package):
    changed = shutil.copytree(package, package.parent / "changed" / "balancing")
    (changed / "callee.py").write_text(CALLEE.format(5))
    for folder in (package, changed):
        (folder / "__pycache__").touch()  # Unlike permissions, this keeps even root from writing there.
    assert said(start(package)) == ["compiling", "2"]

    # The install folder took no cache, so the user's folder did.
    assert said(start(changed, package.parent / "home" / "taktline")) == ["compiling", "6"]
    assert len(list((package.parent / "home").rglob("*.kernel"))) == 2


@pytest.mark.slow
def test_a_cache_baked_by_racing_processes_serves_another_install_unless_damaged(package, tmp_path):
    baked = tmp_path / "baked"
    racing = [start(package, baked), start(package, baked)]
    assert [said(process)[-1] for process in racing] == ["2", "2"]
    (entry,) = baked.iterdir()
    assert entry.stat().st_mode & 0o004

    elsewhere = shutil.copytree(package, tmp_path / "elsewhere" / "balancing")
    damaged = shutil.copytree(baked, tmp_path / "damaged")
    (damaged / entry.name).write_bytes(entry.read_bytes()[:-100])
    baked.chmod(0o555)
    readers = [start(elsewhere, baked), start(elsewhere, damaged)]
    assert list(map(said, readers)) == [["2"], ["compiling", "2"]]
    baked.chmod(0o755)


@pytest.mark.slow
@pytest.mark.parametrize("second_process_fails", [False, True])
def test_a_second_process_compiles_for_the_later_loaders_or_else_the_first_does(package, second_process_fails):
    (package / "later.py").write_text(
        f"""
import sys
from balancing.jit.decorators import kernel
@kernel
def double(x):
    return 2 * x
def load_later():
    assert hasattr(sys.modules["__main__"], "first") or not {second_process_fails}
    print(double(2))
"""
    )
    script = """
import os
from balancing.caller import run
from balancing.jit.loading import load
from balancing.later import double, load_later
os.cpu_count = lambda: 2
def first():
    run(1)
load([first, load_later])
print("cached" if double.stats.cache_hits else "compiled")
"""
    assert said(start(package, script=script)) == ["4", "compiled" if second_process_fails else "cached"]
