"""The peers that are programs of their own: their input, their options and what their output says.

Station counts and proofs are taken at the peer's word. Times are wall-clock times of the whole process.
"""

import math
import os
import re
import select
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from balancing.graph import precedence
from balancing.problem import Problem
from benchmarks.standings import Outcome

GRACE = 0.2  # Seconds past the limit, or past a late first plan, in which a peer may end by itself.
PATIENCE = 10  # A peer with no plan at the limit may take this many limits for its first. The time counts.


def bbr(program: Path, problem: Problem, time_limit: float) -> Outcome:
    """Branch, bound and remember, with its bin-packing bound. It takes its limit in whole seconds.

    It can be stopped at the limit only if it was compiled with OUTPUT_SEARCH, which makes it tell of each plan.
    """
    command = [str(program), "-b", "1", "-t", str(math.ceil(time_limit))]
    output, seconds = run(command, alb_text(problem), time_limit, bbr_stations)
    return Outcome(bbr_stations(output), bool(re.search(r"UB: \d+ verified_optimality 1\b", output)), seconds)


def bbr_stations(output: str) -> int | None:
    return min(map(int, re.findall(r"(?:MHH upper bound:|UB =|UB:) +(\d+)\s", output)), default=None)


def fontan(program: Path, problem: Problem, time_limit: float) -> Outcome:
    """Iterative beam search. It ends before its limit only after a pass that discarded nothing, which is a proof."""
    command = [str(program), "-a", "iterative_beam_search", "-t", str(time_limit), "-f", "otto2013"]
    command += ["--print-instance", "0", "--print-solution", "0", "-i"]
    output, seconds = run(command, alb_text(problem), time_limit, fontan_stations)
    ended = re.search(r"^Time: +(\S+)\s", output, re.MULTILINE)
    return Outcome(fontan_stations(output), ended is not None and float(ended[1]) < time_limit, seconds)


def fontan_stations(output: str) -> int | None:
    return min(map(int, re.findall(r"^ *\d+\.\d+ +(\d+) +q \d+", output, re.MULTILINE)), default=None)


def alb_text(problem: Problem) -> str:
    """One line as an .alb file. BBR needs the CRLF, an order strength (unused), and arcs that lead upwards."""
    (line,), cycle_time = problem.lines, problem.given_cycle_time or 0
    tasks, graph = line.product.tasks, precedence(line.product)
    if cycle_time % 1 or any(task.time % 1 for task in tasks):
        raise ValueError("BBR and Fontan's search read whole times only")
    arcs = [(before, after) for before in range(len(tasks)) for after in graph.after[before]]
    # The numbering steers a peer's search, so the file's own is kept where it will do.
    order = range(len(tasks)) if all(before < after for before, after in arcs) else graph.order
    number = {task: place for place, task in enumerate(order, 1)}
    sections = {
        "number of tasks": [str(len(tasks))],
        "cycle time": [str(int(cycle_time))],
        "order strength": ["0"],
        "task times": [f"{number[task]} {int(tasks[task].time)}" for task in order],
        "precedence relations": [f"{number[before]},{number[after]}" for before, after in arcs],
        "end": [],
    }
    return "".join("\r\n".join([f"<{name}>", *rows, "", ""]) for name, rows in sections.items())


def run(
    command: Sequence[str], instance: str, time_limit: float, stations: Callable[[str], int | None]
) -> tuple[str, float]:
    """The output and the seconds of `command FILE`, which is killed if it overruns.

    It writes to a terminal, because a C program would hold back its last lines from a pipe and lose them when killed.
    """
    reader, writer = os.openpty()
    with tempfile.TemporaryDirectory() as folder, os.fdopen(reader, "rb", 0) as terminal:
        Path(folder, "instance.alb").write_bytes(instance.encode())
        began = time.perf_counter()
        try:
            process = subprocess.Popen(
                [*command, "instance.alb"], cwd=folder, stdin=subprocess.DEVNULL, stdout=writer, stderr=writer
            )
        finally:
            os.close(writer)
        output, allowed, planned = "", PATIENCE * time_limit, False
        try:
            while True:
                if not planned and (planned := stations(output) is not None):
                    allowed = max(time_limit, time.perf_counter() - began)
                left = began + allowed + GRACE - time.perf_counter()
                if left <= 0 or not select.select([terminal], [], [], left)[0] or not (text := _read(reader)):
                    return output, time.perf_counter() - began
                output += text
        finally:
            process.kill()
            process.wait()


def _read(terminal: int) -> str:
    try:
        return os.read(terminal, 2**16).decode(errors="replace")
    except OSError:  # Linux's way to say that the other end has closed.
        return ""
