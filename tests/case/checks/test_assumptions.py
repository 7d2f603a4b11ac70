"""What a case leaves out, perhaps unawares, is named before it is solved."""

import pytest
from bearings import STEEL, thrust

from oilwedge.solving import check

LINING = {
    "thickness": "2 mm",
    "conductivity": "50 W/(m K)",
    "youngs_modulus": "52 GPa",
    "poisson_ratio": 0.33,
    "expansion": "23e-6 1/K",
}


def notes(lining, phrase, **changes):
    case = thrust(solid=STEEL | {"lining": lining}, model__thermal=None, **changes)
    return [note for note in check(case)[0].notes if phrase in note]


@pytest.mark.parametrize(
    ("key", "effect"),
    [
        ("conductivity", "conduction in the solids"),
        ("youngs_modulus", "all distortion"),
        ("poisson_ratio", "all distortion"),
        ("expansion", "all thermal distortion"),
    ],
)
def test_a_forgotten_property_that_switches_a_model_off_is_named(key, effect):
    (note,) = notes({name: value for name, value in LINING.items() if name != key}, "left out only because")
    assert note.startswith(f"{effect} is left out only because solid.lining.{key} is not given")


def test_a_complete_lining_or_a_chosen_model_gets_no_such_warning():
    assert not notes(LINING, "left out only because")
    assert not notes({"thickness": "2 mm", "conductivity": "50 W/(m K)"}, "only because", model__distortion="none")


@pytest.mark.parametrize(
    ("material", "depth", "warned"), [("peek", "4 mm", True), ("peek", "0.2 mm", False), ("babbitt", "4 mm", False)]
)
def test_a_sensor_under_a_polymer_is_warned_of(material, depth, warned):
    sensor = [{"name": "75/75", "along": 0.75, "depth": depth}]
    assert bool(notes({"thickness": "2 mm", "material": material}, "insulates sensor", sensor=sensor)) == warned
