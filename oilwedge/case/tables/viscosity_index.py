"""The viscosity index of ASTM D2270, which ties an oil's viscosities at 40 and 100 degC. All are in cSt."""

import bisect
import math

# From the standard's table 1: the viscosity at 100 degC, then those at 40 degC of the oils of index 0 and 100.
# Between these rows a power law returns all of its others within 0.2 %.
_REFERENCE_OILS = (
    (2.0, 7.994, 6.394),
    (2.5, 11.45, 9.063),
    (3.2, 17.26, 13.51),
    (3.9, 24.19, 18.77),
    (4.2, 27.75, 21.21),
    (4.5, 31.96, 23.81),
    (5.2, 43.76, 30.43),
    (5.6, 50.87, 34.32),
    (6.1, 59.74, 39.17),
    (6.5, 67.12, 43.18),
    (7.1, 80.25, 49.61),
    (8.5, 111.5, 65.32),
    (10.3, 155.4, 86.51),
    (16.1, 335.5, 166.1),
    (21.4, 556.7, 254.2),
    (33.5, 1251.0, 498.1),
    (45.0, 2152.0, 780.9),
    (66.5, 4455.0, 1436.0),
    (70.0, 4905.0, 1558.0),
)
THINNEST, THICKEST = 2.0, 1000.0  # at 100 degC; the index is undefined below 2 cSt
MOST_INDEX = 450  # silicones come near it
_UNDEFINED = f"viscosity_index is for oils of {THINNEST:g} to {THICKEST:g} cSt at 100 degC; give two points instead"


def _reference_oils(hot: float) -> tuple[float, float]:
    if hot >= _REFERENCE_OILS[-1][0]:
        return 0.8353 * hot**2 + 14.67 * hot - 216, 0.1684 * hot**2 + 11.85 * hot - 97
    row = max(bisect.bisect(_REFERENCE_OILS, hot, key=lambda oils: oils[0]), 1)
    below, above = _REFERENCE_OILS[row - 1 : row + 1]
    share = math.log(hot / below[0]) / math.log(above[0] / below[0])
    return below[1] * (above[1] / below[1]) ** share, below[2] * (above[2] / below[2]) ** share


def viscosity_at_40(hot: float, index: float) -> float:
    """From the viscosity at 100 degC."""
    if not THINNEST <= hot <= THICKEST:
        raise ValueError(_UNDEFINED)
    poor, good = _reference_oils(hot)
    if index <= 100:
        return poor - index / 100 * (poor - good)
    return float(good / hot ** math.log10(1 + 0.00715 * (index - 100)))


def viscosity_at_100(warm: float, index: float) -> float:
    """From the viscosity at 40 degC, which rises with it."""
    low, high = THINNEST, THICKEST
    if not viscosity_at_40(low, index) <= warm <= viscosity_at_40(high, index):
        raise ValueError(_UNDEFINED)
    while high - low > 1e-12 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if viscosity_at_40(middle, index) < warm else (low, middle)
    return low
