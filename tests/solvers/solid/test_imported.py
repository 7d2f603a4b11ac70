"""A body from a file against closed forms, conservation, and the built-in block."""

import hashlib
import json
import sys
from pathlib import Path

import numpy as np
import pytest
import tomli_w
from bearings import STEEL, slider, solved, summary, thrust, tilting_journal
from bodies import boxes, exported, from_file
from cli_support import MPIEXEC, call, launch, write
from pytest import approx
from timed_cases import followed

import oilwedge
from oilwedge.solvers.heat.lumped import heat_released
from oilwedge.solvers.heat.wall import wall_conduction

COARSE = {"mesh__refine": -1, "mesh__error_estimate": False}
PAD = slider(bearing__width="80 mm", solid=STEEL, **COARSE)
RECESS = [{"diameter": "15 mm", "along": 0.55, "flow": "0.1 L/min"}]
SENSOR = [{"name": "deep", "along": 0.75, "across": 0.75, "depth": "5 mm"}]
LINED = STEEL | {"lining": {"thickness": "2 mm", "material": "babbitt"}}
WARM = {"model__thermal": "conjugate", "solid": STEEL, "sensor": SENSOR, "mesh__error_estimate": False}


@pytest.mark.parametrize(
    "case",
    [
        thrust(bearing__pad_arc=None, bearing__groove_width="10 mm", bearing__recess=RECESS, **WARM),
        tilting_journal(
            bearing__pads=3,
            bearing__pad_arc="90 deg",
            **WARM | {"model__thermal": "isothermal", "solid": LINED} | COARSE,
        ),
    ],
    ids=["thrust", "journal"],
)
def test_the_exported_pad_reads_back(tmp_path, case):
    built_in, read = summary(case), summary(exported(case, tmp_path))
    assert read["min_film_m"] == approx(built_in["min_film_m"], rel=0.01)
    assert read["distortion_m"] == approx(built_in["distortion_m"], rel=0.05)
    assert read["sensor_temperatures_degC"] == approx(built_in["sensor_temperatures_degC"], abs=0.1)
    assert read.get("heat_imbalance", 0) < 1e-4


def test_force_and_moment_cross_to_the_body_without_loss(tmp_path):
    with solved(from_file(PAD, boxes(tmp_path / "pad.step", (0, 0, -20, 100, 80, 20)), bearing__recess=RECESS)) as loop:
        solid, space = loop.workspace.solid, loop.space
        forces, places = space.load(source=loop.film.flow.pressure), space.node_chart
        assert solid.from_film(forces).sum() == approx(forces.sum(), rel=1e-12)
        assert solid.from_film(forces) @ solid.points[:, 0] == approx(forces @ places[:, 0], rel=1e-10)
        assert solid.recess_areas.sum() == approx(np.pi * 0.0075**2, rel=2e-3)


def test_two_volumes_and_a_cooled_face_are_resistances_in_series(tmp_path):
    file = boxes(tmp_path / "pad.step", (0, 0, 0, 100, 80, 5), (0, 0, 5, 100, 80, 15))
    back = {"within": [["0 m", "0 m", "20 mm"], ["1 m", "1 m", "20 mm"]], "convection": "2000 W/(m^2 K)"}
    changes = {"solid__volume": [{"numbers": [1], "material": "bronze"}], "solid__convection": None}
    changes |= {"solid__face": [back | {"temperature": "10 degC"}], "model__thermal": "conjugate"}
    with solved(from_file(PAD, file, model__distortion="none", **changes)) as loop:
        wall = wall_conduction(loop.workspace.solid, loop.problem.case.solid, 313.15)
        lost = (wall.to_room * loop.thermal.wall_rise - wall.gain).sum()
        face = loop.space.integral(loop.space.at_points(loop.iterate.rise[:, -1])) / 0.008
        assert lost == approx(0.008 * (face + 30) / (0.005 / 60 + 0.015 / 47 + 1 / 2000), rel=1e-3)
        assert sum(loop.thermal.heat_flows.values()) == approx(loop.space.integral(heat_released(loop.film)), rel=1e-4)


