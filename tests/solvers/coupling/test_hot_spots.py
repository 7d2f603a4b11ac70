"""Soft faces that rub and swell."""

import numpy as np
from bearings import STEEL, slider, solved
from pytest import approx

from oilwedge.solvers.coupling.hot_spots import swelling_gain

ROUGH = {"model": "christensen", "direction": "longitudinal", "rms": "0.5 um"}
ROUGH |= {"yield_stress": "60 MPa", "shear_strength": "9 MPa"}


def lined_slider(film):
    solid = STEEL | {"lining": {"thickness": "2 mm", "material": "ptfe"}}
    model = {"model__thermal": "conjugate", "lubricant__viscosity__value": "2 mPa s", "operation__speed": "0.2 m/s"}
    return slider(solid=solid, bearing__roughness=ROUGH, mesh__refine=-1, operation__min_film=f"{film} um", **model)


def load_and_gain(film):
    with solved(lined_slider(film)) as loop:
        point = loop.checkpoint()
        return point.load, swelling_gain(loop, point)


def test_the_gain_passes_one_where_the_load_peaks():
    """At a fold the equations under a held load are singular, so the sweep has an eigenvalue of one."""
    loads, gains = zip(*map(load_and_gain, (1.02, 1.0, 0.955, 0.95)), strict=True)
    assert loads[0] < loads[1] and max(gains[:2]) < 1
    assert loads[2] > loads[3] and min(gains[2:]) > 1


def test_the_thinnest_film_is_that_of_the_contact_law():
    """The edge is clear of the asperities and the next node is on them. A parabola through that kink would dip."""
    with solved(lined_slider(1.1)) as loop:
        film, space = loop.film, loop.space
        last = space.cell_chart[..., 0].max(axis=1).argmax()
        places, pressed = space.points.along[last], film.unloaded_gap(film.pose)[last]
        pressed = pressed + film.compliance * film.flow.pressure[last]
        fine = np.polyval(np.polyfit(places, pressed, 2), np.linspace(space.cell_chart[last, :, 0].min(), 0.1, 200))
        gaps = film.model.yielded(np.tile(fine, (len(space.dofs), 1)), film.compliance)
    assert gaps.min() == approx(1.1e-6, rel=1e-3)
