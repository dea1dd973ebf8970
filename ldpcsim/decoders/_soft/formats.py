"""Number formats: how LLRs are stored, added and limited. Each has the same few methods."""

from dataclasses import dataclass, replace

import numpy as np

from ldpcsim.simd import (
    Fixed,
    Lanes,
    Signed,
    SizeAndSign,
    Whole,
    clip,
    constant,
    flip_sign,
    limit_size,
    minimum,
    where,
)


def _difference(posterior: Lanes, to_variable: Lanes, is_old: Lanes | None) -> Lanes:
    return posterior - to_variable if is_old is None else where(is_old, posterior - to_variable, posterior)


@dataclass(frozen=True)
class Floating:
    """float32 or float64. The limits only keep sums finite. The channel's is higher, so a known bit keeps its sign."""

    dtype: np.dtype
    channel_limit = 2.0**30
    message_limit = 2.0**20
    may_saturate = False

    def for_sums_of(self, messages: float) -> "Floating":
        return self

    def quantise(self, llrs: Lanes) -> Lanes:
        return limit_size(llrs, self.channel_limit).astype(self.dtype)

    def to_llr(self, stored: Lanes) -> Lanes:
        return stored

    def add(self, a: Lanes, b: Lanes) -> Lanes:
        return a + b

    def extrinsic(self, posterior: Lanes, to_variable: Lanes, is_old: Lanes | None = None) -> Lanes:
        return _difference(posterior, to_variable, is_old)

    def unsigned_abs(self, x: Lanes) -> Lanes:
        return abs(x)

    def magnitude(self, x: Lanes) -> Lanes:
        return abs(x)

    def signed(self, magnitude: Lanes, sign: Lanes) -> Lanes:
        return flip_sign(magnitude, sign)

    def absorbed(self, to_variable: Lanes, before: Lanes, after: Lanes) -> Lanes:
        return to_variable

    def for_rule(self, x: Lanes) -> Lanes:
        return x

    def whole(self, number: Lanes) -> Lanes:
        return number.astype(self.dtype)

    def limited(self, message: Lanes) -> Lanes:
        return clip(message, -self.message_limit, self.message_limit)

    def from_rule(self, message: Lanes) -> Lanes:
        return message

    def signed_for_rule(self, magnitude: Lanes, sign: Lanes, may_be_negative: bool) -> Lanes:
        return self.signed(magnitude, sign)

    def as_message(self, x: Lanes) -> Lanes:
        return x


@dataclass(frozen=True)
class FixedPoint:
    """int16 or int8, in steps of 2^-fraction_bits.

    Posterior LLRs use the whole word and saturate. `channel_bits` and `message_bits` include the sign.
    """

    dtype: np.dtype
    fraction_bits: int
    channel_bits: int
    message_bits: int
    may_saturate: bool = True  # without that, the steps that deal with saturation are left out

    def for_sums_of(self, messages: float) -> "FixedPoint":
        """Return the format for posterior LLRs that add so many messages, each within the limit, to the channel's."""
        largest = 2 ** (self.channel_bits - 1) - 1 + messages * self.message_limit
        return replace(self, may_saturate=bool(largest >= np.iinfo(self.dtype).max))

    @property
    def message_limit(self) -> int:
        return int(2 ** (self.message_bits - 1)) - 1

    def quantise(self, llrs: Lanes) -> Lanes:
        """Clip, and round to the nearest step; halves go to the even one."""
        mantissa, limit = np.finfo(llrs.dtype).nmant, (2 ** (self.channel_bits - 1) - 1) / 2**self.fraction_bits
        rounded = limit_size(llrs, limit) + 1.5 * 2 ** (mantissa - self.fraction_bits)
        return rounded.as_integers().astype(self.dtype)  # the sum above left the integer in the low bits

    def to_llr(self, stored: Lanes) -> Lanes:
        return stored.astype(np.float32) * 2.0**-self.fraction_bits

    def add(self, a: Lanes, b: Lanes) -> Lanes:
        return a.call("sadd.sat", b)

    def extrinsic(self, posterior: Lanes, to_variable: Lanes, is_old: Lanes | None = None) -> Lanes:
        """Return the variable-to-check message: the posterior LLR less the check's own message, where that `is_old`.

        Nothing is subtracted from a saturated posterior, since its true value is larger than the stored one.
        """
        if not self.may_saturate:
            return _difference(posterior, to_variable, is_old)
        has_room = posterior + 1 > int(np.iinfo(self.dtype).min) + 2  # |posterior| < 127 in int8; the sum wraps
        return posterior.call("ssub.sat", where(has_room if is_old is None else has_room & is_old, to_variable, 0))

    def unsigned_abs(self, x: Lanes) -> Lanes:
        """Return |x| for comparisons. It is unsigned, since |-128| does not fit in int8."""
        return abs(x).view(f"u{self.dtype.itemsize}")

    def magnitude(self, x: Lanes) -> Lanes:
        """Return |x| as the input of a rule: limited to the largest message."""
        return Fixed(minimum(self.unsigned_abs(x), self.message_limit).value, self.dtype, self.fraction_bits)

    def signed(self, magnitude: Lanes, sign: Lanes) -> Lanes:
        size = magnitude.as_integers()
        return where(sign < 0, -size, size)

    def absorbed(self, to_variable: Lanes, before: Lanes, after: Lanes) -> Lanes:
        """Return how much of a check-to-variable message the saturating sum really added to the posterior LLR.

        This is what the edge stores. With the whole message stored, the next iteration would subtract too much.
        """
        return after - before if self.may_saturate else to_variable

    def for_rule(self, x: Lanes) -> Signed:
        """Return a stored value as a `MessageRule` sees it."""
        return x if isinstance(x, Signed) else Signed(x.value, self.dtype, self.fraction_bits)

    def whole(self, number: Lanes) -> Lanes:
        """Return an iteration or a degree as a `MessageRule` sees it."""
        narrow = minimum(number, np.iinfo(np.int16).max).astype(np.int16)
        return Whole(narrow.value, np.int16, self.for_rule(constant(0, self.dtype, number.count)))

    def limited(self, message: Lanes) -> Lanes:
        """Return a signed message, cut to `message_bits`."""
        return clip(message.as_integers(), -self.message_limit, self.message_limit)

    def from_rule(self, message: Lanes) -> Lanes:
        """Return a rule's signed message as it is stored."""
        if isinstance(message, Signed) and message.bound <= self.message_limit:
            return message.as_integers()
        if not isinstance(message, SizeAndSign):
            return self.limited(message)
        return SizeAndSign(minimum(message.size(), self.message_limit), message.sign(), message).as_integers()

    def signed_for_rule(self, magnitude: Lanes, sign: Lanes, may_be_negative: bool) -> Lanes:
        """Return `signed` in the form that a rule can multiply most quickly."""
        model = self.for_rule(magnitude)
        if may_be_negative:
            return SizeAndSign(model.size(), sign.as_integers() ^ model.sign(), model)
        return self.as_message(SizeAndSign(magnitude.view(f"u{self.dtype.itemsize}"), sign.as_integers(), model))

    def as_message(self, x: Lanes) -> Lanes:
        """Return, for a rule, a value that is known to fit `message_bits`."""
        message = self.for_rule(x)
        message.bound = self.message_limit
        return message


NumberFormat = Floating | FixedPoint
