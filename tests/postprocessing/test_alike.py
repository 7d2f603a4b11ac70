"""Warnings that differ in their figures alone."""

from oilwedge.postprocessing.text.alike import spanned, wording


def test_they_are_joined_with_the_range_of_each_figure():
    texts = [f"bearing.recess.0 holds 306 kg over {mass} kg" for mass in ("305", "99", "1.2e+03")]
    assert spanned(texts) == "bearing.recess.0 holds 306 kg over 99\N{EN DASH}1.2e+03 kg"
    assert spanned(texts[:1]) == texts[0]


def test_a_number_in_a_key_makes_another_warning():
    assert wording("bearing.recess.0 draws 3 L") != wording("bearing.recess.1 draws 3 L")
