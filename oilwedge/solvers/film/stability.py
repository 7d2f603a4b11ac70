"""The masses of a rigid rotor that a film holds stable.

An orbit is neutral where an eigenvalue of the rotor's impedance is real and positive; it is then mass x frequency^2.
Stability changes only at those masses, so one trial between two of them decides the whole range.
"""

import itertools
import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from oilwedge.arrays import Array
from oilwedge.solvers.film.dynamics import Coefficients, Dynamics

# Shares of the shaft's speed. A film that stores mass costs a factorisation at each.
_SOLVED = (1e-3, 0.18, 0.38, 0.52, 0.7, 1.0, 2.0)
_SOLVED_IF_STARVED = (1e-3, *np.arange(1, 21) / 10)  # waves in the oil on the runner resonate with every half
_BOUNCES = np.geomspace(10, 0.1, 9)  # shares of the natural frequency of a usual rotor
_STARVED_BOUNCES = (4, 3, 2, 1.5, 1, 0.5, 0.25)  # radians in the time that the runner takes to pass a pad
_SEARCHED = np.r_[np.geomspace(1e-3, 0.1, 60)[:-1], np.arange(0.1, 1, 0.004), np.geomspace(1, 2, 40)]
_CROSSING_TOLERANCE = 2e-3  # of the frequency: this near to a solved one, the spline is as good as a solve
_WIDENING, _MOST_WIDENINGS = 3.0, 5  # of the range that is searched
_MOST_SOLVES = 6  # beyond those of _SOLVED
_ROOT_STRIDE = 8  # of _SEARCHED
_FASTEST = 100.0  # times the speed: a faster root is the round-off of an infinite one
_NEUTRAL = 1e-8  # a damping ratio that is round-off
_SPLINE_ERROR = 1e-2  # of the greatest impedance, at most
_ROUND_OFF = 1e-5  # of the greatest impedance: the differences that give it have about six digits
_IDLE = 1e-9  # of the greatest impedance: a pad with less has no film


@dataclass(frozen=True)
class Threshold:
    frequency: float  # rad/s
    mass: float  # kg: the least that is unstable
    stable_again: tuple[float, float] | None = None  # kg: the first stable range above a mass of zero


def whirl_threshold(dynamics: Dynamics, speed: float) -> Threshold | None:
    """None if a rigid rotor of any mass is stable. Collective."""
    if not dynamics.depends_on_frequency:
        stiffness, square = _neutral_whirl(dynamics.coefficients(speed))
        return Threshold(math.sqrt(square), max(stiffness, 0.0) / square) if square > 0 else None
    spectrum = _wide_spectrum(dynamics, speed)
    neutral = spectrum.neutral_orbits()
    for _ in range(_MOST_SOLVES):
        deciding = [*neutral[:1], *(orbit for orbit in neutral if orbit.frequency > speed)]  # a spline may invent them
        if not any(spectrum.sharpen(orbit.frequency) for orbit in deciding):
            break
        neutral = spectrum.neutral_orbits()
    ranges = list(itertools.pairwise([0.0, *(orbit.mass for orbit in neutral), math.inf]))
    # The lightest rotor is stable unless parts flutter, the film resonates above the shaft's speed, or it pulls on an
    # orbit that it does not damp.
    doubtful = dynamics.suspension.followers or spectrum.pulls or any(orbit.frequency > speed for orbit in neutral)
    growing = spectrum.growing_frequency(*ranges[0]) if doubtful else None
    if growing is None:
        return neutral[0] if neutral else None
    return Threshold(growing, 0.0, next((ends for ends in ranges if spectrum.growing_frequency(*ends) is None), None))


def _wide_spectrum(dynamics: Dynamics, speed: float) -> "_Spectrum":
    """Up to a frequency at which the film damps. Oil that is trapped in a pocket may drive far above a slow shaft's."""
    spectrum = _Spectrum(dynamics, speed)
    for _ in range(_MOST_WIDENINGS * dynamics.stores):
        if not spectrum.drives_at_top:
            break
        spectrum = _Spectrum(dynamics, _WIDENING * spectrum.speed, spectrum.solved)
    return spectrum


