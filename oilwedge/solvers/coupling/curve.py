"""A bearing's steady states as a curve of film against load: its points so far, and what they prove."""

import math
from dataclasses import dataclass, replace

import numpy as np

from oilwedge.arrays import Array
from oilwedge.errors import SolveError
from oilwedge.models.film.roughness import TOUCHING
from oilwedge.models.lubricant.fluid import RUNAWAY
from oilwedge.models.mechanisms.poses import Target
from oilwedge.models.problem import Problem
from oilwedge.solvers.coupling.state import Checkpoint, Peak
from oilwedge.solvers.film.causes import CROWN_NEEDED, backward_wedge, is_held_open, jacking_remedy, needs_crown
from oilwedge.solvers.film.prop import UNREAL_FILM

# The axes are ln(room) and this share of ln(load). Sweeps converge best with the film given, and with so small a share
# a step holds mainly the film wherever the load grows more slowly than its inverse fourth power.
LOAD_SHARE = 0.25
RIGID = np.array([-2, 1]) / math.sqrt(5)  # the heading of a cold, rigid film, whose load goes as its inverse square
DIAGONAL = np.array([-1, 1]) / math.sqrt(2)
STEEP = np.array([-1, 20]) / math.hypot(1, 20)  # with which a step holds mainly the load
STEP_TOLERANCE = 0.02  # of the sweeps, at a point on the way
EASY_PRESSURE = 1e6  # Pa: the curve starts at this mean pressure, at which little distorts
DOUBT, MESH_DOUBT = 1.15, 2.0  # the most that shorter steps, and a finer mesh, are taken to add to a load
PEAK_DOUBT = 1.5  # likewise to a peak that the curve has passed; the most seen was 1.21
NEAR_PEAK = 1.1  # the greatest load over one that counts as near it
HOPELESS = 20  # times the greatest load: no grading toward a neck makes up so much
BURNT = RUNAWAY - 100  # K: a curve that is lost above it has ended in a runaway
_MORE_MESHES = 3  # over which a load that grows from mesh to mesh is taken to go on growing
_TREND = 4  # points, which show that a curve bends


class DeadEndError(SolveError):
    """A curve has been followed to its end, so there is no solution on this mesh."""


class OverloadError(DeadEndError):
    """It ends so far short of the load that no mesh would have one."""


@dataclass(frozen=True)
class Across(Target):
    """The states on a line across the curve, through `min_film` and `through`."""

    through: float = 1.0  # N, with the `least` added
    least: float = 0.0  # N: is added to every load, so that a load of zero has a logarithm
    heading: tuple[float, float] = (-1.0, 0.0)

    @property
    def sought_load(self) -> float:
        return self.through

    def film_miss(self, thinnest: float, load: float) -> float:
        thicker = max((thinnest + self.overlap) / ((self.min_film or 0.0) + self.overlap), 1e-3)
        heavier = (max(load, 0.0) + self.least) / self.through
        return float(thicker ** -self.heading[0] * heavier ** (-LOAD_SHARE * self.heading[1]) - 1)


