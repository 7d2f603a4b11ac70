"""The name, colours and colour range of each field, shared by the 3-D pictures and the plots."""

from dataclasses import replace

import numpy as np

from oilwedge.arrays import Array
from oilwedge.postprocessing.text.quantities import Quantity, System, quantity

_LABELS = {
    "film_m": "Film thickness",
    "temperature_degC": "Film temperature",
    "solid_temperature_degC": "Temperature",
    "wall_temperature_degC": "Still face",
    "runner_temperature_degC": "Moving face",
    "distortion_m": "Gap opened by distortion",
    "closing_m": "Displacement toward the film",
    "von_mises_Pa": "Von Mises stress",
}
COLOUR_MAPS = {
    "pressure_Pa": "YlGnBu",
    "film_m": "viridis",
    "temperature_degC": "YlOrRd",
    "fill_fraction": "Blues",
    "contact_pressure_Pa": "Reds",
    "film_roughness_ratio": "viridis",
    "distortion_m": "cividis",
    "closing_m": "coolwarm",
    "von_mises_Pa": "YlGnBu",
}


def field_quantity(field: str, units: System) -> Quantity:
    shown = quantity(field, units)
    return replace(shown, label=_LABELS.get(field, shown.label))


def colour_range(field: str, values: Array) -> tuple[float, float]:
    """Never empty. A deep pocket or cut-away is left off the scale, so that the working film keeps its colours."""
    low, high = float(np.min(values)), float(np.max(values))
    if field in ("von_mises_Pa", "bond_shear_Pa"):  # they are sizes, but a cell's parabola may dip below zero
        low = max(low, 0.0)
    if field == "film_m" and low > 0 and high > 4 * (usual := float(np.quantile(values, 0.4))):
        high = 4 * usual
    spare = max(1e-3 * abs(high), 1e-6) if high - low <= 1e-6 * abs(high) + 1e-9 else 0.0
    return low - spare, high + spare
