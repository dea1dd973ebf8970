"""Elementary functions on vectors, accurate to about 10^-5 in float32 and 10^-15 in float64."""

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from ldpcsim.simd._lanes import Lanes
from ldpcsim.simd._operations import maximum, multiply_add, where


def _floats(x: Lanes) -> "np.finfo[np.floating]":
    if x.dtype.kind != "f":
        raise TypeError("exp, log and sqrt need floating point.")
    return np.finfo(x.dtype)


def polynomial(x: Lanes, coefficients: Sequence[float]) -> Lanes:
    """Evaluate c[0] + c[1] x + ... by Horner's rule."""
    value = x.number(coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        value = multiply_add(value, x, coefficient)
    return value


@functools.cache
def fit(function: Callable[..., np.ndarray], low: float, high: float, degree: int) -> list[float]:
    """Return the coefficients of the polynomial that meets a function at the Chebyshev points of an interval."""
    series = np.polynomial.Chebyshev.interpolate(function, degree, [low, high])
    return [float(np.float32(c)) for c in series.convert(kind=np.polynomial.Polynomial).coef]


def _exp2_slope(f: np.ndarray) -> np.ndarray:
    return np.expm1(f * math.log(2)) / f


def _log_slope(f: np.ndarray) -> np.ndarray:
    return np.log1p(f) / f


def _artanh_slope(square: np.ndarray) -> np.ndarray:
    return 2 * np.arctanh(np.sqrt(square)) / np.sqrt(square)


def exp_within_range(x: Lanes, factor: float = 1.0) -> Lanes:
    """Return e^(factor x), which must be a normal number. It is exactly 1 at 0."""
    floats, to_base_two = _floats(x), factor / math.log(2)
    rounder = 1.5 * 2.0**floats.nmant  # adding it leaves the nearest integer in the low bits
    shifted = multiply_add(x, to_base_two, rounder)
    fraction = multiply_add(x, to_base_two, rounder - shifted)
    if floats.bits == 32:
        series = [1.0, *fit(_exp2_slope, -0.5, 0.5, 3)]
    else:
        series = [math.log(2) ** i / math.factorial(i) for i in range(14)]
    return (polynomial(fraction, series).as_integers() + (shifted.as_integers() << floats.nmant)).view(x.dtype)


def exp(x: Lanes) -> Lanes:
    """Return $e^x$ in each lane, with a relative error of about 1e-5 in float32 and 1e-15 in float64.

    Parameters
    ----------
    x : Lanes
        Floating-point values below 80. Values below -80 (-700 in float64) are raised to that, which avoids the slow
        denormal numbers.

    Returns
    -------
    Lanes
        The exponential. It is exactly 1 at 0.

    Examples
    --------
    The exact sum-product rule, by the Jacobian logarithm:

    >>> from ldpcsim import codes, decoders
    >>> from ldpcsim.simd import exp, log, minimum
    >>> def rule(a, b):
    ...     return minimum(a, b) + log((1 + exp(-a - b)) / (1 + exp(-abs(a - b))))
    >>> decoded = decoders.CustomDecoder(rule=rule).decode(codes.Code([[1, 1, 1]]), [4.0, -3.0, 1.0])
    >>> [round(llr, 2) for llr in decoded.llrs.tolist()]
    [3.11, -2.04, -1.69]
    """
    return exp_within_range(maximum(x, -80 if _floats(x).bits == 32 else -700))


def log(x: Lanes) -> Lanes:
    """Return the natural logarithm in each lane, to about 1e-5 in float32 and 1e-15 in float64.

    Parameters
    ----------
    x : Lanes
        Positive floating-point values. Others give a meaningless result, and no error.

    Returns
    -------
    Lanes
        The logarithm. It is exactly 0 at 1.

    Examples
    --------
    The exact sum-product rule, by the Jacobian logarithm:

    >>> from ldpcsim import codes, decoders
    >>> from ldpcsim.simd import exp, log, minimum
    >>> def rule(a, b):
    ...     return minimum(a, b) + log((1 + exp(-a - b)) / (1 + exp(-abs(a - b))))
    >>> decoded = decoders.CustomDecoder(rule=rule).decode(codes.Code([[1, 1, 1]]), [4.0, -3.0, 1.0])
    >>> [round(llr, 2) for llr in decoded.llrs.tolist()]
    [3.11, -2.04, -1.69]
    """
    return log_ratio(x, x.number(1)) if _floats(x).bits == 64 else scaled_log(x, 1)


def scaled_log(x: Lanes, factor: float) -> Lanes:
    """Return factor ln(x) in float32. The factor costs nothing, and a power of two does not change the rounding."""
    exponent = (x.as_integers() - int(np.float32(0.5**0.5).view(np.int32))) & -(1 << 23)
    f = (x.as_integers() - exponent).view(x.dtype) - 1  # x = 2^exponent (1 + f), with f near 0
    whole = exponent.astype(x.dtype) * (factor * math.log(2) / 2**23)
    slope = polynomial(f, [factor * c for c in fit(_log_slope, 0.5**0.5 - 1, 2**0.5 - 1, 5)])
    return multiply_add(f, slope, whole)


def log_ratio(a: Lanes, b: Lanes) -> Lanes:
    """Return ln(a / b) with a single division, as 2 artanh((a - b) / (a + b)). It is exactly 0 at a = b."""
    floats = _floats(a)
    exponent = (a.as_integers() - b.as_integers() + (1 << (floats.nmant - 1))) & -(1 << floats.nmant)
    near = (b.as_integers() + exponent).view(a.dtype)  # b 2^exponent, within a factor of 3/2 of a
    s = (a - near) / (a + near)
    if floats.bits == 32:
        whole, series = exponent.astype(a.dtype) * (math.log(2) / 2**23), fit(_artanh_slope, 0, 0.04, 1)
    else:
        whole = (exponent >> floats.nmant).astype(np.int32).astype(a.dtype) * math.log(2)
        series = [2 / (2 * i + 1) for i in range(11)]
    return multiply_add(s, polynomial(s * s, series), whole)


def sqrt(x: Lanes) -> Lanes:
    """Return the square root in each lane.

    Parameters
    ----------
    x : Lanes
        Floating-point values. Negative ones give NaN.

    Returns
    -------
    Lanes
        The correctly rounded square root.

    Examples
    --------
    A smooth minimum as the check-node rule:

    >>> from ldpcsim import codes, decoders
    >>> from ldpcsim.simd import sqrt
    >>> def rule(a, b):
    ...     return 1 / sqrt(1 / (a * a + 1e-12) + 1 / (b * b + 1e-12))
    >>> decoded = decoders.CustomDecoder(rule=rule).decode(codes.Code([[1, 1, 1]]), [4.0, -3.0, 1.0])
    >>> [round(llr, 2) for llr in decoded.llrs.tolist()]
    [3.05, -2.03, -1.4]
    """
    _floats(x)
    return x.call("sqrt")


def flip_sign(x: Lanes, sign: Lanes) -> Lanes:
    """Return `x`, negated in the lanes where `sign` is negative.

    Parameters
    ----------
    x : Lanes
        Any values.
    sign : Lanes
        Only its sign bit counts, so in floating point -0.0 is negative.

    Returns
    -------
    Lanes
        The product of `x` and the sign of `sign`.

    Examples
    --------
    A check of degree 2 hands each input to the other edge. This one passes on the sign alone:

    >>> from ldpcsim.codes import Code
    >>> from ldpcsim.decoders import CustomDecoder, MessageRule
    >>> class SignOnly(MessageRule):
    ...     def to_variable(self, message, edge):
    ...         return flip_sign(edge.by_iteration([1.0]), message)
    >>> CustomDecoder(rule=SignOnly(), max_iterations=1).decode(Code([[1, 1]]), [4.0, -3.0]).llrs.tolist()
    [3.0, -2.0]
    """
    if x.dtype.kind != "f":
        return where(sign.as_integers() < 0, -x, x)
    top_bit = -(1 << (8 * x.dtype.itemsize - 1))
    return (x.as_integers() ^ (sign.as_integers() & top_bit)).view(x.dtype)
