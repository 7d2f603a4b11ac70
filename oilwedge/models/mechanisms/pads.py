"""Thrust pads and sliders: the runner's lift, then each pad's seat, pitch and roll."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Slider, Thrust, end_play, pad_count
from oilwedge.case.tables.pad import Pivot
from oilwedge.models.geometry.shapes import misalignment
from oilwedge.models.geometry.surface import Points, Surface
from oilwedge.models.mechanisms.poses import Forces, Mechanism, Modes, Suspension, Target, machined, seat_points
from oilwedge.models.mechanisms.recess_feeds import lifted_film
from oilwedge.models.mechanisms.seats import Seats

SLACK_SPRING = 2e-5  # of a loaded pad's force, for a tilt of one gap
IDLE = 0.02  # of the greatest pad load: a starved pad that carries less is on the verge of standing clear
MOMENT_WEIGHT = 5  # in the residual, of a pad's moment over its load and length
LIFT = 0
SEAT, PITCH, ROLL = (slice(first, None, 3) for first in (1, 2, 3))


@dataclass(frozen=True)
class PadStatics(Mechanism):
    """Pitch and roll are the rise of the gap over one pad length, toward the leading edge and outward.

    With end play the second half of the pads are on the slack side, where the lift closes the gap.
    """

    case: Tables
    bearing: Thrust | Slider
    surface: Surface

    @property
    def count(self) -> int:
        return 1 + 3 * len(self.surface.lands)

    @property
    def spinning(self) -> list[int]:
        return []

    @property
    def length(self) -> float:
        return self.bearing.pad_size[0]

    @property
    def levelled(self) -> bool:
        differ = len(self.surface.pad_starts) > 1
        return differ and isinstance(self.bearing, Thrust) and self.bearing.load_sharing != "runner"

    def pivots(self) -> list[tuple[float, float]]:
        pivot, land = self.bearing.pivot or Pivot(), self.surface.lands[0]
        across = pivot.radius or (land.low + land.high) / 2
        if pivot.positions is not None and not self.surface.infinite:
            across = land.low + self.surface.width * float(np.mean(pivot.positions, axis=0)[1])
        nominal = np.array([(land.start + pivot.offset * self.surface.pad_span, across) for land in self.surface.lands])
        return [(float(along), across) for along in self.surface.true(nominal)[:, 0]]

    @cached_property
    def seats(self) -> Seats:
        pivot = self.bearing.pivot or Pivot()
        levers = self.modes(seat_points(self.surface, pivot, self.pivots())).gap.reshape(self.count, -1).T
        levers[:, LIFT] = 0
        return Seats(pivot, levers, self._per_pad(1.0), self._washer(levers) if self.levelled else None)

    def _washer(self, levers: Array) -> Array:
        """Each side's pads carry alike, so the middles of their springs all sink by the seats' mean."""
        washer, pads = np.eye(self.count), len(self.surface.pad_starts)
        washer[SEAT] = -levers.reshape(len(self.surface.lands), -1, self.count).mean(axis=1)
        washer[SEAT, SEAT] = np.kron(np.eye(self.surface.sides), np.full((pads, pads), 1 / pads))
        return washer

    @property
    def _rolls(self) -> bool:
        return self.bearing.pivot is not None and not (self.surface.infinite or self.bearing.pivot.is_rib)

    def _by_side(self, values: Array) -> Array:
        """A row of each pad's values for the loaded side, and one for any slack side."""
        return values.reshape(self.surface.sides, -1)

    def modes(self, points: Points) -> Modes:
        modes = Modes.none(self.count, points)
        modes.gap[LIFT] = 1 - 2 * self.surface.side(points.land)
        depth = self.bearing.pivot.depth or 0.0 if self.bearing.pivot else 0.0
        for pad, (along, across) in enumerate(self.pivots()):
            on = (points.land == pad) * np.ones_like(points.along)
            if self.surface.chart == "sector":
                sine, cosine = np.sin(points.along - along), np.cos(points.along - along)
                ahead, outward = points.across * sine, points.across * cosine - across
            else:
                sine, cosine = 0 * on, on
                ahead, outward = points.along - along, points.across - across
            modes.gap[SEAT][pad] = on
            modes.gap[PITCH][pad], modes.gap[ROLL][pad] = -on * ahead / self.length, on * outward / self.length
            # A tilt about a point behind the face slides the face by depth x slope.
            lever = (on * depth / self.length)[..., None]
            modes.wall_slip[PITCH][pad] = -lever * np.stack([cosine, sine], axis=-1)
            modes.wall_slip[ROLL][pad] = lever * np.stack([-sine, cosine], axis=-1)
        return modes

    def runner_speed(self, points: Points) -> Array:
        return self.surface.sense * abs(self.case.operation.speed) * self.surface.scale(points.across, points.land)

    def _tilts(self) -> list[int]:
        indices = list(range(self.count))
        if self.bearing.pivot is None:
            return []
        return indices[PITCH] + indices[ROLL] * self._rolls

    def _seats(self) -> list[int]:
        return list(range(self.count))[SEAT] if self.seats.pivot.yields or self.levelled else []

    def free(self, target: Target) -> list[int]:
        return [LIFT, *self._seats(), *self._tilts()]

    def guess(self, target: Target, viscosity: float) -> Array:
        film, pose = target.min_film or self._guess_film(target.load or 1.0, viscosity), np.zeros(self.count)
        pad_load = (target.load or 0.0) / pad_count(self.bearing)
        lifted = lifted_film(self.case, pad_load, viscosity) if pad_load else 0.0
        pose[LIFT] = max(film, min(lifted, 0.4 * (end_play(self.bearing) or math.inf)))
        if self.seats.pivot.crown_radius is not None:  # a contact without load has no stiffness
            pose[SEAT] = self.seats.sinking(self._per_pad(pad_load)) if pad_load else 0.1 * film
            pose[LIFT] -= pose[SEAT][0]
        if self.bearing.pivot is not None and (self.case.operation.speed or not self.bearing.recess):
            sense = self.surface.sense
            offset = 0.5 + sense * (self.bearing.pivot.offset - 0.5)  # from the edge where the oil enters
            pads = len(self.surface.pad_starts)
            crown, wedge = machined(self.bearing, pads)
            steepness, rocking = max(1.0, 15 * (offset - 0.5)), crown * max(8 * (offset - 0.5), 0.3)
            pose[PITCH][:pads] = sense * (film * steepness + rocking) - wedge
            pose[LIFT] += (sense * pose[PITCH][:pads]).max() * (1 - offset)
            if (play := end_play(self.bearing)) is not None:
                slack = max(play - pose[LIFT], film) / (1 + steepness * (1 - offset))
                pose[PITCH][pads:] = sense * (slack * steepness + rocking) - wedge
        return pose + self._following_collar()

    def _guess_film(self, load: float, viscosity: float) -> float:
        """That of a well-proportioned slider, with a simple allowance for side leakage, if there is room and oil."""
        (length, width), housing = self.bearing.pad_size, self.case.housing
        speed = abs(self.case.operation.speed) * self.surface.lands[0].radius
        capacity = 0.16 / (1 + 1.3 * (length / width) ** 1.7) * viscosity * speed * length * self.bearing.area
        film = min(math.sqrt(capacity / load), 0.3 * (end_play(self.bearing) or math.inf))
        if isinstance(self.bearing, Slider) and housing and housing.lubrication == "directed" and speed:
            film = min(film, (housing.oil_flow or math.inf) * length / self.bearing.area / speed)
        roughness = max(self.bearing.roughness.heights(1)) if self.bearing.roughness else 0.0
        return max(film, 2.5 * roughness, 5e-7)

    def _following_collar(self) -> Array:
        """The pose that takes up a collar's misalignment, as far as the pads can."""
        pose, (slope, direction) = np.zeros(self.count), misalignment(self.case)
        along, radius = np.array(self.pivots()).T
        slopes = slope * (1 - 2 * self.surface.side(np.arange(len(along))))
        nearer = slopes * radius * np.cos(along - direction)
        if self.levelled:
            pose[SEAT] = nearer
        else:
            pose[LIFT] = self._by_side(nearer)[0].max()
        if self.bearing.pivot is not None:
            pose[PITCH] = slopes * self.length * np.sin(along - direction)
            pose[ROLL] = slopes * self.length * np.cos(along - direction) * self._rolls
        return pose

    def moved(self, pose: Array, step: Array) -> Array:
        return pose + step

    def residual(self, target: Target, pose: Array, forces: Forces) -> Array:
        """Load goes as the inverse square of the gap, and the centre of pressure depends only on the gap's shape."""
        pad_loads, sides = forces.normal[SEAT], self._by_side(forces.normal[SEAT])
        slack = float(sides[1:].sum() * self.surface.copies)
        total = self.load(forces) + slack
        needs_load = target.load is not None or self._seats() or self._tilts()
        tips = self._tilts() and not (self._may_idle or self._bedded) and sides[0].min() <= 0
        if needs_load and (total <= 0 or tips):
            return np.full(len(self.free(target)), np.nan)
        if target.min_film is not None:
            entries = [target.film_miss(forces.thinnest, total - slack)]
        else:
            entries = [math.sqrt(max((target.load or 0.0) + slack, 0.0) / total) - 1]
        reaction = self.seats.reaction(pose)
        if self.levelled:
            for seats, loads in zip(self._by_side(pose[SEAT]), sides, strict=True):
                sunk = len(loads) * self.seats.sinking(loads.mean())
                shares = np.sqrt(max(loads.mean(), 1e-9 * total) / np.maximum(loads[1:], 1e-9 * total))
                entries += [(seats.sum() - sunk) * 1e4, *shares - 1]
        elif self._seats():
            entries += list((pad_loads - reaction[SEAT]) / pad_loads.mean())
        moments, loads = forces.normal + forces.shear - reaction, np.append(0.0, np.repeat(pad_loads, 3))
        if self._may_idle or len(sides) > 1:
            self._steady_idle_pads(pose, forces, moments, loads)
        if self._bedded:
            loads = np.maximum(loads, IDLE * pad_loads.max())
        return np.array(entries + [MOMENT_WEIGHT * moments[index] / loads[index] for index in self._tilts()])

    @cached_property
    def _bedded(self) -> bool:
        """Whether springs hold each pad against every tilt, so that one without any load still has a balance."""
        moving = self._seats() + self._tilts()
        return not self.levelled and np.linalg.matrix_rank(self.seats.levers[:, moving]) == len(moving) > 0

    @property
    def _may_idle(self) -> bool:
        """Whether a pad on the loaded side may stand clear of a thin layer of oil while the others carry."""
        return len(self.surface.pad_starts) > 1 and not self.levelled and self.case.lubrication == "directed"

    def _steady_idle_pads(self, pose: Array, forces: Forces, moments: Array, loads: Array) -> None:
        """A pad with next to no load has no balance of its own: friction tips it, and its stops hold it.

        So its friction fades with its load, and a weak spring draws it toward a converging film. Changes the arrays.
        """
        half, most = 1 + 3 * len(self.surface.pad_starts), float(forces.normal[SEAT].max())
        on_slack_side = np.arange(self.count) >= half
        idle = on_slack_side | self._may_idle
        loaded = max(abs(pose[LIFT]), np.abs(pose[PITCH]).max(), 1e-7)  # pivots that yield can bring the lift to zero
        gap = np.where(on_slack_side, max((end_play(self.bearing) or 0.0) - pose[LIFT], pose[LIFT]), loaded)
        resting = self._following_collar()
        resting[PITCH] += self.surface.sense * gap[PITCH] / 2
        fading = np.where(on_slack_side, 20 * forces.shear, IDLE * most / 2)  # the load at which half of it is gone
        moments -= idle * forces.shear * fading**2 / (loads**2 + fading**2 + 1e-60)
        moments += idle * SLACK_SPRING * most * (resting - pose) / gap
        loads[idle] = (np.abs(loads) + np.where(on_slack_side, 10 * SLACK_SPRING, IDLE) * most)[idle]

    def drift(self, target: Target) -> Array:
        return np.array([-1] + [-1 if self.levelled else 1] * len(self._seats()) + [1] * len(self._tilts()))

    def _per_pad(self, value: float) -> float:
        """An infinite slider's stiffness and inertia are per metre, and the modelled strip is not a metre wide."""
        return value / self.surface.copies if self.surface.infinite else value

    def load(self, forces: Forces) -> float:
        return float(forces.normal[LIFT] * self.surface.copies)

    def suspension(self) -> Suspension:
        """A levelling washer is taken to stick at vibration frequencies."""
        pivot = self.seats.pivot
        seats, tilts = self._seats() * pivot.yields, self._tilts()
        inertias = [pivot.pad_mass or 0.0] * len(seats) + [(pivot.pad_inertia or 0.0) / self.length**2] * len(tilts)
        return Suspension([LIFT], seats + tilts, self._per_pad(1.0) * np.array(inertias))

    def describe(self, pose: Array, forces: Forces) -> dict[str, float | list[float]]:
        described: dict[str, float | list[float]] = {}
        if self.bearing.pivot is not None:
            described["pitch_rad"] = float(self._by_side(pose[PITCH])[0].mean() / self.length)
            if not self.surface.infinite:
                described["roll_rad"] = float(self._by_side(pose[ROLL])[0].mean() / self.length)
        loaded, *slack = self._by_side(forces.normal[SEAT])
        if len(loaded) > 1:
            described["pad_loads_N"] = loaded.tolist()
        if slack:
            described["slack_load_N"] = float(slack[0].sum() * self.surface.copies)
        return described