def bounce_threshold(dynamics: Dynamics, mass: float) -> Threshold | None:
    """The lightest rotor that a film would shake by a negative damping, roughly. Collective.

    Such a film stores mass, so that its force lags the motion. `mass` is a usual rotor's.
    """
    stable = None
    for frequency in _bounces(dynamics, mass):
        here = complex(min(np.linalg.eigvals(dynamics.reduced(frequency)), key=np.imag))
        if here.imag < -_ROUND_OFF * here.real < 0:
            faster, there = stable or (frequency, here.conjugate())
            share = here.imag / (here.imag - abs(there.imag))
            neutral, stiffness = frequency + share * (faster - frequency), (here + share * (there - here)).real
            return Threshold(float(neutral), float(max(stiffness, 0.0) / neutral**2))
        stable = frequency, here
    return None


def _bounces(dynamics: Dynamics, mass: float) -> Array:
    """The frequencies to try, from the fastest down."""
    problem = dynamics.film.problem
    if dynamics.film.pressure.starves:
        speed = abs(problem.case.operation.speed) * problem.surface.lands[0].radius
        return speed / problem.case.bearing.pad_size[0] * np.array(_STARVED_BOUNCES)
    stiffness = np.abs(dynamics.reduced(0.0)).max() if dynamics.stores else 0.0
    return math.sqrt(stiffness / mass) * _BOUNCES if stiffness else np.zeros(0)


