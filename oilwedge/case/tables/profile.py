"""Tables that describe the face of a pad or bush: its shape, feeds and roughness."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    Tag,
    ValidationInfo,
    field_validator,
    model_validator,
)

from oilwedge.case.tables.table import KEYWORD, Count, Fraction, Number, Table, tag_of
from oilwedge.case.text import units as u
from oilwedge.case.text.sheets import split_heading


def _beside_case(path: Path, info: ValidationInfo) -> Path:
    context = info.context or {}
    folder, context["names_files"] = context.get("folder", Path()), True
    return (folder / str(path).replace("\\", "/")).absolute()


DataFile = Annotated[Path, AfterValidator(_beside_case)]


class Term(Table):
    """A term that adds to the gap, on every pad or on one."""

    pad: Annotated[Count, Field(ge=1)] | None = None


class Taper(Term):
    kind: Literal["taper"]
    depth: u.Height
    fraction: Annotated[Number, Field(gt=0, le=1)] = 1.0


class Crown(Term):
    kind: Literal["crown"]
    along: u.Height = u.Measure(0, "m")
    across: u.Height = u.Measure(0, "m")


class Step(Term):
    kind: Literal["step"]
    depth: u.Height
    fraction: Annotated[Number, Field(gt=0, le=1)] = 0.7


class Pocket(Term):
    kind: Literal["pocket"]
    depth: u.Height
    start: Fraction = 0.0
    end: Fraction
    width: Annotated[Number, Field(gt=0, le=1)] = 1.0

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.start >= self.end:
            raise ValueError("start must be less than end")
        return self


class Cutaway(Term):
    kind: Literal["cutaway"]
    depth: u.Length
    angle: u.Angle = u.Measure(0, "rad")
    arc: Annotated[u.Arc, u.POSITIVE]


class Measured(Term):
    kind: Literal["measured"]
    file: DataFile
    columns: tuple[str, ...] | None = None  # the headings of a file that has none

    @field_validator("columns")
    @classmethod
    def _has_height(cls, columns: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if columns is not None and not any(name == "height" and unit for name, unit in map(split_heading, columns)):
            raise ValueError('must head each column with its unit, such as ["x [mm]", "y [mm]", "height [um]"]')
        return columns


Profile = Annotated[
    Annotated[Taper, Tag("taper")]
    | Annotated[Crown, Tag("crown")]
    | Annotated[Step, Tag("step")]
    | Annotated[Pocket, Tag("pocket")]
    | Annotated[Cutaway, Tag("cutaway")]
    | Annotated[Measured, Tag("measured")],
    Discriminator(tag_of("kind")),
]


class Hole(Table):
    kind: Literal["hole"]
    angle: u.Angle
    diameter: u.Length
    position: u.Height = u.Measure(0, "m")


class AxialGroove(Table):
    kind: Literal["axial_groove"]
    angle: u.Angle
    arc: u.Arc
    length: u.Length | None = None
    position: u.Height = u.Measure(0, "m")


class RingGroove(Table):
    kind: Literal["ring_groove"]
    width: u.Length
    position: u.Height = u.Measure(0, "m")


class EndFeed(Table):
    kind: Literal["end"]


Feed = Annotated[
    Annotated[Hole, Tag("hole")]
    | Annotated[AxialGroove, Tag("axial_groove")]
    | Annotated[RingGroove, Tag("ring_groove")]
    | Annotated[EndFeed, Tag("end")],
    Discriminator(tag_of("kind")),
]


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


PerPad = Annotated[tuple[u.Length, ...], BeforeValidator(_listed), Field(min_length=1)]


class Roughness(Table):
    """Combined roughness of both faces. Without a flow model it only sets the film-to-roughness ratio."""

    model: Annotated[Literal["christensen", "patir_cheng", "none"], KEYWORD] = "christensen"
    direction: Annotated[Literal["longitudinal", "transverse", "isotropic"], KEYWORD] | None = None
    half_range: PerPad | None = None
    rms: PerPad | None = None
    yield_stress: u.Stress | None = None
    shear_strength: u.Stress | None = None
    cutoff: Annotated[Number, Field(ge=1e-4, le=0.5)] | None = None
    anisotropy: Annotated[Number, Field(ge=0.111, le=9)] | None = None
    lay_angle: u.Angle | None = None
    runner_share: Fraction | None = None
    contact_modulus: u.Stress | None = None
    asperity_factor: Annotated[Number, Field(gt=0, le=1)] | None = None
    friction_coefficient: Fraction | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.half_range is None) == (self.rms is None):
            raise ValueError("give exactly one of half_range and rms")
        needed, allowed = _ROUGHNESS_KEYS[self.model]
        given = {key for key, value in self if value is not None} - {"model", "half_range", "rms"}
        if missing := sorted(needed - given):
            raise ValueError(f'model "{self.model}" needs {" and ".join(missing)}')
        if unused := sorted(given - needed - allowed):
            raise ValueError(f'model "{self.model}" does not use {" or ".join(unused)}; remove it or change the model')
        if self.model == "christensen" and self.direction == "isotropic":
            raise ValueError('Christensen\'s model is longitudinal or transverse; use model = "patir_cheng"')
        if self.model == "patir_cheng":
            self._check_greenwood_tripp()
        return self

    def _check_greenwood_tripp(self) -> None:
        if self.direction is not None and self.anisotropy is not None:
            raise ValueError("give direction or anisotropy, not both")
        if self.contact_modulus is None and self.yield_stress is None:
            raise ValueError('model "patir_cheng" needs contact_modulus (elastic asperities) or yield_stress (plastic)')
        if (self.friction_coefficient is None) == (self.shear_strength is None):
            raise ValueError("give exactly one of friction_coefficient and shear_strength")
        if self.shear_strength is not None and self.yield_stress is None:
            raise ValueError("shear_strength needs yield_stress; or give friction_coefficient")
        if None not in (self.contact_modulus, self.yield_stress, self.friction_coefficient):
            raise ValueError("with contact_modulus and friction_coefficient, yield_stress is not used; remove it")
        if self.asperity_factor is not None and self.contact_modulus is None:
            raise ValueError("asperity_factor needs contact_modulus")

    def heights(self, pads: int) -> list[float]:
        """The rms height of each pad, m. Christensen's half range is three of them."""
        values = list(self.rms) if self.rms else [value / 3 for value in self.half_range or ()]
        return values * pads if len(values) == 1 else values


_ROUGHNESS_KEYS: dict[str, tuple[set[str], set[str]]] = {
    "none": (set(), set()),
    "christensen": ({"yield_stress", "shear_strength"}, {"direction", "cutoff"}),
    "patir_cheng": (
        set(),
        {"direction", "anisotropy", "lay_angle", "runner_share", "contact_modulus", "asperity_factor"}
        | {"friction_coefficient", "yield_stress", "shear_strength"},
    ),
}
