"""A sweep's limits, its report's inputs, its tables for rotor dynamics, and the handing out of its points."""

import json
import math
import sys
import tomllib

import numpy as np
from bearings import thrust
from cli_support import MPIEXEC, launch
from pytest import approx
from study_cases import OIL, VISCOSITY, journal, pivoted_film, pivoted_slider, read_rows, slider

import oilwedge

TILTING = {"kind": "journal", "diameter": "100 mm", "length": "60 mm", "radial_clearance": "80 um", "pads": 4}
TILTING |= {"pad_arc": "70 deg", "preload": 0.3, "load_position": "between_pads"}
PIVOT = {"depth": "15 mm", "stiffness": "0.5 GN/m", "pad_mass": "0.6 kg", "pad_inertia": "3e-4 kg m^2"}
COARSE = {"refine": -1, "error_estimate": False}


def test_the_envelope_follows_the_root_of_speed_over_load(tmp_path, monkeypatch):
    from matplotlib.axes import Axes

    lines, contour = [], Axes.contour
    monkeypatch.setattr(Axes, "contour", lambda *args, **kwargs: lines.append(contour(*args, **kwargs)))
    case = pivoted_slider(limits={"min_film": f"{pivoted_film()} m"})  # so the limit lies at 0.4 MPa for each m/s
    study = oilwedge.sweep(case, {"operation.load": "1,3 MPa", "operation.speed": "2,10 m/s"})
    study.save(tmp_path)
    speeds, loads = lines[0].get_paths()[0].vertices.T
    assert loads == approx(0.4 * speeds, rel=2e-3)
    assert [row["within_limits"] for row in read_rows(tmp_path / "results.csv")] == ["false", "true"] * 2
    report = (tmp_path / "report.html").read_text()
    assert all(words in report for words in ("Safe envelope", "Stiffness, damping", "Models and inputs", "varied"))
    assert oilwedge.load_case(tmp_path / "resolved.toml").lubricant.viscosity.value == VISCOSITY


def test_tilting_pads_unreduced_matrices_reduce_to_a_solve_at_that_frequency(tmp_path):
    operation = {"speed": "3000 rpm", "load": "8 kN"}
    case = oilwedge.Case(bearing=TILTING | {"pivot": PIVOT}, lubricant=OIL, operation=operation, mesh=COARSE)
    study = oilwedge.sweep(case, {"operation.speed": "3000 rpm"})
    study.save(tmp_path, report=False)
    (row,) = [
        row for row in read_rows(tmp_path / "coefficients.csv") if float(row["frequency_rad_s"]) == approx(50 * math.pi)
    ]
    solved = oilwedge.solve(case.replace({"operation.whirl_frequency": "25 Hz"})).summary
    assert [float(row["kyy_N_m"]), float(row["cxx_Ns_m"])] == approx(
        [solved["stiffness_N_m"][1][1], solved["damping_Ns_m"][0][0]], rel=1e-4
    )
    entries = {(row["row"], row["column"]): row for row in read_rows(tmp_path / "unreduced.csv")}
    assert float(entries["pad_2_pitch", "pad_2_pitch"]["mass"]) == approx(3e-4)
    # A pitch changes the gap as a shift of the journal along the pivot's tangent does, on an arm of 65 mm.
    full = study.outcomes[0]["unreduced"]
    pitches = [index for index, name in enumerate(full["coordinates"]) if "pitch" in name]
    radial = [index for index, name in enumerate(full["coordinates"]) if "radial" in name]
    damping = np.array(full["damping"])
    apart = np.hypot(damping[radial, 0], damping[radial, 1]) ** 2 - damping[radial, radial] ** 2
    assert np.abs(damping[radial, pitches]) == approx(0.065 * np.sqrt(apart), rel=1e-3)


def test_ross_gets_each_corner_and_both_ends_of_the_clearance(tmp_path):
    """At a given eccentricity ratio the stiffness goes as the viscosity over the cube of the clearance."""

    def stiffness(name):
        return np.array(
            tomllib.loads((tmp_path / f"ross_bearing{name}.toml").read_text())["BearingElement_oilwedge"]["kyy"]
        )

    case, speeds = (
        journal().replace({"bearing.clearance_tolerance": "10 um", "mesh": COARSE}),
        {"operation.speed": "1,2 rpm"},
    )
    oilwedge.sweep(case, speeds).save(tmp_path, report=False)
    assert stiffness("_tight") / stiffness("") == approx([0.9**-3] * 2, rel=1e-3)
    oilwedge.corners(case.replace({"tolerances.lubricant.viscosity.value": "20%"}), speeds).save(tmp_path, report=False)
    assert stiffness("_corner_4") / stiffness("_nominal") == approx([1.2 / 1.1**3] * 2, rel=1e-3)


def test_a_transient_case_is_followed_in_time():
    """Parallel plates that are pressed together close as 1 / h^2 = 1 / h0^2 + 2 W t / (mu B^3)."""
    changes = {"bearing.profile": None, "operation.speed": "0 m/s", "operation.load": "0.1 MPa", "mesh.refine": -1}
    case = slider().replace(changes | {"transient": {"duration": "1 s", "start_film": "50 um"}})
    films = [row["min_film_m"] for row in oilwedge.sweep(case, {"transient.duration": "0.1,0.2 s"}).rows]
    assert films == approx(
        [(50e-6**-2 + 2 * 5e3 * time / (VISCOSITY * 0.05**3)) ** -0.5 for time in (0.1, 0.2)], rel=0.01
    )


