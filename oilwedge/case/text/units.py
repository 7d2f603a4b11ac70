"""Dimensional values: text with a unit in, SI floats out."""

import functools
import itertools
import math
import re
import unicodedata
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, PlainSerializer, PlainValidator, ValidationInfo, WithJsonSchema

from oilwedge.case.text.customs import Datum, as_printed, as_weight, split_datum, without_datum

ZERO_CELSIUS = 273.15  # K
GRAVITY = 9.80665  # m/s^2, the standard one

_NUMBER = re.compile(r"\s*([-+]?(?:\d{1,3}(?: \d{3})+(?!\d)[.,]?\d*|[\d.,]*\d[.,]?)(?:[eE][-+]?\d+)?)\s*(.*)", re.S)
_DEGREES = re.compile(r"(?i)-?(?:°|\bdeg(?:rees?)?\b\.?)\s*([CFRK]|celsius|centigrade|fahrenheit|rankine|kelvin)\b")
_WORD = re.compile(r"[A-Za-z_]+")
_ANGLES = {"deg": math.pi / 180, "degree": math.pi / 180, "degrees": math.pi / 180, "rad": 1.0, "radian": 1.0}
_ANGLES |= {"radians": 1.0, "mrad": 1e-3, "urad": 1e-6, "arcmin": math.pi / 10800, "arcsec": math.pi / 648000}
_ANGLES |= dict.fromkeys(("mm/m", "um/mm", "mil/in", "mils/in"), 1e-3) | {"um/m": 1e-6, "mm/mm": 1.0, "in/in": 1.0}
# Pint reads Hz as rad/s; to an engineer it is revolutions a second.
_ROTATIONS = dict.fromkeys(("rpm", "rev/min", "r/min", "1/min", "/min", "min^-1", "min-1", "u/min"), math.pi / 30)
_ROTATIONS |= dict.fromkeys(("hz", "rps", "rev/s"), 2 * math.pi) | {"rad/s": 1.0, "deg/s": math.pi / 180}
_OWN_UNITS = {"rad": _ANGLES, "rad/s": _ROTATIONS, "SUS": {"sus": 1.0, "ssu": 1.0}}
# The spellings tried when a unit makes no sense in the letter case it was typed in.
_SYMBOLS = (
    "m mm um nm cm in inch ft mil thou uin N kN MN daN lbf kgf kip Pa kPa MPa GPa mPa uPa bar mbar psi ksi atm at "
    "s min h hr kg g lb K degC degF degR J kJ W kW Btu kcal cal cP cSt St reyn ureyn L cc "
    "mL gal gpm gph lpm lph hp"
)
_FORCES = ("N", "N/m", "Pa")  # in which a mass stands for its weight
_LONGEST_VALUE = 1000  # characters of a number with its unit
_LONGEST_UNIT = 60  # characters; Pint's parser is slow on longer text, and no real unit needs it


class Measure(float):
    """An SI value that remembers its unit, for keys that take more than one kind of quantity."""

    unit: str

    def __new__(cls, value: float, unit: str = "") -> Self:
        measure = super().__new__(cls, value)
        measure.unit = unit
        return measure

    def text(self) -> str:
        """The value as a case file spells it, without loss."""
        return f"{float(self)!r} {self.unit}"


def parse_number(text: str, *, decimal_comma: bool = False) -> float:
    """Read a finite number, taking a comma as the decimal mark only where it cannot separate thousands."""
    digits = text.strip().replace("−", "-").replace(" ", "")
    if not decimal_comma and re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", digits):
        raise ValueError(
            f"'{text}' is ambiguous: the comma may separate thousands or decimals; "
            f"write {digits.replace(',', '')} or {digits.replace(',', '.')}"
        )
    if re.fullmatch(r"[-+]?\d{1,3}((,\d{3})+\.\d*|(,\d{3}){2,})", digits):
        digits = digits.replace(",", "")
    elif re.fullmatch(r"[-+]?\d{1,3}(\.\d{3})+,\d*", digits):
        digits = digits.replace(".", "")
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        raise ValueError(f"'{text}' is not a number") from None
    if not math.isfinite(value):
        raise ValueError(f"'{text}' is not a finite number")
    return value


def parse_quantity(text: object, *units: str, example: str, datum: Datum | None = "gauge") -> Measure:
    """Convert text such as "45 um" to the first of the SI `units` that has its dimension.

    A pressure may be marked as `datum`, as in psig or bara, and as nothing else.
    """
    number, unit = _number_and_unit(text, example)
    bare = without_datum(unit, datum if "Pa" in units else None)
    for target in units:
        value = convert(number, bare, target)
        if value is not None and math.isfinite(value):
            return Measure(value, target)
    raise ValueError(f'"{unit}" is unknown or is the wrong kind of unit here; write it like "{example}"')


