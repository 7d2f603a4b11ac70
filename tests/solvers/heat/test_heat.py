"""Temperature and distortion against closed forms and conservation."""

import math
from pathlib import Path

import numpy as np
import pytest
from bearings import GROOVE, STEEL, journal, slider, solved, summary, thrust, tilting_journal
from pytest import approx

import oilwedge

CONSTANT = {"lubricant__viscosity": {"law": "constant", "value": "0.02 Pa s"}}
PARALLEL = CONSTANT | {"bearing__profile": [], "operation__min_film": "40 um"}
RISE = 2 * 0.02 * 10 * 0.1 / (860 * 2000 * 40e-6**2)  # of the parallel slider, if its oil takes all the heat
RING = {"bearing__feed": [{"kind": "ring_groove", "width": "10 mm"}], "operation__supply_pressure": "3 bar"}
SHAFT = {"thickness": "50 mm", "material": "steel", "edge_convection": "300 W/(m^2 K)"}


@pytest.mark.parametrize("share", [0, 0.5, 0.9])
def test_carry_over(share):
    found = summary(slider(**PARALLEL, model__thermal="adiabatic", model__carry_over=share))
    assert found["max_film_temperature_degC"] == approx(40 + RISE / (1 - share), rel=1e-4)


@pytest.mark.parametrize(("runner", "factor"), [("40 degC", 1 / 8), ("insulated", 1 / 2)])
def test_developed_couette_flow_between_cooled_walls(runner, factor):
    case = slider(
        **PARALLEL | {"operation__min_film": "10 um"},
        model__thermal="film",
        model__wall="40 degC",
        model__runner=runner,
    )
    assert summary(case)["max_film_temperature_degC"] == approx(40 + factor * 0.02 * 100 / 0.13, abs=0.01)


@pytest.mark.parametrize(("points", "within"), [(7, 0.2), (23, 0.05)])
def test_oil_that_rushes_out_of_a_groove_warms_the_wall_as_in_leveques_layer(points, within):
    """Its layer is a seventieth of the gap. The similarity solution's factor is 2 pi Ai(0) / (sqrt(3) Gamma(5/3))."""
    gap, land, factor = 1.6e-3, 0.045, 1.4266
    still = {"operation__speed": "0.01 rpm", "operation__eccentricity_ratio": 0, "model__turbulence": False}
    wide = {"bearing__diameter": "1 m", "bearing__radial_clearance": f"{gap} m", "mesh__refine": -1}
    insulated = {"model__thermal": "film", "model__runner": "insulated", "model__wall": "insulated"}
    found = summary(journal(**CONSTANT, **RING, **still, **wide, **insulated, mesh__film_points=points))
    shear_rate = 3e5 * gap / (2 * land * 0.02)
    layer = (0.13 / (860 * 2000) * land / shear_rate) ** (1 / 3)
    assert found["max_film_temperature_degC"] - 40 == approx(
        factor * 0.02 * (shear_rate * layer) ** 2 / 0.13, rel=within
    )


def test_heat_crosses_a_lined_wall():
    """A long thin slider, far from its inlet: all the heat passes lining, backing and the film of the coolant."""
    wall = {"thickness": "2 mm", "material": "steel", "lining": {"thickness": "0.1 mm", "material": "peek"}}
    wall |= {"convection": "5000 W/(m^2 K)", "edge_convection": "0 W/(m^2 K)"}
    slow = PARALLEL | {"operation__speed": "1 m/s", "operation__min_film": "2 um"}
    found = summary(
        slider(**slow, solid=wall, model__thermal="conjugate", model__runner="insulated", model__distortion="none")
    )
    assert found["max_solid_temperature_degC"] == approx(
        40 + 0.02 / 2e-6 * (1e-4 / 0.25 + 1.9e-3 / 47 + 1 / 5000), abs=0.01
    )


