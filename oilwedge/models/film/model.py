"""The one film model: every law feeding Reynolds' terms, to give the mass flux and stresses at a point."""

import functools
from dataclasses import dataclass

import numpy as np

from oilwedge.arrays import Array, Values
from oilwedge.case.tables.profile import Roughness
from oilwedge.models.film import reynolds
from oilwedge.models.film.crossfilm import Section
from oilwedge.models.film.roughness import Christensen, Faces, Smooth, Texture
from oilwedge.models.film.tensors import along_only, apply, dot, vector
from oilwedge.models.film.turbulence import CHANNEL_POWER, channel_factors, mixing_factor, turbulence_factors
from oilwedge.models.lubricant.fluid import Fluid, particle_stress, shear_thinning

CLOSED_GAP = 1e-9  # m; keeps the equations defined where a trial step closes the film


@dataclass(frozen=True)
class Conditions:
    """What the pressure is solved for. Arrays hold a row of points for each cell."""

    gap: Array  # at zero pressure
    runner_speed: Array  # along the motion, m/s
    wall_speed: Array
    section: Section
    creep_speed: float  # below about this, dry friction fades, so that a floating bush can stick
    compliance: float = 0.0  # the gap's local growth with pressure, m/Pa


@dataclass(frozen=True)
class Flow:
    """The film's response. Vectors are (along, across) the motion; fluxes are in kg/(m s)."""

    gap: Array
    texture: Texture
    pressure: Array
    gradient: Array
    density: Array
    viscosity: Array
    conductance: Array  # tensor
    dragged: Array  # the shear flow of a full film
    sliding_shear: Array  # in a full film
    neutral_height: Array  # the runner's share of the drag of pressure flow
    crushing_shear: Values  # of particles
    rubbing_shear: Values  # of asperities
    mixing: Values  # the turbulent rise in conduction across the gap
    stirring: Values = 0.0  # tensor: what a turbulent pressure flow takes from the slope of flux against gradient
    steadying: Values = 0.0  # a flux that the discretisation adds to the pressure flow

    @functools.cached_property
    def pressed(self) -> Array:
        return self.steadying + reynolds.pressure_flow(self.conductance, self.gradient)

    @functools.cached_property
    def pressure_shear(self) -> Array:
        """On the runner."""
        return self.neutral_height[..., None] * reynolds.pressure_shear(self.texture, self.gradient)

    @functools.cached_property
    def pressure_drop(self) -> Array:
        """The difference between the shear on the two faces."""
        return reynolds.pressure_drop(self.texture, self.gradient)

    @property
    def flux(self) -> Array:
        """The flux of a full film."""
        return self.dragged + self.pressed

    @property
    def normal_stress(self) -> Array:
        return self.texture.open_share * self.pressure + self.texture.contact_pressure

    def viscous_shear(self, fill: Values) -> Array:
        """The lubricant's drag on the runner, against its motion."""
        filled, opened = (np.asarray(share)[..., None] for share in (fill, self.texture.open_share))
        return opened * (filled * self.sliding_shear + self.pressure_shear)

    def runner_shear(self, fill: Values) -> Array:
        """All drag on the runner, against its motion."""
        return self.viscous_shear(fill) + along_only(np.asarray(fill * self.crushing_shear + self.rubbing_shear))

    def wall_shear(self, fill: Values) -> Array:
        """All drag on the wall, with the runner's motion."""
        return self.runner_shear(fill) - self.pressure_drop