class _Spectrum:
    """The impedance of the rotor, which comes first, and of the parts that follow it, against frequency."""

    def __init__(self, dynamics: Dynamics, speed: float, known: Collection[float] = ()) -> None:
        """The range is up to twice `speed`, and has been solved at the frequencies that are `known`."""
        self.dynamics, self.speed, self._springs = dynamics, speed, np.pad(dynamics.springs, (2, 0))
        self._stores = dynamics.stores
        shares = _SOLVED_IF_STARVED if dynamics.film.pressure.starves else _SOLVED if self._stores else (1.0,)
        further = [share * speed for share in shares if share * speed > 1.1 * max(known, default=0.0)]
        self.solved = {frequency: dynamics.impedance(frequency) for frequency in (*known, *further)}
        reactions = np.abs(self.solved[speed]).max(axis=1)
        self._kept = np.r_[0, 1, 2 + np.flatnonzero(reactions[2:] > _IDLE * reactions.max())]
        # A centred journal has none at half speed, and whirls under any mass. With followers, the roots show that.
        self._no_stiffness = 0.0 if dynamics.suspension.followers else _SPLINE_ERROR * reactions.max()
        self._round_off = _ROUND_OFF * reactions.max()  # which is all that holds a journal across its one loaded pad
        self._film, self.pulls = self._fitted(), False

    def _fitted(self) -> Callable[[Any], Array]:
        """K + i C against frequency."""
        known = np.array(sorted(self.solved))
        values = [self.solved[each].real + 1j * self.solved[each].imag / each for each in known]
        if not self._stores:
            return lambda _: values[0]
        from scipy.interpolate import CubicSpline  # slow to import

        spline = CubicSpline(known, values)
        return lambda frequencies: np.asarray(spline(frequencies))

    def sharpen(self, frequency: float) -> bool:
        """Solve a storing film at one more frequency, unless the spline is already good there."""
        near = min(abs(known / frequency - 1) for known in self.solved) < _CROSSING_TOLERANCE
        if near or not self._stores:
            return False
        self.solved[frequency] = self.dynamics.impedance(frequency)
        self._film = self._fitted()
        return True

    @property
    def drives_at_top(self) -> bool:
        return bool(self._eigenvalues(self.speed * _SEARCHED[-1:]).imag.min() < 0)

    def _inertias(self, mass: float) -> Array:
        return np.diag(np.r_[mass, mass, self.dynamics.suspension.inertias])

    def _eigenvalues(self, frequencies: Array) -> Array:
        """Both of the rotor's impedance, in the order of their imaginary parts, which makes those continuous.

        One that is only round-off is replaced by a pure damping, so that it has no neutral orbit.
        """
        film, each = self._film(frequencies), frequencies[:, None, None]
        whole = film.real + 1j * each * film.imag + self._springs - each**2 * self._inertias(0.0)
        whole = whole[:, self._kept][:, :, self._kept]
        reduced = whole[:, :2, :2] - whole[:, :2, 2:] @ np.linalg.solve(whole[:, 2:, 2:], whole[:, 2:, :2])
        values = np.linalg.eigvals(reduced)
        values = np.where(np.abs(values) > self._round_off, values, 1j * np.abs(values).sum(axis=1, keepdims=True))
        return np.take_along_axis(values, values.imag.argsort(axis=1), axis=1)

    def neutral_orbits(self) -> list[Threshold]:
        """From the lightest rotor up. Either eigenvalue may cross, and more than once."""
        frequencies, found = self.speed * _SEARCHED, []
        driving = self._eigenvalues(frequencies).imag < 0
        self.pulls = self.drives_at_top
        for index, branch in np.argwhere(np.diff(driving, axis=0)):
            frequency, stiffness = self._crossing(frequencies[index : index + 2], branch)
            if stiffness > -self._no_stiffness:
                found.append(Threshold(frequency, max(stiffness, 0.0) / frequency**2))
            else:
                self.pulls = True
        return sorted(found, key=lambda orbit: orbit.mass)

    def _crossing(self, ends: Array, branch: int) -> tuple[float, float]:
        """The frequency at which an eigenvalue is real, and its value."""
        for _ in range(3):
            finer = np.linspace(ends[0], ends[1], 17)
            values = self._eigenvalues(finer)[:, branch]
            first = int(np.diff(values.imag < 0).argmax())
            ends = finer[first : first + 2]
        below, above = values[first : first + 2]
        return float(ends.mean()), float((below + below.imag / (below.imag - above.imag) * (above - below)).real)

    def growing_frequency(self, light: float, heavy: float) -> float | None:
        """That of the orbit that grows fastest under a rotor between two neutral masses, if any grows.

        A storing film's roots count only near the frequency at which its coefficients were taken, which is
        exact for a neutral orbit (the p-k method of flutter analysis).
        """
        usual = np.abs(self.solved[self.speed][:2, :2]).max() / self.speed**2
        mass = (light + heavy) / 2 if heavy < math.inf else 2 * light or usual
        shares = _SEARCHED[::_ROOT_STRIDE] if self._stores else [1.0]
        bounds = np.r_[_SEARCHED[0], shares, _FASTEST]
        roots = [
            root
            for low, share, high in zip(bounds, bounds[1:], bounds[2:], strict=False)
            for root in self._roots(share * self.speed, mass)
            if low <= root.imag <= high and root.real > _NEUTRAL * root.imag
        ]
        return float(self.speed * max(roots, key=np.real).imag) if roots else None

    def _roots(self, frequency: float, mass: float) -> Array:
        """Of the equations of motion, as shares of the speed. A part without inertia makes some of them infinite."""
        from scipy.linalg import block_diag, eigvals  # slow to import

        film, kept = self._film(frequency), np.ix_(self._kept, self._kept)
        matrices = [film.real + self._springs, film.imag * self.speed, self._inertias(mass) * self.speed**2]
        stiffness, damping, inertia = (matrix[kept] / np.abs(matrices[0]).max() for matrix in matrices)
        one, zero = np.eye(len(inertia)), np.zeros_like(inertia)
        return np.asarray(eigvals(np.block([[zero, one], [-stiffness, -damping]]), block_diag(one, inertia)))


def _neutral_whirl(coefficients: Coefficients) -> tuple[float, float]:
    """The equivalent stiffness and the squared frequency of an orbit that neither grows nor decays (Lund)."""
    (kxx, kxy), (kyx, kyy) = coefficients.stiffness
    (cxx, cxy), (cyx, cyy) = coefficients.damping
    if cxx + cyy <= 0 or cxx * cyy == cxy * cyx:
        return 0.0, 0.0
    stiffness = (kxx * cyy + kyy * cxx - kxy * cyx - kyx * cxy) / (cxx + cyy)
    return float(stiffness), float(((kxx - stiffness) * (kyy - stiffness) - kxy * kyx) / (cxx * cyy - cxy * cyx))
