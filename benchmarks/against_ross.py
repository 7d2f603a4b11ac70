"""Solve against solve with ROSS 3.1.0, which needs Python 3.13 and an environment of its own.

./run python benchmarks/against_ross.py ROSS_PYTHON [ROW ...]

The rows are hydro_generator, two_groove, two_groove_thermal and five_pads. ROSS takes minutes over the last.
"""

import json
import subprocess
import sys

from timing import CASES, HERE, Scoreboard, in_own_process, timed

WARM_BUSH = {
    "model": {"thermal": "conjugate", "carry_over": 0.8, "cavitation": "reynolds"},
    "operation.supply_temperature": "40 degC",
    "solid": {"thickness": "20 mm", "conductivity": "50 W/(m K)", "convection": "736 W/(m^2 K)"},
    "solid.edge_convection": "74 W/(m^2 K)",
    "lubricant": {"reference_temperature": "40 degC", "density": "860 kg/m^3", "specific_heat": "1951.8 J/(kg K)"},
    "lubricant.conductivity": "0.149 W/(m K)",
    "lubricant.viscosity": {"law": "exponential", "value": "0.0277 Pa s", "temperature_coefficient": "0.0341 1/K"},
}
FIVE_PADS = HERE / "released" / "tilting_pad_journal.toml"
WORK = {  # the case, changes to it, and how many times faster it should be
    "hydro_generator": (CASES / "hydro_generator.toml", {}, 50),
    "two_groove": (CASES / "two_groove.toml", {}, 1),
    "two_groove_thermal": (CASES / "two_groove.toml", WARM_BUSH, 1),
    "five_pads": (FIVE_PADS, {}, 10),
}


def main(ross_python, names):
    board = Scoreboard()
    for name in names:
        path, changes, target = WORK[name]
        command = [ross_python, str(HERE / "ross_solves.py"), name]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        theirs, (seconds, summary) = json.loads(printed.splitlines()[-1]), timed(path, changes, 3)
        stiffness = summary["fixed_pad_stiffness_N_m" if name == "hydro_generator" else "stiffness_N_m"][-1][-1]
        detail = f"{seconds:.2f} s, {theirs['seconds']:.2f} s; stiffness {stiffness:.4g}, {theirs['stiffness']:.4g} N/m"
        board.at_least(f"{name}, times faster", theirs["seconds"] / seconds, target, detail)
    if "five_pads" in names:
        board.at_most("five_pads, peak GB", in_own_process(FIVE_PADS)["peak_GB"], 2)
    return int(board.missed)


if __name__ == "__main__":
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(WORK):
        sys.exit(__doc__)
    raise SystemExit(main(sys.argv[1], sys.argv[2:] or list(WORK)))
