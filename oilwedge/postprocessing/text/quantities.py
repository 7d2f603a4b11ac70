"""Labels and display units for the keys of summaries and fields."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

from oilwedge.errors import CaseError

type System = Literal["si", "us"]

INCH, POUND_FORCE = 0.0254, 4.4482216152605  # m, N
PSI = POUND_FORCE / INCH**2


@dataclass(frozen=True)
class Quantity:
    """How one key is shown: as `value / size + zero`, in `unit`."""

    unit: str = ""
    size: float = 1.0
    zero: float = 0.0
    label: str = ""

    @property
    def heading(self) -> str:
        return f"{self.label} [{self.unit}]" if self.unit else self.label

    def convert(self, value: Any) -> Any:
        """A number or an array, in the display unit."""
        return value / self.size + self.zero

    def text(self, value: Any) -> str:
        """Without the unit. A list is joined by commas, and a matrix has a line for each row."""
        if isinstance(value, list | tuple):
            if value and all(isinstance(item, float) for item in value):  # round-off beside a real value shows as 0
                value = [item * (abs(item) > 1e-10 * max(map(abs, value))) for item in value]
            return ("\n" if value and isinstance(value[0], list | tuple) else ", ").join(map(self.text, value))
        if value is None or isinstance(value, str | bool):
            return "" if value is None else str(value)
        return f"{value:,}" if isinstance(value, int) and not self.unit else number_text(self.convert(value))


def number_text(value: float, digits: int = 4) -> str:
    """Rounded to significant digits, with an exponent only if it is very large or small."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}"
    if not 1e-3 <= abs(value) < 1e7:
        return f"{value:.{digits - 2}e}"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:.{max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)}f}"


_PERCENT = (Quantity("%", 0.01),) * 2
# By the end of the key, SI then US. The first match counts, so longer endings come first.
_UNITS = {
    "_Ns_m": (Quantity("kN·s/m", 1e3), Quantity("lbf·s/in", POUND_FORCE / INCH)),
    "_N_m": (Quantity("MN/m", 1e6), Quantity("lbf/in", POUND_FORCE / INCH)),
    "_m3_s": (Quantity("L/min", 1e-3 / 60), Quantity("gal/min", 231 * INCH**3 / 60)),
    "_m2_s": (Quantity("cSt", 1e-6),) * 2,
    "_kg_m3": (Quantity("kg/m³"), Quantity("lb/ft³", 0.45359237 / 0.3048**3)),
    "_m3": (Quantity("mL", 1e-6), Quantity("in³", INCH**3)),
    "_J_kgK": (Quantity("J/(kg·K)"), Quantity("Btu/(lb·°F)", 4186.8)),
    "_W_mK": (Quantity("W/(m·K)"), Quantity("Btu/(h·ft·°F)", 1.730735)),
    "_1_Pa": (Quantity("1/GPa", 1e-9), Quantity("1/ksi", 1e-3 / PSI)),
    "_1_s": (Quantity("1/s"),) * 2,
    "_Pa_s": (Quantity("mPa·s", 1e-3), Quantity("µreyn", 1e-6 * PSI)),
    "_rad_s": (Quantity("rpm", math.pi / 30),) * 2,
    "_m_s": (Quantity("m/s"), Quantity("ft/min", 0.3048 / 60)),
    "_Nm": (Quantity("N·m"), Quantity("lbf·in", POUND_FORCE * INCH)),
    "_N": (Quantity("kN", 1e3), Quantity("lbf", POUND_FORCE)),
    "_Pa": (Quantity("MPa", 1e6), Quantity("psi", PSI)),
    "_W": (Quantity("kW", 1e3), Quantity("hp", 6600 * POUND_FORCE * INCH)),
    "_m": (Quantity("µm", 1e-6), Quantity("mil", 1e-3 * INCH)),
    "_kg": (Quantity("kg"), Quantity("lb", 0.45359237)),
    "_degC": (Quantity("°C"), Quantity("°F", 1 / 1.8, 32)),
    "_K": (Quantity("K"), Quantity("°F", 1 / 1.8)),  # a difference
    "_s": (Quantity("s"),) * 2,
    "_deg": (Quantity("deg"),) * 2,
    "_rad": (Quantity("mrad", 1e-3),) * 2,
}
# By the end of the key too, for those that their SI unit does not settle.
_SPECIAL = {
    "friction_N": (Quantity("N"), Quantity("lbf", POUND_FORCE)),
    "shear_Pa": (Quantity("kPa", 1e3), Quantity("psi", PSI)),
    "frequency_rad_s": (Quantity("Hz", 2 * math.pi),) * 2,
    "imbalance": _PERCENT,
    "region_fraction": _PERCENT,
    "seconds": (Quantity("s"),) * 2,
} | dict.fromkeys(("length_m", "width_m", "depth_m", "diameter_m"), (Quantity("mm", 1e-3), Quantity("in", INCH)))
_PER_WIDTH = ("_N", "_W", "_m3", "_m3_s", "_N_m", "_Ns_m")

