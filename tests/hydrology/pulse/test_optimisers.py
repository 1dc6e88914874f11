import numpy as np
import pytest

from hyeto.hydrology.generators.pulse.optimisers import OPTIMISERS


def rosenbrock(points):
    x, y = points.T
    return np.column_stack([10 * (y - x**2), 1 - x])


@pytest.mark.parametrize("name", OPTIMISERS)
@pytest.mark.parametrize(("largest_x", "expected"), [(2, [1, 1]), (0.5, [0.5, 0.25])])
def test_the_minimum_is_found_inside_the_box_or_on_its_wall(name, largest_x, expected):
    lower, upper = np.array([-2.0, -2.0]), np.array([largest_x, 2.0])
    found = OPTIMISERS[name](rosenbrock, lower, upper, np.random.default_rng(1))
    assert found == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("name", OPTIMISERS)
def test_points_without_a_value_are_avoided(name):
    def partial(points):
        return np.where(points[:, :1] < 0.9, np.nan, rosenbrock(points))

    found = OPTIMISERS[name](partial, np.full(2, -20.0), np.full(2, 1.5), np.random.default_rng(1))
    assert found == pytest.approx([1, 1], abs=0.01)