def test_a_pivot_beside_the_button_is_refused(tmp_path):
    file = boxes(tmp_path / "pad.step", (0, 0, 0, 100, 80, 15), (50, 30, 15, 16, 20, 5))
    with pytest.raises(oilwedge.CaseError, match="beside the rearmost face"):
        summary(from_file(PAD, file, bearing__pivot={"offset": 0.7}, bearing__profile=None))


def test_a_sensor_in_a_water_channel_is_refused():
    example = oilwedge.load_case(Path(__file__).parents[3] / "examples" / "water_cooled_pad.toml")
    changes = {"sensor.0.along": 0.62, "sensor.0.depth": "14 mm", "mesh.refine": -1, "model": {"distortion": "none"}}
    with pytest.raises(oilwedge.CaseError, match=r"sensor\.0: is outside the body"):
        summary(example.replace(changes))


def test_two_ranks_give_the_serial_answer(capfd, tmp_path):
    file = boxes(tmp_path / "pad.step", (0, 0, 0, 100, 80, 20))
    case = from_file(PAD, file, model__thermal="conjugate", bearing__recess=RECESS, sensor=SENSOR)
    toml = write(tmp_path, tomli_w.dumps(case.to_dict()))
    capfd.readouterr()  # OpenCASCADE prints as it writes
    status, out, err = call(capfd, "solve", toml, "--ranks", 2, "--json", "--no-fields", "--out", tmp_path / "out")
    assert status == 0, err
    serial, parallel = summary(case), json.loads(out)
    for key in ("load_N", "recess_pressures_Pa", "heat_to_solid_W", "max_stress_Pa", "sensor_temperatures_degC"):
        assert parallel[key] == approx(serial[key], rel=1e-3)


ONE_READER = """
import sys
import oilwedge, oilwedge.solvers
from mpi4py import MPI
from oilwedge.meshes.cad import survey
if MPI.COMM_WORLD.rank:
    survey.load = None
case = oilwedge.load_case(sys.argv[1], {"mesh.refine": -1})
print(oilwedge.solve(case).summary["solid_file_sha256"], oilwedge.compare_distortion(case).headline)
"""


def test_only_the_first_rank_reads_the_file(tmp_path):
    file = boxes(tmp_path / "pad.step", (0, 0, 0, 100, 80, 20))
    toml = write(tmp_path, tomli_w.dumps(from_file(PAD, file, model__thermal="conjugate").to_dict()))
    status, out, err = launch("-n", 2, sys.executable, "-c", ONE_READER, toml, command=[MPIEXEC])
    assert status == 0, err
    assert out.count(hashlib.sha256(file.read_bytes()).hexdigest()) == 2


@pytest.mark.parametrize("thermal", ["adiabatic", "film"])
def test_a_body_that_does_not_conduct_yields_as_the_built_in_one(tmp_path, thermal):
    case = PAD.replace({"model.thermal": thermal, "model.distortion": "elastic"})
    assert summary(exported(case, tmp_path))["min_film_m"] == approx(summary(case)["min_film_m"], rel=0.01)


def test_a_volume_s_temperature_limit_stops_a_run(tmp_path):
    file = boxes(tmp_path / "pad.step", (0, 0, 0, 100, 80, 5), (0, 0, 5, 100, 80, 15))
    facing = [{"numbers": [1], "material": "babbitt", "temperature_limit": "41 degC"}]
    case = from_file(PAD, file, model__distortion="none", model__thermal="conjugate", solid__volume=facing)
    run = followed(case, duration="10 s", start_temperature="40 degC", stop_at_limit=True, tolerance=2e-2)
    assert run.summary["stopped_by"] == "solid_temperature_limit"
