"""A seeded generator of plausible bearings, over every kind and model.

Size, speed, load and lubricant are drawn independently. A draw is kept if a hand estimate gives it a film of 2 um or
more (in a journal, also a twentieth of the clearance) and a temperature rise under 150 K, as a designer would check.
Some kept draws still have no solution.
"""

import math
import random

OILS = {"water": 0.00065} | {f"ISO VG {grade}": grade * 0.87e-3 for grade in (10, 22, 32, 46, 68, 150, 320, 680)}
KINDS = ("tilting thrust", "fixed thrust", "slider", "journal", "lobed journal", "tilting journal", "gas")
WEIGHTS = (5, 3, 1.5, 5, 2, 2.5, 1)


def draw(seed: int) -> tuple[str, dict]:
    """The kind and the case tables of one bearing."""
    rng = random.Random(seed)
    kind = rng.choices(KINDS, WEIGHTS)[0]
    if kind == "gas":
        return kind, _gas(rng)
    while True:
        size, speed, pressure = _between(rng, 0.02, 4), _between(rng, 0.1, 100), _between(rng, 0.05e6, 8e6)
        oil = rng.choice(list(OILS))
        length = size * (0.5 if "journal" in kind else 0.25)
        film, rise = _estimate(OILS[oil], speed, length, pressure)
        if "journal" in kind:  # the clearance sets the film: this is the short bearing's near the wall
            film = min(film, 4 * film**2 / (1e-3 * size))
        if max(2e-6, 4e-5 * size * ("journal" in kind)) < film < 2e-3 * size and rise < 150:
            break
    build = _journal if "journal" in kind else _pads
    case = build(rng, kind, size, speed, film)
    case["lubricant"] = {"name": oil}
    case["operation"] |= {"load": f"{pressure} Pa", "supply_temperature": f"{rng.uniform(25, 60)} degC"}
    _models(rng, case, length)
    case["model"]["turbulence"] = 870 * speed * max(3 * film, 7e-4 * size * ("journal" in kind)) / OILS[oil] > 400
    if film < 6e-6 or rng.random() < 0.05:
        case["bearing"]["roughness"] = _roughness(rng)
    return kind, case


def draw_installed(seed: int) -> tuple[str, dict]:
    """The bearing of `draw`, often with a housing, a slack side, a tilted collar, a turned load or a sensor."""
    (kind, case), rng = draw(seed), random.Random(f"installed {seed}")
    if kind == "gas":
        return kind, case
    bearing, operation = case["bearing"], case["operation"]
    size, film, power = _scales(case)
    if rng.random() < 0.5:
        _house(rng, case, power)
    if "thrust" in kind and rng.random() < 0.15:
        bearing["end_play"] = f"{max(12 * film, 1e-3 * size) * rng.uniform(1, 2)} m"
    if "thrust" in kind and bearing["pads"] <= 8 and "solid" not in case and rng.random() < 0.2:
        operation["misalignment"], bearing["load_sharing"] = f"{rng.uniform(0.2, 1) * film / size} rad", "runner"
    if "journal" in kind and bearing.get("pads") != 1 and rng.random() < 0.2:
        operation["load_angle"] = f"{rng.uniform(140, 220)} deg"
    if "journal" in kind and rng.random() < 0.1:
        operation["reversed"] = True
    if case["model"]["thermal"] == "conjugate" and rng.random() < 0.3:
        case["sensor"] = [{"name": "pad", "along": 0.6, "across": 0.75, "depth": f"{0.01 * size} m"}]
    return kind, case