def test_an_averaged_runner_is_uniform_along_the_motion_and_takes_no_heat():
    result = oilwedge.solve(thrust(model__thermal="film", mesh__refine=-1))
    radius, runner = np.hypot(*result.film.points[:, :2].T).round(9), result.film["runner_temperature_degC"]
    assert max(np.ptp(runner[radius == track]) for track in set(radius)) < 1e-9
    assert np.ptp(runner) > 1
    assert result.summary["heat_to_oil_W"] == approx(result.summary["power_W"], rel=1e-3)


@pytest.mark.parametrize("room", [0, 40])
def test_orloffs_heat_balance(room):
    """A centred journal: Petroff's heat and the pump's, against the ring groove's flow and the room."""
    bush = {
        "thickness": "20 mm",
        "convection": f"{room} W/(m^2 K)",
        "cooling_area": "0.5 m^2",
        "ambient_temperature": "20 degC",
    }
    found = summary(journal(**CONSTANT, **RING, operation__eccentricity_ratio=0, model__thermal="balance", solid=bush))
    flow, power = 2 * math.pi * 0.1 * 1e-12 * 3e5 / (0.24 * 0.045), 0.02 * 15**2 / 1e-4 * math.pi * 0.1 * 0.09
    rise = (power + 3e5 * flow - room * 0.5 * 20) / (2 * 860 * 2000 * flow + room * 0.5)
    assert found["max_film_temperature_degC"] == approx(40 + rise, abs=1e-3)
    assert found["outlet_temperature_degC"] == approx(40 + 2 * rise, abs=2e-3)


@pytest.mark.parametrize("thermal", ["balance", "adiabatic", "film", "conjugate"])
@pytest.mark.parametrize(("cavitation", "supply"), [("reynolds", 0), ("jfo", 1e5)])
def test_a_journals_heat_is_all_accounted_for(thermal, cavitation, supply):
    case = journal(
        bearing__feed=GROOVE, operation__supply_pressure=f"{supply} Pa", solid=STEEL, runner=SHAFT, mesh__refine=-1
    )
    found = summary(
        case.replace({"model.thermal": thermal, "model.cavitation": cavitation, "model.distortion": "none"})
    )
    removed = sum(found.get(f"heat_to_{route}_W", 0) for route in ("oil", "solid", "runner"))
    assert removed == approx(found["power_W"] + supply * found["supply_flow_m3_s"], rel=5e-3)
    assert 42 < found["max_film_temperature_degC"] < 90


@pytest.mark.parametrize("thermal", ["adiabatic", "conjugate"])
def test_mass_conserving_cavitation_on_a_crowned_thrust_pad(thermal):
    """Rupture at the trailing edge changes neither pressure nor film, only the shear beyond it."""
    case = thrust(
        bearing__profile=[{"kind": "crown", "along": "30 um"}], bearing__pivot__offset=0.5, model__thermal=thermal
    )
    case = case.replace({"solid": STEEL, "model.distortion": "none", "model.carry_over": 0, "mesh.refine": -1})
    whole, streaky = summary(case), summary(case.replace({"model.cavitation": "jfo"}))
    assert streaky["min_film_m"] == approx(whole["min_film_m"], rel=0.02)
    assert 0.9 * whole["power_W"] < streaky["power_W"] < whole["power_W"]


def test_a_free_plate_under_a_linear_gradient_bends_into_a_sphere():
    case = slider(bearing__width="60 mm", bearing__pivot={"offset": 0.6}, solid=STEEL, mesh__refine=-1)
    with solved(case) as loop:
        solid, elastic = loop.workspace.solid, loop.workspace.elastic
        x, y, depth = solid.points.T
        elastic.solve(np.zeros((solid.size, 3)), 30 * (1 - depth / 0.02))
        face = depth == 0
        terms = np.column_stack([x**2, y**2, x, y, 1 + 0 * x])[face]
        fit = np.linalg.lstsq(terms, elastic.displacement[face, 2], rcond=None)[0]
    assert 2 * fit[:2] == approx([12e-6 * 30 / 0.02] * 2, rel=1e-6)


