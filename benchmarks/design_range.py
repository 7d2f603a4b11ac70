"""Solves seeded plausible bearings, as installed and with default settings, and counts how they end.

    ./run python benchmarks/design_range.py [FIRST LAST | --seeds A B ...] [--rows FILE] [--bare | --real | --soft]

A bearing that stops without a physical cause, or has no verdict within the time limit, is a miss. One that stops with a
cause gets a second chance in warm-started steps, and is a miss too if that finds a solution: its load is raised from a
sixteenth, and a pivot near the middle is moved there from further back. Small bearings that converge are solved again
on the next finer mesh, to see whether `error_estimate` covers the change. Times are CPU seconds.
"""

import argparse
import collections
import functools
import json
import multiprocessing
import pathlib
import re
import statistics
import time
from unittest import mock

from plausible import draw, draw_installed, draw_real, draw_soft

import oilwedge
from oilwedge.postprocessing.summary import mesh_error

SETTLED, COVERED, DEAREST = 0.998, 0.95, 0.4  # the targets, as shares
SLOWEST = 15  # times the median solve of a kind
# That more oil would serve is no cause, unless the message names what became of the film.
NO_CAUSE = "no convergence|no steady state was found;|no position balances"
QUIET = {"mesh.error_estimate": False}


class TimeLimitError(Exception):
    pass


def within(seconds):
    """A progress function that ends a solve after so long."""
    end = time.process_time() + seconds

    def progress(*_):
        if time.process_time() > end:
            raise TimeLimitError

    return progress


def solved_and_estimated(case, seconds):
    """The summary, and the seconds that went to the mesh of its error estimate."""
    solve_beside, spent = mesh_error.solved_beside, []

    def timed(*arguments):
        began, beside = time.process_time(), solve_beside(*arguments)
        spent.append(time.process_time() - began)
        return beside

    with mock.patch.object(mesh_error, "solved_beside", timed):
        return oilwedge.solve(case, progress=within(seconds)).summary, sum(spent)


def attempt(options, seed):
    kind, tables = options.draw(seed)
    case, began = oilwedge.Case(**tables), time.process_time()
    kind = f"{kind}, {case.model.thermal or 'default'}{', with a solid' * (case.solid is not None)}"
    row = {"seed": seed, "kind": kind}
    try:
        found, estimating = solved_and_estimated(case, options.limit)
    except TimeLimitError:
        return row | {"end": "missed", "seconds": time.process_time() - began, "cause": "no verdict in time"}
    except oilwedge.SolveError as error:
        row |= {"seconds": time.process_time() - began, "cause": str(error)}
        missed = re.search(NO_CAUSE, str(error)) or reachable(case, options.limit)
        return row | {"end": "missed" if missed else "no solution"}
    except oilwedge.CaseError as error:
        return row | {"end": "refused", "seconds": time.process_time() - began, "cause": str(error)}
    except Exception as error:
        return row | {"end": "crashed", "seconds": time.process_time() - began, "cause": repr(error)}
    row |= {"end": "converged", "seconds": time.process_time() - began, "sweeps": found["iterations"]}
    row |= {"imbalance": max(found["mass_imbalance"], found.get("heat_imbalance", 0))}
    row |= {"estimate": found["error_estimate"], "estimating": estimating}
    small = found["unknowns"] <= options.finer_up_to
    return row | {"change": finer_change(case, found, options.limit) if small else {}}


def reachable(case, seconds):
    load, pivot = float(case.operation.load), case.bearing.pivot
    paths = [[{"operation.load": f"{load / 2**step} Pa"} for step in (4, 3, 2, 1, 0.5, 0)]]
    if pivot is not None and pivot.kind != "springs" and pivot.offset < 0.56:
        paths.append([{"bearing.pivot.offset": pivot.offset + 0.1 * (step / 4) ** 2} for step in range(4, -1, -1)])
    return any(follows(case, path, seconds / 4) for path in paths)


def follows(case, path, seconds):
    with oilwedge.Solver(progress=within(seconds)) as solver:
        try:
            for changes in path:
                solver.solve(case.replace(changes | QUIET))
        except (oilwedge.SolveError, TimeLimitError):
            return False
    return True


