"""Three optimisers that minimise a sum of squares within bounds. All have the same signature."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from scipy.optimize import Bounds, differential_evolution, minimize

from hyeto.hydrology.arrays import FloatArray

Residuals = Callable[[FloatArray], FloatArray]
"""Takes one point in each row, and returns that point's weighted residuals in each row."""
Optimiser = Callable[[Residuals, FloatArray, FloatArray, np.random.Generator], FloatArray]
"""Takes the residuals, the lower bounds and the upper bounds, and returns the best point found."""
OptimiserName = Literal["least_squares", "simplex", "evolution"]

SOBOL_POINTS = 512
ROUNDS = ((32, 12), (12, 20), (3, 150))
"""For each round of `least_squares`: how many of the best points go on, and their maximum steps."""
SIMPLEX_STARTS = 4


def least_squares(
    residuals: Residuals, lower: FloatArray, upper: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Return the best point found by Levenberg-Marquardt descents from many starting points.

    The descents start at the best points of a Sobol sample. The worst are dropped after each round.
    """
    points = _starting_points(residuals, lower, upper, rng)
    for count, steps in ROUNDS:
        points = _descend(residuals, points[:count], lower, upper, steps)
    return np.array(points[0])


def simplex(
    residuals: Residuals, lower: FloatArray, upper: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Return the best point found by Nelder and Mead's downhill simplex.

    It runs from the best few points of a Sobol sample, and then once more from the best result.
    """

    def descend(start: FloatArray) -> FloatArray:
        # Clipping would flatten the simplex against a bound, so a sine maps it into the bounds.
        def to_point(angles: FloatArray) -> FloatArray:
            return np.asarray(lower + (upper - lower) * (1 + np.sin(angles)) / 2)

        angles = np.arcsin(np.clip(2 * (start - lower) / (upper - lower) - 1, -1, 1))
        vertices = angles + 0.3 * np.eye(start.size + 1, start.size)
        result = minimize(  # type: ignore[call-overload]  # the stubs mistype the simplex
            lambda angles: float(_cost(residuals(to_point(angles)[None]))[0]),
            angles,
            method="Nelder-Mead",
            options={"initial_simplex": vertices, "xatol": 1e-3, "fatol": 1e-5, "maxfev": 1500},
        )
        return to_point(result.x)

    starts = _starting_points(residuals, lower, upper, rng)[:SIMPLEX_STARTS]
    ends = np.array([descend(start) for start in starts])
    return descend(ends[np.argmin(_cost(residuals(ends)))])


def evolution(
    residuals: Residuals, lower: FloatArray, upper: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Return the best point found by differential evolution (Storn and Price 1997)."""

    def costs(columns: FloatArray) -> FloatArray:
        return _cost(residuals(columns.T))

    result = differential_evolution(
        costs,  # type: ignore[arg-type]  # the stubs lack the vectorised form
        Bounds(lower, upper),
        strategy="rand1bin",
        recombination=0.9,
        maxiter=600,
        tol=1e-4,
        atol=1e-6,
        polish=False,
        updating="deferred",
        vectorized=True,
        rng=rng,
    )
    return np.array(result.x)


OPTIMISERS: dict[OptimiserName, Optimiser] = {
    "least_squares": least_squares,
    "simplex": simplex,
    "evolution": evolution,
}


def _cost(residuals: FloatArray) -> FloatArray:
    """Return each point's sum of squares. NaN becomes a very large cost."""
    return np.asarray(np.fmin(np.einsum("...r,...r->...", residuals, residuals), 1e100))


def _starting_points(
    residuals: Residuals, lower: FloatArray, upper: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Return a Sobol sample of points within the bounds, sorted with the lowest cost first."""
    from scipy.stats import qmc  # It is slow to import, and few fits need it.

    points = lower + (upper - lower) * qmc.Sobol(lower.size, rng=rng).random(SOBOL_POINTS)
    return np.asarray(points[np.argsort(_cost(residuals(points)))])


def _descend(
    residuals: Residuals, points: FloatArray, lower: FloatArray, upper: FloatArray, steps: int
) -> FloatArray:
    """Return the points after Levenberg-Marquardt steps, sorted with the lowest cost first.

    scipy's solver takes one point at a time, and its overhead is many times the cost of the
    moments. Here each call of `residuals` serves all the points, and tries several damping factors.
    """
    count, size = points.shape
    rows, identity = np.arange(count), np.eye(size)
    increment, trial_factors = 1e-6, np.array([0.03, 0.3, 10.0])
    values = residuals(points)
    cost, damping = _cost(values), np.full(count, 0.01)
    for _ in range(steps):
        shifted = residuals((points[:, None] + increment * identity).reshape(-1, size))
        jacobian = (shifted.reshape(count, size, -1) - values[:, None]) / increment
        gradient = np.einsum("npr,nr->np", jacobian, values)
        free = np.where(gradient > 0, points > lower, points < upper)
        jacobian *= free[..., None]
        curvature = jacobian @ jacobian.mT
        dampings = damping[:, None] * trial_factors
        ridge = dampings * (np.einsum("npp->n", curvature)[:, None] + 1e-12)
        systems = curvature[:, None] + ridge[..., None, None] * identity
        moves = np.linalg.solve(systems, (gradient * free)[:, None, :, None])[..., 0]
        trials = np.fmin(np.fmax(points[:, None] - moves, lower), upper)
        trial_values = residuals(trials.reshape(-1, size)).reshape(count, trial_factors.size, -1)
        trial_cost = _cost(trial_values)
        best = trial_cost.argmin(axis=1)
        gain = cost - trial_cost[rows, best]
        better = gain > 0
        points = np.where(better[:, None], trials[rows, best], points)
        values = np.where(better[:, None], trial_values[rows, best], values)
        cost = np.where(better, trial_cost[rows, best], cost)
        damping = np.maximum(np.where(better, dampings[rows, best], 300 * damping), 1e-13)
        if np.all(np.where(better, gain < 1e-9 * cost + 1e-14, damping > 1e3)):
            break
        damping = np.minimum(damping, 1e6)
    return points[np.argsort(cost)]
