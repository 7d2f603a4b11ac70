"""Values of a sweep that cannot be read, and those that are compared across units."""

import pandas
import pytest
from bearings import slider

import oilwedge
from oilwedge.studies.sweep.axes import Value

FRAME = pandas.DataFrame({"operation.speed [m/s]": [1, 2]})


@pytest.mark.parametrize(
    ("number", "unit", "wanted", "converted"),
    [
        (2, "mm", "um", 2000),
        (50, "degC", "K", 323.15),
        (2, "mm", "kN", None),
        (2, "", "mm", None),
        (2, "mm", "blobs", None),
    ],
)
def test_a_value_in_another_unit(number, unit, wanted, converted):
    assert Value(f"{number} {unit}", number, unit).in_unit(wanted) == pytest.approx(converted)


@pytest.mark.parametrize(
    ("vary", "table", "words"),
    [
        (FRAME, FRAME, "there is one already"),
        (None, FRAME[:0], "DataFrame: has no points"),
        ({"operation.speed": "1,2 m/s"}, FRAME, "operation.speed: is varied twice"),
        ({"operation.speed": "1,2 m/s", "Operation.Speed": "3 m/s"}, None, "operation.speed: is varied twice"),
        ({"operation.speed": ["1.2.3 m/s"]}, None, r"operation.speed: .*1\.2\.3"),
    ],
)
def test_a_sweep_is_refused(vary, table, words):
    with pytest.raises(oilwedge.CaseError, match=words):
        oilwedge.sweep(slider(), vary, table=table)


def test_only_a_sweep_takes_a_data_frame():
    with pytest.raises(oilwedge.CaseError, match="which only a sweep takes"):
        oilwedge.corners(slider(tolerances={"operation.min_film": "5%"}), FRAME)
