"""A journal's coefficients for rotor dynamics: files for ROSS, and tables against speed and frequency."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from oilwedge.postprocessing.text.writing import csv_text
from oilwedge.studies.sweep.findings import Findings

SPEED, WHIRL = "operation.speed", "operation.whirl_frequency"
WHIRL_RATIOS = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0)  # of the speed: from oil whirl to the second harmonic
_ENTRIES = {f"{'xy'[row]}{'xy'[column]}": (row, column) for row in (0, 1) for column in (0, 1)}
_HEADER = """\
# Load with ross.BearingElement.load, after setting n to the bearing's node. Units: rad/s, N/m and N s/m.
# The shaft turns from x to y, as in ROSS, and y points to 0 deg, so that by default a load acts along -y.
"""


@dataclass(frozen=True)
class _Point:
    index: int
    end: str  # of the clearance tolerance; empty for the nominal clearance
    speed: float  # rad/s, negative if the shaft turns from y to x
    has_own_frequency: bool
    summary: Mapping[str, Any]


def rotor_files(found: Findings, apart: Sequence[str] | None = None) -> dict[str, str]:
    """By name. Empty unless the bearing is a journal.

    ROSS gets a file for each combination of the keys `apart`. By default these are all that vary apart from the
    speed, and a file needs two speeds; a table whose rows change other keys along with the speed makes one file.
    """
    points = list(_points(found)) if found.case.bearing.kind == "journal" else []
    if not points:
        return {}
    tables = {
        "coefficients.csv": [row for point in points for row in _coefficient_rows(found, point)],
        "unreduced.csv": [row for point in points for row in _unreduced_rows(found, point)],
    }
    files = {name: csv_text(rows) for name, rows in tables.items() if rows}
    if apart is not None:
        return files | _ross_files(found, points, apart, 1)
    if SPEED not in found.points.keys:
        return files
    return files | _ross_files(
        found, points, [k for k in found.points.keys if k not in found.points.axis_of(SPEED).keys], 2
    )


def _points(found: Findings) -> Iterator[_Point]:
    for index, outcome in sorted(found.outcomes.items()):
        if "stiffness_N_m" in outcome:
            operation = found.points.case(index).operation
            speed = float(operation.speed) * (-1 if operation.reversed else 1)
            for end, summary in ({"": outcome} | outcome.get("clearance_limits", {})).items():
                if "stiffness_N_m" in summary:
                    seen = _mirrored(summary) if operation.speed < 0 else summary
                    yield _Point(index, end, speed, operation.whirl_frequency is not None, seen)


def _mirrored(summary: Mapping[str, Any]) -> dict[str, Any]:
    """A summary's x follows the sign of `operation.speed`, and these files' does not."""

    def flipped(matrices: Mapping[str, Any], keys: Sequence[str], names: Sequence[str]) -> dict[str, Any]:
        signs = [-1 if name in ("x", "bush_x") else 1 for name in names]
        return dict(matrices) | {key: (np.outer(signs, signs) * matrices[key]).tolist() for key in keys}

    mirrored = flipped(summary, ("stiffness_N_m", "damping_Ns_m"), "xy")
    if (full := summary.get("unreduced")) is not None:
        mirrored["unreduced"] = flipped(full, ("stiffness", "damping", "mass"), full["coordinates"])
    return mirrored


def _ross_files(found: Findings, points: list[_Point], apart: Sequence[str], fewest: int) -> dict[str, str]:
    def label(index: int) -> str:
        return ", ".join(f"{key} = {found.points.values(index)[key]}" for key in apart)

    firsts = {label(index): index for index in reversed(range(len(found.points)))}
    labels = sorted(firsts, key=firsts.__getitem__)
    names = {text: f"_{number}" * (len(labels) > 1) for number, text in enumerate(labels, 1)}
    if list(apart) == ["corner"]:
        names = {text: f"_corner_{text.partition(' = ')[2]}".replace("corner_nominal", "nominal") for text in labels}
    curves: dict[tuple[str, str], list[_Point]] = {}
    for point in points:
        if point.speed >= 0:  # ROSS has one sense of rotation
            curves.setdefault((label(point.index), point.end), []).append(point)
    return {
        f"ross_bearing{names[text]}{f'_{end}' * bool(end)}.toml": _ross_text(
            ", ".join(filter(None, (text, end))), curve
        )
        for (text, end), curve in curves.items()
        if len({point.speed for point in curve}) == len(curve) >= fewest
    }


def _ross_text(label: str, curve: list[_Point]) -> str:
    import tomli_w

    curve = sorted(curve, key=lambda point: point.speed)
    table: dict[str, Any] = {"n": 0, "tag": label or "oilwedge", "speed": [point.speed for point in curve]}
    for letter, key in (("k", "stiffness_N_m"), ("c", "damping_Ns_m")):
        for name, (row, column) in _ENTRIES.items():
            table[letter + name] = [point.summary[key][row][column] for point in curve]
    remarks = "".join(f"# {line}\n" for line in _remarks(curve))
    return _HEADER + remarks + tomli_w.dumps({"BearingElement_oilwedge": table})


def _remarks(curve: list[_Point]) -> Iterator[str]:
    """ROSS takes these coefficients at every frequency, so it may miss a whirl that oilwedge finds."""
    if tuned := [point for point in curve if "whirl_frequency_rad_s" in point.summary]:
        own = {f"{point.summary['whirl_frequency_rad_s']:.6g}" for point in tuned if point.has_own_frequency}
        frequency = f"{' or '.join(sorted(own, key=float))} rad/s" if own else "the shaft's speed"
        yield f"These coefficients hold only for motion at {frequency}. They may show a rotor as stable that whirls."
    if masses := [(p.summary["critical_mass_kg"], p.speed) for p in curve if "critical_mass_kg" in p.summary]:
        yield "A rigid rotor whirls from {:.3g} kg on this bearing, at a speed of {:.6g} rad/s.".format(*min(masses))


def _heading(found: Findings, point: _Point) -> dict[str, Any]:
    has_ends = "clearance_limits" in found.outcomes[point.index]
    clearance = {"clearance": point.end or "nominal"} if has_ends else {}
    return found.varied(point.index) | clearance | {"speed_rad_s": point.speed}


def _coefficient_rows(found: Findings, point: _Point) -> Iterator[dict[str, Any]]:
    for frequency, stiffness, damping in _responses(point):
        yield (
            _heading(found, point)
            | {"frequency_rad_s": frequency}
            | {f"k{name}_N_m": float(stiffness[row][column]) for name, (row, column) in _ENTRIES.items()}
            | {f"c{name}_Ns_m": float(damping[row][column]) for name, (row, column) in _ENTRIES.items()}
        )


def _responses(point: _Point) -> Iterator[tuple[float, Any, Any]]:
    """Each frequency with its stiffness and damping. Those of a film that stores mass are known only at one."""
    summary, speed, full = point.summary, abs(point.speed), point.summary.get("unreduced")
    solved = summary.get("whirl_frequency_rad_s")
    is_known = solved is None or (full is not None and "frequency_rad_s" not in full)
    if solved is not None and (point.has_own_frequency or not is_known or not speed):
        yield solved, summary["stiffness_N_m"], summary["damping_Ns_m"]
        return
    for frequency in dict.fromkeys(ratio * speed for ratio in WHIRL_RATIOS):
        if full is None:
            yield frequency, summary["stiffness_N_m"], summary["damping_Ns_m"]
        else:
            yield frequency, *reduced(full, frequency)


def reduced(full: Mapping[str, Any], frequency: float) -> tuple[Any, Any]:
    """The journal's stiffness and damping at a frequency, with the other coordinates free to follow."""
    stiffness, damping, mass = (np.array(full[key]) for key in ("stiffness", "damping", "mass"))
    whole = stiffness + 1j * frequency * damping - frequency**2 * mass
    # Least squares, because a pad without any load has no stiffness at all.
    impedance = whole[:2, :2] - whole[:2, 2:] @ np.linalg.lstsq(whole[2:, 2:], whole[2:, :2], rcond=1e-14)[0]
    return impedance.real, impedance.imag / frequency


def _unreduced_rows(found: Findings, point: _Point) -> Iterator[dict[str, Any]]:
    if (full := point.summary.get("unreduced")) is None:
        return
    heading = _heading(found, point) | {key: full[key] for key in ("frequency_rad_s",) if key in full}
    for (row, force), (column, motion) in itertools.product(enumerate(full["coordinates"]), repeat=2):
        entries = {key: full[key][row][column] for key in ("stiffness", "damping", "mass")}
        if any(entries.values()):
            yield heading | {"row": force, "column": motion} | entries