# Every summary key that has a value to show, by subject and in the order of display.
GROUPS = {
    "Load and film": {
        "load_N": "Load",
        "mean_pressure_Pa": "Mean pressure",
        "side_pressure_Pa": "Mean pressure, heavier side",
        "max_pad_pressure_Pa": "Mean pressure, heaviest pad",
        "max_pressure_Pa": "Peak pressure",
        "min_pressure_Pa": "Lowest pressure",
        "min_film_m": "Minimum film",
        "slack_min_film_m": "Minimum film, slack side",
        "slack_load_N": "Load on the slack side",
        "pivot_film_m": "Film at the pivot",
        "recess_pressures_Pa": "Recess pressures",
        "safety_factor": "Safety factor",
        "eccentricity_ratio": "Eccentricity ratio",
        "attitude_deg": "Attitude angle",
        "journal_position_m": "Journal position x, y",
        "bush_eccentricity_ratio": "Bush eccentricity ratio",
        "bush_speed_ratio": "Bush speed ratio",
        "pitch_rad": "Pad pitch",
        "roll_rad": "Pad roll",
        "pad_loads_N": "Pad loads",
        "pad_min_films_m": "Pad minimum films",
        "pad_pitches_rad": "Pad pitches",
        "misalignment_moment_Nm": "Misalignment moment",
    },
    "In time": {
        "time_s": "Time reached",
        "min_film_time_s": "Time of the minimum film",
        "slack_min_film_time_s": "Time of the slack side's minimum film",
        "max_pressure_time_s": "Time of the peak pressure",
        "survival_time_s": "Time to the first limit",
        "max_power_W": "Peak power loss",
        "mean_squeeze_power_W": "Mean squeeze loss",
        "max_eccentricity_ratio": "Greatest eccentricity ratio",
        "heat_stored_W": "Heat into storage",
        "lift_off_time_s": "Time of lift-off",
        "mean_total_power_W": "Mean total power loss",
        "mean_side_flow_m3_s": "Mean side flow",
        "squeeze_power_W": "Squeeze loss",
        "film_oil_m3": "Oil in the film",
        "net_inflow_m3_s": "Net inflow",
        "ruptured_region_fraction": "Ruptured region",
        "resumed_at_s": "Resumed at",
        "steps": "Time steps",
        "cycles": "Cycles",
    },
    "Friction and flow": {
        "power_W": "Power loss",
        "churning_power_W": "Churning loss",
        "total_power_W": "Total power loss",
        "recess_power_W": "Power of the recesses' pump",
        "mean_power_W": "Mean power loss",
        "torque_Nm": "Friction torque",
        "friction_N": "Friction force",
        "friction_coefficient": "Friction coefficient",
        "fresh_flow_m3_s": "Fresh oil",
        "supply_pressure_Pa": "Supply pressure",
        "recess_flows_m3_s": "Recess flows",
        "starved_region_fraction": "Starved region",
        "supply_flow_m3_s": "Supply flow",
        "side_flow_m3_s": "Side flow",
        "swept_flow_m3_s": "Swept flow",
    },
    "Temperature and distortion": {
        "max_film_temperature_degC": "Peak film temperature",
        "mean_film_temperature_degC": "Mean film temperature",
        "outlet_temperature_degC": "Outlet temperature",
        "drain_temperature_degC": "Drain temperature",
        "sensor_temperatures_degC": "Sensor",
        "max_face_temperature_degC": "Peak face temperature",
        "pad_temperatures_degC": "Peak face temperatures of the pads",
        "max_solid_temperature_degC": "Peak pad or bush temperature",
        "max_runner_temperature_degC": "Peak runner temperature",
        "distortion_m": "Distortion, peak to valley",
        "runner_distortion_m": "Runner distortion",
        "coning_m": "Coning across the pads",
        "clearance_change_m": "Change of radial clearance",
        "end_play_change_m": "Change of end play",
    },
    "Stress": {
        "max_stress_Pa": "Peak von Mises stress",
        "max_stress_place": "Place of the peak stress",
        "max_bond_stress_Pa": "Peak shear at the lining's bond",
        "max_bond_stress_place": "Place of the peak shear",
        "spring_loads_N": "Spring loads",
        "pivot_stress_Pa": "Contact stress at the pivot",
        "pivot_stiffness_N_m": "Pivot stiffness",
    },
    "Contact": {
        "film_roughness_ratio": "Film over rms roughness",
        "film_load_N": "Load on the film",
        "contact_load_N": "Load on the asperities",
        "film_friction_N": "Film friction",
        "contact_friction_N": "Contact friction",
        "contact_region_fraction": "Contact region",
    },
    "Dynamics": {
        "stiffness_N_m": "Stiffness",
        "damping_Ns_m": "Damping",
        "fixed_pad_stiffness_N_m": "Stiffness, pads held",
        "fixed_pad_damping_Ns_m": "Damping, pads held",
        "whirl_frequency_rad_s": "Whirl frequency",
        "whirl_ratio": "Whirl ratio",
        "critical_mass_kg": "Critical rotor mass",
        "stability_threshold": "Stability threshold",
    },
    "Similarity": {
        "mean_viscosity_Pa_s": "Mean viscosity",
        "sommerfeld_number": "Sommerfeld number",
        "duty_parameter": "Duty parameter",
        "reynolds_number": "Reynolds number",
        "pressure_reynolds_number": "Reynolds number of the pressure flow",
        "bearing_number": "Bearing number",
    },
    "Balances": {
        "heat_to_oil_W": "Heat to the lubricant",
        "heat_to_solid_W": "Heat to the pad or bush",
        "heat_to_faces_W": "Heat to the cooled faces",
        "heat_to_runner_W": "Heat to the runner",
        "pump_power_W": "Work of the pump",
        "heat_to_drain_W": "Heat to the drain",
        "heat_to_housing_W": "Heat through the housing",
        "heat_to_cooler_W": "Heat to the cooler",
        "heat_to_surroundings_W": "Heat to held surroundings",
        "heat_imbalance": "Heat imbalance",
        "mass_imbalance": "Mass imbalance",
    },
    "Solution": {"iterations": "Sweeps", "unknowns": "Unknowns", "seconds": "Time"},
}
LABELS = {key: label for group in GROUPS.values() for key, label in group.items()}


def require_system(units: str) -> None:
    if units not in ("si", "us"):
        raise CaseError('must be "si" or "us"', "units")


def quantity(key: str, units: System = "si", *, per_width: bool = False) -> Quantity:
    """How to show a key. One that is not listed takes its unit from its ending, and its label from the rest.

    `per_width` is for an infinitely wide slider, whose forces, powers and flows are per metre.
    """
    require_system(units)
    ending = next((ending for ending in _UNITS if key.endswith(ending)), "")
    special = next((pair for end, pair in _SPECIAL.items() if key.endswith(end)), None)
    shown = (special or _UNITS.get(ending, (Quantity(),) * 2))[units == "us"]
    if per_width and ending in _PER_WIDTH:
        name, width = ("in", INCH) if units == "us" else ("m", 1.0)
        shown = replace(
            shown, unit=f"{shown.unit}{' per ' if '/' in shown.unit else '/'}{name}", size=shown.size / width
        )
    words = key.removesuffix(ending).replace("_", " ")
    return replace(shown, label=LABELS.get(key, words[:1].upper() + words[1:]))