class Curve:
    """`overlap` is how far rough faces can close beyond a film of zero; the film and it are the *room*."""

    def __init__(self, problem: Problem, overlap: float) -> None:
        self.problem, self.goal, self.overlap = problem, problem.target, overlap
        self.easy_load = min(self.goal.load or math.inf, EASY_PRESSURE * problem.case.bearing.area)
        self.least = 0.01 * self.easy_load
        self._load = self.goal.load or 0.0
        self.points = list[Checkpoint]()
        self.resumed = False  # whether it takes up another mesh's curve
        self._confirmed: Peak | None = None  # that curve's
        self.fatal_rubbing = 0.0  # W that asperities would make of the load that is left, if that would burn the oil
        self.burns = False  # whether they have been seen to, on this mesh or the one that it takes up
        self.swelling = 0.0  # the gain of a hot spot at the last point, if that ends the curve
        self._sense = 1.0  # of the last step: positive toward the thinner films

    @property
    def may_recover(self) -> bool:
        """From a peak of the load, as the asperities take over."""
        return self.overlap > 0 and not (self.burns or self.fatal_rubbing or self.swelling)

    def add(self, point: Checkpoint, step: float = 1.0) -> None:
        self.points.append(point)
        self._sense = math.copysign(1, step)

    def place(self, film: float, load: float) -> Array:
        return np.array([math.log(film + self.overlap), LOAD_SHARE * math.log(max(load, 0.0) + self.least)])

    def _places(self, count: int) -> Array:
        return np.array([self.place(point.film, point.load) for point in self.points[-count:]])

    def across(self, place: Array, heading: Array) -> Across:
        return Across(
            min_film=math.exp(place[0]) - self.overlap,
            overlap=self.overlap,
            through=math.exp(place[1] / LOAD_SHARE),
            least=self.least,
            heading=(min(float(heading[0]), 0.0), float(heading[1])),
        )

    def _heading(self) -> Array:
        if len(self.points) < 2:
            return RIGID
        before, here = self._places(2)
        return np.asarray((here - before) / np.linalg.norm(here - before) * self._sense)

    def ahead(self, step: float, flattest: Array) -> Across:
        """The line that crosses the curve a step further on. Its normal is no flatter than `flattest`."""
        heading = self._heading()
        return self.across(self._places(1)[0] + step * heading, flattest if heading[1] < flattest[1] else heading)

    def predicted(self, step: float) -> Checkpoint:
        """The last point, with its heat and distortion carried on along the secant."""
        here = self.points[-1]
        if len(self.points) < 2 or (before := self.points[-2]).compliance != here.compliance:
            return here
        last, share = here.iterate.packed(), step * self._sense / np.linalg.norm(np.diff(self._places(2), axis=0))
        return replace(here, ahead=here.iterate.like(last + share * (last - before.iterate.packed())))

    def distance_left(self) -> float:
        """To the goal, along the heading."""
        here, axis = self.points[-1], int(self.goal.load is not None)
        left = self.place(self.goal.min_film or here.film, self._load) - self._places(1)[0]
        onward = 1 if axis else -1
        return float(onward * left[axis] / max(onward * self._heading()[axis], 1e-3))

    @property
    def peak(self) -> Peak:
        """The greatest load so far."""
        found = (Peak(point.load, point.film, self.swelling) for point in self.points)
        return self._confirmed or max(found, key=lambda peak: peak.load, default=Peak(0.0, math.inf))

    @property
    def most(self) -> float:
        return self.peak.load

    @property
    def _has_peaked(self) -> bool:
        """Whether the load has risen and then fallen, by much or in two steps running."""
        loads = [point.load for point in self.points if point.film <= self.peak.film]
        falls = NEAR_PEAK * loads[-1] < self.most or (len(loads) > 2 and loads[-1] < loads[-2] < loads[-3])
        # One that only falls may have begun past a higher peak, or in a dip, unless another mesh has led up to it.
        known = self.resumed and self._lacks(MESH_DOUBT)
        seen = self.points[0].load < self.most or len(self.points) >= _TREND or known
        return seen and falls and self.points[-1].film < self.peak.film

    @property
    def _final_peak(self) -> Peak | None:
        """The peak, if the curve has passed it for good."""
        if self._confirmed or self.swelling:
            return self.peak
        last = self.points[-1]
        burnt = last.film < 0 and MESH_DOUBT * last.load < self.most
        return self.peak if self._has_peaked and (burnt or not self.may_recover) else None

    def _lacks(self, factor: float) -> bool:
        """Whether the load is more than so many times the greatest."""
        return factor * self.most < self._load

    def confirms(self, start: Checkpoint) -> bool:
        """Whether the first point shows that another mesh's peak, which is well short of the load, holds here too.

        Distortion or heat makes such a peak, and any mesh shows those. What follows it is the dearest part of a curve.
        """
        here = self.points[0]
        thicker, heavier = np.exp((self._places(1)[0] - self.place(start.film, start.load)) / (1, LOAD_SHARE))
        agrees = max(thicker, 1 / thicker, heavier) < DOUBT
        if start.peak is not None and agrees and DOUBT**2 * max(heavier, 1) * start.peak.load < self._load:
            self._confirmed = replace(start.peak, load=max(float(heavier) * start.peak.load, here.load))
        return self._confirmed is not None

    @property
    def best(self) -> Checkpoint | None:
        """Where another mesh should take the search up, just short of the greatest load; None if that is hopeless."""
        points, load = self.points, self._load
        if not points or (len(points) >= _TREND and self._lacks(HOPELESS)):
            return None
        if not load:
            return points[-1]
        # The last few per cent of the load come with a neck that this mesh does not resolve, and so make a poor start.
        near = next((point for point in points if NEAR_PEAK * point.load >= min(self.most, load)), points[-1])
        return replace(near, peak=self._final_peak)

    @property
    def falls_short(self) -> bool:
        """Whether a load is sought, and no point has carried it."""
        return self._lacks(1)

    def has_ended(self) -> bool:
        """Whether the faces touch or float apart, or the load falls, or cannot reach the goal before they touch."""
        here, most, load = self.points[-1], self.most, self.goal.load
        if load is None or most >= load:
            return self._floats
        if here.film + self.overlap < 2 * TOUCHING:
            return True
        # A thinner film's distortion may yet give a centre pivot its crown.
        distorts = self.problem.case.model.distortion != "none"
        may_crown = needs_crown(self.problem) and distorts and most < self.easy_load / 10
        if self.may_recover or may_crown or most < self.least:
            return False
        if self._has_peaked:  # unless it is climbing out of a dip, as a land does once heat has crowned it
            return here.load <= self.points[-2].load
        if len(self.points) < _TREND or self.overlap:
            return False
        thinning, gain = np.diff(self._places(_TREND), axis=0).T
        slopes = gain / LOAD_SHARE / np.maximum(-thinning, 1e-9)
        at_contact = here.load * (here.film / TOUCHING) ** min(slopes[-1], 10)  # on the tangent, which it stays below
        return bool(np.all(np.diff(slopes) < 0) and DOUBT * at_contact < load)

    @property
    def _floats(self) -> bool:
        """Whether a fixed pressure carries well over the load, and no less on twice the film."""
        here = self.points[-1]
        thinner = [point for point in self.points if 0 < 2 * point.film < here.film]
        if not (thinner and self._load and is_held_open(self.problem)):
            return False
        return DOUBT * self._load < here.load and abs(thinner[-1].load / here.load - 1) < STEP_TOLERANCE

    @property
    def carries_nothing(self) -> bool:
        """Within the steps' tolerance, even a flat centre pivot or a backward wedge seems to carry a little."""
        suspect = needs_crown(self.problem) or backward_wedge(self.problem)
        return self.goal.load is not None and self.most < self.least * (1 if suspect else 1e-4)

    def _foreseen(self, before: float) -> float:
        """The greatest load after more meshes, if each gains what this one has over `before`."""
        return self.most * (self.most / before) ** _MORE_MESHES

    def has_settled(self, before: float) -> bool:
        """Whether the last mesh carried `before`, and more such gains would still leave the load far off."""
        return before > 0 and DOUBT * max(self._foreseen(before), before) < self._load

    def doubt(self, before: float) -> SolveError | None:
        """What to say instead of a cause, if a coarser mesh carried only `before` and more such gains would do."""
        most, load = self.most, self._load
        if not (before > 0 and DOUBT * before < most < load < self._foreseen(before)):
            return None
        touching = ", or let the faces touch with [bearing.roughness]" * (not self.overlap)
        return SolveError(
            f"no convergence: the film carries {most:.3g} N of {load:.4g} N, but only {before:.3g} N on a coarser "
            f"mesh, so its neck is not resolved; raise mesh.refine{touching}"
        )

    def verdict(self, failure: SolveError | None) -> SolveError:
        """`failure` is how the last step ended, if the curve was lost."""
        here, peak, load = self.points[-1], self.peak, self.goal.load
        if self._floats:
            return OverloadError(
                f"no equilibrium: the supply pressure lifts about {here.load:.3g} N however thick the film is, which "
                f"is over the load of {self._load:.4g} N; lower it, or give each recess a restrictor"
            )
        if load is None or peak.load >= load:
            return failure or SolveError("no convergence: the search ended beside the solution")
        most, room = f"{peak.load:.3g} N, on a film of {peak.film * 1e6:.3g} um", here.film + self.overlap
        at_peak = peak.film == here.film and not (self._confirmed or peak.swelling)
        # Between rough faces a small fall of the load proves nothing, as the asperities have yet to take their turn.
        unproven = at_peak or (self.may_recover and here.film > 0 and not self._has_peaked)
        if failure is not None and unproven and room > UNREAL_FILM:
            return type(failure)(f"{failure}; the most that was carried is {most}")
        rising = at_peak and room > 2 * TOUCHING
        end = f"it carries {most}, and gains too little as it thins" if rising else f"the most is about {most}"
        kind = OverloadError if self._lacks(PEAK_DOUBT if self._final_peak else MESH_DOUBT) else DeadEndError
        remarks = self._remedies() + self._beyond(lost=failure is not None)
        return kind(f"overload: the film cannot carry {load:.4g} N; {end}{remarks}")

    def _remedies(self) -> str:
        uncrowned = needs_crown(self.problem) and self.most < self.easy_load
        return f"; {CROWN_NEEDED}" * uncrowned + jacking_remedy(self.problem)

    def _beyond(self, *, lost: bool) -> str:
        """What becomes of the faces under more than the greatest load."""
        if self.peak.swelling:
            return (
                "; beyond that the faces rub and form a hot spot: a swelling there makes heat enough to swell it "
                f"{self.peak.swelling:.3g} times as much"
            )
        if self.fatal_rubbing:
            return f"; to carry the rest, the asperities would rub with {self.fatal_rubbing:.2g} W and burn the oil"
        if self.overlap:
            return "; under more the faces rub, and no steady state was found in contact" * (lost and self.may_recover)
        touches = self.points[-1].film <= 2 * TOUCHING and self.peak.film < UNREAL_FILM
        return "; smooth faces touch there, and with [bearing.roughness] their contact could carry more" * touches