def test_a_thin_lining_yields_as_a_confined_layer():
    lined = {"thickness": "0.21 mm", "material": "steel", "lining": {"thickness": "0.2 mm", "material": "ptfe"}}
    result = oilwedge.solve(slider(solid=lined, model__distortion="elastic"))
    compliance = 0.2e-3 * 1.46 * 0.08 / (0.45e9 * 0.54) + 1e-5 * 1.3 * 0.4 / (210e9 * 0.7)
    assert result.film["gap_change_m"].max() == approx(compliance * result.film["pressure_Pa"].max(), rel=1e-3)


@pytest.mark.parametrize(("support", "bush_growth"), [("free", 18e-6), ("fixed", None)])
def test_clearance_changes_with_the_expansion_of_bush_and_shaft(support, bush_growth):
    bush = {"thickness": "1 mm", "material": "bronze", "support": support, "reference_temperature": "20 degC"}
    shaft = {"thickness": "50 mm", "material": "steel", "reference_temperature": "20 degC"}
    case = journal(**RING, operation__eccentricity_ratio=0, solid=bush, runner=shaft, mesh__refine=-1)
    found = summary(case.replace({"model.thermal": "balance", "model.distortion": "thermal"}))
    rise = found["max_film_temperature_degC"] - 20
    bore = bush_growth * 0.05 * rise if bush_growth else -18e-6 * 1e-3 * rise * 1.34 / 0.66
    assert found["clearance_change_m"] == approx(bore - 12e-6 * 0.05 * rise, rel=0.01)
    assert found["min_film_m"] == approx(1e-4 + found["clearance_change_m"], rel=0.01)


def test_a_collar_passes_heat_to_its_back_and_bends():
    """With a cold face held by the film's tracks, a collar is a plain wall; its face is then the hotter and crowns."""
    collar = {"thickness": "10 mm", "material": "steel", "convection": "3000 W/(m^2 K)"}
    collar |= {"edge_convection": "0 W/(m^2 K)", "groove_convection": "0 W/(m^2 K)"}
    with solved(thrust(runner=collar, model__thermal="conjugate", mesh__refine=-1)) as loop:
        ring = loop.workspace.ring
        ring.warm(np.full(len(ring.tracks.places), 10.0), 0.0)
        flux = 10 / (0.01 / 47 + 1 / 3000)
        _, to_room, _ = ring.cooling
        assert 6 * to_room @ ring.rise == approx(flux * math.pi * (0.1**2 - 0.05**2), rel=1e-9)
        assert loop.thermal.heat_flows["runner"] > 0
        ring.body = ring.body.model_copy(update={"support": "free"})
        del ring._elastic
        drawn_back = ring.distort(0 * ring.tracks.places, ring.rise)
        assert 2 * np.polyfit(ring.tracks.places, drawn_back, 2)[0] == approx(12e-6 * flux / 47, rel=1e-6)


def test_every_tilting_pad_conducts_and_distorts_and_passes_its_oil_on():
    case = tilting_journal(solid=STEEL | {"thickness": "12 mm"}, model__thermal="conjugate", mesh__refine=-1)
    fresh, mixed = (oilwedge.solve(case.replace({"model.carry_over": share})) for share in (0, 0.8))
    pads = mixed.solid.split_bodies()
    assert len(pads) == 5
    assert np.all(mixed.solid["temperature_degC"] > fresh.solid["temperature_degC"])
    assert all(pad["temperature_degC"].min() > 41 and np.ptp(pad["displacement_m"]) > 1e-6 for pad in pads)


