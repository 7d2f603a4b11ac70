"""Small cases and closed forms for the studies' tests."""

import csv
import itertools
import math

import tomli_w

from oilwedge import Case

VISCOSITY, SPEED, LENGTH, FILM = 0.02, 5.0, 0.05, 20e-6
OIL = {"viscosity": {"law": "constant", "value": f"{VISCOSITY} Pa s"}}
HEAT = {
    "lubricant.density": "860 kg/m^3",
    "lubricant.specific_heat": "2000 J/(kg K)",
    "lubricant.conductivity": "0.13 W/(m K)",
}


def slider_tables(kind="taper", depth=24e-6, **term):
    profile = [{"kind": kind, "depth": f"{depth} m", **term}]
    return {
        "bearing": {"kind": "slider", "length": f"{LENGTH} m", "width": "infinite", "profile": profile},
        "lubricant": OIL,
        "operation": {"speed": f"{SPEED} m/s", "min_film": f"{FILM} m"},
    }


def slider(kind="taper", depth=24e-6, **term):
    return Case(**slider_tables(kind, depth, **term))


def plane_slider(speed=SPEED, film=FILM, depth=24e-6):
    """Reynolds' infinitely wide plane slider, per metre."""
    k = depth / film
    pressure = 6 * VISCOSITY * speed * LENGTH / film**2
    return {
        "load_N": pressure * LENGTH * (math.log(1 + k) - 2 * k / (2 + k)) / k**2,
        "max_pressure_Pa": pressure * k / (4 * (1 + k) * (2 + k)),
        "power_W": VISCOSITY * speed**2 * LENGTH / film * (4 * math.log(1 + k) / k - 6 / (2 + k)),
    }


def journal():
    return Case(
        bearing={"kind": "journal", "diameter": "100 mm", "length": "100 mm", "radial_clearance": "100 um"},
        lubricant=OIL,
        operation={"speed": "3000 rpm", "eccentricity_ratio": 0.6},
    )


def case_file(folder, tables=None):
    path = folder / "case.toml"
    path.write_text(tomli_w.dumps(tables or slider_tables()))
    return path


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def crowded_labels(study, folder, monkeypatch):
    """Save a study, and return the neighbouring labels that overlap along the x axes of its plots."""
    from matplotlib.figure import Figure

    figures, draw = [], Figure.draw
    monkeypatch.setattr(Figure, "draw", lambda own, renderer: figures.append(own) or draw(own, renderer))
    study.save(folder)
    assert figures
    crowded = []
    for axes in (axes for figure in figures for axes in figure.axes):
        low, high = axes.get_xlim()
        labels = [label for label in axes.get_xticklabels(which="both") if low <= label.get_position()[0] <= high]
        pairs = itertools.combinations([label for label in labels if label.get_text()], 2)
        crowded += [(a, b) for a, b in pairs if a.get_window_extent().overlaps(b.get_window_extent())]
    return crowded


def pivoted_slider(**tables):
    """At the pivot that carries most: the gap ratio is 2.1887, and the load 0.16024 mu U B^2 / h^2 (Rayleigh, 1918)."""
    bearing = {"kind": "slider", "length": f"{LENGTH} m", "width": "infinite", "pivot": {"offset": 0.5779}}
    return Case(bearing=bearing, lubricant=OIL, operation={"speed": f"{SPEED} m/s", "load": "2 MPa"}, **tables)


def pivoted_film(viscosity=VISCOSITY, pressure=2e6):
    return math.sqrt(0.16024 * viscosity * SPEED * LENGTH / pressure)
