"""Whether asperities could carry the load that a film cannot.

Between rough faces a peak of the film's load need not be the end. But what the asperities carry, they rub with, and
only a slow bearing can shed that heat. Beyond the peak a fast one has hot spots that no search could follow.
"""

import numpy as np

from oilwedge.models.lubricant.fluid import runaway_temperature
from oilwedge.solvers.coupling.state import Coupling
from oilwedge.solvers.fem.parallel import largest, smallest
from oilwedge.solvers.heat.lumped import heat_released

MARGIN = 2  # on the rise that counts as a runaway


def rubbing_heat(loop: Coupling, load: float) -> float:
    """W, at the least, if asperities carry this load. Collective."""
    film, comm = loop.film, loop.space.comm
    touching, conditions = film.model.faces.texture(0 * film.rms), film.conditions(film.pose)
    friction = smallest(comm, np.asarray(touching.contact_shear / np.maximum(touching.contact_pressure, 1e-30)))
    return load * friction * smallest(comm, np.abs(conditions.runner_speed - conditions.wall_speed))


def rubbing_rise(loop: Coupling, heat: float) -> float:
    """K by which so much more heat, W, would warm the solved film. Collective.

    Its rise over the oil around it is taken to grow as its heat. That is too little, as a thinner film passes less oil.
    """
    own = loop.space.integral(heat_released(loop.film)) * loop.problem.surface.copies
    rise = largest(loop.space.comm, loop.iterate.rise) - max(loop.oil.around, 0.0)
    return max(rise * heat / (own or np.inf), 0.0)


def would_burn(loop: Coupling, heat: float) -> bool:
    fluid = loop.problem.fluid
    return rubbing_rise(loop, heat) > MARGIN * (runaway_temperature(gas=fluid.is_gas) - fluid.supply_temperature)
