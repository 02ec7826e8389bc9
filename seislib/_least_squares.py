"""Damped least squares whose every bit is the same on any number of threads, which BLAS does not promise.

Searches that branch on their results would otherwise end elsewhere when the thread count changes.
"""

import math

import numpy as np

from seislib._arguments import Floats
from seislib._jit import kernel


@kernel
def normal_matrix(matrix: Floats) -> Floats:
    """The upper triangle of AᵀA."""
    size = matrix.shape[1]
    product = np.zeros((size, size))
    for i in range(size):
        into = product[i, i:]
        for k in range(len(matrix)):
            factor, rest = matrix[k, i], matrix[k, i:]
            if factor != 0:
                for j in range(into.size):
                    into[j] += factor * rest[j]
    return product


@kernel
def solve_damped(normal: Floats, right: Floats, penalty: float) -> Floats:
    """The x of (N + penalty I) x = right, from N's upper triangle, by Cholesky's method."""
    size, upper, x = right.size, normal.copy(), right.copy()
    for i in range(size):
        row = upper[i, i:]
        row[0] += penalty
        for k in range(i):
            factor, earlier = upper[k, i], upper[k, i:]
            for j in range(row.size):
                row[j] -= factor * earlier[j]
            x[i] -= factor * x[k]
        pivot = math.sqrt(row[0])
        for j in range(row.size):
            row[j] /= pivot
        x[i] /= pivot
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            x[i] -= upper[i, j] * x[j]
        x[i] /= upper[i, i]
    return x
