"""Run by cli/test_shares.py under mpiexec, in its folder. Each rank notes what it held and what it was sent."""

import contextlib
import gc
import json
import pickle
from pathlib import Path

import numpy as np

import oilwedge
from oilwedge.cli import make_app, running
from oilwedge.postprocessing.fields import gathering
from oilwedge.postprocessing.fields.grids import Fields
from oilwedge.postprocessing.report import saving, studio
from oilwedge.solvers.coupling.transfer import Portable
from oilwedge.solvers.coupling.workspace import Workspace
from oilwedge.solvers.fem.parallel import MPI
from oilwedge.solving import check


def within(*roots):
    """Everything that these hold, through containers, sparse matrices and oilwedge's own objects."""
    seen, waiting = {}, list(roots)
    while waiting:
        item = waiting.pop()
        followed = type(item).__module__.startswith(("oilwedge", "scipy.sparse"))
        if id(item) not in seen:
            seen[id(item)] = item
            if followed or isinstance(item, dict | list | tuple):
                waiting += gc.get_referents(item)
    return list(seen.values())


def held(file, comm):
    """The length and the bytes of each array of a case's meshes, supports and equations."""
    problem, plan = check(oilwedge.load_case(file, {"mesh.refine": 0} if "block" in str(file) else {}))
    workspace = Workspace(comm, plan, problem)
    workspace.prepare(problem)
    solid, arrays = workspace.solid, within(workspace)
    found = {"arrays": [(len(a), a.nbytes) for a in arrays if isinstance(a, np.ndarray) and a.ndim]}
    found["counts"] = [workspace.space.size, len(workspace.space.dofs), solid.size, len(solid.dofs)]
    found["own_ids"] = solid.node_ids[: solid.owned].tolist()
    found["levels"] = len(solid.extrusion.depths) if hasattr(solid, "extrusion") else None
    workspace.close()
    return found


def command(*arguments):
    notes = {"pieces_made": 0, "received": [], "shown": None, "carried": 0}
    piece, located = gathering._piece, Portable._at

    def loads(data):
        item = pickle.loads(data)
        notes["received"] += ["film" if f.solid is None else "all" for f in within(item) if isinstance(f, Fields)]
        return item

    def counted(*parts):
        notes["pieces_made"] += 1
        return piece(*parts)

    def carried(portable, places):
        notes["carried"] = max(notes["carried"], len(portable.places))
        return located(portable, places)

    MPI.pickle.__init__(pickle.dumps, loads)
    gathering._piece, Portable._at = counted, carried
    saving.write_report = lambda record, *_: notes.update(shown=[len(record.fields.film.cells), record.fields.solid])
    assert running.execute(make_app(), list(arguments)) == 0
    gathering._piece, Portable._at = piece, located
    MPI.pickle.__init__()
    return notes


if __name__ == "__main__":
    world, studio.standing_by = MPI.COMM_WORLD, lambda *_: contextlib.nullcontext()
    found = {name: held(f"{name}.toml", world) for name in ("block", "imported")}
    found["solve"] = command("solve", "block.toml", "--out", "block")
    found["imported solve"] = command("solve", "imported.toml", "--out", "imported")
    found["no fields"] = command("solve", "small.toml", "--no-fields", "--out", "bare")
    found["sweep"] = command(
        "sweep", "small.toml", "--vary=operation.speed=3000 rpm", "--ranks-per-point=3", "--no-fields"
    )
    found["python"] = oilwedge.solve(oilwedge.load_case("small.toml")).solid["von_mises_Pa"].sum()
    Path(f"rank-{world.rank}.json").write_text(json.dumps(found))
