"""Prints the seconds that numpy takes to draw a frame from a cached mean: size, sigma and peak are the arguments."""

import sys
import timeit

import numpy as np

size, sigma, peak = map(float, sys.argv[1:])
x = np.arange(size) - (size - 1) / 2
mean = peak * np.exp(-(x[:, None] ** 2 + x**2) / (2 * sigma**2))
generator = np.random.default_rng(1)
print(min(timeit.repeat(lambda: generator.poisson(mean), number=1, repeat=3)))
