"""The `lubricant` table and its sub-tables."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from oilwedge.case.tables.dissolved_gas import DissolvedGas
from oilwedge.case.tables.oils import MINERAL_EXPANSION, WATER_AT_60F, named_lubricant
from oilwedge.case.tables.profile import DataFile
from oilwedge.case.tables.saybolt import saybolt_to_kinematic
from oilwedge.case.tables.table import KEYWORD, Fraction, Number, Table, UnknownKeyError, canonical, tag_of
from oilwedge.case.tables.viscosity_index import MOST_INDEX, viscosity_at_40, viscosity_at_100
from oilwedge.case.text import units as u
from oilwedge.case.text.sheets import headed, read_sheet
from oilwedge.errors import CaseError

PositiveViscosity = Annotated[u.Viscosity, u.POSITIVE]
_SIXTY_FAHRENHEIT = u.Measure((60 + 459.67) / 1.8, "K")  # at which a specific gravity holds


class ViscosityLaw(Table):
    pressure_coefficient: u.PerPascal = u.Measure(0, "1/Pa")
    factor: Annotated[Number, Field(gt=0, le=100)] | None = None
    valid_range: tuple[u.Temperature, u.Temperature] | None = None


class Constant(ViscosityLaw):
    law: Literal["constant"]
    value: PositiveViscosity


class Exponential(ViscosityLaw):
    law: Literal["exponential"]
    value: PositiveViscosity
    temperature_coefficient: Annotated[u.PerKelvin, u.within(-0.02, 0.3, "must be from -0.02 to 0.3 1/K")]
    floor: u.Viscosity | None = None


class Fitted(ViscosityLaw):
    """A law through measured points, listed here or in a CSV file."""

    law: Literal["walther", "vogel", "power"]
    points: tuple[tuple[u.Temperature, PositiveViscosity], ...] | None = None
    file: DataFile | None = None
    viscosity_index: Annotated[Number, Field(ge=-100, le=MOST_INDEX)] | None = None

    @model_validator(mode="after")
    def _enough_points(self) -> Self:
        if (self.points is None) == (self.file is None):
            raise ValueError("give exactly one of points and file")
        if self.viscosity_index is not None and (self.law != "walther" or len(self.points or ()) != 1):
            raise ValueError('viscosity_index goes with law = "walther" and one point: [["40 degC", "46 cSt"]]')
        points, least = self.data(), 3 if self.law == "vogel" else 2
        if len({temperature for temperature, _ in points}) < least:
            raise ValueError(f"the {self.law} law needs points at {least} or more different temperatures")
        if min(value for _, value in points) <= 0 or min(temperature for temperature, _ in points) <= 0:
            raise ValueError("viscosities and absolute temperatures must be greater than zero")
        if max(temperature for temperature, _ in points) > 2000:
            raise ValueError("temperatures must be below 2000 K")
        return self

    def data(self) -> list[tuple[float, u.Measure]]:
        if self.points and self.viscosity_index is not None:
            return [self.points[0], _other_point(*self.points[0], self.viscosity_index)]
        if self.file is None:
            return list(self.points or ())
        sheet = read_sheet(self.file, headed("temperature"))
        try:
            unit = u.parse_quantity(f"1 {sheet.unit('viscosity')}", "SUS", "Pa s", "m^2/s", example="").unit
        except ValueError:
            remedy = "needs a unit of viscosity in its heading, such as 'viscosity [cSt]' or 'viscosity [cP]'"
            raise CaseError(remedy, "viscosity", str(self.file)) from None
        values = [u.Measure(value, unit) for value in sheet.column("viscosity", unit)]
        return list(zip(sheet.column("temperature", "K"), values, strict=True))


def _other_point(temperature: float, value: u.Measure, index: float) -> tuple[float, u.Measure]:
    """The viscosity at 100 degC from that at 40 degC, or the reverse."""
    celsius = round(temperature - u.ZERO_CELSIUS, 1)
    if value.unit == "Pa s" or celsius not in (40, 100):
        raise ValueError("viscosity_index needs a kinematic viscosity, such as cSt, at 40 or 100 degC")
    other, law = (100, viscosity_at_100) if celsius == 40 else (40, viscosity_at_40)
    kinematic = saybolt_to_kinematic(value, temperature) if value.unit == "SUS" else value
    return u.ZERO_CELSIUS + other, u.Measure(law(kinematic * 1e6, index) * 1e-6, "m^2/s")


Viscosity = Annotated[
    Annotated[Constant, Tag("constant")]
    | Annotated[Exponential, Tag("exponential")]
    | Annotated[Fitted, Tag("walther")]
    | Annotated[Fitted, Tag("vogel")]
    | Annotated[Fitted, Tag("power")],
    Discriminator(tag_of("law")),
]


class Carreau(Table):
    law: Literal["carreau"]
    time_constant: u.Time
    power_index: Annotated[Number, Field(ge=0.1, le=1)]
    limit_ratio: Fraction = 0.0


class Eyring(Table):
    law: Literal["eyring"]
    stress: u.Stress


ShearThinning = Annotated[
    Annotated[Carreau, Tag("carreau")] | Annotated[Eyring, Tag("eyring")], Discriminator(tag_of("law"))
]

# Rylander (1964), chapter VI: the sizes and strengths with which he matched his friction tests.
_PARTICLES = {"mos2": ("17.8 um", "116 psi"), "ptfe": ("24 um", "100 psi")}


class Particles(Table):
    material: Annotated[Literal["mos2", "ptfe"], KEYWORD] | None = None
    concentration: Fraction
    size: u.Length
    shear_strength: u.Stress | None = None
    strength_points: Annotated[tuple[tuple[u.Velocity, u.Stress], ...], Field(min_length=2)] | None = None

    @classmethod
    def with_presets(cls, table: dict[str, Any]) -> dict[str, Any]:
        if (material := str(canonical(table.get("material")))) not in _PARTICLES:
            return table
        size, strength = _PARTICLES[material]
        return {"size": size, "shear_strength": None if table.get("strength_points") else strength} | table

    @model_validator(mode="after")
    def _has_strength(self) -> Self:
        if (self.shear_strength is None) == (self.strength_points is None):
            raise ValueError("give a material, or exactly one of shear_strength and strength_points")
        speeds = [speed for speed, _ in self.strength_points or ()]
        if len(set(speeds)) < len(speeds):
            raise ValueError("strength_points gives one speed twice; remove one of them")
        return self


class Lubricant(Table):
    """Properties given here override the named lubricant's."""

    name: str | None = None
    kind: Literal["liquid", "gas"] = "liquid"
    reference_temperature: u.Temperature | None = None
    density: u.Density | None = None
    specific_gravity: Annotated[Number, Field(ge=0.5, le=2.5)] | None = None  # becomes the density
    expansion: Annotated[u.PerKelvin, u.within(-1e-3, 3e-3, "must be from -0.001 to 0.003 1/K")] | None = None
    bulk_modulus: u.Stress | None = None
    specific_heat: u.SpecificHeat | None = None
    conductivity: u.Conductivity | None = None
    gas_constant: u.SpecificHeat | None = None
    polytropic_exponent: Annotated[Number, Field(ge=1, le=2)] | None = None
    oil_air_ratio: Annotated[Number, Field(ge=0, le=30)] | None = None
    viscosity: Viscosity
    shear_thinning: ShearThinning | None = None
    particles: Particles | None = None
    dissolved_gas: DissolvedGas | None = None

    @classmethod
    def with_presets(cls, table: dict[str, Any]) -> dict[str, Any]:
        table = _with_typical_values(table)
        if not isinstance(table.get("name"), str):
            return table
        preset, own = named_lubricant(table["name"]).table, table.get("viscosity")
        if "reference_temperature" in table:
            preset = _restated(preset, table)
        if "specific_gravity" in table:
            preset = {key: value for key, value in preset.items() if key != "density"}
        if isinstance(own, dict) and "law" not in map(canonical, own):
            law = preset["viscosity"]
            if {"points", "file"} & set(map(canonical, own)):  # other data have their own range
                law = {key: value for key, value in law.items() if key not in ("points", "valid_range")}
            elif "viscosity_index" in map(canonical, own):
                law = law | {"points": _graded_point(table["name"])}
            table = table | {"viscosity": law | {canonical(key): value for key, value in own.items()}}
        return preset | table

    @property
    def has_own_viscosity(self) -> bool:
        """Whether the law and its data are other than the name's."""
        if self.name is None:
            return True
        named = Lubricant.model_validate({"name": self.name}).viscosity
        keys = ("law", "points", "file", "value")
        return any(getattr(self.viscosity, key, None) != getattr(named, key, None) for key in keys)

    @model_validator(mode="after")
    def _one_phase(self) -> Self:
        foreign = _LIQUID_KEYS if self.kind == "gas" else _GAS_KEYS
        if given := [key for key in foreign if getattr(self, key) is not None]:
            raise ValueError(f"{given[0]} does not apply to a {self.kind}; remove it or change kind")
        if self.polytropic_exponent is not None and self.oil_air_ratio is not None:
            raise ValueError("give polytropic_exponent or oil_air_ratio, not both")
        return self

    @model_validator(mode="after")
    def _density_from_gravity(self) -> Self:
        if self.specific_gravity is None:
            return self
        if self.density is not None:
            raise ValueError("give density or specific_gravity, not both")
        if self.reference_temperature is None and isinstance(self.viscosity, Exponential):
            raise ValueError("the exponential law needs reference_temperature, at which its value holds")
        reference = self.reference_temperature or _SIXTY_FAHRENHEIT
        # A density held at its cold value would overstate a hot oil's dynamic viscosity by several per cent.
        expansion = u.Measure(MINERAL_EXPANSION, "1/K") if self.expansion is None else self.expansion
        density = self.specific_gravity * WATER_AT_60F / max(1 - expansion * (_SIXTY_FAHRENHEIT - reference), 0.1)
        values = {"density": u.Measure(density, "kg/m^3"), "expansion": expansion, "reference_temperature": reference}
        return self.model_copy(update=values | {"specific_gravity": None})


