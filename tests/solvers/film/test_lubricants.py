"""Each class of lubricant in the solved film, against closed forms."""

import math

import numpy as np
import pytest
from lubricant_cases import JOURNAL, PSI, THRUST, coarse_case, constant, slider

from oilwedge import solve
from oilwedge.result import fields_of

AMBIENT, GAS_VISCOSITY = 1e5, 2e-5
GAS = constant(f"{GAS_VISCOSITY} Pa s", kind="gas")
OIL = constant("30 cP")
MOS2 = {"material": "mos2", "concentration": 0.01}
CRUSHING = 0.01 * 116 * PSI  # the shear that it adds, Pa
GROOVED = JOURNAL | {"feed": [{"kind": "axial_groove", "angle": "0 deg", "arc": "0 deg"}]}
THRUST_AREA_MOMENT = 6 * math.radians(50) * (0.02**3 - 0.01**3) / 3  # the integral of the radius over the pads


def at_bearing_number(bearing, number, lubricant=GAS):
    """A journal at half its clearance, or a pad whose gap falls from 10 to 5 um."""
    viscous = number * AMBIENT / (6 * GAS_VISCOSITY)
    operation = {
        "journal": {"speed": f"{viscous / 800**2} rad/s", "eccentricity_ratio": 0.5},
        "slider": {"speed": f"{viscous * 25e-12 / 0.01} m/s", "min_film": "5 um"},
        "thrust": {"speed": f"{viscous * 25e-12 / (0.015**2 * math.radians(50))} rad/s", "min_film": "5 um"},
    }[bearing["kind"]]
    case = coarse_case(bearing, lubricant, ambient_pressure=f"{AMBIENT} Pa", **operation)
    return case.replace({"model.cavitation": "none"})


def tracks(result):
    """For each line of nodes along the motion, in order across it: the positions and the pressures."""
    fields = fields_of(result)
    along, across = fields.cell_chart.reshape(-1, 2).T
    pressure, across = fields.film.point_data["pressure_Pa"][fields.film.cells].ravel(), np.round(across, 10)
    lines = [np.flatnonzero(across == place) for place in np.unique(across)]
    return [(along[nodes], pressure[nodes]) for nodes in (line[np.argsort(along[line])] for line in lines)]


@pytest.mark.parametrize("bearing", [JOURNAL, slider(), THRUST], ids=lambda bearing: bearing["kind"])
def test_a_slow_gas_film_is_a_liquid_film(bearing):
    gas, liquid = (solve(at_bearing_number(bearing, 0.01, fluid)).summary for fluid in (GAS, GAS | {"kind": "liquid"}))
    assert gas["bearing_number"] == pytest.approx(0.01)
    for key in ("load_N", "power_W"):
        assert gas[key] == pytest.approx(liquid[key], rel=1e-3)


@pytest.mark.parametrize("exponent", [1.0, 1.4])
def test_a_fast_gas_slider_keeps_density_times_gap_constant(exponent):
    """The mean of (2 / H)^n - 1 for H from 1 to 2. The layer at the outlet costs a share of order 1 / number."""
    mean = 2 * math.log(2) if exponent == 1 else 2**exponent * (2 ** (1 - exponent) - 1) / (1 - exponent)
    summary = solve(at_bearing_number(slider(), 1000, GAS | {"polytropic_exponent": exponent})).summary
    assert 0.985 < summary["load_N"] / (AMBIENT * 0.01 * (mean - 1)) < 1


