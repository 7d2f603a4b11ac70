"""Whether a case gives the results that its limits bound."""

from oilwedge.case.checks.installation import has_heat_balance
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal, Slider
from oilwedge.errors import CaseError


def check_limits(resolved: Tables) -> None:
    """Raises `CaseError` for a limit on a result that the case cannot give."""
    limits, bearing = resolved.limits, resolved.bearing
    if limits is None:
        return
    lacks = {
        "metal_temperature": not (resolved.model.thermal == "conjugate" and resolved.solid)
        and 'a [solid] table and model.thermal = "conjugate"',
        "sensor_temperature": not resolved.sensor and "a [[sensor]]",
        "drain_temperature": not (resolved.housing and has_heat_balance(resolved))
        and "a [housing], a supply temperature, and an oil with a density and a specific heat",
        "critical_mass": (not isinstance(bearing, Journal) or resolved.operation.load_rotates or resolved.transient)
        and "a journal whose load does not turn, and no [transient], which judges whirl by transient.mass",
    }
    for name, needed in lacks.items():
        if needed and getattr(limits, name) is not None:
            raise CaseError(f"this case gives no such result; it needs {needed}", f"limits.{name}")
    if (
        limits.power is not None
        and limits.power.unit == "W/m"
        and not (isinstance(bearing, Slider) and bearing.infinite)
    ):
        raise CaseError('a power per width is for an infinite slider; give one such as "7 kW"', "limits.power")
