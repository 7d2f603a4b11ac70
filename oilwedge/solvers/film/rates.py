"""The solved film's derivatives by all its free coordinates, for Newton's method on the pose.

The laws hold point by point, so their slopes are found once and serve every coordinate. A ring of pads has dozens.
"""

from dataclasses import replace

import numpy as np

from oilwedge.models.film import reynolds
from oilwedge.solvers.film.gap import PosedFilm, Rate, Stresses


def pose_rates(film: PosedFilm, free: list[int]) -> list[Rate]:
    """As `PosedFilm.rate` gives them one by one, but for what pressure does to the oil's shear."""
    spinning, slopes = film.statics.spinning, _Slopes(film)
    return [film.rate(coordinate) if coordinate in spinning else slopes.rate(coordinate) for coordinate in free]


class _Slopes:
    def __init__(self, film: PosedFilm) -> None:
        self.film, (wider, self.step) = film, film.widened()
        self._flux, self._stresses = (wider.flux - film.flow.flux) / self.step, film.stress_changes(wider)

    def rate(self, coordinate: int) -> Rate:
        film, space, flow, step = self.film, self.film.space, self.film.flow, self.step
        mode = film.modes.gap[coordinate]
        state = film.pressure.response(reynolds.net_outflow(space, self._flux * mode[..., None]))
        level, gradient = space.at_points(state.pressure), space.gradient(state.pressure[space.dofs])
        pressed = replace(flow, pressure=flow.pressure + step * level, gradient=flow.gradient + step * gradient)
        opening = mode + film.compliance * level
        stresses = Stresses._make(
            stress + change * (opening if change.ndim == 2 else opening[..., None])
            for stress, change in zip(film.stresses(pressed), self._stresses, strict=True)
        )
        pose = film.pose + step * np.eye(len(film.pose))[coordinate]
        return Rate(state, film.slope(film.forces_of(stresses, pose, film.pressure.state.moved(state, step)), step))