def finer_change(case, found, seconds):
    """The change of each estimated figure on the next finer mesh, relative as `error_estimate` is."""
    try:
        finer = oilwedge.solve(case.replace(QUIET | {"mesh.refine": 1}), progress=within(seconds)).summary
    except (oilwedge.SolveError, TimeLimitError):
        return {}
    coldest = (case.operation.supply_temperature or case.housing.coolant_temperature) - 273.15
    scales = {key: abs(found[key]) for key in found["error_estimate"]}
    scales |= {key: max(found[key] - coldest, 5) for key in scales if key.endswith("degC")}
    if case.bearing.roughness and scales:
        scales["min_film_m"] = max(scales["min_film_m"], case.bearing.roughness.heights(1)[0])
    return {key: abs(finer[key] - found[key]) / scale for key, scale in scales.items()}


def verdict(name, value, passes):
    print(f"{name}: {value}: {'pass' if passes else 'MISS'}")
    return passes


def report(rows):
    ends = collections.Counter(row["end"] for row in rows)
    solved = [row for row in rows if row["end"] == "converged"]
    print(dict(ends))
    if not solved:
        return False
    print(f"worst balance {max(row['imbalance'] for row in solved):.2g}")
    for key in ("seconds", "sweeps"):
        values = [row[key] for row in solved]
        print(f"{key}: median {statistics.median(values):.3g}, most {max(values):.3g}")
    print(f"warned of the mesh: {sum(max(row['estimate'].values(), default=1) > 0.02 for row in solved)}")
    share = (ends["converged"] + ends["no solution"]) / (len(rows) - ends["refused"])
    settled = verdict("converged or stopped with a cause", f"{share:.2%}", share >= SETTLED and not ends["crashed"])
    return all([settled, report_times(rows, solved), report_estimates(solved)])


def report_times(rows, solved):
    times = collections.defaultdict(list)
    for row in solved:
        times[row["kind"]].append(row["seconds"])
    ratios = [row["seconds"] / statistics.median(times[row["kind"]]) for row in rows if times[row["kind"]]]
    slow = f"{sum(ratio > SLOWEST for ratio in ratios)}, at most {max(ratios):.0f} times"
    return verdict(f"verdicts over {SLOWEST} times their kind's median", slow, max(ratios) <= SLOWEST)


def report_estimates(solved):
    added = [row["estimating"] / (row["seconds"] - row["estimating"]) for row in solved]
    dear = f"{sum(share > DEAREST for share in added)} of {len(added)}"
    print(f"the estimate adds a median of {statistics.median(added):.0%}, and over {DEAREST:.0%} to {dear}")
    checked = [row for row in solved if row["change"]]
    if not checked:
        print("no estimate was checked on a finer mesh")
        return True
    covered = sum(all(row["change"][key] <= error for key, error in row["estimate"].items()) for row in checked)
    return verdict(
        "every estimate covers its change", f"{covered} of {len(checked)}", covered >= COVERED * len(checked)
    )


def saved_rows(path):
    return [json.loads(line) for line in path.read_text().splitlines()] if path and path.exists() else []


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("span", type=int, nargs="*", default=[195001, 196000], help="the first and last seed")
    parser.add_argument("--seeds", type=int, nargs="+", help="these seeds instead")
    parser.add_argument("--rows", type=pathlib.Path, help="add to this file, skip its seeds, and report on all of it")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--limit", type=float, default=60, help="seconds for one solve")
    parser.add_argument("--finer-up-to", type=int, default=13_000)
    parser.add_argument("--bare", dest="draw", action="store_const", const=draw, help="without the installed features")
    parser.add_argument("--real", dest="draw", action="store_const", const=draw_real, help="with supports and recesses")
    parser.add_argument("--soft", dest="draw", action="store_const", const=draw_soft, help="usual soft linings only")
    parser.set_defaults(draw=draw_installed)
    options = parser.parse_args()
    rows = saved_rows(options.rows)
    done = {row["seed"] for row in rows}
    seeds = [seed for seed in options.seeds or range(options.span[0], options.span[-1] + 1) if seed not in done]
    with multiprocessing.get_context("spawn").Pool(options.workers, maxtasksperchild=50) as pool:
        for row in pool.imap_unordered(functools.partial(attempt, options), seeds):
            rows.append(row)
            print(json.dumps(row), flush=True)
            if options.rows:
                with options.rows.open("a") as file:
                    print(json.dumps(row), file=file)
    return 0 if report(rows) else 1


if __name__ == "__main__":
    raise SystemExit(main())
