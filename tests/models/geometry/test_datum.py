"""Measured faces that share a datum."""

import numpy as np
from bearings import journal, summary, thrust
from pytest import approx

COARSE = {"mesh__refine": -1, "mesh__error_estimate": False}


def face(folder, name, heading, rows, columns, height):
    lines = [f"{row},{column},{height(row, column)}" for row in rows for column in columns]
    (folder / name).write_text("\n".join([f"{heading},height [um]", *lines]))
    return {"kind": "measured", "file": str(folder / name)}


def test_the_files_of_one_pad_add_as_if_each_pad_had_one(tmp_path):
    def crowned(name, crown, lift):
        places = "angle [deg],radius [mm]", np.linspace(0, 50, 9), (50, 75, 100)
        return face(tmp_path, name, *places, lambda angle, _: lift - crown * (angle / 25 - 1) ** 2)

    usual, shim, proud = crowned("a.csv", 4, 3), crowned("b.csv", 0, 10), crowned("c.csv", 4, 13)
    ring = {"bearing__pads": 3, "bearing__load_sharing": "runner", **COARSE}
    added = summary(thrust(bearing__profile=[usual, shim | {"pad": 2}], **ring))
    each = summary(thrust(bearing__profile=[usual | {"pad": 1}, proud | {"pad": 2}, usual | {"pad": 3}], **ring))
    assert each["pad_loads_N"][1] > 1.3 * each["pad_loads_N"][0]
    assert any("shift pad 2" in text for text in added["warnings"])
    assert added["pad_loads_N"] == approx(each["pad_loads_N"], rel=1e-4)


def test_a_shoulder_beyond_the_ends_of_a_bore_leaves_its_clearance(tmp_path):
    places = "angle [deg],z [mm]", np.linspace(0, 360, 13), np.linspace(-10, 110, 25)
    bore = face(tmp_path, "a.csv", *places, lambda _, z: 30 * (abs(z - 50) > 51))
    assert summary(journal(bearing__profile=[bore], **COARSE))["load_N"] == approx(
        summary(journal(**COARSE))["load_N"], rel=0.01
    )


def test_a_file_for_every_lobe_is_that_file_for_each(tmp_path):
    places = "angle [deg],z [mm]", (0, 75, 150), (0, 50, 100)
    crown = face(tmp_path, "a.csv", *places, lambda _, z: -3 * (z != 50))
    low = face(tmp_path, "b.csv", *places, lambda *_: -20)
    lobes = {"bearing__pads": 2, "bearing__pad_arc": "150 deg", **COARSE}
    each = summary(journal(bearing__profile=[crown, low | {"pad": 1}, low | {"pad": 2}], **lobes))
    assert each["load_N"] == approx(summary(journal(bearing__profile=[crown], **lobes))["load_N"], rel=1e-6)