def _number_and_unit(text: object, example: str) -> tuple[float, str]:
    if isinstance(text, Measure):
        text = text.text()
    if not isinstance(text, str):
        size, _, unit = example.partition('"')[0].partition(" ")
        in_python = f', or in Python as a Pint quantity such as pint.Quantity({size}, "{unit}")' * bool(unit)
        raise ValueError(f'{text!r} has no unit; write it as a string such as "{example}"{in_python}')
    if len(text) > _LONGEST_VALUE:
        raise ValueError(f'is {len(text)} characters long; write it like "{example}"')
    match = _NUMBER.fullmatch(_plain(text))
    if not match:
        raise ValueError(f'"{text}" does not start with a finite number; write it like "{example}"')
    number, unit = parse_number(match[1]), match[2].strip()
    if not unit:
        raise ValueError(f'"{text}" has no unit; write it like "{example}"')
    return number, unit


def _gauge_pressure(text: object, info: ValidationInfo) -> Measure:
    """One that is marked as absolute is converted with the `ambient_pressure` in the validation's context."""
    ambient = (info.context or {}).get("ambient_pressure")
    if ambient is None or split_datum(_number_and_unit(text, "2 bar")[1])[1] != "absolute":
        return parse_quantity(text, "Pa", example="2 bar")
    absolute = parse_quantity(text, "Pa", example="2 bar", datum="absolute")
    if absolute < 0:
        raise ValueError("is a negative absolute pressure; raise it")
    return Measure(0 if math.isclose(absolute, ambient) else absolute - ambient, "Pa")


def convert(number: Any, unit: str, target: str) -> Any:
    """Return `number` (or an array) in `unit` as the SI unit `target`, or None if the dimensions differ."""
    unit = _plain(unit).strip()
    if unit == target:
        return number
    word = unit.lower().replace(" ", "")
    if target in _OWN_UNITS or any(word in table for table in _OWN_UNITS.values()):
        factor = _OWN_UNITS.get(target, {}).get(word)
        return None if factor is None else number * factor
    if target == "kg" and re.search(r"(?i)\b(mt|tons?)\b", unit):  # to Pint, a kilogram and a short ton
        force = convert(number, unit, "N")
        return None if force is None else force / GRAVITY
    weight = as_weight(unit) if target in _FORCES else unit
    readings = (_source_unit(reading, target) for reading in dict.fromkeys((weight, unit, as_printed(unit))))
    source = next(filter(None, readings), None)
    try:
        return None if source is None else source[0].Quantity(number, source[1]).m_as(target)
    except (ArithmeticError, TypeError, ValueError):  # huge powers, and offset or logarithmic units in a product
        return None


