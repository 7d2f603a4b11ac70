"""On three ranks, none holds a whole mesh, the command line gathers only the film, and the pieces make the whole."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
import pyvista
import tomli_w
from bodies import exported
from cli_support import MPIEXEC, THRUST, launch, write
from on_three_ranks import MPI, held
from pytest import approx
from scipy.spatial import KDTree

import oilwedge
from oilwedge.cli.launching import SLEEPING
from oilwedge.postprocessing.fields.field_files import write_fields
from oilwedge.postprocessing.pictures.bodies import read_body
from oilwedge.result import fields_of

SENSOR = [{"name": "deep", "along": 0.75, "across": 0.75, "depth": "5 mm"}]
BODIES = ["block", "imported"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shares")
    block = oilwedge.load_case(write(folder, THRUST)).replace({"sensor": SENSOR, "solver.tolerance": 2e-4})
    once = block.replace({"mesh.error_estimate": False})
    small = once.replace({"model.thermal": "isothermal", "model.distortion": "elastic", "sensor": None})
    small = small.replace({"operation.load": None, "operation.min_film": "60 um", "solver.tolerance": 1e-2})
    for name, case in {"small": small, "block": block, "imported": exported(once, folder)}.items():
        write(folder, tomli_w.dumps(case.to_dict()), f"{name}.toml")
    command = [MPIEXEC, "-n", "3", sys.executable, "-m", "mpi4py", Path(__file__).parents[1] / "on_three_ranks.py"]
    status, _, errors = launch(command=command, cwd=folder, env=SLEEPING)
    assert status == 0, errors
    return folder


@pytest.fixture(scope="module")
def ranks(folder):
    return [json.loads((folder / f"rank-{rank}.json").read_text()) for rank in range(3)]


@pytest.fixture(scope="module")
def alone(folder):
    return {name: oilwedge.solve(oilwedge.load_case(folder / f"{name}.toml")) for name in BODIES}


@pytest.mark.parametrize("name", BODIES)
def test_no_rank_holds_an_array_of_the_whole_mesh(folder, ranks, name):
    whole = held(folder / f"{name}.toml", MPI.COMM_SELF)
    of_nodes = {whole["counts"][0], whole["counts"][2]}
    for rank in ranks:
        assert not of_nodes & {length for length, _ in rank[name]["arrays"]}
        assert sum(size for _, size in rank[name]["arrays"]) < 0.5 * sum(size for _, size in whole["arrays"])
        assert rank[name]["counts"][3] == approx(whole["counts"][3] / 3, rel=0.05)
    assert sorted(node for rank in ranks for node in rank[name]["own_ids"]) == sorted(whole["own_ids"])


def test_a_rank_owns_whole_columns(ranks):
    for rank in ranks:
        columns = np.reshape(rank["block"]["own_ids"], (-1, rank["block"]["levels"]))
        assert (columns == columns[:, :1] + np.arange(columns.shape[1])).all()
        assert not (columns[:, 0] % columns.shape[1]).any()


def test_a_solution_goes_to_another_mesh_without_being_gathered(ranks, alone):
    assert all(0 < rank["solve"]["carried"] < 0.8 * alone["block"].film.n_cells for rank in ranks)


def test_only_rank_0_gets_fields_and_only_the_film(ranks, alone):
    assert set(ranks[0]["solve"]["received"]) == {"film"}
    assert ranks[0]["solve"]["shown"] == [alone["block"].film.n_cells, None]
    assert [rank["solve"]["received"] for rank in ranks[1:]] == [[], []]


@pytest.mark.parametrize("command", ["no fields", "sweep"])
def test_fields_that_are_not_written_are_not_made(ranks, command):
    assert [(rank[command]["pieces_made"], rank[command]["received"]) for rank in ranks] == [(0, [])] * 3
    assert ranks[0]["solve"]["pieces_made"] == 2


def test_a_python_caller_gets_the_whole_on_every_rank(folder, ranks):
    whole = oilwedge.solve(oilwedge.load_case(folder / "small.toml")).solid
    for rank in ranks:
        assert rank["python"] == approx(whole["von_mises_Pa"].sum(), rel=1e-3)


@pytest.mark.parametrize("name", BODIES)
def test_the_pieces_read_back_as_one_ranks_fields(folder, alone, name):
    summary = json.loads((folder / name / "summary.json").read_text())
    for key in ("min_film_m", "max_stress_Pa", "max_solid_temperature_degC", "sensor_temperatures_degC"):
        assert summary[key] == approx(alone[name].summary[key], rel=1e-3)
    for part, whole in (("film", alone[name].film), ("solid", alone[name].solid)):
        read = pyvista.read(folder / name / f"{part}.pvtu")
        distances, same = KDTree(whole.points).query(read.points)
        assert (read.n_cells, len(set(same)), set(read["rank"])) == (whole.n_cells, whole.n_points, {0, 1, 2})
        assert distances.max() < 1e-12
        for field, values in whole.point_data.items():
            assert np.abs(read[field] - values[same]).max() <= 1e-3 * np.abs(values).max(), field


@pytest.mark.parametrize("name", BODIES)
def test_the_pictures_get_the_outside_and_the_section_from_the_pieces(folder, alone, tmp_path, name):
    write_fields(fields_of(alone[name]), tmp_path, 0, 1)
    whole, pieces = (read_body(place, "solid").pad_with_peak("von_mises_Pa") for place in (tmp_path, folder / name))
    assert pieces.mesh.get_cell(0).dimension == 2
    areas = [body.mesh.extract_surface(algorithm="dataset_surface").area for body in (whole, pieces)]
    assert areas[1] == approx(areas[0], rel=1e-4)
    plane = np.array([1.0, 0.3, 0.0]), np.array(whole.mesh.center)
    assert pieces.section(*plane).area == approx(whole.section(*plane).area, rel=1e-6)
