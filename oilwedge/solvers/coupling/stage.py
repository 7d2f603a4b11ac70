"""One mesh at a time, with the last solution on it."""

import gc

from oilwedge.meshes.plan import Plan
from oilwedge.models.problem import Problem
from oilwedge.solvers.coupling.staggered import Staggered
from oilwedge.solvers.coupling.state import Checkpoint
from oilwedge.solvers.coupling.transfer import Portable
from oilwedge.solvers.coupling.workspace import Workspace
from oilwedge.solvers.fem.parallel import Comm
from oilwedge.solvers.fem.stages import stage

LARGE = 100_000  # unknowns, before which the last mesh's arrays are freed, though they lie in reference cycles


class Stage:
    """Keeps its workspace for as long as the plans are equal. Every method is collective."""

    def __init__(self, comm: Comm) -> None:
        self.comm = comm
        self.workspace: Workspace | None = None
        self.start: Checkpoint | Portable | None = None

    @stage("Meshes and matrices")
    def loop(self, problem: Problem, plan: Plan) -> Staggered:
        """An unsolved loop on this plan's mesh."""
        if self.workspace is None or not self.workspace.serves(plan, problem):
            self.start = self.portable()
            self._close_workspace()
            if plan.unknowns > LARGE:
                gc.collect()
            self.workspace = Workspace(self.comm, plan, problem)
        return Staggered(problem, self.workspace)

    def portable(self) -> Portable | None:
        if isinstance(self.start, Checkpoint):
            return None if self.workspace is None else Portable.of(self.start, self.workspace)
        return self.start

    def take_start(self, loop: Staggered) -> Checkpoint | None:
        """The last solution on the loop's mesh. It is used up, so that a failure leaves none behind."""
        start, self.start = self.start, None
        return start.onto(loop.workspace) if isinstance(start, Portable) else start

    def _close_workspace(self) -> None:
        if self.workspace is not None:
            self.workspace.close()
        self.workspace = None

    def close(self) -> None:
        self._close_workspace()
        self.start = None
