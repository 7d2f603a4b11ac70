"""The points of a sweep: their checks, and the order in which they are solved."""

import contextlib
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from oilwedge.case.schema import Case, Tables
from oilwedge.case.tables.table import canonical
from oilwedge.case.variables import remaking
from oilwedge.errors import CaseError
from oilwedge.solving import check
from oilwedge.studies.runs import checked
from oilwedge.studies.sweep.axes import Axis, Value

MAX_TRIES = 50  # points in which a value may be refused before the value itself is blamed
MIXED_WIDTHS = "where bearing.width is infinite, each force, power and flow is that of one metre, in any units"


class Points:
    """Every combination of the axes, numbered with the last axis changing fastest."""

    def __init__(self, case: Case, axes: list[Axis]) -> None:
        self._case, self._axes = case, axes
        self.keys = [key for axis in axes for key in axis.keys]
        self.doubts = [doubt for axis in axes for doubt in axis.doubts]
        self.doubts += _left_behind(case, self.keys)
        self.doubts += [f"{key} {change}" for key in self.keys if (change := remaking(case, key))]
        self.doubts += [MIXED_WIDTHS] * any(map(_mixes_widths, axes))
        self._steps = list(itertools.product(*(range(len(axis.rows)) for axis in axes)))

    def __len__(self) -> int:
        return len(self._steps)

    def values(self, index: int) -> dict[str, Value]:
        rows = (axis.rows[step] for axis, step in zip(self._axes, self._steps[index], strict=True))
        return dict(zip(self.keys, itertools.chain(*rows), strict=True))

    def axis_of(self, key: str) -> Axis:
        return next(axis for axis in self._axes if key in axis.keys)

    def changes(self, index: int) -> dict[str, Any]:
        """Without a table's labels, which have no dot."""
        return {key: value.setting for key, value in self.values(index).items() if "." in key}

    def label(self, index: int, keys: Sequence[str] | None = None) -> str:
        values = self.values(index)
        return ", ".join(f"{key} = {values[key].label}" for key in (self.keys if keys is None else keys))

    def case(self, index: int) -> Case:
        return self._case.replace(self.changes(index))

    def check(self, blameless: int = 0) -> int:
        """The number of a valid point. Raises `CaseError` unless each value is valid in some point.

        Values that only clash with each other, such as two diameters, leave a failed row and stop nothing.
        Nor do the rows of the first `blameless` axes, whose values have been checked, unless no point is valid.
        """
        valid, first = set[tuple[int, int]](), 0
        tries, faults = Counter[tuple[int, int]](), dict[tuple[int, int], CaseError]()
        for index, steps in enumerate(self._steps):
            doubtful = [mark for mark in enumerate(steps) if mark not in valid and tries[mark] < MAX_TRIES]
            if not doubtful:
                continue
            try:
                checked(self.case(index))
            except CaseError as error:
                tries.update(doubtful)
                faults |= {mark: error for mark in doubtful if mark not in faults}
                if not valid and index > 20 * MAX_TRIES:  # an unknown key spoils every point
                    break
            else:
                first = first if valid else index
                valid.update(doubtful)
        refused = [mark for mark in faults if mark not in valid and (mark[0] >= blameless or not valid)]
        if refused:
            mark = next((mark for mark in refused if self._sets(mark, faults[mark])), refused[0])
            raise self._blamed(faults[mark], mark)
        return first

    def typical(self, valid: int) -> Tables:
        """A valid point with its defaults, which sets the units. Mixed widths are shown as a finite one is."""
        for index in range(len(self)) if MIXED_WIDTHS in self.doubts else ():
            with contextlib.suppress(CaseError):
                if not _is_infinite(self.values(index)["bearing.width"]):
                    return check(self.case(index))[0].case
        return check(self.case(valid))[0].case

    def _sets(self, mark: tuple[int, int], error: CaseError) -> bool:
        return error.key in self._axes[mark[0]].keys

    def _blamed(self, error: CaseError, mark: tuple[int, int]) -> CaseError:
        axis, step = self._axes[mark[0]], mark[1]
        if axis.origins is not None:
            return CaseError(error.problem, error.key, axis.origins[step])
        return CaseError(f"{error.problem} (at {axis.keys[0]} = {axis.rows[step][0]})", error.key, error.file)

    def positions(self, key: str) -> list[float] | None:
        """Each point's value in the unit of the first, or None unless all are numbers of one kind."""
        values = [self.values(index)[key] for index in range(len(self))]
        if any(value.number is None for value in values):
            return None
        numbers = {value: value.in_unit(values[0].unit) for value in set(values)}
        found = [number for value in values if (number := numbers[value]) is not None]
        return found if len(found) == len(values) else None

    def walk(self, valid: int) -> list[int]:
        """The points in an order that takes one small step at a time and changes the mesh least often."""
        columns = {key: self.places(key) for key in self.keys if "." in key}
        keys = sorted(columns, key=lambda key: (-self._upheaval(key, valid), len(set(columns[key]))))
        return list(_serpentine(range(len(self)), [columns[key] for key in keys], [False] * len(keys)))

    def places(self, key: str) -> list[float]:
        """Each point's position; values that are not numbers count up in the order given."""
        seen: dict[str, int] = {}
        return self.positions(key) or [
            seen.setdefault(str(self.values(index)[key]), len(seen)) for index in range(len(self))
        ]

    def _upheaval(self, key: str, valid: int) -> int:
        """What a change of this key costs: 3 a cold start, 2 a new mesh, 1 new factorisations, 0 nothing."""
        if key in ("model.thermal", "model.distortion"):
            return 3
        here = self.changes(valid)
        others = (self.changes(index)[key] for index in reversed(range(len(self))))
        other = next((setting for setting in others if setting != here[key]), here[key])
        try:
            plans = [check(self._case.replace(here | {key: value}))[1] for value in (here[key], other)]
        except CaseError:
            return 2
        return 2 if plans[0] != plans[1] else int(key.startswith(("solid.", "runner.", "bearing.pivot.", "model.")))


def _is_infinite(width: Value) -> bool:
    return bool(canonical(width.setting) == "infinite")


def _mixes_widths(axis: Axis) -> bool:
    widths = [row[axis.keys.index("bearing.width")] for row in axis.rows] if "bearing.width" in axis.keys else []
    return len(set(map(_is_infinite, widths))) > 1


def _left_behind(case: Case, keys: list[str]) -> Iterator[str]:
    """As in a resolved.toml, which states the temperatures that would follow the supply's by default."""
    supply = case.operation.supply_temperature if "operation.supply_temperature" in keys else None
    for part, body in (("solid", case.solid), ("runner", case.runner)):
        key = f"{part}.ambient_temperature"
        if supply and body and key not in keys and body.ambient_temperature == supply:
            yield f"{key} stays fixed while the supply temperature varies; a resolved.toml fixes its default"


def _serpentine(indices: Sequence[int], columns: list[list[float]], backward: list[bool]) -> Iterator[int]:
    """Sort by the first column and within each of its values by the rest, turning round at every end."""
    if not columns:
        yield from indices
        return
    depth, place = len(backward) - len(columns), columns[0].__getitem__
    ordered = sorted(indices, key=place, reverse=backward[depth])
    backward[depth] = not backward[depth]
    for _, group in itertools.groupby(ordered, key=place):
        yield from _serpentine(list(group), columns[1:], backward)
