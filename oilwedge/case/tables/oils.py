"""Lubricants known by name, written as the tables a user would type."""

import re
from dataclasses import dataclass
from typing import Any

from oilwedge.case.tables.viscosity_index import viscosity_at_40


@dataclass(frozen=True)
class Named:
    name: str
    source: str
    table: dict[str, Any]
    # Typical values, used only when a case asks for them.
    pressure_coefficient: float | None = None  # 1/Pa
    bulk_modulus: float | None = None  # Pa
    thickened: bool = False  # by polymers, which shear thins
    critical_point: tuple[float, float] | None = None  # of a gas, K and Pa


# ISO 3448 fixes only the viscosity at 40 degC, which is the grade in cSt. The viscosity at 100 degC (cSt) gives an
# index of 100 by ASTM D2270, which is undefined for grade 5. The density at 15 degC (kg/m^3) is a typical one.
_ISO_GRADES = {
    5: (1.7, 840),
    7: (2.08, 845),
    10: (2.66, 850),
    15: (3.41, 856),
    22: (4.3, 862),
    32: (5.36, 868),
    46: (6.76, 874),
    68: (8.73, 880),
    100: (11.4, 885),
    150: (15.0, 890),
    220: (19.4, 894),
    320: (25.0, 898),
    460: (31.7, 902),
    680: (41.0, 908),
}
# The band of viscosity at 100 degC (cSt) that SAE J300 sets for engine oils, and from grade 65 SAE J306 for gear oils.
_SAE_BANDS = {
    "8": (4.0, 6.1),
    "12": (5.0, 7.1),
    "16": (6.1, 8.2),
    "20": (6.9, 9.3),
    "30": (9.3, 12.5),
    "40": (12.5, 16.3),
    "50": (16.3, 21.9),
    "60": (21.9, 26.1),
    "65": (3.8, 5.0),
    "70": (5.0, 6.5),
    "75": (6.5, 8.5),
    "80": (8.5, 11.0),
    "85": (11.0, 13.5),
    "90": (13.5, 18.5),
    "110": (18.5, 24.0),
    "140": (24.0, 32.5),
    "190": (32.5, 41.0),
}
# These grades have only a least viscosity at 100 degC, so each has a typical one above it.
_SAE_OPEN = {"0W": 4.0, "5W": 4.5, "10W": 6.0, "15W": 7.0, "20W": 8.0, "25W": 10.0}
_SAE_OPEN |= {"70W": 4.5, "75W": 6.0, "80W": 9.5, "85W": 12.0, "250": 45.0}
# A typical viscosity index of each multigrade oil, by its winter grade and its hot grade.
_MULTIGRADES = {
    "0W": {"8": 145, "12": 150, "16": 160, "20": 170, "30": 175, "40": 180},
    "5W": {"20": 150, "30": 160, "40": 170, "50": 180},
    "10W": {"30": 140, "40": 150, "50": 165, "60": 175},
    "15W": {"30": 120, "40": 135, "50": 150},
    "20W": {"20": 100, "40": 120, "50": 125, "60": 135},
    "25W": {"40": 105, "50": 115, "60": 120},
    "75W": {"80": 145, "85": 150, "90": 155, "110": 160, "140": 170},
    "80W": {"90": 100, "140": 140},
    "85W": {"90": 95, "140": 95},
}
_HIGHEST_PLAIN_INDEX = 110  # that a mineral oil reaches without polymers
_MINERAL_SQUEEZE = (15e-9, 1.5e9)  # round values of the pressure coefficient and bulk modulus of a warm mineral oil
MINERAL_EXPANSION = 7e-4  # 1/K
_MINERAL_HEAT = {"specific_heat": "2000 J/(kg K)", "conductivity": "0.13 W/(m K)"}
_OIL_D_HEAT = {"specific_heat": "4300 in lbf/(lb degR)", "conductivity": "0.0171 lbf/(s degR)"}
WATER_AT_60F = 999.0  # kg/m^3, the base of specific gravity
OIL_A_DENSITY = WATER_AT_60F * 141.5 / (131.5 + 29.0)  # kg/m^3 at 60 degF, from 29.0 deg API
DENSITY_SLOPE = 0.365  # kg/m^3 for each degF, in Rylander's data reduction (appendix C)


