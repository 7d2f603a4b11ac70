"""A case turned into physics, ready to be meshed and solved."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array
from oilwedge.case.checks.assumptions import assumptions, insulated_sensors
from oilwedge.case.checks.idle import idle_keys
from oilwedge.case.checks.magnitudes import magnitudes
from oilwedge.case.checks.rules import resolve
from oilwedge.case.checks.spelling import doubtful_spellings
from oilwedge.case.checks.warm_clearance import warm_clearance
from oilwedge.case.schema import Case, Tables, file_of
from oilwedge.case.tables.bearing import Journal
from oilwedge.case.tables.settings import Operation
from oilwedge.case.tables.solids import Body, Material
from oilwedge.case.text.units import ZERO_CELSIUS, Measure
from oilwedge.errors import CaseError
from oilwedge.models.geometry.imported import ImportedBody
from oilwedge.models.geometry.recesses import with_recesses
from oilwedge.models.geometry.sensors import check_sensors
from oilwedge.models.geometry.shapes import Shape, check_position, make_shape
from oilwedge.models.geometry.surface import Surface, make_surface
from oilwedge.models.housing.drain import Drain
from oilwedge.models.lubricant.fluid import Fluid, make_fluid
from oilwedge.models.mechanisms.journals import JournalStatics
from oilwedge.models.mechanisms.pads import PadStatics
from oilwedge.models.mechanisms.poses import Mechanism, Target

BATH_DATUM = ZERO_CELSIUS + 50

type Boundary = Body | str | float  # a conducting body, "insulated", "averaged", or a temperature
type Survey = Callable[[Tables, Body, Surface], ImportedBody]


@dataclass(frozen=True)
class Problem:
    case: Tables  # with its defaults filled in
    surface: Surface
    shape: Shape
    fluid: Fluid
    statics: Mechanism
    notes: tuple[str, ...]
    drain: Drain | None = None  # of the housing, if there is one
    imported: ImportedBody | None = None  # the solid, if it comes from a file

    @property
    def target(self) -> Target:
        load = self.case.operation.load
        area = self.case.bearing.area if load is not None and load.unit == "Pa" else 1.0
        return Target(load and load * area, self.case.operation.min_film)

    @property
    def mirror(self) -> Array:
        """Factors on x, y and z. A negative speed mirrors the bearing, since its angles run with the rotation."""
        return np.array([-1.0 if self.case.operation.speed < 0 else 1.0, 1.0, 1.0])

    @property
    def wall_body(self) -> Body | None:
        """The body that stands still relative to the load; it is modelled in 3-D."""
        return self.case.runner if self.surface.inward else self.case.solid

    @property
    def runner_body(self) -> Body | None:
        """The body that runs past the load; it is a body of revolution."""
        return self.case.solid if self.surface.inward else self.case.runner

    def thermal_boundaries(self) -> tuple[Boundary, Boundary]:
        """What takes heat from the film's moving and still faces."""
        case, model = self.case, self.case.model
        conjugate = model.thermal == "conjugate"
        runner: Boundary = case.runner if conjugate and case.runner else model.runner or "insulated"
        wall: Boundary = case.solid if conjugate and case.solid else model.wall or "insulated"
        return (wall, runner) if self.surface.inward else (runner, wall)

    def layers(self, body: Body) -> list[tuple[float, Material]]:
        """A body's materials under the film, with their thicknesses, from the face to the back."""
        return body_layers(body, self.imported)

    def distorts(self, body: Body | None) -> bool:
        return body is not None and self.case.model.distortion != "none" and body.youngs_modulus is not None

    @property
    def needs_solid(self) -> bool:
        return self.distorts(self.wall_body) or isinstance(self.thermal_boundaries()[1], Body)


def make_problem(case: Case, survey: Survey | None = None) -> Problem:
    """Raises `CaseError` for anything wrong that can be known before solving. `survey` reads a body's file."""
    try:
        resolved = resolve(case)
        surface = with_recesses(resolved, make_surface(resolved))
        resolved, imported = _measured(case, resolved, surface, survey)
        fluid = make_fluid(resolved.lubricant, _supplied(resolved), resolved.bearing)
        shape, bearing = make_shape(resolved, surface), resolved.bearing
        check_position(resolved, surface, shape)
        check_sensors(resolved, surface)
    except CaseError as error:
        raise error.in_file(file_of(case)) from None
    statics: Mechanism
    if isinstance(bearing, Journal):
        statics = JournalStatics(resolved, bearing, surface, float(fluid.viscosity(fluid.supply_temperature)))
    else:
        statics = PadStatics(resolved, bearing, surface)
    notes = (*idle_keys(case, resolved), *assumptions(case, resolved), *magnitudes(resolved), *fluid.notes)
    layers = body_layers(resolved.solid, imported) if resolved.solid else []
    notes += (*warm_clearance(case, resolved, layers), *doubtful_spellings(case))
    notes += (*shape.notes, *shape.spikes, *_ready_mesh(resolved, imported), *(imported.notes if imported else ()))
    notes += tuple(insulated_sensors(resolved, layers))
    drain = None if resolved.housing is None else Drain(resolved, resolved.housing, fluid)
    return Problem(resolved, surface, shape, fluid, statics, notes, drain, imported)


def body_layers(body: Body, imported: ImportedBody | None) -> list[tuple[float, Material]]:
    """From the face to the back, with any volume of the file that bears the film."""
    layers: list[tuple[float, Material]] = list(body.layers())
    if body.file is None or imported is None or imported.facing is None:
        return layers
    index, thickness = imported.facing
    return [*layers[:-1], (thickness, (body.volume or ())[index]), (max(layers[-1][0] - thickness, 0.0), body)]


def _measured(
    case: Case, resolved: Tables, surface: Surface, survey: Survey | None
) -> tuple[Tables, ImportedBody | None]:
    """Some defaults and rules need the solid's thickness, so the case is resolved again once a file has given it."""
    if case.solid is None or case.solid.file is None:
        return resolved, None
    if survey is None:
        raise CaseError("cannot be read without the mesher", "solid.file")
    imported = survey(resolved, case.solid, surface)
    thickness = imported.thickness + (case.solid.lining.thickness if case.solid.lining else 0.0)
    solid = case.solid.model_copy(update={"thickness": Measure(thickness, "m")})
    return resolve(case.model_copy(update={"solid": solid})), imported


def _ready_mesh(case: Tables, imported: ImportedBody | None) -> list[str]:
    used = case.model.distortion != "none" or case.model.thermal == "conjugate"
    if imported is None or imported.file.kind != "msh" or case.mesh.refine > 0 or not used:
        return []
    return ["a ready mesh cannot be made coarser, so no error estimate covers the solid; mesh.refine = 1 does"]


def _supplied(case: Tables) -> Operation:
    """A bath has no supply, so its temperatures are reckoned from a usual one for a bath, which is also the guess."""
    if case.lubrication != "bath":
        return case.operation
    return case.operation.model_copy(update={"supply_temperature": BATH_DATUM})
