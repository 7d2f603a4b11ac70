"""What the drawing of a bearing shades."""

import numpy as np
from study_cases import LENGTH, slider

from oilwedge.postprocessing.pictures.marks import pad_reliefs
from oilwedge.solving import check


def test_a_taper_is_deepest_at_the_inlet():
    problem = check(slider(depth=24e-6))[0]
    places, depths = pad_reliefs(problem.case, problem.surface)
    np.testing.assert_allclose(depths, 24e-6 * (1 - places[..., 0] / LENGTH), atol=1e-12)