@dataclass(frozen=True)
class FilmModel:
    fluid: Fluid
    roughness: Roughness | None
    rms: Array  # a row for each cell
    turbulent: bool
    wall_runs: bool = False  # past the load, which then turns with the shaft

    @functools.cached_property
    def faces(self) -> Faces:
        return make_faces(self.roughness, self.rms, wall_runs=self.wall_runs)

    def flow(self, conditions: Conditions, pressure: Array, gradient: Array) -> Flow:
        fluid, section = self.fluid, conditions.section
        gap = self.closed(conditions.gap + conditions.compliance * pressure, conditions.compliance)
        texture, sliding = self.faces.texture(gap), conditions.runner_speed - conditions.wall_speed
        compression, thickening = fluid.compression(pressure), fluid.thickening(pressure)
        density, viscosity = section.density * compression, section.viscosity * thickening
        ease = section.poiseuille * compression / thickening
        resistance, shear_factor = self._thinning(texture.mean_gap, sliding, viscosity)
        conductance = reynolds.conductance(texture, ease, resistance)
        mixing: Values = 1.0
        stirring: Values = 0.0
        if self.turbulent:
            dragging = density * np.abs(sliding) * texture.mean_gap
            eddies, drag, rate = _eddies(conductance, gradient, dragging, viscosity * shear_factor)
            conductance = reynolds.conductance(texture, ease, resistance * eddies)
            stirring = apply(conductance, gradient)[..., None] * rate
            shear_factor, mixing = shear_factor * drag, self._mixing(drag, viscosity)
        particles = fluid.table.particles
        return Flow(
            gap=gap,
            texture=texture,
            pressure=pressure,
            gradient=gradient,
            density=density,
            viscosity=viscosity,
            conductance=conductance,
            dragged=reynolds.shear_flow(
                texture, section.couette * compression, density, sliding, conditions.wall_speed
            ),
            sliding_shear=reynolds.sliding_shear(texture, viscosity * shear_factor, sliding),
            neutral_height=section.neutral_height,
            crushing_shear=0.0 if particles is None else np.sign(sliding) * particle_stress(particles, gap, sliding),
            rubbing_shear=np.tanh(sliding / conditions.creep_speed) * texture.contact_shear,
            mixing=mixing,
            stirring=stirring,
        )

    def closed(self, gap: Array, compliance: float) -> Array:
        """The gap that the laws see: as far as it has yielded, and no less than the faces allow."""
        return np.maximum(self.yielded(gap, compliance), CLOSED_GAP - self.faces.overlap)

    def yielded(self, gap: Array, compliance: float) -> Array:
        """The gap once soft faces have also given way to their contact pressure, which falls as they do."""
        if not compliance or isinstance(self.faces, Smooth):
            return gap
        opened = gap.copy()
        for rms, (gaps, pressures) in self._contact_curves.items():
            rows = self.rms[:, 0] == rms
            opened[rows] += compliance * np.interp(gap[rows], gaps - compliance * pressures, pressures)
        return opened

    @functools.cached_property
    def _contact_curves(self) -> dict[float, tuple[Array, Array]]:
        """Contact pressure against gap, for each roughness."""
        curves = {}
        for rms in np.unique(self.rms):
            faces = make_faces(self.roughness, rms)
            gaps = np.linspace(-max(1.05 * float(faces.overlap), 2.7 * rms), 7 * rms, 3000)
            curves[rms] = gaps, np.asarray(faces.texture(gaps).contact_pressure)
        return curves

    def _thinning(self, gap: Array, sliding: Array, viscosity: Array) -> tuple[Array, Values]:
        """Factors on the resistance to pressure flow (along, across), and on sliding shear."""
        law = self.fluid.table.shear_thinning
        if law is None:
            return np.ones(2), 1.0
        # Pressure flow is a small disturbance of the sliding shear (Dien and Elrod, 1983).
        secant, tangent = shear_thinning(law, viscosity, np.abs(sliding) / gap)
        return vector(tangent, secant), secant

    def _mixing(self, drag: Array, viscosity: Array) -> Values:
        oil = self.fluid.table
        if not (oil.specific_heat and oil.conductivity):
            return 1.0
        return mixing_factor(drag, viscosity * oil.specific_heat / oil.conductivity)


def _eddies(laminar: Array, gradient: Array, dragging: Array, viscosity: Array) -> tuple[Array, Array, Array]:
    """Turbulent factors on the resistance (along, across) and on sliding shear, and d ln(resistance) / d gradient.

    `laminar` is the conductance without them, and `dragging` is density x sliding speed x gap.
    """
    along, across, sliding = turbulence_factors(dragging / viscosity)
    flux, dragged = apply(laminar, gradient), vector(along, across)
    square = dot(flux, flux) + 1e-300
    pressed, drag = (factor[..., None] for factor in channel_factors(np.sqrt(square) / viscosity))
    rate = CHANNEL_POWER * (pressed > dragged)[..., None] * (apply(laminar, flux) / square[..., None])[..., None, :]
    return np.maximum(dragged, pressed), np.maximum(sliding, drag[..., 0]), rate


def make_faces(roughness: Roughness | None, rms: Values, *, wall_runs: bool = False) -> Faces:
    """The model of the faces, whose rms height may differ from cell to cell."""
    if roughness is None or roughness.model == "none":
        return Smooth()
    strength, yield_stress = roughness.shear_strength or 0.0, roughness.yield_stress or 0.0
    if roughness.model == "christensen":
        return Christensen(
            3 * rms, roughness.direction == "transverse", yield_stress, strength, roughness.cutoff or 0.01, wall_runs
        )
    from oilwedge.models.film import flow_factors

    if roughness.contact_modulus is not None:
        contact = (roughness.asperity_factor or flow_factors.ASPERITY_FACTOR) * roughness.contact_modulus, 2.5
    else:  # plastic summits at a hardness of three times the yield stress
        contact = 2 * (np.pi * flow_factors.ASPERITY_DENSITY) ** 2 * 3 * yield_stress, 2.0
    anisotropy = roughness.anisotropy or {"longitudinal": 9.0, "transverse": 1 / 9}.get(roughness.direction or "", 1.0)
    friction = strength / yield_stress if roughness.friction_coefficient is None else roughness.friction_coefficient
    moving = 1 - (roughness.runner_share or 0.0) if wall_runs else roughness.runner_share or 0.0
    return flow_factors.PatirCheng(rms, anisotropy, roughness.lay_angle or 0.0, moving, *contact, friction)