def draw_real(seed: int) -> tuple[str, dict]:
    """That of `draw_installed`, often on a rib, springs or a Hertz pivot, or with jacking oil or straight grooves."""
    (kind, case), rng = draw_installed(seed), random.Random(f"real {seed}")
    bearing = case["bearing"]
    if kind == "gas" or bearing.get("width") == "infinite":
        return kind, case
    size, film, _ = _scales(case)
    length, width = _pad_size(bearing)
    pressure = _number(case["operation"]["load"])
    if "pivot" in bearing and rng.random() < 0.7:
        # Springs must yield by several films for a pad to tilt, but may not let a journal sink onto its side pads.
        room = _number(bearing.get("radial_clearance", "inf m")) / 2
        _support(rng, case, min(length, width), pressure * length * width / min(film * _between(rng, 3, 30), room))
    if rng.random() < 0.35:
        _jack(rng, case, min(length, width, size / 2), film, pressure)
    if "thrust" in kind and rng.random() < 0.3:
        mean = (size + _number(bearing["inner_diameter"])) / 2
        bearing["groove_width"] = f"{math.pi * mean / bearing['pads'] - length} m"
        del bearing["pad_arc"]
    return kind, case


def draw_soft(seed: int) -> tuple[str, dict]:
    """A polymer-lined tilting thrust pad of usual proportions at 3 to 7 MPa, or every fourth time a stern tube."""
    rng = random.Random(f"soft {seed}")
    return ("lined thrust", _lined_pad(rng)) if seed % 4 else ("stern tube", _stern_tube(rng))


def _lined_pad(rng):
    size, speed = _between(rng, 0.2, 4), rng.uniform(10, 45)
    inner, pads = size * rng.uniform(0.5, 0.68), rng.randint(6, 12) if size < 1 else rng.randint(8, 16)
    length = 0.82 * math.pi * (size + inner) / 2 / pads
    bearing = {"kind": "thrust", "inner_diameter": f"{inner} m", "outer_diameter": f"{size} m", "pads": pads}
    solid = {"material": "steel", "thickness": f"{max(length, (size - inner) / 2) * rng.uniform(0.28, 0.45)} m"}
    lining = {"material": rng.choice(["ptfe", "peek"]), "thickness": f"{min(rng.uniform(1.5e-3, 4e-3), length / 40)} m"}
    operation = {"speed": f"{4 * speed / (size + inner)} rad/s", "load": f"{rng.uniform(3, 7)} MPa"}
    return {
        "bearing": bearing | {"pad_arc": f"{0.82 * 360 / pads} deg", "pivot": {"offset": rng.uniform(0.55, 0.63)}},
        "solid": solid | {"convection": "400 W/(m^2 K)", "lining": lining},
        "lubricant": {"name": rng.choice(["ISO VG 32", "ISO VG 46", "ISO VG 68"])},
        "operation": operation | {"supply_temperature": f"{rng.uniform(30, 50)} degC"},
        "model": {"thermal": "conjugate", "cavitation": rng.choice(["reynolds", "reynolds", "jfo"])},
    }


def _stern_tube(rng):
    size = _between(rng, 0.1, 0.6)
    bearing = {"kind": "journal", "diameter": f"{size} m", "length": f"{size * rng.uniform(1.5, 2.5)} m"}
    bearing["diametral_clearance"] = f"{size * rng.uniform(2e-3, 4e-3)} m"
    if rng.random() < 0.5:
        contact = {"contact_modulus": "700 MPa", "friction_coefficient": 0.1}
        bearing["roughness"] = contact | {"model": "patir_cheng", "rms": f"{rng.uniform(0.8, 2)} um"}
    liner = {"thickness": f"{size * rng.uniform(0.03, 0.06)} m", "poisson_ratio": rng.uniform(0.38, 0.46)}
    liner["youngs_modulus"] = f"{_between(rng, 300, 3000)} MPa"
    operation = {"speed": f"{2 * rng.uniform(3, 7) / size} rad/s", "load": f"{rng.uniform(0.15, 0.5)} MPa"}
    operation["misalignment"] = f"{rng.choice([0, rng.uniform(0.03, 0.3)])} mrad"
    return {
        "bearing": bearing,
        "solid": {"material": "bronze", "thickness": f"{0.12 * size} m", "support": "fixed", "lining": liner},
        "lubricant": {"name": "water"},
        "operation": operation | {"supply_temperature": "20 degC"},
        "model": {"thermal": "isothermal", "cavitation": "reynolds", "distortion": "elastic"},
    }