_GAS_KEYS = ("gas_constant", "polytropic_exponent", "oil_air_ratio")
_LIQUID_KEYS = ("specific_gravity", "expansion", "bulk_modulus", "shear_thinning", "dissolved_gas")


def _graded_point(name: str) -> list[list[str]]:
    """The point that a grade fixes, and that another viscosity index must keep."""
    named = named_lubricant(name)
    if not named.name.startswith(("ISO", "SAE")):
        raise ValueError("viscosity_index needs an ISO VG or SAE grade, or a point of your own")
    warm, hot = named.table["viscosity"]["points"]
    return [warm if named.name.startswith("ISO") else hot]


def _with_typical_values(table: dict[str, Any]) -> dict[str, Any]:
    """The table with the named liquid's value wherever it says "typical"."""

    def value(key: str, typed: Any, unit: str, place: str = "") -> Any:
        if canonical(typed) != "typical":
            return typed
        name = table.get("name")
        typical = getattr(named_lubricant(name), key) if isinstance(name, str) else None
        if typical is None:
            raise UnknownKeyError(place + key, "has a typical value only for a named mineral oil or water; give yours")
        return u.Measure(typical, unit)

    table = dict(table)
    if "bulk_modulus" in table:
        table["bulk_modulus"] = value("bulk_modulus", table["bulk_modulus"], "Pa")
    if isinstance(law := table.get("viscosity"), dict):
        key = "pressure_coefficient"
        asked = {name: value(key, law[name], "1/Pa", "viscosity.") for name in law if canonical(name) == key}
        table["viscosity"] = law | asked
    return table


def _restated(preset: dict[str, Any], table: dict[str, Any]) -> dict[str, Any]:
    """A named lubricant at the user's reference temperature, so that choosing one does not change the lubricant."""
    named = Lubricant.model_validate(preset)
    try:
        reference = u.parse_quantity(table["reference_temperature"], "K", example="40 degC")
    except ValueError:  # the key's own check reports it
        return preset
    warming, law = min(max(reference, 0), 2000) - (named.reference_temperature or reference), named.viscosity
    if isinstance(law, Exponential):
        value = u.Measure(law.value * math.exp(-law.temperature_coefficient * warming), law.value.unit)
        preset = preset | {"viscosity": preset["viscosity"] | {"value": value}}
    if named.density and named.expansion and "density" not in table:
        ratio = max(1 - named.expansion * warming, 0.1)
        preset = preset | {"density": u.Measure(named.density * ratio, "kg/m^3")}
        preset["expansion"] = u.Measure(named.expansion / ratio, "1/K")
    return preset
