"""The `operation`, `model`, `mesh` and `solver` tables."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from oilwedge.case.tables.table import KEYWORD, Count, Fraction, Number, Table, canonical
from oilwedge.case.text import units as u

ATMOSPHERE = u.Measure(101325, "Pa")
# Between pads or lobes the journal can pass the assembled clearance, so the gap itself sets the upper limit.
Eccentricity = Annotated[Number, u.NOT_NEGATIVE]


class Operation(Table):
    speed: u.Speed
    load: u.Load | None = None
    min_film: u.Length | None = None
    eccentricity_ratio: Eccentricity | None = None
    position_angle: u.Angle | None = None
    load_angle: u.Angle | None = None
    load_rotates: bool = False
    reversed: bool | None = None
    misalignment: u.Angle | None = None
    misalignment_direction: u.Angle | None = None
    supply_temperature: u.Temperature | None = None
    supply_pressure: u.Pressure = u.Measure(0, "Pa")
    ambient_pressure: u.AbsolutePressure = ATMOSPHERE
    cavitation_pressure: u.Pressure = u.Measure(0, "Pa")
    critical_film: u.Length | None = None
    whirl_frequency: u.Frequency | None = None

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if sum(value is not None for value in (self.load, self.min_film, self.eccentricity_ratio)) != 1:
            raise ValueError("give exactly one of load, min_film and eccentricity_ratio")
        if self.position_angle is not None and self.eccentricity_ratio is None:
            raise ValueError("position_angle needs eccentricity_ratio; with a load the position is found")
        if self.load_angle is not None and self.eccentricity_ratio is not None:
            raise ValueError("load_angle needs a load or min_film; with eccentricity_ratio give position_angle")
        if self.misalignment_direction is not None and self.misalignment is None:
            raise ValueError("misalignment_direction needs misalignment")
        return self

    @property
    def load_direction(self) -> float:
        """`load_angle`, which is straight down by default."""
        return math.pi if self.load_angle is None else self.load_angle


def ambient_pressure(tables: Mapping[str, Any]) -> float:
    """From a case's tables as typed, since pressures in any of them may be given as absolute."""
    value: Any = tables
    for key in ("operation", "ambient_pressure"):
        entries = value.items() if isinstance(value, Mapping) else ()
        value = next((entry for name, entry in entries if canonical(name) == key), None)
    try:
        return u.parse_quantity(value, "Pa", example="", datum="absolute")
    except ValueError:  # absent, or the key's own check reports it
        return ATMOSPHERE


def _surface(*words: str) -> PlainValidator:
    """A thermal boundary condition: one of `words`, or a temperature."""

    def parse(text: Any) -> str | float:
        if canonical(text) in words:
            return str(canonical(text))
        try:
            temperature = u.parse_quantity(text, "K", example="60 degC")
        except ValueError:
            raise ValueError(f'must be "{'", "'.join(words)}" or a temperature such as "60 degC"') from None
        if temperature <= 0:
            raise ValueError("must be above absolute zero")
        return temperature

    return PlainValidator(parse)


_SURFACE_TEXT = PlainSerializer(lambda value: value if isinstance(value, str) else value.text())


class Model(Table):
    thermal: Annotated[Literal["isothermal", "balance", "adiabatic", "film", "conjugate"], KEYWORD] | None = None
    distortion: Annotated[Literal["none", "elastic", "thermal", "thermoelastic"], KEYWORD] | None = None
    cavitation: Annotated[Literal["none", "reynolds", "jfo"], KEYWORD] | None = None
    runner: Annotated[str | float, _surface("averaged", "insulated"), _SURFACE_TEXT] | None = None
    wall: Annotated[str | float, _surface("insulated", "averaged"), _SURFACE_TEXT] | None = None
    carry_over: Fraction | None = None
    outlet_ratio: Annotated[Number, Field(ge=0.5, le=5)] | None = None
    turbulence: bool = False

    @property
    def expands(self) -> bool:
        """Whether the solids distort with their temperature."""
        return self.distortion in ("thermal", "thermoelastic")

    @property
    def layered(self) -> bool:
        """Whether the temperature varies across the film."""
        return self.thermal in ("film", "conjugate")


class Mesh(Table):
    refine: Annotated[Count, Field(ge=-1, le=20)] = 0
    error_estimate: bool | None = None
    film_points: Annotated[Count, Field(ge=3, le=33)] | None = None


class Solver(Table):
    tolerance: Annotated[Number, Field(ge=1e-10, le=1e-2)] = 2e-5
    max_sweeps: Annotated[Count, Field(ge=1, le=2000)] = 120
    preset: Annotated[Literal["auto", "direct", "iterative"], KEYWORD] = "auto"
    petsc: dict[str, str | int | float | bool] = Field(default_factory=dict)
    max_unknowns: Annotated[Count, Field(ge=1)] = 3_000_000
