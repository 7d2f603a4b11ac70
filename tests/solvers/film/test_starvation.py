"""Films on a limited supply, against the one-dimensional solution and the conservation of oil."""

import math

import pytest
from bearings import GROOVE, journal, slider, thrust
from housings import CONSTANT, LITRE_A_MINUTE, RING, TAPERED, coarse, directed, warns
from plausible import draw_installed
from pytest import approx

import oilwedge
from oilwedge.solvers.heat import layer_flow

LENGTH, OUTLET, SPEED, VISCOSITY = 0.1, 20e-6, 10, 0.02
UNHEATED = CONSTANT | {"lubricant__specific_heat": None}


def fed_for(ratio):
    """The flow that forms a film where a plane gap is `ratio` times the outlet's, and that flow's layer."""
    layer = 2 * ratio / (ratio + 1) * OUTLET
    return {"lubrication": "directed", "oil_flow": f"{SPEED * layer / 2} m^2/s"}, layer


def centre_of_pressure(n):
    """Of a plane film whose inlet is `n` times its outlet, as a share of its length from the trailing edge."""
    return 1 - (2 * n * (n + 2) * math.log(n) - (n - 1) * (5 * n + 1)) / (
        2 * (n * n - 1) * math.log(n) - 4 * (n - 1) ** 2
    )


def plane_load(ratio, length):
    shape = (math.log(ratio) - 2 * (ratio - 1) / (ratio + 1)) / (ratio - 1) ** 2
    return 6 * VISCOSITY * SPEED * (length / OUTLET) ** 2 * shape


@pytest.mark.parametrize("ratio", [1.4, 1.8])
def test_a_starved_slider_is_a_shorter_one_behind_streamers(ratio):
    housing, layer = fed_for(ratio)
    found, wetted = coarse(slider(**UNHEATED, housing=housing), 2), (ratio - 1) * LENGTH
    in_film = wetted / OUTLET * (4 * math.log(ratio) / (ratio - 1) - 6 / (ratio + 1))
    in_streamers = layer * LENGTH / OUTLET**2 * (1 / ratio - 1 / 2)
    assert found["load_N"] == approx(plane_load(ratio, wetted), rel=0.01)
    assert found["friction_N"] == approx(VISCOSITY * SPEED * (in_film + in_streamers), rel=0.01)
    assert found["starved_region_fraction"] == approx(2 - ratio, abs=0.02)
    assert warns(found, "the film is starved")


def test_a_starved_pad_tilts_until_its_shorter_film_is_centred_on_the_pivot():
    n = 2.0
    behind = centre_of_pressure(n)
    pad = {"bearing__profile": [], "bearing__pivot": {"offset": 0.7}}
    found = coarse(slider(**UNHEATED, **pad, housing=fed_for(n)[0]), 2)
    assert found["load_N"] == approx(plane_load(n, 0.3 * LENGTH / behind), rel=0.01)


def test_a_layer_thinner_than_the_gap_carries_nothing():
    found = coarse(slider(**UNHEATED, housing=fed_for(0.8)[0]))
    assert found["load_N"] == approx(0, abs=1e-6)
    assert warns(found, "carries nothing")


def test_surplus_oil_changes_nothing():
    found = coarse(slider(**UNHEATED, housing=fed_for(3)[0]), 0)
    assert found["load_N"] == approx(plane_load(2, LENGTH), rel=2e-3)
    assert found["starved_region_fraction"] == 0
    assert not warns(found, "starved")


@pytest.mark.parametrize(
    ("case", "flow"),
    [
        (thrust(**UNHEATED), 2),
        (thrust(**UNHEATED, **TAPERED), 2),
        (journal(**UNHEATED, bearing__feed=GROOVE, operation__load="10 kN"), 0.5),
        (journal(**UNHEATED, bearing__feed=[{"kind": "hole", "angle": "0 deg", "diameter": "10 mm"}]), 0.1),
    ],
)
def test_a_starved_film_leaks_exactly_what_it_is_fed(case, flow):
    found = coarse(case.replace({"housing": directed(flow)}))
    assert found["starved_region_fraction"] > 0
    assert found["side_flow_m3_s"] == approx(flow * LITRE_A_MINUTE, rel=2e-3)
    assert found.get("supply_pressure_Pa", 0) == 0


def test_a_metered_ring_groove_finds_its_pressure_and_the_reverse():
    pressure = 3 * VISCOSITY * LITRE_A_MINUTE * 0.09 / (math.pi * 0.1 * 1e-4**3 * (1 + 1.5 * 0.6**2))
    case = journal(**CONSTANT, bearing__feed=RING, operation__speed="0 rpm")
    metered = coarse(case.replace({"housing": directed(1)}))
    assert metered["supply_pressure_Pa"] == approx(pressure, rel=3e-3)
    assert metered["pump_power_W"] == approx(pressure * LITRE_A_MINUTE, rel=3e-3)
    pressed = case.replace({"housing": {"lubrication": "directed"}, "operation.supply_pressure": f"{pressure} Pa"})
    assert coarse(pressed)["fresh_flow_m3_s"] == approx(LITRE_A_MINUTE, rel=3e-3)


def test_a_metered_groove_has_the_film_and_coefficients_of_its_pressure():
    case = journal(**CONSTANT, bearing__feed=GROOVE, operation__load="10 kN")
    pressed = coarse(case.replace({"operation.supply_pressure": "2 bar"}))
    metered = coarse(case.replace({"housing": directed(pressed["side_flow_m3_s"] / LITRE_A_MINUTE)}))
    assert metered["supply_pressure_Pa"] == approx(2e5, rel=1e-3)
    assert metered["stiffness_N_m"][1] == approx(pressed["stiffness_N_m"][1], rel=1e-3)


