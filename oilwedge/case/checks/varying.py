"""Warnings of what follows a varied key although the real machine would not, or stays although it would follow."""

from collections.abc import Collection, Iterator

from oilwedge.case.checks.warm_clearance import resized
from oilwedge.case.first_row import given_columns, replaced_keys
from oilwedge.case.schema import Tables
from oilwedge.case.tables.bearing import Journal

_SIZES = ("length", "width", "diameter", "inner_diameter", "outer_diameter")  # of the area that a mean pressure is on
_PAD_SIZES = ("pads", "pad_arc", "groove_width")  # likewise, but for a journal


def in_any_study(case: Tables, resolved: Tables, keys: Collection[str]) -> Iterator[str]:
    """`case` is as it was typed, and `resolved` has its defaults."""
    yield from replaced_keys(case.transient, case.operation, keys)
    yield from resized(case, resolved, keys)
    churning = case.housing and case.housing.churning
    if "operation.speed" in keys and "housing.churning" not in keys and isinstance(churning, float) and churning:
        yield (
            "housing.churning is a power, so it stays the same at every speed, but a real one grows about as the "
            "square or the cube; give the greatest, or a table with a power for each speed"
        )


def in_one_machine(case: Tables, keys: Collection[str]) -> Iterator[str]:
    """Where the keys are those of corners, so that the supply and the force should stay as they are."""
    if case.housing and case.housing.drain_rise and "housing.oil_flow" not in keys:
        yield (
            "housing.drain_rise finds the oil flow anew at each end of a tolerance, so the hottest gets the most oil; "
            "on a fixed supply it runs hotter than is found; give housing.oil_flow"
        )
    if "operation.load" not in keys:
        yield from load_of_film(case)
    yield from load_of_size(case, keys)


def load_of_film(case: Tables) -> Iterator[str]:
    has_load = case.operation.load or given_columns(case.transient, case.operation) & {"load", "load_x", "load_y"}
    if case.limits is not None and not has_load:
        yield (
            "the film or the position is given, so a weaker bearing carries less load instead of running thinner, and "
            "the limits are judged at that lesser load; give operation.load"
        )


def load_of_size(case: Tables, keys: Collection[str]) -> Iterator[str]:
    load, sizes = case.operation.load, _SIZES + _PAD_SIZES * (not isinstance(case.bearing, Journal))
    if load is not None and load.unit == "Pa" and (named := [size for size in sizes if f"bearing.{size}" in keys]):
        yield f"operation.load is a pressure, so the force changes with bearing.{named[0]}; to hold it, give a force"
