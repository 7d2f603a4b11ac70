"""The extremes, means and balances of a run, kept up step by step so that no history need be held in memory."""

from dataclasses import dataclass, field
from typing import Any

from oilwedge.case.limits import thinnest_film
from oilwedge.models.film.roughness import CONTACT_RATIO

type Summary = dict[str, Any]

LEAST = ("min_film_m", "slack_min_film_m", "min_pressure_Pa", "film_roughness_ratio")
GREATEST = (
    "max_pressure_Pa",
    "mean_pressure_Pa",
    "side_pressure_Pa",
    "max_pad_pressure_Pa",
    "contact_load_N",
    "max_face_temperature_degC",
    "max_film_temperature_degC",
    "max_solid_temperature_degC",
    "max_runner_temperature_degC",
    "outlet_temperature_degC",
    "drain_temperature_degC",
    "reynolds_number",
    "pressure_reynolds_number",
    "pivot_stress_Pa",
    "max_stress_Pa",
    "max_bond_stress_Pa",
    "starved_region_fraction",
)
EITHER_WAY = ("mean_pressure_Pa", "contact_load_N")  # negative toward the slack side of a collar
RENAMED = {"power_W": "max_power_W", "total_power_W": "max_power_W", "eccentricity_ratio": "max_eccentricity_ratio"}
TIMED = {
    "min_film_m": "min_film_time_s",
    "slack_min_film_m": "slack_min_film_time_s",
    "max_pressure_Pa": "max_pressure_time_s",
}
MEANS = ("power_W", "squeeze_power_W", "total_power_W", "side_flow_m3_s")
_INTEGRATED = (*MEANS, "unaccounted_m3_s", "through_m3_s", "unaccounted_W", "heat_W")


@dataclass
class Tally:
    """Its fields are plain, so that a checkpoint can hold them as JSON. Times are within the run or the cycle."""

    worst: Summary = field(default_factory=dict)
    integrals: dict[str, float] = field(default_factory=dict)
    last: dict[str, float] = field(default_factory=dict)

    def add(self, time: float, summary: Summary, flows: dict[str, float]) -> None:
        film = thinnest_film(summary)
        now = {key: float(value) for key, value in (summary | flows).items() if key in _INTEGRATED} | {"film": film}
        for key in now.keys() & self.last.keys():
            step = (time - self.last["time_s"]) * (now[key] + self.last[key]) / 2
            self.integrals[key] = self.integrals.get(key, 0.0) + step
        self._note_extremes(time, summary)
        self._note_lift_off(time, ratio := summary.get("film_roughness_ratio", CONTACT_RATIO))
        passed = time - self.last.get("time_s", time)
        closing = (self.last.get("film", film) - film) / passed if passed > 0 else 0.0
        thickest = max(self.last.get("thickest", film), film)
        self.last = now | {"time_s": time, "ratio": ratio, "closing": closing, "thickest": thickest}

    def _note_extremes(self, time: float, summary: Summary) -> None:
        for key in (key for key in (*LEAST, *GREATEST, *RENAMED) if key in summary):
            name, sign = RENAMED.get(key, key), -1 if key in LEAST else 1
            value = abs(summary[key]) if key in EITHER_WAY else summary[key]
            if name not in self.worst or sign * value > sign * self.worst[name]:
                self.worst |= {name: float(value)} | ({TIMED[key]: time} if key in TIMED else {})
        for name, value in summary.get("sensor_temperatures_degC", {}).items():
            hottest = self.worst.setdefault("sensor_temperatures_degC", {})
            hottest[name] = max(value, hottest.get(name, value))
        if pressures := list(summary.get("recess_pressures_Pa", ())):
            self.worst["recess_pressures_Pa"] = list(
                map(max, pressures, self.worst.get("recess_pressures_Pa", pressures))
            )

    def _note_lift_off(self, time: float, ratio: float) -> None:
        """When the asperities parted, if they have not touched since."""
        before = self.last.get("ratio", CONTACT_RATIO)
        if ratio < CONTACT_RATIO:
            self.worst.pop("lift_off_time_s", None)
        elif before < CONTACT_RATIO:
            share = (ratio - CONTACT_RATIO) / (ratio - before)
            self.worst["lift_off_time_s"] = time - share * (time - self.last["time_s"])

    @property
    def means(self) -> dict[str, float]:
        time = self.last["time_s"]
        return {key: integral / time for key, integral in self.integrals.items()} if time else self.last

    def results(self) -> Summary:
        mean = self.means
        found = self.worst | {f"mean_{key}": mean[key] for key in MEANS if key in mean}
        found["mass_imbalance"] = mean["unaccounted_m3_s"] / mean["through_m3_s"]
        return found | ({"heat_imbalance": mean["unaccounted_W"] / mean["heat_W"]} if "heat_W" in mean else {})
