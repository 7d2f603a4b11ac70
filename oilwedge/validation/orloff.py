"""Orloff's worked example and its variants. He measured nothing, so the reference is his formulas, recomputed."""

from collections.abc import Sequence

from oilwedge.case.schema import Case
from oilwedge.case.text.units import GRAVITY, ZERO_CELSIUS
from oilwedge.classical import orloff
from oilwedge.classical.units import RPM
from oilwedge.validation.rig import Compared, Findings, Outcome, Point, Rig, Solve, Summary, Values, median_ratio

CASTROL, DENSITY, SPECIFIC_HEAT = orloff.aviation_oil(1.8), 850.0, 0.5 * 4186.8
FRICTION, FLOW, RISE, SAFETY = "friction_coefficient", "side_flow_m3_s", "rise_K", "safety_factor"
AXIAL_GROOVE = {"bearing.feed": [{"kind": "axial_groove", "angle": "0 deg", "arc": "20 deg", "length": "64 mm"}]}
# Supply pressure in kgf/cm^2, supply temperature in degC, depth of the cut-away in m, and what he prints.
EXAMPLES: list[tuple[float, float, float, Values]] = [
    (3, 65, 0.0, {FRICTION: 0.0034, FLOW: 19.7e-6, RISE: 26, SAFETY: 2.4}),
    (6, 65, 0.0, {RISE: 22, SAFETY: 2.6}),
    (6, 50, 0.0, {RISE: 34, SAFETY: 3.4}),
    (6, 20, 0.0, {RISE: 58}),
    (3, 65, 0.5e-3, {RISE: 4, SAFETY: 5.7}),
    (3, 50, 0.5e-3, {RISE: 8.2, SAFETY: 9.2}),
]


def _case(journal: orloff.Journal, supply: float) -> Case:
    cutaway = {"kind": "cutaway", "depth": f"{journal.cutaway} m", "arc": "180 deg"}
    points = [[f"{celsius} degC", f"{CASTROL(celsius + ZERO_CELSIUS)} Pa s"] for celsius in (20, 120)]
    return Case(
        bearing={
            "kind": "journal",
            "diameter": f"{journal.diameter} m",
            "length": f"{journal.length} m",
            "radial_clearance": f"{journal.radial_clearance} m",
            "feed": [{"kind": "ring_groove", "width": "4 mm"}],
            "profile": [cutaway] if journal.cutaway else [],
        },
        lubricant={
            "density": f"{DENSITY} kg/m^3",
            "specific_heat": f"{SPECIFIC_HEAT} J/(kg K)",
            "viscosity": {"law": "power", "points": points},
        },
        operation={
            "speed": f"{journal.speed} rad/s",
            "load": f"{journal.load} N",
            "supply_pressure": f"{journal.supply_pressure} Pa",
            "supply_temperature": f"{supply} K",
            "critical_film": "0.01 mm",
        },
        model={"thermal": "balance"},
    )


def _point(pressure: float, celsius: float, cutaway: float, printed: Values) -> Point:
    feed, supply = pressure * orloff.TECHNICAL_ATMOSPHERE, celsius + ZERO_CELSIUS
    journal = orloff.Journal(0.1, 0.08, 0.05e-3, 2000 * RPM, 5000 * GRAVITY, feed, cutaway)
    state = orloff.heat_balance(journal, CASTROL, supply, DENSITY * SPECIFIC_HEAT)
    formulas = {
        FRICTION: state.friction,
        FLOW: state.flow,
        RISE: state.temperature - supply,
        SAFETY: orloff.safety_factor(journal, state.viscosity, critical_duty=0.36),
    }
    group = "Cut-away" if cutaway else "Plain"
    return Point(
        f"{group}, {pressure} at, {celsius} °C",
        (_case(journal, supply),),
        formulas,
        lambda: {"As printed": printed},
        group,
    )


def _read(point: Point, summaries: Sequence[Summary]) -> Values:
    (summary,), supply = summaries, point.cases[0].operation.supply_temperature or 0.0
    values = {key: summary[key] for key in (FRICTION, FLOW, SAFETY) if key in summary}
    return values | {RISE: summary["mean_film_temperature_degC"] + ZERO_CELSIUS - supply}


def _study(outcomes: list[Outcome], solve: Solve) -> Findings:
    plain = [outcome for outcome in outcomes if outcome.point.group == "Plain"]
    whole = solve([outcome.point.changed(AXIAL_GROOVE) for outcome in plain])
    flow, split, unsplit = median_ratio(plain, FLOW), median_ratio(plain, SAFETY), median_ratio(whole, SAFETY)
    return Findings(
        [
            "His formulas take the flow from a ring groove but the load capacity from a bush without one. The groove "
            f"leaves two short lands, and the plain bearing's safety factor is {split:.2f} of his. Fed by an axial "
            f"groove, which keeps the land whole, it is {unsplit:.2f} of his.",
            f"The plain bearing's flow is {flow:.2f} of his. He takes the pressure to fall from the groove as a "
            "power of 2.5, where the Reynolds equation has it fall linearly, and he multiplies by a factor for the "
            "length. Less oil runs hotter and thinner, which lowers the friction and the safety factor further.",
        ],
        {"plain_flow_ratio": flow, "plain_safety_ratio": split, "axial_groove_safety_ratio": unsplit},
    )


RIG = Rig(
    name="orloff",
    title="Orloff: heat balance of a journal bearing",
    source="P. I. Orloff, Coefficient of Friction, Oil Flow and Heat Balance of a Full-Journal Bearing, 1935; NACA TM "
    "1165. A worked example of 100 mm by 80 mm at 2000 rpm and 5000 kgf. Nothing was measured, and his printed "
    "numbers do not follow from his formulas, so the errors here are differences from the formulas.",
    compared=[
        Compared(FRICTION, "Friction"),
        Compared(FLOW, "Flow", "cm³/s", 1e-6),
        Compared(RISE, "Film rise", "K"),
        Compared(SAFETY, "Safety factor"),
    ],
    points=lambda: [_point(*example) for example in EXAMPLES],
    read=_read,
    assumptions={
        "Model": "Mass-conserving film at one temperature, from his heat balance; critical film 0.01 mm",
        "Feed": "A central ring groove, as his flow formula has it, 4 mm wide (not given)",
        "Cut-away": "0.5 mm deep over the unloaded half, fed at 3 at (not given); 1 at is 1 kgf/cm²",
    },
    variants={
        "Ring groove 2 mm wide": {"bearing.feed.0.width": "2 mm"},
        "Ring groove 8 mm wide": {"bearing.feed.0.width": "8 mm"},
        "Cells half the size": {"mesh.refine": 1},
    },
    study=_study,
    quick=(0, 4),
    reference="His formulas",
)
