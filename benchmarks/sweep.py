"""Sweeps of 200 points as whole commands with their report, on two ranks against one.

    ./run python benchmarks/sweep.py [even] [uneven] [--speeds N]

`even` also measures the memory as it runs, and warm starts against cold. In `uneven` a quarter of the points have a
finer mesh, and all of those fall in one rank's stretch. The machine should be idle, with two cores. Each speed has
twenty loads; fewer than ten speeds only try the benchmark out.
"""

import argparse
import csv
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import EXAMPLES, Scoreboard

import oilwedge

CASE = EXAMPLES / "tilting_pad.toml"  # film, conduction and distortion
DUTY = ("operation.speed", "operation.load")
LOADS, SETTLED_AFTER, COLD_SAMPLES = 20, 10, 5
SPEED_UP, MEMORY_GROWTH, WARM_SHARE = 1.85, 0.05, 0.5
SLOWER = 8  # the least that the slow points' mean time over the others' may be; about ten is meant


def resident_megabytes(process: int) -> float:
    match = re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{process}/status").read_text())
    return int(match[1]) / 1024 if match else 0.0


def timed_sweep(options: list[str], ranks: int) -> tuple[float, list[float], list[dict[str, str]]]:
    """The wall time of the whole command, its memory after each point, and its rows."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "oilwedge", "sweep", CASE, *options, f"--out={folder}"]
        began = time.perf_counter()
        with subprocess.Popen(
            [*command, f"--ranks={ranks}"], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        ) as child:
            memory = [resident_megabytes(child.pid) for line in child.stderr or () if line.startswith("[")]
        seconds = time.perf_counter() - began
        if child.returncode:
            sys.exit(f"the sweep on {ranks} ranks ended with status {child.returncode}")
        with Path(folder, "results.csv").open() as file:
            rows = list(csv.DictReader(file))
    if any(row["converged"] != "true" for row in rows):
        sys.exit(f"not all {len(rows)} points were solved on {ranks} ranks")
    return seconds, memory, rows


def solving_seconds(rows: list[dict[str, str]], column: str, value: str) -> list[float]:
    return [float(row["seconds"]) for row in rows if row[column] == value]


def two_against_one(name: str, options: list[str], board: Scoreboard) -> tuple[list[float], list[dict[str, str]]]:
    """Returns the memory and the rows of the run on one rank."""
    (one, memory, rows), (two, _, shared) = timed_sweep(options, 1), timed_sweep(options, 2)
    apart = max(abs(float(a["min_film_m"]) / float(b["min_film_m"]) - 1) for a, b in zip(rows, shared, strict=True))
    print(f"{name}: {len(rows)} points, whose films agree within {apart:.0e} between the runs")
    for who, table, group in (("one rank", rows, "0"), ("first of two", shared, "0"), ("second of two", shared, "1")):
        seconds = solving_seconds(table, "group", group)
        print(f"  {who}: solved {len(seconds)} points in {sum(seconds):.1f} s")
    board.at_least(f"{name}, two ranks, times faster", one / two, SPEED_UP, f"{two:.1f} s, {one:.1f} s")
    return memory, rows


def cold_seconds(rows: list[dict[str, str]]) -> list[float]:
    """Each point with a new solver, in a process that has its forms loaded."""
    cases = [{key: f"{row[key]} {row[f'{key}.unit']}" for key in DUTY} for row in rows]
    return [oilwedge.solve(oilwedge.load_case(CASE, case)).summary["seconds"] for case in cases]


def even(speeds: list[float], board: Scoreboard) -> None:
    options = [f"--vary=operation.speed={','.join(map(str, speeds))} rpm", f"--vary=operation.load=30:70:{LOADS} kN"]
    memory, rows = two_against_one("even", options, board)
    samples = rows[len(rows) // COLD_SAMPLES // 2 :: len(rows) // COLD_SAMPLES]
    cold, warm = statistics.mean(cold_seconds(samples)), statistics.mean(float(row["seconds"]) for row in rows)
    settled, most = memory[SETTLED_AFTER - 1], max(memory[SETTLED_AFTER:])
    detail = f"{settled:.0f} MB after {SETTLED_AFTER} points, at most {most:.0f} MB later"
    board.at_most("growth in memory", most / settled - 1, MEMORY_GROWTH, detail)
    board.at_most("warm start over cold", warm / cold, WARM_SHARE, f"{warm:.3f} s, {cold:.3f} s")


def uneven(speeds: list[float], board: Scoreboard) -> None:
    """A sweep keeps points of one mesh together, so a fixed split would leave one rank all the slow ones."""
    meshes = ["1,13" if step >= 0.75 * LOADS else "0,7" for step in range(LOADS)]
    lines = [f"{speed},{30 + 2 * step},{mesh}" for speed in speeds for step, mesh in enumerate(meshes)]
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "points.csv")
        table.write_text("\n".join(["operation.speed [rpm],operation.load [kN],mesh.refine,mesh.film_points", *lines]))
        _, rows = two_against_one("uneven", [f"--table={table}"], board)
    slow, quick = (statistics.mean(solving_seconds(rows, "mesh.refine", refine)) for refine in ("1", "0"))
    board.at_least("slow points, times slower", slow / quick, SLOWER, f"{slow:.3f} s, {quick:.3f} s")


def main() -> int:
    parser, sweeps = argparse.ArgumentParser(usage=__doc__), {"even": even, "uneven": uneven}
    parser.add_argument("sweeps", nargs="*", choices=[[], *sweeps])  # Python 3.12 checks an empty list too
    parser.add_argument("--speeds", type=int, default=10)
    options, board = parser.parse_args(), Scoreboard()
    oilwedge.solve(oilwedge.load_case(CASE))  # compiles the forms
    for name in options.sweeps or sweeps:
        sweeps[name]([2000 + 200 * step for step in range(options.speeds)], board)
    return int(board.missed)


if __name__ == "__main__":
    sys.exit(main())