def test_a_fast_gas_journal_tends_to_its_limit():
    """p h = p_a c sqrt(1 + 1.5 e^2), and the layers at the ends cost a share of order 1 / sqrt(number)."""
    slower, faster = (solve(at_bearing_number(JOURNAL, number)) for number in (250, 1000))
    level = math.sqrt(1 + 1.5 * 0.5**2)
    limit = AMBIENT * 0.02 * 0.04 * level * 4 * math.pi * (1 / math.sqrt(0.75) - 1)
    assert 2 * faster.summary["load_N"] - slower.summary["load_N"] == pytest.approx(limit, rel=3e-3)
    assert faster.summary["attitude_deg"] < 1
    lines = tracks(faster)
    angles, pressures = lines[len(lines) // 2]
    assert 1 + pressures / AMBIENT == pytest.approx(level / (1 + 0.5 * np.cos(angles)), rel=0.01)


@pytest.mark.parametrize("number", [100, 1000])
@pytest.mark.parametrize(
    "bearing",
    [JOURNAL, slider(width="10 mm"), slider("step"), slider("step", width="10 mm"), THRUST],
    ids=["journal", "taper", "infinite step", "step", "thrust"],
)
def test_a_gas_film_has_no_wiggles(bearing, number):
    """On the default mesh the pressure along every track rises once and falls once."""
    result = solve(at_bearing_number(bearing, number).replace({"mesh.refine": 0}))
    excess = max(np.abs(np.diff(pressures)).sum() - 2 * np.ptp(pressures) for _, pressures in tracks(result))
    assert excess < 1e-3 * result.summary["max_pressure_Pa"]


def test_compression_work_in_a_gas():
    """Where conduction rules, shear and compression together make k T + mu u^2 / 2 linear across the gap."""
    gas = GAS | {"density": "1.2 kg/m^3", "specific_heat": "1000 J/(kg K)", "conductivity": "0.025 W/(m K)"}
    operation = {"speed": "2 m/s", "min_film": "25 um", "supply_temperature": "0 degC", "ambient_pressure": "100 bar"}
    case = coarse_case(slider(depth="25 um", length="200 mm"), gas, "film", **operation)
    film = fields_of(
        solve(case.replace({"model.wall": "0 degC", "model.runner": "0 degC", "mesh.film_points": 7}))
    ).film
    gap, middle = film.point_data["film_m"] / 25e-6, film.point_data["layer_temperature_degC"][:, 3]
    velocity = 0.5 - 0.75 * (1 - 4 / 3 / gap)  # at mid-gap, over the runner's
    inside, scale = (gap > 1.05) & (gap < 1.9), GAS_VISCOSITY * 2**2 / (2 * 0.025)
    assert np.count_nonzero(inside) > 5
    assert middle[inside] / scale == pytest.approx(0.5 - velocity[inside] ** 2, abs=0.003)


@pytest.mark.parametrize(("film", "warned"), [(5.0, True), (8.0, False)])
def test_the_knudsen_warning(film, warned):
    """Air's mean free path is 0.065 um, so the Knudsen number passes 0.01 at a gap of 6.5 um."""
    case = coarse_case(slider(), {"name": "air"}, speed="0.1 m/s", min_film=f"{film} um", supply_temperature="20 degC")
    warnings = [text for text in solve(case).summary["warnings"] if "Knudsen" in text]
    assert ["reaches 0.013" in text for text in warnings] == [True] * warned


@pytest.mark.parametrize("bearing", [GROOVED, THRUST], ids=lambda bearing: bearing["kind"])
def test_zero_concentration_is_the_clean_oil_exactly(bearing):
    empty = {"particles": MOS2 | {"concentration": 0}, "dissolved_gas": {"gas": "ethane", "concentration": 0}}
    operation = {"speed": "1000 rpm", "min_film": "10 um", "supply_temperature": "40 degC"}
    clean, mixed = (solve(coarse_case(bearing, {"name": "vg32"} | extra, "film", **operation)) for extra in ({}, empty))
    assert mixed.summary | {"seconds": 0} == clean.summary | {"seconds": 0}


def test_the_particles_friction_hump():
    added = {}
    for eccentricity in (0.25, 0.35, 0.6, 0.95):  # the film passes their 17.8 um at 0.288
        case = coarse_case(GROOVED, OIL, speed="1500 rpm", eccentricity_ratio=eccentricity)
        case = case.replace({"model.cavitation": "reynolds", "mesh.refine": 0})  # shear then acts on the whole gap
        clean, dusty = solve(case).summary, solve(case.replace({"lubricant.particles": MOS2})).summary
        arc = 2 * math.acos(min((1 - 17.8 / 25) / eccentricity, 1))
        assert dusty["torque_Nm"] - clean["torque_Nm"] == pytest.approx(CRUSHING * 0.02**2 * 0.04 * arc, rel=0.02)
        assert dusty["load_N"] == pytest.approx(clean["load_N"], rel=1e-9)
        added[eccentricity] = dusty["friction_coefficient"] - clean["friction_coefficient"]
    assert added[0.25] == 0
    assert 0 < added[0.95] < 0.2 * min(added[0.35], added[0.6])


@pytest.mark.parametrize("carrier", [OIL, GAS], ids=["liquid", "gas"])
def test_particles_larger_than_the_gap_shear_over_a_whole_thrust_bearing(carrier):
    operation = {"speed": "3000 rpm", "min_film": "5 um"}
    clean, dusty = (
        solve(coarse_case(THRUST, carrier | more, **operation)).summary for more in ({}, {"particles": MOS2})
    )
    assert dusty["torque_Nm"] - clean["torque_Nm"] == pytest.approx(CRUSHING * THRUST_AREA_MOMENT, rel=1e-4)


def test_particle_strength_follows_the_local_speed():
    """A strength of 0.2 MPa for each m/s adds a torque in the fourth power of the radius."""
    particles = MOS2 | {"strength_points": [["0.5 m/s", "0.1 MPa"], ["5 m/s", "1 MPa"]]}
    operation = {"speed": "100 rad/s", "min_film": "5 um"}
    clean, dusty = (
        solve(coarse_case(THRUST, OIL | more, **operation)).summary for more in ({}, {"particles": particles})
    )
    expected = 0.01 * 2e5 * 100 * 6 * math.radians(50) * (0.02**4 - 0.01**4) / 4
    assert dusty["torque_Nm"] - clean["torque_Nm"] == pytest.approx(expected, rel=1e-4)


def test_particles_heat_the_film():
    """All the work on an insulated infinite slider leaves with its oil."""
    oil = OIL | {"density": "900 kg/m^3", "specific_heat": "2000 J/(kg K)"}
    operation = {"speed": "1 m/s", "min_film": "5 um", "supply_temperature": "40 degC"}
    clean, dusty = (
        solve(coarse_case(slider(), oil | more, "adiabatic", **operation)).summary for more in ({}, {"particles": MOS2})
    )
    flow = 0.5 * 4 / 3 * 5e-6
    rise = dusty["max_film_temperature_degC"] - clean["max_film_temperature_degC"]
    assert rise == pytest.approx(CRUSHING * 0.01 / (900 * 2000 * flow), rel=0.01)


def test_three_phases_in_a_thrust_bearing():
    """At a given film, load and viscous torque follow the viscosity, which 2 % of ethane lowers by 43 %."""
    operation = {"speed": "3000 rpm", "min_film": "5 um", "supply_temperature": "100 degF"}
    phases = {"dissolved_gas": {"gas": "ethane", "concentration": 0.02}, "particles": MOS2}
    clean, mixed = (solve(coarse_case(THRUST, {"name": "oil A"} | more, **operation)).summary for more in ({}, phases))
    assert mixed["load_N"] == pytest.approx(0.57 * clean["load_N"])
    assert mixed["torque_Nm"] == pytest.approx(0.57 * clean["torque_Nm"] + CRUSHING * THRUST_AREA_MOMENT, rel=1e-5)
    assert not any("gas" in text or "particle" in text for text in mixed["warnings"])


def test_a_film_hotter_than_the_gas_data_gets_a_warning():
    oil = {"name": "ISO VG 46", "dissolved_gas": {"gas": "CO2", "concentration": 0.01}}
    case = coarse_case(slider(), oil, "adiabatic", speed="5 m/s", min_film="5 um", supply_temperature="90 degC")
    other_oil, extrapolated, *_ = solve(case).summary["warnings"]
    assert "holds from 38 to 93 degC" in extrapolated
    assert "Rylander oil A" in other_oil


def test_barus_law_by_the_reduced_pressure():
    """(1 - exp(-alpha p)) / alpha obeys the equation for constant viscosity, whose peak here is mu U L / (4 h^2)."""
    oil = {"viscosity": OIL["viscosity"] | {"pressure_coefficient": "20 1/GPa"}}
    summary = solve(coarse_case(slider(), oil, speed="10 m/s", min_film="5 um")).summary
    reduced = 0.03 * 10 * 0.01 / (4 * 25e-12)
    assert summary["max_pressure_Pa"] == pytest.approx(-math.log(1 - 2e-8 * reduced) / 2e-8, rel=2e-3)


def test_bulk_modulus_on_a_step_bearing():
    """With density exp(p / B) the equation is linear in the density, which is exponential on each land."""
    modulus, (deep, thin) = 1e8, (10e-6, 5e-6)
    growth = 6 * 0.03 * 10 / modulus
    before, after = math.exp(growth * 0.007 / deep**2), math.exp(-growth * 0.003 / thin**2)
    flux = (after - before) / ((1 - before) / deep - (1 - after) / thin)  # over U / 2, from equal densities at the step
    peak = modulus * math.log(flux / deep + (1 - flux / deep) * before)
    case = coarse_case(slider("step"), OIL | {"bulk_modulus": f"{modulus} Pa"}, speed="10 m/s", min_film="5 um")
    assert solve(case).summary["max_pressure_Pa"] == pytest.approx(peak, rel=1e-3)


def test_shear_thinning_in_a_centred_journal():
    oil = OIL | {"shear_thinning": {"law": "eyring", "stress": "5 kPa"}}
    summary = solve(coarse_case(JOURNAL, oil, speed="500 rad/s", eccentricity_ratio=0)).summary
    stress = 5e3 * math.asinh(0.03 * 10 / 25e-6 / 5e3)
    assert summary["torque_Nm"] == pytest.approx(stress * 2 * math.pi * 0.02**2 * 0.04, rel=1e-4)
