"""The `solid` and `runner` tables, and the materials known by name."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from oilwedge.case.tables.profile import DataFile
from oilwedge.case.tables.table import KEYWORD, Count, Number, Table, UnknownKeyError, canonical, nearest
from oilwedge.case.text import units as u

_KEYS = ("conductivity", "youngs_modulus", "poisson_ratio", "expansion", "density", "temperature_limit")
# Typical handbook values near 60 degC. A temperature limit is the usual one for a bearing face.
_MATERIALS = {
    "steel": (47, 210, 0.30, 12e-6, 7850, None),
    "stainless_steel": (16, 195, 0.29, 16.5e-6, 7950, None),
    "cast_iron": (50, 110, 0.26, 11e-6, 7200, None),
    "bronze": (60, 105, 0.34, 18e-6, 8850, 230),
    "brass": (115, 100, 0.34, 20e-6, 8500, None),
    "copper_chromium": (320, 125, 0.33, 17e-6, 8900, None),
    "aluminium": (160, 70, 0.33, 23e-6, 2700, None),
    "babbitt": (50, 52, 0.33, 23e-6, 7350, 130),
    "peek": (0.25, 3.7, 0.38, 50e-6, 1310, 250),
    "ptfe": (0.27, 0.45, 0.46, 135e-6, 2170, 200),
}
BACKING, LINING, FIRST_VOLUME = 0, 1, 2
SOFT = 1e10  # Pa: every polymer is below it, and every bearing metal above
_OTHER_NAMES = {"aluminum": "aluminium", "white_metal": "babbitt", "whitemetal": "babbitt"}


def material_properties(name: str) -> dict[str, Any]:
    key = _OTHER_NAMES.get(canonical(name), canonical(name))
    if key not in _MATERIALS:
        raise ValueError(f"unknown material '{name}'; {nearest(key, _MATERIALS)}")
    conductivity, modulus, poisson, expansion, density, limit = _MATERIALS[key]
    values = (f"{conductivity} W/(m K)", f"{modulus} GPa", poisson, f"{expansion} 1/K", f"{density} kg/m^3")
    return dict(zip(_KEYS, (*values, limit and f"{limit} degC"), strict=True))


class Material(Table):
    """Properties given here override the named material's."""

    material: str | None = None
    conductivity: u.Conductivity | None = None
    youngs_modulus: u.Stress | None = None
    poisson_ratio: Annotated[Number, Field(ge=0, le=0.49)] | None = None
    expansion: u.PerKelvin | None = None
    density: u.Density | None = None
    specific_heat: u.SpecificHeat | None = None
    temperature_limit: u.Temperature | None = None

    @classmethod
    def with_presets(cls, table: dict[str, Any]) -> dict[str, Any]:
        name = table.get("material")
        return material_properties(name) | table if isinstance(name, str) else table


class Layer(Material):
    thickness: u.Length


Corner = tuple[u.Height, u.Height, u.Height]


class Choice(Table):
    """Some of the volumes or faces in a body's file."""

    name: str | None = None
    numbers: Annotated[tuple[Count, ...], Field(min_length=1)] | None = None
    within: tuple[Corner, Corner] | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if sum(way is not None for way in (self.name, self.numbers, self.within)) != 1:
            raise ValueError("give exactly one of name, numbers and within")
        return self


class Volume(Material, Choice):
    """Volumes of another material than the body's."""


class Face(Choice):
    """Faces with their own cooling. Without a `temperature` they meet what the rest of the body does."""

    convection: u.Convection
    temperature: u.Temperature | None = None


class Body(Layer):
    """A body that conducts and distorts. `thickness` includes any lining; with a `file`, it is measured."""

    thickness: u.Length = u.Measure(math.inf, "m")
    file: DataFile | None = None
    scale: Annotated[Number, Field(ge=1e-6, le=1e6)] | None = None
    volume: Annotated[tuple[Volume, ...], Field(max_length=50)] | None = None
    face: Annotated[tuple[Face, ...], Field(max_length=50)] | None = None
    lining: Layer | None = None
    convection: u.Convection | None = None
    edge_convection: u.Convection | None = None
    groove_convection: u.Convection | None = None
    ambient_temperature: u.Temperature | None = None
    reference_temperature: u.Temperature | None = None
    support: Annotated[Literal["fixed", "free", "back", "bore"], KEYWORD] | None = None
    cooling_area: u.Area | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.file is not None and "thickness" in self.model_fields_set:
            raise UnknownKeyError("thickness", "is measured from the file; remove one of the two")
        if self.file is None and "thickness" not in self.model_fields_set:
            raise UnknownKeyError(
                "thickness", 'is missing; give it, such as "25 mm"; only [solid] may have a file instead'
            )
        for key in ("scale", "volume", "face"):
            if self.file is None and getattr(self, key) is not None:
                raise UnknownKeyError(key, "is for a body from a file; remove it, or if it is in [solid], give a file")
        return self

    @model_serializer(mode="wrap")
    def _as_typed(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in dump(self).items() if not (self.file and key == "thickness")}

    @property
    def coldest_surroundings(self) -> float | None:
        """Of those that are given."""
        return min(
            filter(None, [self.ambient_temperature, *(face.temperature for face in self.face or ())]), default=None
        )

    @property
    def face_limit(self) -> float | None:
        """The lesser `temperature_limit` of the body and its lining."""
        return min(filter(None, (layer.temperature_limit for _, layer in self.layers())), default=None)

    @property
    def is_soft(self) -> bool:
        return min(material.youngs_modulus or math.inf for material in self.materials()) < SOFT

    def layers(self) -> list[tuple[float, Layer]]:
        """Each material with its own thickness, from the face to the back."""
        if self.lining is None:
            return [(self.thickness, self)]
        return [(self.lining.thickness, self.lining), (self.thickness - self.lining.thickness, self)]

    def materials(self) -> list[Material]:
        """By the number that a mesh gives each cell: `BACKING`, `LINING`, and then the volumes'."""
        return [self, self.lining or self, *(self.volume or ())]

    def named_materials(self) -> list[tuple[str, Material]]:
        """Each with the start of its keys."""
        named: list[tuple[str, Material | None]] = [("", self), ("lining.", self.lining)]
        named += [(f"volume.{index}.", volume) for index, volume in enumerate(self.volume or ())]
        return [(prefix, material) for prefix, material in named if material is not None]

    def lacks(self, *keys: str) -> str | None:
        """The first of these properties that one of the body's materials does not have."""
        named = self.named_materials()
        return next((prefix + key for prefix, part in named for key in keys if getattr(part, key) is None), None)