def _scales(case):
    """The size, and hand estimates of the film and the power."""
    bearing, operation = case["bearing"], case["operation"]
    texts = {key: str(value).split() for key, value in (bearing | operation).items()}
    number = {key: float(words[0]) for key, words in texts.items() if words[0][0].isdigit()}
    if bearing["kind"] == "slider":
        size, speed, area = 4 * number["length"], number["speed"], number["length"] * number.get("width", 1)
    elif bearing["kind"] == "thrust":
        size, inner = number["outer_diameter"], number["inner_diameter"]
        speed, area = number["speed"] * (size + inner) / 4, 0.2 * math.pi * (size**2 - inner**2)
    else:
        size = number["diameter"]
        speed, area = number["speed"] * size / 2, size * number["length"]
    length = size * (0.5 if bearing["kind"] == "journal" else 0.25)
    film, _ = _estimate(OILS[case["lubricant"]["name"]], speed, length, number["load"])
    return size, film, 12 * film / length * number["load"] * area * speed


def _house(rng, case, power):
    """Oil or cooling enough for a rise of about 5 to 40 K."""
    bearing, rise = case["bearing"], _between(rng, 5, 40)
    lubrication, endless = (
        rng.choice(["flooded", "flooded", "directed", "directed", "bath"]),
        bearing.get("width") == "infinite",
    )
    housing = case["housing"] = {"lubrication": lubrication}
    if lubrication == "bath" and not endless:
        housing |= {"cooler_conductance": f"{2 * power / rise} W/K", "coolant_temperature": "30 degC"}
        del case["operation"]["supply_temperature"]
    elif rng.random() < 0.6 or endless:
        housing["lubrication"] = lubrication.replace("bath", "flooded")
        housing["oil_flow"] = f"{power / (1.7e6 * rise)} m^{2 if endless else 3}/s"
    else:
        housing["drain_rise"] = f"{rise} K"
    if lubrication == "directed":
        case["model"]["cavitation"] = "jfo"
        case["operation"].pop("supply_pressure", None)
    if "solid" in case and bearing["kind"] == "journal" and rng.random() < 0.5:
        housing["material"] = "steel"


def _number(text):
    return float(text.split()[0])


def _pad_size(bearing):
    """Along the motion, and across it."""
    if bearing["kind"] == "slider":
        return _number(bearing["length"]), _number(bearing["width"])
    arc = math.radians(_number(bearing.get("pad_arc", "360 deg")))
    if bearing["kind"] == "journal":
        return arc * _number(bearing["diameter"]) / 2, _number(bearing["length"])
    inner, outer = _number(bearing["inner_diameter"]), _number(bearing["outer_diameter"])
    return arc * (inner + outer) / 4, (outer - inner) / 2


def _support(rng, case, side, bed_stiffness):
    pivot = case["bearing"]["pivot"]
    kind = pivot["kind"] = rng.choice(["point", "line", "springs", "ball", "cylinder"])
    if kind == "springs":
        middle, reach, rows = pivot.pop("offset"), rng.uniform(0.1, 0.28), rng.choice([(-1, 1), (-1, 0, 1)])
        pivot["positions"] = [[middle + reach * along, 0.5 + reach * across] for along in rows for across in rows]
        pivot["stiffness"] = f"{bed_stiffness / len(rows) ** 2} N/m"
    elif kind in ("ball", "cylinder"):
        pivot["crown_radius"] = f"{side * _between(rng, 1, 10)} m"
    elif kind == "point" and "solid" in case:
        patch = side * rng.uniform(0.25, 0.55)
        pivot |= {"patch_diameter": f"{patch} m", "patch_bore": f"{patch * rng.uniform(0.5, 0.8)} m"}


