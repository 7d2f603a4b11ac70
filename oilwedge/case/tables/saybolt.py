"""Saybolt universal seconds, in which older data sheets give a viscosity."""

from oilwedge.case.text.units import ZERO_CELSIUS
from oilwedge.errors import CaseError

LEAST_SAYBOLT = 32  # s, where ASTM D2161's table starts


def saybolt_to_kinematic(seconds: float, temperature: float) -> float:
    """Invert the ASTM D2161 fit for Saybolt universal seconds; m^2/s."""
    fahrenheit = (temperature - ZERO_CELSIUS) * 1.8 + 32
    target = seconds / (1 + 0.000061 * (fahrenheit - 100))
    if seconds < LEAST_SAYBOLT:
        raise CaseError("Saybolt seconds start at 32; give a thinner fluid in cSt", "lubricant.viscosity")
    nu = target / 4.6324
    for _ in range(200):  # a contraction: the correction's slope is below the main term's
        nu = (target - 1e5 * (1 + 0.03264 * nu) / (3930.2 + 262.7 * nu + 23.97 * nu**2 + 1.646 * nu**3)) / 4.6324
    return nu * 1e-6
