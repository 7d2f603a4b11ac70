"""Reading a sweep's values, refusing bad ones, and the order of the walk. Nothing here solves."""

import itertools

import pytest
from study_cases import journal, slider

from oilwedge import CaseError
from oilwedge.studies.sweep.axes import make_axes
from oilwedge.studies.sweep.points import Points
from oilwedge.studies.sweep.sharing import share


def points_of(vary=None, table=None):
    return Points(journal(), make_axes(vary or {}, table))


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("1000,2000,3000 rpm", ["1000 rpm", "2000 rpm", "3000 rpm"]),
        ("1000rpm, 20, 50 Hz", ["1000 rpm", "20 Hz", "50 Hz"]),
        ("10:50:3 kN", ["10 kN", "30 kN", "50 kN"]),
        ("10 kN:50 kN:2", ["10 kN", "50 kN"]),
        ("1:100:3:log rpm", ["1 rpm", "10 rpm", "100 rpm"]),
        ("-0.1:0.2:4", [-0.1, 0, 0.1, 0.2]),
        ("jfo,reynolds", ["jfo", "reynolds"]),
        ("TRUE,false", [True, False]),
    ],
)
def test_values_are_read(text, settings):
    points = points_of({"some.key": text})
    assert [points.changes(index)["some.key"] for index in range(len(points))] == settings


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "nothing is varied"),
        ({"speed": "1,2 rpm"}, "dotted key"),
        ({"operation.sped": "1,2 rpm"}, "did you mean 'speed'"),
        ({"operation.speed": "1000,2000"}, "has no unit"),
        ({"operation.speed": "1000 rpm,2000 kN"}, "wrong kind of unit"),
        ({"operation.speed": "1,000,2,000 rpm"}, "thousands"),
        ({"operation.speed": "1,,2 rpm"}, "empty"),
        ({"operation.speed": "1:2 rpm"}, "start:stop:count"),
        ({"operation.speed": "1 Hz:2 rpm:3"}, "one unit"),
        ({"operation.speed": "1:2:0.5 rpm"}, "count"),
        ({"operation.speed": "0:2:5:log rpm"}, "zero"),
        ({"operation.speed": []}, "list of values"),
        ({"operation.speed": "1,2 rpm", "operation.eccentricity_ratio": [0.5, -0.5]}, "ratio = -0.5"),
        ({"operation.load": "1,2 kN", "operation.min_film": "5,9 um"}, "exactly one"),
        ({"mesh.refine": "0,12"}, "unknowns"),
        ({"operation.speed": "1:2:1e12 rpm"}, "1,000,000,000,000 points"),
        ({"operation.speed": "1:2:1000 rpm", "operation.load": "1:2:1000 kN"}, "1,000,000 points"),
    ],
)
def test_bad_values_are_refused(vary, message):
    with pytest.raises(CaseError, match=message):
        points_of(vary).check()


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("operation.speed [rpm],operation.load [kN],note\n1500,2.5,idle\n3000,10,\n", "utf-8"),
        ("Rig B\n\nOperation.Speed (RPM);operation.load (kN);Note\r\n1500;2,5;idle\r\n3000;10;\r\n", "utf-16"),
        ("label\toperation.speed\toperation.load\nidle\t25 Hz\t2500 N\nfull\t3000 rpm\t10 kN\n", "utf-8-sig"),
    ],
)
def test_tables_are_read_as_spreadsheets_save_them(tmp_path, text, encoding):
    (tmp_path / "points.csv").write_bytes(text.encode(encoding))
    points = points_of(table=tmp_path / "points.csv")
    read = [(case.operation.speed, case.operation.load) for case in map(points.case, range(len(points)))]
    assert read == [pytest.approx((157.0796, 2500)), pytest.approx((314.1593, 10000))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("operation.speed [rpm];operation.load [kN]\n1.500;2,5\n", "line 2.*ambiguous"),
        ("operation.speed [rpm],operation.load [kN]\n900,1\n#DIV/0!,2\n", "line 3.*DIV"),
        ("operation.speed [rpm],operation.load [kN]\n900,1\n1000,\n", "line 3.*empty"),
        ("operation.speed [rpm],load [kN]\n900,1\n", "not a key"),
    ],
)
def test_doubtful_tables_are_refused(tmp_path, text, message):
    (tmp_path / "points.csv").write_text(text)
    with pytest.raises(CaseError, match=message):
        points_of(table=tmp_path / "points.csv").check()


def test_the_walk_takes_single_steps_and_changes_the_mesh_least():
    vary = {"operation.speed": "3000 rpm,1000 rpm,33 Hz", "operation.load": "1,2 kN", "bearing.length": "40:70:4 mm"}
    points = points_of(vary)
    walk = points.walk(points.check())
    assert sorted(walk) == list(range(24))
    levels = {key: sorted(set(points.places(key))) for key in vary}
    path = [[levels[key].index(points.places(key)[index]) for key in vary] for index in walk]
    steps = [[abs(a - b) for a, b in zip(*pair, strict=True)] for pair in itertools.pairwise(path)]
    assert {sum(step) for step in steps} == {1}
    assert sum(step[2] for step in steps) == 3
    assert levels["operation.speed"] == pytest.approx([1000, 1980, 3000])


@pytest.mark.parametrize(("count", "groups"), [(0, 2), (1, 2), (5, 3), (200, 2), (201, 7)])
def test_every_point_goes_to_one_group(count, groups):
    shares = [share(list(range(count)), group, groups) for group in range(groups)]
    assert sorted(itertools.chain(*shares)) == list(range(count))
    assert max(map(len, shares)) - min(map(len, shares)) <= 2


@pytest.mark.parametrize(
    ("text", "meant"), [("12,500 lb", "12500"), ("900,1,250 lb", "1250"), ("50,100,200 lb", ""), ("12, 500 lb", "")]
)
def test_a_comma_that_may_separate_thousands_is_doubted(text, meant):
    doubts = points_of({"operation.load": text}).doubts
    assert len(doubts) == bool(meant) and all(f"if {meant} was meant" in doubt for doubt in doubts)


@pytest.mark.parametrize(("ambient", "count"), [("40 degC", 1), ("20 degC", 0), (None, 0)])
def test_surroundings_that_no_longer_follow_the_supply_are_named(ambient, count):
    solid = {"material": "steel", "thickness": "10 mm", "convection": "500 W/(m^2 K)"}
    changes = {"solid": solid, "solid.ambient_temperature": ambient, "operation.supply_temperature": "40 degC"}
    points = Points(slider().replace(changes), make_axes({"operation.supply_temperature": "30,50 degC"}, None))
    assert sum("solid.ambient_temperature stays" in text for text in points.doubts) == count
