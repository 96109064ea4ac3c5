"""Paths from stochastic-rs, on the inputs of `src/peers/sampling.rs`."""

import stochastic_rs
from timing import serve

PATHS, STEPS = 256, 1024
NOISE = stochastic_rs.PyFgn(0.7, STEPS, 1.0, seed=1)
CIR = stochastic_rs.PyCir(0.4, 0.05, 0.1, STEPS + 1, x0=0.03, t=1.0, seed=1)


def noise() -> list[float]:
    """A batch of fractional Gaussian noise, and the mean square of one increment of each path."""
    column = NOISE.sample_par(PATHS)[:, 0]
    return [column @ column / PATHS]


def cir() -> list[float]:
    """A batch of CIR paths by Euler's scheme, and their mean at the end."""
    return [CIR.sample_par(PATHS)[:, -1].mean()]


if __name__ == "__main__":
    serve({"noise": noise, "cir": cir})