def _mineral_oil(grade: int) -> Named:
    hot, density = _ISO_GRADES[grade]
    points = [["40 degC", f"{ {5: 4.6, 7: 6.8}.get(grade, grade) } cSt"], ["100 degC", f"{hot} cSt"]]
    return Named(
        f"ISO VG {grade}", "ISO 3448; otherwise a typical mineral oil", _mineral(points, density), *_MINERAL_SQUEEZE
    )


def _sae_oil(grade: str, index: int = 100) -> Named:
    hot_grade = grade.rpartition("-")[2]
    band = _SAE_BANDS.get(hot_grade)
    hot = sum(band) / 2 if band else _SAE_OPEN[hot_grade]
    points = [["40 degC", f"{viscosity_at_40(hot, index):.4g} cSt"], ["100 degC", f"{hot:.4g} cSt"]]
    gear = int(hot_grade.removesuffix("W")) >= 65
    basis = f"the middle of {band[0]:g} to {band[1]:g} cSt" if band else f"a typical {hot:g} cSt"
    source = f"SAE {'J306' if gear else 'J300'}: {basis} at 100 degC; otherwise a typical oil of index {index}"
    thickened = index > _HIGHEST_PLAIN_INDEX
    density = 860 if thickened else 895 if gear else 885  # kg/m^3, typical; multigrades have lighter base oils
    return Named(f"SAE {grade}", source, _mineral(points, density), *_MINERAL_SQUEEZE, thickened)


def _mineral(points: list[list[str]], density: float) -> dict[str, Any]:
    return _MINERAL_HEAT | {
        "reference_temperature": "15 degC",
        "density": f"{density} kg/m^3",
        "expansion": f"{MINERAL_EXPANSION} 1/K",
        "viscosity": {"law": "walther", "points": points, "valid_range": ["0 degC", "150 degC"]},
    }


def _rylander_oil(letter: str, kind: str, density: float, seconds: tuple[float, float]) -> Named:
    points = [["100 degF", f"{seconds[0]} SUS"], ["210 degF", f"{seconds[1]} SUS"]]
    table = {
        "reference_temperature": "60 degF",
        "density": f"{density} kg/m^3",
        "expansion": f"{DENSITY_SLOPE / density} 1/degR",
        "viscosity": {"law": "walther", "points": points},
    }
    source = f"Rylander (1964), appendix A: {kind}; thermal properties assumed those of his oil D"
    return Named(f"Rylander oil {letter}", source, table | _OIL_D_HEAT, *_MINERAL_SQUEEZE)


_CRITICAL_POINTS = {
    "air": (132.5, 3.786e6),
    "nitrogen": (126.19, 3.396e6),
    "helium": (5.195, 0.228e6),
    "carbon dioxide": (304.13, 7.377e6),
}


def _gas(name: str, gas_constant: float, heat: float, conductivity: float, viscosity: float, growth: float) -> Named:
    """In SI at 20 degC and one atmosphere. The viscosity is within 1.5 % over the range."""
    table = {
        "kind": "gas",
        "reference_temperature": "20 degC",
        "specific_heat": f"{heat} J/(kg K)",
        "conductivity": f"{conductivity} W/(m K)",
        "gas_constant": f"{gas_constant} J/(kg K)",
        "viscosity": {
            "law": "exponential",
            "value": f"{viscosity} Pa s",
            "temperature_coefficient": f"{-growth} 1/K",
            "valid_range": ["0 degC", "120 degC"],
        },
    }
    return Named(name, "CoolProp 8.1, at one atmosphere", table, critical_point=_CRITICAL_POINTS[name])


