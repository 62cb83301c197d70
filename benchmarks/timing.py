"""Fair timing on a machine whose speed drifts."""

import resource
import statistics
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

# Does the work once, and returns the seconds that count.
Contender = Callable[[], float]


@dataclass(frozen=True)
class Row:
    work: str
    measured: str
    target: str = ""
    met: bool | None = None


def medians(contenders: Mapping[str, Contender], rounds: int) -> dict[str, float]:
    """The contenders take turns, so that drift falls on all alike."""
    times = [{name: contender() for name, contender in contenders.items()} for _ in range(rounds)]
    return {name: statistics.median(each[name] for each in times) for name in contenders}


def cpu_time(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def wall_time(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def execute(
    command: Sequence[str | Path], folder: Path | None = None, env: dict[str, str] | None = None
) -> float:
    """Run a program, and return its CPU time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{(done.stdout + done.stderr)[-2000:]}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def seconds(value: float) -> str:
    return f"{1e3 * value:.3g} ms" if value < 1 else f"{value:.3g} s"


def ratio_row(work: str, ours: float, other: float, limit: float) -> Row:
    measured = f"{ours / other:.2f} ({seconds(ours)} against {seconds(other)})"
    return Row(work, measured, f"≤ {limit:g}", ours / other <= limit)


def two_cores(work: str, on: Callable[[int], float], rounds: int) -> Row:
    """`on` does the work on so many cores, and returns the time on the clock."""
    one, two = medians({"one": lambda: on(1), "two": lambda: on(2)}, rounds).values()
    measured = f"{one / two:.2f} ({seconds(one)} against {seconds(two)})"
    return Row(f"{work}: one core over two", measured, "≥ 1.7", one / two >= 1.7)
