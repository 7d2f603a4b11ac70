"""Journals: the journal's x and y, then a floating bush's x, y and speed, or each tilting pad's seat and pitch."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal
from oilwedge.case.tables.pad import Pivot
from oilwedge.models.geometry.surface import Points, Surface
from oilwedge.models.mechanisms.poses import Forces, Mechanism, Modes, Suspension, Target, machined, seat_points
from oilwedge.models.mechanisms.seats import Seats

JOURNAL, BUSH, BUSH_SPEED = slice(0, 2), slice(2, 4), 4
SEAT, PITCH = slice(2, None, 2), slice(3, None, 2)
# An unloaded pad has no equilibrium of its own. A spring this weak, as a share of a loaded pad's force, gives it one.
PAD_SPRING = 2e-5
# Nor has a journal that rests on one tilting pad any place of its own across the load. This share of that pad's force,
# for a clearance, gives it one. It fades once a second pad carries as much.
SIDE_SPRING = 1e-3
LIFTED = 0.4  # the eccentricity ratio from which a journal on recesses is sought
NEAR_CENTRE = 0.1  # the eccentricity ratio up to which the film's force is taken as linear
NEAR_WALL = 0.6  # the eccentricity ratio beyond which a straight step sideways thins the film markedly


@dataclass(frozen=True)
class JournalStatics(Mechanism):
    case: Tables
    bearing: Journal
    surface: Surface
    viscosity: float  # at the supply temperature; only for scaling

    @property
    def floating(self) -> bool:
        return self.bearing.floating_bush is not None

    @property
    def count(self) -> int:
        return 5 if self.floating else 2 + 2 * len(self.pivots()) * (self.bearing.pivot is not None)

    @property
    def spinning(self) -> list[int]:
        return [BUSH_SPEED] if self.floating else []

    @property
    def sense(self) -> int:
        return self.surface.sense

    @property
    def load_angle(self) -> float:
        return self.case.operation.load_direction

    def pivots(self) -> list[tuple[float, float]]:
        offset = (self.bearing.pivot or Pivot()).offset
        return [(start + offset * self.surface.pad_span, 0.0) for start in self.surface.pad_starts]

    @cached_property
    def seats(self) -> Seats:
        if self.bearing.pivot is None:
            return Seats(Pivot(), np.zeros((0, self.count)))
        points = seat_points(self.surface, self.bearing.pivot, self.pivots())
        levers = self.modes(points).gap.reshape(self.count, -1).T
        levers[:, JOURNAL] = 0
        return Seats(self.bearing.pivot, levers)

    @property
    def _arm(self) -> float:
        return self.bearing.radius + ((self.bearing.pivot or Pivot()).depth or 0.0)

    def modes(self, points: Points) -> Modes:
        modes = Modes.none(self.count, points)
        closing = np.array([np.sin(points.along), -np.cos(points.along)])
        outer = (points.land == 1) & self.floating
        modes.gap[JOURNAL] = closing * ~outer
        if self.floating:
            radius = self.surface.scale(points.across, points.land)
            modes.gap[BUSH] = np.where(outer, closing, -closing)
            modes.wall_slip[BUSH_SPEED, ..., 0], modes.runner_slip[BUSH_SPEED] = radius * ~outer, radius * outer
        elif self.bearing.pivot is not None:
            for pad, (pivot, _) in enumerate(self.pivots()):
                on, sine, cosine = points.land == pad, np.sin(points.along - pivot), np.cos(points.along - pivot)
                modes.gap[SEAT][pad], modes.gap[PITCH][pad] = on * cosine, -(on * sine)
                modes.wall_slip[PITCH][pad, ..., 0] = on * (self.bearing.radius / self._arm - cosine)
        return modes

    def runner_speed(self, points: Points) -> Array:
        driven = ~((points.land == 1) & self.floating)
        return self.sense * abs(self.case.operation.speed) * self.bearing.radius * driven * np.ones_like(points.along)

    def _followers(self) -> list[int]:
        indices, pivot = list(range(self.count)), self.bearing.pivot
        if pivot is None:
            return indices[2:]
        return indices[SEAT] * pivot.yields + indices[PITCH]

    def free(self, target: Target) -> list[int]:
        return [0, 1] * (target != Target()) + self._followers()

    def guess(self, target: Target, viscosity: float) -> Array:
        operation, clearance = self.case.operation, self.bearing.clearance
        ratio = self._guess_ratio(target, viscosity)
        straight = self.bearing.pivot is not None or not operation.speed
        attitude = 0.0 if straight else math.atan2(math.pi * math.sqrt(max(1 - ratio**2, 0)), 4 * ratio)
        angle = self.load_angle + self.sense * min(attitude, 0.3 * self.surface.pad_span)
        if target == Target():
            angle = math.pi if operation.position_angle is None else operation.position_angle
        pose, toward = np.zeros(self.count), np.array([-math.sin(angle), math.cos(angle)])
        pose[JOURNAL] = ratio * clearance * toward
        if self.bearing.floating_bush is not None:
            outer = self.bearing.floating_bush
            pose[BUSH] = ratio * outer.radial_clearance * toward
            pose[JOURNAL] += pose[BUSH]
            drags = self.bearing.diameter**3 / clearance, outer.outer_diameter**3 / outer.radial_clearance
            pose[BUSH_SPEED] = self.sense * abs(operation.speed) * drags[0] / sum(drags)  # Petroff's torques in balance
            if touching := self._sticking_film(target, viscosity):
                up = np.array([math.sin(math.pi - self.load_angle), math.cos(math.pi - self.load_angle)])
                pose[BUSH] = (0.7 * touching - outer.radial_clearance) * up
                pose[JOURNAL] = pose[BUSH] + (0.7 * touching - clearance) * up
                pose[BUSH_SPEED] *= 1e-3
        elif self.bearing.pivot is not None:
            pose[PITCH] = self._open_pitch(pose)
        return pose

    def _guess_ratio(self, target: Target, viscosity: float) -> float:
        """The eccentricity ratio."""
        if target.min_film is not None:
            return 1 - target.min_film / self.bearing.clearance
        if target.load is None:
            return self.case.operation.eccentricity_ratio or 0.0
        ratios = np.linspace(1e-6, 0.9, 91)
        ratio = float(np.interp(target.load, self._estimated_load(ratios, viscosity), ratios))
        return min(ratio, LIFTED) if self.bearing.recess else ratio

    def _estimated_load(self, ratios: Array, viscosity: float) -> Array:
        """The short and the long bearing's loads in series."""
        squeeze, slenderness = 1 - ratios**2, self.bearing.length / self.bearing.diameter
        short = slenderness**2 * ratios * np.sqrt(np.pi**2 * squeeze + 16 * ratios**2) / squeeze**2
        long = 6 * ratios * np.sqrt(np.pi**2 * squeeze + 4 * ratios**2) / ((2 + ratios**2) * squeeze)
        return self._viscous_force(viscosity) / (1 / short + 1 / long)

    def _sticking_film(self, target: Target, viscosity: float) -> float:
        """The film at which asperities touch, if the bush should be sought stuck; otherwise 0.

        Once they touch, the housing's longer arm wins: a slower bush carries less and rubs more.
        """
        roughness = self.bearing.roughness
        if roughness is None or roughness.model == "none" or target.load is None:
            return 0.0
        touching = min(3 * roughness.heights(1)[0], self.bearing.clearance)
        capacity = 0.4 * self._estimated_load(np.array(max(1 - touching / self.bearing.clearance, 0.02)), viscosity)
        return touching if target.load > capacity else 0.0

    def _viscous_force(self, viscosity: float) -> float:
        bearing = self.bearing
        return viscosity * abs(self.case.operation.speed) * bearing.radius**3 * bearing.length / bearing.clearance**2

    def _open_pitch(self, pose: Array) -> Array:
        """The pitch that gives each pad a converging film, wherever the journal is."""
        angles = np.array([angle for angle, _ in self.pivots()])
        x, y = pose[JOURNAL]
        pivot_gap = self.bearing.clearance + x * np.sin(angles) - y * np.cos(angles) + pose[SEAT]
        wedge = self.sense * 0.8 * pivot_gap / max(self.surface.pad_span, 0.8) * bool(self.case.operation.speed)
        return x * np.cos(angles) + y * np.sin(angles) + wedge - self._tapers / self.surface.pad_span

    @cached_property
    def _tapers(self) -> Array:
        return np.asarray(machined(self.bearing, len(self.pivots()))[1])

    def moved(self, pose: Array, step: Array) -> Array:
        """Near the wall of a fixed bush the journal goes round it, where a straight step would close the gap."""
        moved, centre = pose + step, pose[BUSH] if self.floating else np.zeros(2)
        offset, shift = pose[JOURNAL] - centre, step[JOURNAL] - (step[BUSH] if self.floating else 0)
        radius = float(np.hypot(*offset))
        if self.bearing.pivot is None and radius > max(NEAR_WALL * self.bearing.clearance, 2 * np.hypot(*shift)):
            moved[JOURNAL] += (offset + shift) * ((radius + shift @ offset / radius) / np.hypot(*(offset + shift)) - 1)
        return moved

    def residual(self, target: Target, pose: Array, forces: Forces) -> Array:
        force, entries = forces.normal[JOURNAL], []
        size, lean = float(np.hypot(*force)), math.pi - self.load_angle if target.lean is None else target.lean
        up = math.sin(lean), math.cos(lean)
        if target.min_film is not None:
            askew, thick = math.remainder(math.atan2(*force) - lean, math.tau), target.film_miss(forces.thinnest, size)
            entries += [askew * up[1] - thick * up[0], askew * up[0] + thick * up[1]]  # along x, and against y
        elif target.load is not None:
            entries += list(force / (size or 1.0) * self._tamed(size, target.load) - up)
        if self.floating:
            load = target.load or size
            torque = self.viscosity * abs(self.case.operation.speed) * self.bearing.diameter**3 * self.bearing.length
            entries += [
                *(forces.normal[BUSH] / (load + size)),
                forces.shear[BUSH_SPEED] / (torque / self.bearing.clearance + 0.01 * load * self.bearing.radius),
            ]
        elif self.bearing.pivot is not None:
            if entries:
                entries = list(entries + self.side_spring(pose, forces, np.array([up[1], -up[0]])))
            entries += self._pad_residual(self.bearing.pivot, pose, forces)
        return np.array(entries)

    def _tamed(self, force: float, load: float) -> float:
        """Force over load, made nearly linear in the journal's position.

        Near the centre it is so already. Toward the wall it rises steeply, and counts by its fourth root.
        """
        share, linear = force / load, self._linear_force / load
        if share < 1:
            return float(share * ((1 + linear) / (share + linear + 1e-300)) ** 0.75)
        return 1 + (share - 1) * (1 - 0.75 / (1 + linear))

    @cached_property
    def _linear_force(self) -> float:
        return float(self._estimated_load(np.array(NEAR_CENTRE), self.viscosity))

    def drift(self, target: Target) -> Array:
        return np.array([-1 if index == 1 and target.min_film is not None else 1 for index in self.free(target)])

    def side_spring(self, pose: Array, forces: Forces, sideways: Array) -> Array:
        """What holds a journal that rests on one tilting pad, as a share of the load."""
        stiffness = SIDE_SPRING * on_one_pad(forces)
        return np.asarray(-stiffness * (pose[JOURNAL] @ sideways) / self.bearing.clearance * sideways)

    def _pad_residual(self, pivot: Pivot, pose: Array, forces: Forces) -> list[float]:
        loads, friction = forces.normal[SEAT], forces.shear[PITCH]
        scale = np.abs(loads).max() + 1e-4 * self._viscous_force(self.viscosity) + 1e-30
        reaction = self.seats.reaction(pose)
        seats = list((loads - reaction[SEAT]) / scale) * pivot.yields
        # Friction would tip an unloaded pad onto the journal; real pads have a relieved leading edge against that.
        friction = friction * loads**2 / (loads**2 + (20 * friction) ** 2 + 1e-60)
        spring = PAD_SPRING * scale * (self._open_pitch(pose) - pose[PITCH]) / self.bearing.clearance
        moments = forces.normal[PITCH] + friction + spring - reaction[PITCH]
        return seats + list(5 * moments / (np.abs(loads) + 0.02 * scale))

    def load(self, forces: Forces) -> float:
        return float(np.hypot(*forces.normal[JOURNAL]))

    def suspension(self) -> Suspension:
        """A floating bush follows without mass, at its steady speed."""
        followers = [index for index in self._followers() if index not in self.spinning]
        inertias, pivot = np.zeros(self.count), self.bearing.pivot
        if pivot is not None:
            inertias[SEAT], inertias[PITCH] = pivot.pad_mass or 0.0, (pivot.pad_inertia or 0.0) / self._arm**2
        return Suspension([0, 1], followers, inertias[followers])

    def describe(self, pose: Array, forces: Forces) -> dict[str, float | list[float]]:
        centre = pose[JOURNAL] - (pose[BUSH] if self.floating else 0)
        (x, y), (push_x, push_y) = centre, -forces.normal[JOURNAL]
        described: dict[str, float | list[float]] = {
            "eccentricity_ratio": math.hypot(x, y) / self.bearing.clearance,
            "journal_position_m": pose[JOURNAL].tolist(),
        }
        if math.hypot(x, y) > 1e-9 * self.bearing.clearance and self.load(forces) > 0:
            attitude = math.degrees(math.atan2(push_x * y - push_y * x, push_x * x + push_y * y))
            described["attitude_deg"] = -attitude if self.surface.backward else attitude
        if self.bearing.floating_bush is not None:
            described["bush_speed_ratio"] = float(self.sense * pose[BUSH_SPEED] / abs(self.case.operation.speed))
            described["bush_eccentricity_ratio"] = math.hypot(*pose[BUSH]) / self.bearing.floating_bush.radial_clearance
        elif self.bearing.pivot is not None:
            described["pad_loads_N"] = forces.normal[SEAT].tolist()
            described["pad_pitches_rad"] = (pose[PITCH] / self._arm).tolist()
        return described


def on_one_pad(forces: Forces) -> float:
    """1 for a journal that rests on a single tilting pad, falling to 0 as a second one carries."""
    *_, second, most = np.sort(np.r_[0, np.abs(forces.normal[SEAT])])
    return float(1 / (1 + (second / (SIDE_SPRING * most + 1e-30)) ** 2))