def _jack(rng, case, side, film, pressure):
    """A recess under the load. Its pump is off, or would lift the pad by up to a running film."""
    bearing = case["bearing"]
    recess = {"diameter": f"{side * rng.uniform(0.1, 0.25)} m", "along": rng.uniform(0.5, 0.6)}
    flow = pressure * (film * rng.uniform(0.3, 1)) ** 3 / OILS[case["lubricant"]["name"]]
    if rng.random() < 0.5:
        supply = pressure * rng.uniform(6, 15)
        recess |= {"pressure": f"{supply} Pa", "resistance": f"{supply / 2 / flow} Pa*s/m^3", "check_valve": True}
    else:
        recess |= {"flow": f"{rng.choice([0, flow, flow])} m^3/s"}
    if any(feed["kind"] == "ring_groove" for feed in bearing.get("feed", [])):
        bearing["recess"] = [recess | {"across": across, "diameter": f"{0.15 * side} m"} for across in (0.25, 0.75)]
    else:
        bearing["recess"] = [recess]


def _between(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _estimate(viscosity, speed, length, pressure):
    """The film and the temperature rise of a square pad that keeps all its heat."""
    rise = 12 * pressure / 1.7e6 + 0.15 * viscosity * speed**2
    return 0.26 * math.sqrt(viscosity * math.exp(-0.025 * min(rise, 150)) * speed * length / pressure), rise


def _pads(rng, kind, size, speed, film):
    if kind == "slider":
        width = rng.choice(["infinite", f"{size * rng.uniform(0.1, 1)} m"])
        bearing, motion = {"kind": "slider", "length": f"{size / 4} m", "width": width}, f"{speed} m/s"
    else:
        inner, pads = rng.uniform(0.4, 0.7) * size, rng.randint(5, 14)
        bearing = {"kind": "thrust", "inner_diameter": f"{inner} m", "outer_diameter": f"{size} m", "pads": pads}
        bearing["pad_arc"] = f"{rng.uniform(0.7, 0.9) * 360 / pads} deg"
        motion = f"{4 * speed / (size + inner)} rad/s"
    depth = f"{film * _between(rng, 0.7, 5)} m"
    if kind == "tilting thrust" or (kind == "slider" and rng.random() < 0.4):
        bearing["pivot"] = {"offset": rng.choice([0.5, rng.uniform(0.5, 0.7), rng.uniform(0.55, 0.65)])}
        if rng.random() < 0.3:
            bearing["profile"] = [{"kind": "crown", "along": f"{film * rng.uniform(0.1, 1.5)} m"}]
    else:
        shapes = [
            {"kind": "taper", "depth": depth, "fraction": rng.choice([1, rng.uniform(0.6, 0.9)])},
            {"kind": "step", "depth": depth, "fraction": rng.uniform(0.5, 0.8)},
            {"kind": "pocket", "depth": depth, "end": 0.75, "width": 1 if kind == "slider" else rng.uniform(0.6, 0.9)},
        ]
        bearing["profile"] = [rng.choices(shapes, (3, 1, 1))[0]]
    return {
        "bearing": bearing,
        "operation": {"speed": motion},
        "model": {"cavitation": rng.choice(["reynolds"] * 3 + ["jfo"])},
    }


def _journal(rng, kind, size, speed, film):
    length, clearance = size * rng.uniform(0.3, 1.1), max(size / 2 * rng.uniform(1e-3, 2.5e-3), 15e-6)
    bearing = {
        "kind": "journal",
        "diameter": f"{size} m",
        "length": f"{length} m",
        "radial_clearance": f"{clearance} m",
    }
    operation, model = {"speed": f"{2 * speed / size} rad/s"}, {}
    if kind == "tilting journal":
        pads = rng.randint(3, 6)
        bearing |= {"pads": pads, "pad_arc": f"{0.82 * 360 / pads} deg", "preload": rng.uniform(0.1, 0.6)}
        bearing["load_position"] = rng.choice(["on_pad", "between_pads"])
        bearing["pivot"] = {"offset": rng.choice([0.5, rng.uniform(0.5, 0.65)])}
        if rng.random() < 0.3:
            bearing["pivot"]["stiffness"] = f"{8e9 * size} N/m"
    elif kind == "lobed journal":
        pads = rng.randint(1, 4)
        bearing |= {"pads": pads, "pad_arc": f"{min(0.88 * 360 / pads, 160)} deg", "preload": rng.uniform(0, 0.6)}
        bearing["lobe_offset"] = rng.choice([0.5, 0.5, rng.uniform(0.5, 1)])
        model["cavitation"] = rng.choice(["reynolds", "jfo"])
    else:
        groove = {"kind": "axial_groove", "arc": f"{rng.uniform(10, 30)} deg", "length": f"{0.8 * length} m"}
        bearing["feed"] = rng.choice(
            [
                [groove | {"angle": "0 deg"}],
                [groove | {"angle": "90 deg"}, groove | {"angle": "270 deg"}],
                [{"kind": "hole", "angle": f"{rng.uniform(-30, 60)} deg", "diameter": f"{0.2 * length} m"}],
                [{"kind": "ring_groove", "width": f"{0.1 * length} m"}],
            ]
        )
        operation["supply_pressure"] = f"{rng.uniform(0.5, 4)} bar"
        model["cavitation"] = rng.choice(["reynolds", "jfo", "jfo"])
        if rng.random() < 0.15:
            operation["misalignment"] = f"{0.5 * min(film, clearance) / length} rad"
    return {"bearing": bearing, "operation": operation, "model": model}


def _models(rng, case, length):
    thermal = rng.choices(["isothermal", "balance", "adiabatic", "film", "conjugate"], (2, 1, 2, 1.5, 5))[0]
    case["model"]["thermal"] = thermal
    if thermal == "conjugate" or rng.random() < 0.15:
        case["solid"] = {"thickness": f"{length * rng.uniform(0.25, 0.5)} m", "material": "steel"}
        case["solid"]["convection"] = f"{_between(rng, 50, 1500)} W/(m^2 K)"
        face = rng.choice([None, "babbitt", "peek", "ptfe"])
        if face:
            case["solid"]["lining"] = {"thickness": f"{min(0.03 * length, 2.5e-3)} m", "material": face}
        if thermal == "conjugate" and case["bearing"]["kind"] != "slider" and rng.random() < 0.25:
            case["runner"] = {"thickness": f"{length} m", "material": "steel", "convection": "200 W/(m^2 K)"}


def _roughness(rng):
    table = {"rms": f"{rng.uniform(0.2, 0.8)} um", "yield_stress": "60 MPa", "shear_strength": "9 MPa"}
    if rng.random() < 0.5:
        return table | {"model": "christensen", "direction": rng.choice(["longitudinal", "transverse"])}
    return table | {"model": "patir_cheng", "contact_modulus": "45 GPa", "anisotropy": _between(rng, 0.2, 6)}


def _gas(rng):
    size, speed = _between(rng, 0.02, 0.15), _between(rng, 20, 100)
    clearance = size * rng.uniform(2.5e-4, 5e-4)
    pressure = min(0.05e6, 0.5 * 1.8e-5 * speed * size / 2 / clearance**2) * rng.uniform(0.5, 1.5)
    return {
        "bearing": {
            "kind": "journal",
            "diameter": f"{size} m",
            "length": f"{size} m",
            "radial_clearance": f"{clearance} m",
        },
        "lubricant": {"name": "air", "polytropic_exponent": rng.choice([1, 1.4])},
        "operation": {"speed": f"{2 * speed / size} rad/s", "load": f"{pressure} Pa", "supply_temperature": "25 degC"},
        "model": rng.choice([{}, {"thermal": "film", "wall": "30 degC"}]),
    }