HANDING_OUT = """
import json, time
import oilwedge.solvers
from mpi4py import MPI
from oilwedge.studies.sweep.sharing import handed_out
with handed_out(list(range(30)), MPI.COMM_WORLD, MPI.COMM_SELF) as points:
    taken = [time.sleep(0.2 if point < 10 else 0.002) or point for point in points]
if (taken := MPI.COMM_WORLD.gather(taken)):
    print(json.dumps(taken))
"""


def test_free_ranks_take_over_slow_points_and_none_is_solved_twice():
    status, out, err = launch("-n", 3, sys.executable, "-c", HANDING_OUT, command=[MPIEXEC])
    assert status == 0, err
    taken = json.loads(out)
    assert sorted(point for points in taken for point in points) == list(range(30))
    assert max(sum(point < 10 for point in points) for points in taken) <= 6


OWNER_IS_BUSY = """
import sys, time
from pathlib import Path
import oilwedge.solvers
from mpi4py import MPI
from oilwedge.studies.sweep.sharing import handed_out
done, deadline = Path(sys.argv[1]), time.monotonic() + 20
with handed_out(list(range(10)), MPI.COMM_WORLD, MPI.COMM_SELF) as points:
    if MPI.COMM_WORLD.rank == 1:
        done.write_text(str(list(points)))
    while not done.exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    assert done.exists()
"""


def test_a_rank_gives_up_its_points_while_it_computes(tmp_path):
    status, _, err = launch("-n", 2, sys.executable, "-c", OWNER_IS_BUSY, tmp_path / "done", command=[MPIEXEC])
    assert status == 0, err
    assert (tmp_path / "done").read_text() == str([5, 6, 7, 8, 9, 4, 3, 2, 1])


def test_a_point_within_the_mesh_error_of_its_limit_is_marked():
    case = pivoted_slider(limits={"min_film": f"{0.999 * pivoted_film()} m"}).replace({"mesh.error_estimate": True})
    study = oilwedge.sweep(case, {"operation.load": "1,2,3 MPa", "operation.speed": "5 m/s"})
    header, rows = study.table()
    assert [row[header.index("Limits")] for row in rows] == ["hold", "narrowly", "FAIL"]
    assert "2 within the limits (1 narrowly" in study.headline


def test_a_file_for_ross_says_at_which_frequency_it_holds_and_when_the_rotor_whirls(tmp_path):
    def comments(changes):
        found = oilwedge.sweep(journal().replace({"mesh": COARSE} | changes), {"operation.speed": "3000,6000 rpm"})
        found.save(tmp_path, report=False)
        least = min(row["critical_mass_kg"] for row in found.rows)
        text = (tmp_path / "ross_bearing.toml").read_text()
        assert f"whirls from {least:.3g} kg" in text
        return text

    gas = {"lubricant": {"name": "air"}, "operation.supply_temperature": "20 degC"}
    assert "hold only" not in comments({})
    assert "only for motion at the shaft's speed" in comments(gas)
    assert "only for motion at 100 rad/s" in comments(gas | {"operation.whirl_frequency": "100 rad/s"})


def test_every_kind_of_warning_is_shown_once_with_those_at_the_ends_of_the_clearance():
    found = oilwedge.sweep(journal().replace({"mesh": COARSE}), {"operation.speed": "1,2 rpm"})
    found.outcomes[0]["warnings"] = [f"caution {letter}" for letter in "abcdefghijkl"]
    found.outcomes[1]["warnings"] = [
        "it whirls at 5 kg",
        "at the loose end of the clearance tolerance, it whirls at 3 kg",
    ]
    assert len(found.warnings) == 13
    assert found.to_dict()["warnings"] == found.warnings
    assert (
        found.warnings[-1] == "operation.speed = 2 rpm: within the clearance tolerance, it whirls at 3\N{EN DASH}5 kg"
    )


def test_a_resumed_sweep_warns_by_its_present_limits_as_a_fresh_one_does(tmp_path):
    tilted = {"operation.misalignment": "0.2 mrad", "bearing.load_sharing": "runner", "bearing.pads": 3, "mesh": COARSE}
    sensor = {"sensor": [{"name": "inlet", "along": 0.05, "across": 0.5}], "model.thermal": "adiabatic"}
    case, loads = thrust().replace(tilted | sensor), {"operation.load": "2,2.1 MPa"}

    def warned(limits, folder):
        rows = oilwedge.sweep(case.replace({"limits": limits}), loads, folder=tmp_path / folder).outcomes.values()
        return [sorted(text for text in row["warnings"] if "limits." in text) for row in rows]

    guarded, unguarded = {"mean_pressure": "50 MPa"}, {"mean_pressure": "2.2 MPa", "sensor_temperature": "400 degC"}
    assert warned(guarded, "kept") == [[], []]
    fresh = warned(unguarded, "fresh")
    assert [len(texts) for texts in fresh] == [3, 3]
    assert warned(unguarded, "kept") == fresh
    assert warned(guarded, "fresh") == [[], []]


def test_a_stopped_run_is_in_no_safe_envelope_and_within_no_limits(tmp_path, monkeypatch):
    from matplotlib.axes import Axes

    painted = []
    monkeypatch.setattr(Axes, "contourf", lambda *args, **_: painted.append(args))
    run = {"duration": "1 s", "tolerance": 1e-2, "stop_at_limit": True}
    case = pivoted_slider(transient=run).replace({"operation.critical_film": f"{pivoted_film()} m", "mesh": COARSE})
    duties = {"operation.load": "1,3 MPa", "operation.speed": "2,10 m/s"}
    assert not oilwedge.sweep(case, duties).within_limits
    oilwedge.sweep(case.replace({"limits.max_pressure": "1 GPa"}), duties).save(tmp_path)
    assert "Safe envelope" in (tmp_path / "report.html").read_text()
    assert not painted