@functools.lru_cache(1024)  # a sweep reads the same few values at every point
def _plain(text: str) -> str:
    """Replace typographic symbols by the ASCII that Pint reads."""
    text = re.sub(r"[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: "^" + power[0], text.replace("º", "°"))
    text = unicodedata.normalize("NFKC", text)
    text = _DEGREES.sub(lambda scale: f" deg{scale[1][0].upper()}".replace("degK", "K"), text)
    text = re.sub(r"(?i)\b(gr|gms?)\b", "g", text)  # no bearing is weighed in grains
    for typed, plain in {"°": " deg", "μ": "u", "Μ": "u", "·": " ", "⋅": " ", "−": "-", '"': " in"}.items():  # noqa: RUF001
        text = text.replace(typed, plain)
    return re.sub(
        r"(?<=[A-Za-z])[.-](?=[A-Za-z])", " ", re.sub(r"\b([cdm]?m|in|ft)([23])\b", r"\1^\2", text, flags=re.I)
    )


@functools.cache
def _registry(*, complete: bool) -> Any:
    """Pint's complete registry takes a second to load, so the units of this field are tried first."""
    import pint

    return pint.UnitRegistry() if complete else pint.UnitRegistry(Path(__file__).with_name("units.txt"))


@functools.cache
def _source_unit(unit: str, target: str) -> Any:
    """Find the Pint unit meant by `unit`, trying other letter cases only if the given one makes no sense."""
    if target == "Pa" and re.fullmatch("mPa|mpa", unit):
        raise ValueError(f'"{unit}" would be millipascals; write MPa for megapascals, or give the value in Pa')
    if target == "K" and unit.upper() in ("C", "F"):
        unit = f"deg{unit.upper()}"
    implausible = {"Pa": "mPa", "Pa s": "MPa", "N": "mN", "m": "Mm", "m^3/s": "ML"}.get(target)
    spellings = [
        [symbol for symbol in _SYMBOLS.split() if symbol.lower() == word.lower() and symbol != implausible] or [word]
        for word in _WORD.findall(unit)[:8]
    ]
    template = _WORD.sub("{}", unit.replace("{", "").replace("}", ""), count=8)
    candidates = [] if implausible in _WORD.findall(unit) and target != "N" else [unit]
    candidates += [template.format(*words) for words in itertools.product(*spellings)]
    for text in candidates:
        if parsed := _parsed(text, complete=False):
            if _fits(parsed, target):
                return parsed
            if text == candidates[-1]:
                return None
    parsed = _parsed(unit, complete=True)
    return parsed if parsed and unit in candidates and _fits(parsed, target) else None


def _fits(parsed: tuple[Any, Any], target: str) -> bool:
    """Pint gives an angle no dimension, so it would take a stray "deg" for a factor of 0.017."""
    registry, unit = parsed
    is_alike = unit.dimensionality == registry.parse_units(target).dimensionality
    return bool(is_alike) and "radian" not in str(registry.get_root_units(unit, check_nonmult=False)[1])


def _parsed(text: str, *, complete: bool) -> tuple[Any, Any] | None:
    """The registry and its unit for `text`, or None if it has none."""
    if len(text) > _LONGEST_UNIT or re.search(r"(\^|\*\*)[^A-Za-z]*(\^|\*\*)", text):  # towers of powers never finish
        return None
    registry = _registry(complete=complete)
    try:
        return registry, registry.parse_units(text)
    except Exception:  # Pint's parser raises many kinds of error on malformed text
        return None


def quantity(*units: str, example: str, datum: Datum | None = None) -> Any:
    """The Pydantic validator of a dimensional key."""
    return PlainValidator(lambda text: parse_quantity(text, *units, example=example, datum=datum), _typed(example))


def _typed(example: str) -> Any:
    """A dimensional value as the JSON Schema shows it. The words are those that some keys take in place of one."""
    about = {"description": f'A number and its unit, such as "{example}"', "examples": [example.partition('"')[0]]}
    return Annotated[str, WithJsonSchema({"type": "string", "pattern": r"\d.*[^\d\s.,]|^\s*typical\s*$"} | about)]


def within(low: float, high: float, remedy: str, *, allow_low: bool = False) -> AfterValidator:
    """A range check whose message says what to do."""

    def check(value: float) -> float:
        if not (low < value <= high or (allow_low and value == low)):
            raise ValueError(remedy)
        return value

    return AfterValidator(check)


AS_TEXT = PlainSerializer(Measure.text, return_type=str)
POSITIVE = within(0, math.inf, "must be greater than zero")
NOT_NEGATIVE = within(0, math.inf, "must not be negative", allow_low=True)

Height = Annotated[float, quantity("m", example="25 um"), AS_TEXT]
Distance = Annotated[Height, NOT_NEGATIVE]
Length = Annotated[
    float, quantity("m", example="100 mm"), AS_TEXT, within(1e-10, 100, "must be above 0 and at most 100 m")
]
Area = Annotated[float, quantity("m^2", example="0.2 m^2"), AS_TEXT, POSITIVE]
Angle = Annotated[float, quantity("rad", example="45 deg"), AS_TEXT]
Arc = Annotated[Angle, within(0, 2 * math.pi + 1e-9, "must be from 0 to 360 deg", allow_low=True)]
Pressure = Annotated[float, PlainValidator(_gauge_pressure, _typed("2 bar")), AS_TEXT]
AbsolutePressure = Annotated[
    float,
    quantity("Pa", example="1.013 bar", datum="absolute"),
    AS_TEXT,
    within(0, 1e10, "is absolute, so it must be above zero"),
]
Stress = Annotated[float, quantity("Pa", example="60 MPa"), AS_TEXT, POSITIVE]
Temperature = Annotated[
    float, quantity("K", example="40 degC"), AS_TEXT, within(0, 2000, "must be above absolute zero and below 2000 K")
]
PerKelvin = Annotated[float, quantity("1/K", example="0.03 1/K"), AS_TEXT]
PerPascal = Annotated[float, quantity("1/Pa", example="20 1/GPa"), AS_TEXT, NOT_NEGATIVE]
Density = Annotated[float, quantity("kg/m^3", example="860 kg/m^3"), AS_TEXT, POSITIVE]
SpecificHeat = Annotated[float, quantity("J/(kg K)", example="2000 J/(kg K)"), AS_TEXT, POSITIVE]
Conductivity = Annotated[float, quantity("W/(m K)", example="0.13 W/(m K)"), AS_TEXT, POSITIVE]
Convection = Annotated[float, quantity("W/(m^2 K)", example="500 W/(m^2 K)"), AS_TEXT, NOT_NEGATIVE]
Stiffness = Annotated[float, quantity("N/m", example="1 GN/m"), AS_TEXT, POSITIVE]
Mass = Annotated[float, quantity("kg", example="1.2 kg"), AS_TEXT, NOT_NEGATIVE]
Inertia = Annotated[float, quantity("kg m^2", example="2e-4 kg m^2"), AS_TEXT, NOT_NEGATIVE]
Time = Annotated[float, quantity("s", example="2 us"), AS_TEXT, POSITIVE]
Velocity = Annotated[float, quantity("m/s", example="5 m/s"), AS_TEXT, NOT_NEGATIVE]
Frequency = Annotated[float, quantity("rad/s", example="50 Hz"), AS_TEXT, NOT_NEGATIVE]
Speed = Annotated[Measure, quantity("rad/s", "m/s", example="3000 rpm"), AS_TEXT]
Load = Annotated[Measure, quantity("N", "N/m", "Pa", example="52 kN"), AS_TEXT, POSITIVE]
Viscosity = Annotated[Measure, quantity("SUS", "Pa s", "m^2/s", example="25 mPa s"), AS_TEXT, NOT_NEGATIVE]
