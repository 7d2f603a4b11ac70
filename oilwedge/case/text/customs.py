"""What engineers mean by a unit beyond its dimension: a pressure's datum, and a mass that stands for its weight."""

import re
from typing import Literal

type Datum = Literal["gauge", "absolute"]

_PRESSURE = r"(?:psi|ksi|m?bar|[kMG]?Pa|atm?)"
_MARK = r"(absolute|abs|a|gauge|gage|g)"
_MARKED = re.compile(rf"({_PRESSURE}|.{{1,20}}/.{{1,10}}2\)?)[ _,]{{0,3}}[(\[]?{_MARK}\.?[)\]]?", re.I)
_MARKED_WITHIN = re.compile(rf"\b{_PRESSURE}[ag]\b", re.I)
# Only these masses, since a prefix would read MT, a metric ton, as a million of them.
_WEIGHTS = {
    r"kgs?|kilos?|kilogram(me)?s?": "kgf",
    r"lbs?|lbm|pounds?": "lbf",
    r"klbs?": "kip",
    r"t|te|tonnes?|metric[ _]tons?": "tf",
    r"(short|US)[ _]tons?": "short_ton_force",
    r"(long|UK)[ _]tons?": "long_ton_force",
}


def split_datum(unit: str) -> tuple[str, Datum | None]:
    """Split "psia" or "bar (g)" into the bare unit and what it is measured from."""
    match = _MARKED.fullmatch(unit)
    if not match:
        return unit, None
    return match[1], "absolute" if match[2][0] in "aA" else "gauge"


def without_datum(unit: str, datum: Datum | None) -> str:
    """The bare unit, if it is unmarked or marked as `datum`."""
    bare, marked = split_datum(unit)
    if marked and datum and marked != datum:
        remedy = "add the atmosphere's pressure" if datum == "absolute" else "subtract the ambient pressure"
        raise ValueError(f'is {datum}, but "{unit}" is {marked}; {remedy} and write it in {bare}')
    if (marked and not datum) or _MARKED_WITHIN.search(bare):
        raise ValueError(f'is neither a gauge nor an absolute pressure, as "{unit}" says; write the unit unmarked')
    return bare


def as_weight(unit: str) -> str:
    """The unit with its mass replaced by that mass's weight under standard gravity: lb/in becomes lbf/in."""
    for mass, force in _WEIGHTS.items():
        unit = re.sub(rf"^({mass})\b\.?(?! force)", force, unit, flags=re.I)
    if re.match(r"tons?\b", unit, re.I):
        raise ValueError('a ton may be 907, 1000 or 1016 kg; write "tonne", "short ton" or "long ton"')
    return unit


def as_printed(unit: str) -> str:
    """As data sheets mean it: W/m2K is W/(m^2 K), /K is 1/K, mPas is mPa s, and a last dot or /rad is idle."""
    unit = re.sub(r"(?i)(?<=pa)s\b", " s", re.sub(r"(\.|/ ?rad(ian)?)$", "", unit))
    unit = re.sub(r"\b(m|kg)\^?(2?)K\b", lambda run: f"{run[1]}{'^2' * bool(run[2])} K", unit)
    above, slash, below = unit.partition("/")
    return f"{above or 1}/({below})" if slash and "/" not in below else unit
