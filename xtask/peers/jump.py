"""The lqjd and contagion equations in SciPy, on the inputs of `src/peers/jump.rs`."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import quad, solve_ivp
from timing import serve

LOSS = 0.6


def spread_curve() -> list[float]:
    """Eight quarterly par spreads from one DOP853 solve, with the legs' integrals as further unknowns."""
    y, alpha, sigma = 0.15, 0.3, 0.08
    initial, kappa, mean, noise = 0.02, 1.2, 0.025, 0.015
    cross, frequency, size = 0.4 * sigma * noise, 2.0, 0.0025
    variance, pull, own = sigma * sigma, kappa * mean, noise * noise

    def slopes(term: float, state: NDArray[np.float64]) -> list[float]:
        a, b, c, d, b_slope, c_slope, d_slope, _, _ = state.tolist()
        jump, decay = 1 / (1 - size * (c - term)), 2 * variance * a - alpha
        density = math.exp(a * y * y + b * y + c * initial + d) * (b_slope * y + c_slope * initial + d_slope)
        return [
            -1 + 2 * a * (variance * a - alpha),
            decay * b + 2 * cross * a * c,
            -1 - kappa * c,
            (pull + own * c / 2 + cross * b) * c + variance * (a + b * b / 2) + frequency * (jump - 1),
            decay * b_slope + 2 * cross * a * c_slope,
            -kappa * c_slope,
            (pull + own * c + cross * b + frequency * size * jump**2) * c_slope + (cross * c + variance * b) * b_slope,
            density,
            term * density,
        ]

    dates, start = np.linspace(0, 10, 41), [0, 0, 0, 0, 0, 1, 0, 0, 0]
    a, b, c, d, *_, defaults, moment = solve_ivp(slopes, (0, 10), start, "DOP853", dates, rtol=1e-10, atol=1e-10).y
    survival = np.exp(a * y * y + b * y + c * initial + d)
    annuity = np.cumsum(survival[1:] / 4 + np.diff(moment) - dates[:-1] * np.diff(defaults))
    return [LOSS * defaults[quarters] / annuity[quarters - 1] for quarters in (2, 4, 8, 12, 16, 20, 28, 40)]


def contagion_swap() -> list[float]:
    """A five-year CDS on A from B with a delay. Each covariance of the rate is one integral, nested in the legs'."""
    initial, speed, mean, variance, power = 0.03, 0.3, 0.05, 0.02**2, 1.4
    base, loading, seller_base, seller_loading, contagion, delay = 0.02, 0.3, 0.01, 0.2, 0.1, 0.25

    def integral(f: Callable[[float], float], start: float, end: float) -> float:
        return float(quad(f, start, end, epsabs=1e-8, epsrel=1e-8)[0])

    def span(t: float) -> float:
        return -math.expm1(-speed * t) / speed

    def smoothed(t: float, start: float, end: float) -> float:
        return integral(lambda u: math.exp(-speed * abs(t - u)) * abs(u) ** power, start, end)

    def covariances(s: float, t: float, before_s: float, before_t: float) -> tuple[float, float]:
        """Of the integral to t with the integral to s, and with the rate at s."""
        gap, decay_s, decay_t = t - s, math.exp(-speed * s), math.exp(-speed * t)
        below, above = smoothed(gap, -s, 0) + smoothed(gap, 0, gap), smoothed(gap, gap, t)
        double = (below + above - decay_s * before_t - decay_t * before_s) / (2 * speed)
        slope = (below - above + decay_s * before_t + decay_t * before_s) / 2
        own = before_s * span(t) + span(s) * before_t - double
        mixed = (s**power - speed * before_s) * span(t) + decay_s * before_t - slope
        return variance * own / 2, variance * mixed / 2

    def both_alive(s: float, t: float) -> tuple[float, float]:
        """The value of a unit at t if A lives to s and B to t, and A's intensity at s under that weighting."""
        before_s, late = smoothed(s, 0, s), 1 + seller_loading
        at_s, own = between, mixed = at_t, _ = covariances(s, s, before_s, before_s)
        if t > s:
            before_t = smoothed(t, 0, t)
            (between, mixed), (at_t, _) = covariances(s, t, before_s, before_t), covariances(t, t, before_t, before_t)
        drift = sum(weight * (mean * u + (initial - mean) * span(u)) for weight, u in ((loading, s), (late, t)))
        convexity = (loading**2 * at_s + late**2 * at_t) / 2 + loading * late * between
        rate = mean + (initial - mean) * math.exp(-speed * s) - loading * own - late * mixed
        return math.exp(convexity - drift - base * s - seller_base * t - contagion * (t - s)), base + loading * rate

    def premium(start: float) -> float:
        accrued = integral(lambda s: (s - start) * math.prod(both_alive(s, s)), start, start + 0.25)
        return accrued + both_alive(start + 0.25, start + 0.25)[0] / 4

    protection = LOSS * integral(lambda s: math.prod(both_alive(s, s + delay)), 0, 5)
    return [protection - 0.01 * sum(premium(quarter / 4) for quarter in range(20))]


if __name__ == "__main__":
    serve({"spread_curve": spread_curve, "contagion_swap": contagion_swap})
