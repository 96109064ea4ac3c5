//! Diffusion and jump processes, their bonds, samplers and estimators, and a Monte Carlo driver.
