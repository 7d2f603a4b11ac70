"""The `housing` table and the `sensor` tables: what surrounds a bearing once it is installed."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from oilwedge.case.tables.solids import material_properties
from oilwedge.case.tables.table import KEYWORD, Count, Fraction, Number, Table, canonical
from oilwedge.case.text import units as u

GREATEST_RISE = 300.0  # K: no liquid survives more, and a larger figure is an absolute temperature by mistake


def _difference(text: Any) -> u.Measure:
    """A temperature difference, so that "20 degC" is 20 K and "36 degF" too."""
    if isinstance(text, str):
        text = text.replace("delta_", "")
    value = u.parse_quantity(text, "K", example="15 K")
    unit = text.lstrip("+-−0123456789.,eE \t") if isinstance(text, str) else "K"
    return u.Measure(round(value - u.parse_quantity(f"0 {unit}", "K", example="15 K"), 10), "K")


def _churning(value: Any) -> bool | float:
    word = {"true": True, "false": False}.get(canonical(value), value) if isinstance(value, str) else value
    if isinstance(word, bool):
        return word
    power = u.parse_quantity(value, "W", "W/m", example='1.5 kW", or true or "false')
    if power < 0:
        raise ValueError("must not be negative")
    return power


Flow = Annotated[u.Measure, u.quantity("m^3/s", "m^2/s", example="12 L/min"), u.AS_TEXT, u.POSITIVE]
Rise = Annotated[
    float,
    PlainValidator(_difference),
    u.AS_TEXT,
    u.within(0, GREATEST_RISE, "must be a rise of above 0 and at most 300 K"),
]
Conductance = Annotated[float, u.quantity("W/K", example="50 W/K"), u.AS_TEXT, u.POSITIVE]
Volume = Annotated[float, u.quantity("m^3", example="20 L"), u.AS_TEXT, u.POSITIVE]
HeatCapacity = Annotated[float, u.quantity("J/K", example="30 kJ/K"), u.AS_TEXT, u.POSITIVE]
Churning = Annotated[
    bool | float,
    PlainValidator(_churning),
    PlainSerializer(lambda value: value if isinstance(value, bool) else value.text()),
]
CHURNING_KEYS = ("collar_diameter", "collar_thickness", "rim_gap", "face_gap", "shaft_length", "shaft_gap")
COOLING_KEYS = ("cooling_area", "convection", "ambient_temperature")


class Housing(Table):
    lubrication: Annotated[Literal["flooded", "directed", "bath"], KEYWORD]
    oil_flow: Flow | None = None
    drain_rise: Rise | None = None
    slack_share: Annotated[Number, Field(gt=0, lt=1)] | None = None
    cooling_area: u.Area | None = None
    convection: u.Convection | None = None
    ambient_temperature: u.Temperature | None = None
    cooler_conductance: Conductance | None = None
    coolant_temperature: u.Temperature | None = None
    churning: Churning | None = None
    collar_diameter: u.Length | None = None
    collar_thickness: u.Length | None = None
    rim_gap: u.Length | None = None
    face_gap: u.Length | None = None
    shaft_length: u.Distance | None = None
    shaft_gap: u.Length | None = None
    oil_volume: Volume | None = None
    heat_capacity: HeatCapacity | None = None
    material: str | None = None
    expansion: u.PerKelvin | None = None

    @classmethod
    def with_presets(cls, table: dict[str, Any]) -> dict[str, Any]:
        name = table.get("material")
        return {"expansion": material_properties(name)["expansion"]} | table if isinstance(name, str) else table

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.oil_flow is not None and self.drain_rise is not None:
            raise ValueError("give oil_flow or drain_rise, not both: each is found from the other")
        for key in ("oil_flow", "drain_rise"):
            if self.lubrication == "bath" and getattr(self, key) is not None:
                raise ValueError(f'a bath takes no fresh oil; remove {key}, or use lubrication = "flooded"')
        for keys in (COOLING_KEYS, ("cooler_conductance", "coolant_temperature")):
            missing = [key for key in keys if getattr(self, key) is None]
            if 0 < len(missing) < len(keys):
                raise ValueError(f"{missing[0]} is missing; {', '.join(keys[:-1])} and {keys[-1]} go together")
        return self


class Sensor(Table):
    name: Annotated[str, Field(min_length=1, max_length=80)]
    along: Fraction
    across: Fraction = 0.5
    depth: u.Distance = u.Measure(0, "m")
    pad: Annotated[Count, Field(ge=1)] | None = None


def is_metered(housing: Housing | None) -> bool:
    """Whether directed oil comes at a flow that the case sets, and not at a pressure."""
    return housing is not None and housing.lubrication == "directed" and bool(housing.oil_flow or housing.drain_rise)