# His two laws, restated about 600 degR: 0.0307 - 1.32e-5 (T - 520) lb/in^3 and 0.26 exp(-0.0186 T) + 0.26e-6 reyn.
_OIL_D = _OIL_D_HEAT | {
    "reference_temperature": "600 degR",
    "density": "0.029644 lb/in^3",
    "expansion": "4.45284e-4 1/degR",
    "viscosity": {
        "law": "exponential",
        "value": "3.70039e-6 reyn",
        "floor": "0.26e-6 reyn",
        "temperature_coefficient": "0.0186 1/degR",
        "pressure_coefficient": "4.36e-5 1/psi",
        "valid_range": ["100 degF", "210 degF"],  # he states none; this is the range of his SAE 30 data
    },
}
_POLYPHENYL_ETHER = {
    "reference_temperature": "68 degF",
    "density": "1214 kg/m^3",  # specific gravity 1.2162
    "viscosity": {
        "law": "vogel",  # Walther's line misses the middle point by 30 %
        "points": [["100 degF", "3000 cSt"], ["210 degF", "28.4 cSt"], ["400 degF", "3.03 cSt"]],
    },
}
_TEP_CENTISTOKES = {73: 260, 75: 250, 77: 240, 79: 220, 80: 210, 82: 200, 143: 30, 147: 28, 150: 26, 154: 24}  # by degF
_TEP = _MINERAL_HEAT | {
    "density": "847 kg/m^3",  # the mean ratio of his dynamic to his kinematic viscosities
    "viscosity": {"law": "walther", "points": [[f"{t} degF", f"{nu} cSt"] for t, nu in _TEP_CENTISTOKES.items()]},
}
_WATER = {
    "reference_temperature": "40 degC",
    "density": "992.2 kg/m^3",
    "expansion": "3.85e-4 1/K",
    "specific_heat": "4180 J/(kg K)",
    "conductivity": "0.63 W/(m K)",
    "viscosity": {
        "law": "vogel",
        "points": [["10 degC", "1.306 cP"], ["40 degC", "0.653 cP"], ["90 degC", "0.314 cP"]],
        "valid_range": ["5 degC", "100 degC"],  # the fit is 1.3 % low at 0 degC
    },
}

OIL_A = _rylander_oil("A", "paraffinic, no additives", OIL_A_DENSITY, (420.0, 58.7))
LUBRICANTS = {
    named.name: named
    for named in (
        *map(_mineral_oil, _ISO_GRADES),
        *map(_sae_oil, [*_SAE_BANDS, *_SAE_OPEN]),
        *(_sae_oil(f"{cold}-{hot}", index) for cold, oils in _MULTIGRADES.items() for hot, index in oils.items()),
        OIL_A,
        _rylander_oil("B", "new SAE 30", 0.88 * WATER_AT_60F, (483.0, 63.0)),
        _rylander_oil("C", "used SAE 30", 0.88 * WATER_AT_60F, (252.0, 62.1)),
        Named(
            "Rylander oil D",
            "Rylander (1964), appendix A: his model of an SAE 30 oil",
            _OIL_D,
            4.36e-5 / 6894.757293168,
            _MINERAL_SQUEEZE[1],
        ),
        Named("polyphenyl ether", "Rylander (1964), appendix A; no expansion or thermal properties", _POLYPHENYL_ETHER),
        Named(
            "2190 TEP",
            "Daugherty (1984), tables 6 and 7; thermal properties of a typical mineral oil",
            _TEP,
            *_MINERAL_SQUEEZE,
        ),
        Named("water", "CoolProp 8.1, at one atmosphere", _WATER, 0.0, 2.2e9),
        _gas("air", 287.05, 1006, 0.0259, 1.82e-5, 0.0023),
        _gas("nitrogen", 296.80, 1041, 0.0255, 1.753e-5, 0.00226),
        _gas("helium", 2077.3, 5193, 0.1535, 1.962e-5, 0.00206),
        _gas("carbon dioxide", 188.92, 846, 0.01625, 1.4675e-5, 0.00285),
    )
}


def _letters(name: str) -> str:
    """What tells names apart, so that "vg46", "10w30" and "oil D" are understood, and "VG 4.6" is not."""
    letters = re.sub(r"[^a-z0-9.]|(?<!\d)\.|\.(?!\d)", "", re.sub(r"(?<=\d)[,/-](?=\d)", ".", name.lower()))
    letters = re.sub(r"^iso(?=\d)", "vg", re.sub(r"^(?=\d+w)", "sae", letters))
    return letters.removeprefix("iso").removeprefix("rylander").removeprefix("oil")


_BY_LETTERS = {_letters(name): named for name, named in LUBRICANTS.items()}


def named_lubricant(name: str) -> Named:
    """No name is suggested for an unknown one, since a near spelling is mostly another grade or another fluid."""
    letters = _letters(name)
    if letters in _BY_LETTERS:
        return _BY_LETTERS[letters]
    family = "SAE " if letters.startswith("sae") else "ISO VG " if letters.startswith("vg") else ""
    if family:
        choices = family + ", ".join(known.removeprefix(family) for known in LUBRICANTS if known.startswith(family))
    else:
        others = [known for known in LUBRICANTS if not known.startswith(("SAE", "ISO"))]
        choices = ", ".join(["an ISO VG grade", "an SAE grade", *others])
    raise ValueError(f"unknown lubricant name '{name}'; choose from {choices}; or give its data sheet's values")