def test_only_a_mass_conserving_film_may_starve():
    case = slider(**UNHEATED, model__cavitation="reynolds")
    assert coarse(case.replace({"housing": fed_for(3)[0]}))["load_N"] == approx(plane_load(2, LENGTH), rel=0.01)
    with pytest.raises(oilwedge.CaseError, match="would starve") as caught:
        coarse(case.replace({"housing": fed_for(1.5)[0]}))
    assert caught.value.key == "model.cavitation"


def test_the_ends_of_a_starved_groove_draw_no_oil_of_their_own():
    """The tracks beside the groove would otherwise take the whole of so small a flow."""
    found = coarse(journal(**UNHEATED, bearing__feed=GROOVE, housing=directed(0.03)))
    assert found["side_flow_m3_s"] == approx(0.03 * LITRE_A_MINUTE, rel=5e-3)


@pytest.mark.parametrize("ratio", [1.02, 1.1])
def test_a_lightly_loaded_pad_lies_almost_parallel_on_a_thin_layer(ratio):
    """Flooded, this load would lift it to several times the film."""
    behind = centre_of_pressure(ratio)
    wetted, pad = 0.4 * LENGTH / behind, {"bearing__profile": [], "bearing__pivot": {"offset": 0.6}}
    load = f"{plane_load(ratio, wetted)} N/m"
    found = coarse(slider(**UNHEATED, **pad, operation__load=load, housing=fed_for(ratio)[0]), 0)
    assert found["min_film_m"] == approx(OUTLET, rel=2e-3)
    assert found["pitch_rad"] == approx((ratio - 1) * OUTLET / wetted, rel=0.03)


def test_a_pad_whose_first_guess_clears_its_oil_is_not_refused():
    case = oilwedge.Case(**draw_installed(45902)[1])
    found = coarse(case, 0)
    assert found["mean_pressure_Pa"] == approx(case.operation.load, rel=1e-5)
    assert max(found["mass_imbalance"], found["heat_imbalance"]) < 1e-4


@pytest.mark.parametrize("seed", [42530, 43880])
def test_starved_pads_under_a_tilted_collar_carry_the_load_although_some_stand_clear(seed):
    case = oilwedge.Case(**draw_installed(seed)[1])
    found = coarse(case)
    assert found["mean_pressure_Pa"] == approx(case.operation.load, rel=1e-4)
    assert found["side_flow_m3_s"] < 1.01 * found["fresh_flow_m3_s"]  # a groove before a thin gap may spill
    assert min(found["pad_loads_N"]) < 0.1 * max(found["pad_loads_N"])


def test_idle_pads_are_warned_of_until_a_washer_levels_them():
    case = oilwedge.Case(**draw_installed(71014)[1])
    assert warns(coarse(case), "of the 8 pads stand clear")
    assert not warns(coarse(case.replace({"bearing.load_sharing": "equal"})), "stand clear")


def test_a_ring_groove_finds_the_flow_that_holds_its_drain():
    """Until that flow is known the groove has no pressure, and the film drains."""
    case = oilwedge.Case(**draw_installed(30714)[1])
    found = coarse(case)
    assert found["drain_temperature_degC"] + 273.15 == approx(
        case.operation.supply_temperature + case.housing.drain_rise
    )
    assert found["side_flow_m3_s"] == approx(found["fresh_flow_m3_s"], rel=0.02)


def test_ample_directed_oil_leaves_a_ring_alone_when_its_pivots_sink_by_the_film():
    """The collar's lift is then zero, and is no measure of the gap."""
    ring = thrust(**UNHEATED, bearing__load_sharing="runner", operation__misalignment="0.02 mrad")
    stiffness = 30e3 / 6 / coarse(ring)["pivot_film_m"]
    soft = ring.replace({"bearing.pivot.stiffness": f"{stiffness} N/m", "model.cavitation": "jfo"})
    assert coarse(soft.replace({"housing": directed(100)}))["pitch_rad"] == approx(coarse(soft)["pitch_rad"], rel=2e-3)


def test_streamers_that_reach_a_starved_hole_flow_only_with_the_shaft(monkeypatch):
    """With no pressure, nothing can drive any layer of them backward."""
    edge_outflow, seen = layer_flow._edge_outflow, []

    def watched(film, *shares):
        outflow, pressure = edge_outflow(film, *shares), film.pressure
        seen.append(outflow[(pressure.outflow > 0) & (pressure.node_fill(film.flow) < 0.5) & pressure.supply.fed])
        return outflow

    monkeypatch.setattr(layer_flow, "_edge_outflow", watched)
    coarse(oilwedge.Case(**draw_installed(35114)[1]))
    assert len(seen[-1])
    assert seen[-1].min() > -1e-9 * seen[-1].max()


@pytest.mark.parametrize("seed", [35207, 53736])
def test_pads_that_ample_oil_would_dish_in_their_warm_drain_are_not_refused(seed):
    """They carry their load, and the fresh oil carries their heat."""
    case = oilwedge.Case(**draw_installed(seed)[1])
    found = coarse(case)
    oil, rise = case.lubricant, found["drain_temperature_degC"] + 273.15 - case.operation.supply_temperature
    assert found["mean_pressure_Pa"] == approx(case.operation.load, rel=1e-4)
    assert found["fresh_flow_m3_s"] * oil.density * oil.specific_heat * rise == approx(found["total_power_W"], rel=0.03)
