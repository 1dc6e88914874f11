"""Three ways to minimise a sum of squares within a box, behind one signature."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from scipy.optimize import Bounds, differential_evolution, minimize
from scipy.stats import qmc

from hyeto.hydrology.arrays import FloatArray

Residuals = Callable[[FloatArray], FloatArray]
"""From points by row to their weighted residuals by row."""
Optimiser = Callable[[Residuals, FloatArray, FloatArray, np.random.Generator], FloatArray]
"""From the residuals and the box's lower and upper corners to the best point found."""
OptimiserName = Literal["least_squares", "simplex", "evolution"]

SCREENED_POINTS = 512
HEATS = ((32, 12), (12, 20), (3, 150))
"""How many descents go on, and for how many steps at most, before the worst are dropped."""
SIMPLEX_STARTS = 4


def least_squares(
    residuals: Residuals, lower: FloatArray, upper: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Levenberg-Marquardt descents from the best points of a Sobol screen, run as a race."""
    points = _screen(residuals, lower, upper, rng)
    for runners, steps in HEATS:
        points = _descend(residuals, points[:runners], lower, upper, steps)
    return np.array(points[0])


def simplex(
    residuals: Residuals, lower: FloatArray, upper: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Nelder and Mead's downhill simplex from a few screened points, restarted at the best."""

    def descend(start: FloatArray) -> FloatArray:
        # A simplex that is clipped to the box goes flat against a wall; a sine folds it back.
        def place(angles: FloatArray) -> FloatArray:
            return np.asarray(lower + (upper - lower) * (1 + np.sin(angles)) / 2)

        angles = np.arcsin(np.clip(2 * (start - lower) / (upper - lower) - 1, -1, 1))
        corners = angles + 0.3 * np.eye(start.size + 1, start.size)
        result = minimize(  # type: ignore[call-overload]  # the stubs mistype the simplex
            lambda angles: float(_cost(residuals(place(angles)[None]))[0]),
            angles,
            method="Nelder-Mead",
            options={"initial_simplex": corners, "xatol": 1e-3, "fatol": 1e-5, "maxfev": 1500},
        )
        return place(result.x)

    starts = _screen(residuals, lower, upper, rng)[:SIMPLEX_STARTS]
    ends = np.array([descend(start) for start in starts])
    return descend(ends[np.argmin(_cost(residuals(ends)))])


def evolution(
    residuals: Residuals, lower: FloatArray, upper: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Differential evolution (Storn and Price 1997), in place of a genetic algorithm."""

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
    """Sums of squares; one that is not a number loses to any that is."""
    return np.asarray(np.fmin(np.einsum("...r,...r->...", residuals, residuals), 1e100))


def _screen(
    residuals: Residuals, lower: FloatArray, upper: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Points spread evenly over the box, the best first."""
    points = lower + (upper - lower) * qmc.Sobol(lower.size, rng=rng).random(SCREENED_POINTS)
    return np.asarray(points[np.argsort(_cost(residuals(points)))])


def _descend(
    residuals: Residuals, points: FloatArray, lower: FloatArray, upper: FloatArray, steps: int
) -> FloatArray:
    """Where damped Gauss-Newton steps lead from each point, the best first.

    scipy's solver takes one point at a time, and its own overhead is then many times the cost
    of the moments. Here all descents share each call, and try several dampings in it.
    """
    count, size = points.shape
    rows, identity = np.arange(count), np.eye(size)
    nudge, trial_factors = 1e-6, np.array([0.03, 0.3, 10.0])
    values = residuals(points)
    cost, damping = _cost(values), np.full(count, 0.01)
    for _ in range(steps):
        nudged = residuals((points[:, None] + nudge * identity).reshape(-1, size))
        slopes = (nudged.reshape(count, size, -1) - values[:, None]) / nudge
        gradient = np.einsum("npr,nr->np", slopes, values)
        free = np.where(gradient > 0, points > lower, points < upper)
        slopes *= free[..., None]
        curvature = slopes @ slopes.mT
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
