"""Housings, and coarse solves, for the tests of the installed bearing."""

import re

from bearings import summary

CAPACITY = 860 * 2000  # J/(m^3 K), of the oil in `bearings`
LITRE_A_MINUTE = 1 / 6e4
CONSTANT = {"lubricant__viscosity": {"law": "constant", "value": "0.02 Pa s"}}
TAPERED = {"bearing__pivot": None, "bearing__profile": [{"kind": "taper", "depth": "40 um"}]}
RING = [{"kind": "ring_groove", "width": "10 mm"}]
ROOM = {"cooling_area": "2 m^2", "convection": "40 W/(m^2 K)", "ambient_temperature": "25 degC"}


def flooded(flow, **keys):
    """`flow` is in L/min, as below."""
    return {"lubrication": "flooded", "oil_flow": f"{flow} L/min"} | keys


def directed(flow, **keys):
    return flooded(flow, lubrication="directed", **keys)


def coarse(case, refine=-1):
    return summary(case.replace({"mesh.refine": refine, "mesh.error_estimate": False}))


def warns(found, words):
    return any(words in text for text in found["warnings"])


def figure(found, before):
    (match,) = filter(None, (re.search(rf"{before} (\S+)", text) for text in found["warnings"]))
    return float(match[1])