def test_a_hot_outlet_is_warned_about_although_the_mean_film_is_cooler():
    hot = {"operation__eccentricity_ratio": 0, "operation__supply_temperature": "140 degC", "model__thermal": "balance"}
    found = summary(journal(**CONSTANT, **RING, **hot))
    assert found["max_film_temperature_degC"] < 180 < found["outlet_temperature_degC"]
    assert any("breaks down" in text for text in found["warnings"])


def test_petsc_options_are_used_refused_or_reported():
    case = thrust(mesh__refine=-1)
    with pytest.raises(oilwedge.SolveError):
        oilwedge.solve(
            case.replace(
                {"solver.petsc": {"pressure_ksp_type": "cg", "pressure_pc_type": "none", "pressure_ksp_max_it": 1}}
            )
        )
    with pytest.raises(oilwedge.CaseError, match=r"solver\.petsc"):
        oilwedge.solve(case.replace({"solver.petsc": {"pressure_pc_type": "nonsense"}}))
    assert "pressure_typo" in " ".join(summary(case.replace({"solver.petsc": {"pressure_typo": 1}}))["warnings"])


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"operation__speed": "3000 rad/s", "operation__load": "3 kN"}, "turbulent"),
        ({"operation__speed": "1 rad/s"}, "near the roughness"),
        ({"bearing__roughness": {"model": "none", "rms": "15 um"}}, "rms roughness"),
        ({"operation__supply_temperature": "90 degC"}, "extrapolated"),
        ({"model__outlet_ratio": 1.5}, "model.outlet_ratio has no effect"),
        (
            {
                "model__thermal": "conjugate",
                "solid": STEEL
                | {"lining": {"thickness": "1 mm", "material": "babbitt", "temperature_limit": "50 degC"}},
            },
            "lining is too hot",
        ),
    ],
)
def test_warnings(changes, warning):
    assert any(warning in text for text in summary(thrust(**changes, mesh__refine=-1))["warnings"])


def test_an_ordinary_bearing_in_its_housing_gets_no_warning():
    housing, named = {"lubrication": "flooded", "oil_flow": "30 L/min"}, {"name": "ISO VG 32"}
    assert summary(thrust(housing=housing, model__thermal="film", lubricant=named))["warnings"] == []


def test_oil_drawn_in_at_the_sides_of_a_cavity_leaves_no_hot_streak():
    """The oil beside the edge has had the same gap and wall as that in the middle."""
    case = oilwedge.load_case(Path(__file__).parents[3] / "examples" / "rylander_oil_d.toml")
    film = oilwedge.solve(case.replace({"mesh.error_estimate": False})).film
    temperature, across = film["temperature_degC"], np.abs(film.points[:, 2])
    assert temperature.max() == approx(temperature[across < 0.005].max(), abs=0.1)


def test_oil_that_circles_past_a_short_groove_settles():
    """Diffusion across its tracks would mix it with the fresh oil, and switch on and off from sweep to sweep."""
    groove = [{"kind": "axial_groove", "angle": "13 deg", "arc": "11 deg", "length": "22 mm"}]
    case = journal(bearing__length="38 mm", bearing__feed=groove, operation__load="0.78 MPa")
    case = case.replace({"lubricant": {"name": "ISO VG 46"}, "model": {"thermal": "adiabatic", "carry_over": 0.69}})
    assert max(summary(case.replace({"mesh.refine": refine}))["iterations"] for refine in (0, 1)) < 20


@pytest.mark.parametrize(
    ("celsius", "bars", "boils"), [(95, 1, False), (105, 1, True), (190, 16, False), (210, 16, True)]
)
def test_water_is_warned_of_above_its_boiling_point(celsius, bars, boils):
    """The steam tables have 201 degC at 16 bar."""
    hot = {"operation__supply_temperature": f"{celsius} degC", "operation__ambient_pressure": f"{bars} bar"}
    warnings = " ".join(summary(slider(lubricant={"name": "Water"}, **hot))["warnings"])
    assert ("boils" in warnings) is boils
    assert "mineral oil" not in warnings
