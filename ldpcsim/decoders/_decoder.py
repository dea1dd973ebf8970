"""What a decoder is: settings that make an engine for one code."""

import copy
import functools
import inspect
import math
import os
from abc import ABC
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldpcsim._base import InputError, Part, Size, integer
from ldpcsim.channels import Channel
from ldpcsim.codes import Code
from ldpcsim.decoders._engine import Decoded, Engine
from ldpcsim.decoders._python.calls import current_engines, frame_info
from ldpcsim.decoders._python.engine import BYTES_PER_BIT, PythonEngine, batch_bits
from ldpcsim.decoders._python.generators import FrameGenerators
from ldpcsim.decoders._syndromes import decode_towards

_MOST_LANES = 64
_IMMUTABLE = {bool, int, float, str, type(None)}


@dataclass(frozen=True, kw_only=True)
class Decoder(Part, ABC):
    """Base class of all decoders: a method of decoding, with its settings.

    A decoder is immutable and belongs to no code. Pass it to `ldpcsim.simulate`, or call `decode` on your own LLRs.

    For an algorithm of your own, subclass this class or a built-in decoder and define ``decode(self, code, llrs)``. It
    gets one frame a row, and returns a `Decoded` or the decided bits. If it has a parameter `rng`, it also gets
    `FrameGenerators`; if one called `noise`, the channel's sigma, scale or p. To change only how messages are
    computed, `CustomDecoder` is faster.

    Parameters
    ----------
    max_iterations : int, default 50
        Decoding stops after this many iterations, or earlier at a zero syndrome.

    Examples
    --------
    >>> from ldpcsim.decoders import MinSum
    >>> decoder = MinSum(max_iterations=20)
    >>> isinstance(decoder, Decoder), decoder.max_iterations
    (True, 20)
    """

    max_iterations: int = 50

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if not _is_ours(cls) and "_engine" not in vars(cls):
            cls._engine = Decoder._engine  # type: ignore[method-assign]  # or a parent's engine would bypass `decode`

    def __post_init__(self) -> None:
        self._settle(max_iterations=integer("decoder.max_iterations", self.max_iterations, 1, 10**9))

    def settings(self) -> dict[str, Any]:
        """Return the settings that identify this decoder in stored results.

        Returns
        -------
        dict
            Each setting by name. If your class has its own `decode` and ``__init__``, these include the arguments
            that it keeps as attributes of the same name, if they are numbers or text.

        Examples
        --------
        >>> from ldpcsim.decoders import Peeling
        >>> Peeling(max_iterations=5).settings()["max_iterations"]
        5
        """
        settings = super().settings()
        if self._has_own_decode:
            keys = _other_arguments(type(self))
            kept = {key: value for key, value in vars(self).items() if key in keys}
            settings |= {key: value for key, value in kept.items() if isinstance(value, int | float | str)}
        return settings

    def decode(
        self,
        code: Code,
        llrs: ArrayLike,
        *,
        syndromes: ArrayLike | None = None,
        rng: FrameGenerators | int | None = None,
        noise: float | None = None,
    ) -> Decoded:
        r"""Decode one frame, or many at once.

        The first call for a code compiles the decoder and sets up its memory. Later calls with the same `Code` object
        and equal settings use that again; up to 128 MB are kept for this. Several threads may call at once.

        Parameters
        ----------
        code : Code
            The code that the frames were encoded with.
        llrs : array_like of shape (frames, bits), or (bits,) for one frame
            The channel LLR $\ln(P(0) / P(1))$ of each bit of the codeword: n of them, or n log2(q) over GF(q). A
            punctured or erased bit has 0, and a known bit has ±inf.
        syndromes : array_like of shape (frames, m), or (m,) for all frames, optional
            Decode to a word x with $H x = s$ in place of a codeword. Then `converged` tells whether s is met.
        rng : FrameGenerators or int, optional
            For a randomised decoder: a seed, by default 0, or the generators of these frames. Inside a `decode` of
            your own, the default for a whole batch is its generators; with ``llrs[rows]``, pass ``rng[rows]``.
        noise : float, optional
            For a decoder that needs it: the channel's sigma, scale or p. In a simulation, the default is the point's.

        Returns
        -------
        Decoded
            The decisions, posterior LLRs and iteration counts. For one frame, they have no axis of frames.

        Raises
        ------
        InputError
            If `llrs` has the wrong shape or holds NaN, if no word has a given syndrome, or if this decoder does not
            apply to the code.

        Examples
        --------
        >>> from ldpcsim.codes import Code
        >>> from ldpcsim.decoders import MinSum
        >>> MinSum().decode(Code([[1, 1, 1]]), [[4.0, -3.0, 1.0], [2.0, 2.0, -1.0]]).codewords.tolist()
        [[0, 1, 1], [0, 0, 0]]
        """
        if not isinstance(code, Code):
            raise InputError(f"A decoder works on a Code, not on a {type(code).__name__}. Pass Code(h).")
        length = code.n * code.bits_per_symbol
        try:
            given = np.asarray(llrs)
        except ValueError:
            raise InputError(f"llrs must have shape (frames, {length}), but its rows differ in length.") from None
        if given.dtype.kind not in "iuf":
            raise InputError(f"llrs must be real numbers, got an array of {given.dtype}.")
        if given.ndim not in (1, 2) or given.shape[-1] != length:
            mistake = f"llrs must have shape (frames, {length}), one value a codeword bit, got {given.shape}."
            if code.sent.size != code.n:
                mistake += " Put those received at code.sent, with 0 for punctured bits and inf for shortened ones."
            raise InputError(mistake)
        frames: NDArray = given if given.ndim == 2 else given[None]
        if frames.dtype != np.float32:
            frames = frames.astype(np.float64, copy=False)
        if frames.size and math.isnan(frames.min()):
            frame, bit = np.argwhere(np.isnan(frames))[0]
            raise InputError(f"llrs holds NaN in frame {frame}, bit {bit}. Use 0 for a bit that was not received.")
        info = frame_info(len(frames), rng, noise)
        engines = current_engines()
        prepared = engines.take(self._engine_key(code), lambda: (self._checked_engine(code), self._memory(code)))
        decoded = decode_towards(lambda llrs: prepared.engine.decode_frames(llrs, info), code, frames, syndromes)
        engines.keep(prepared)
        return decoded if given.ndim == 2 else decoded._frame(0)

    @property
    def _has_own_decode(self) -> bool:
        """Whether `decode` is a user's, so that it, and no built-in engine, says what this decoder does."""
        return not _is_ours(next(kind for kind in type(self).__mro__ if "decode" in vars(kind)))

    @property
    def _built_in(self) -> type["Decoder"]:
        """This decoder's class, or for a user's the class of ours that it builds on."""
        return next(kind for kind in type(self).__mro__ if _is_ours(kind))

    def _check(self, code: Code, channel: Channel | None = None) -> None:
        """Refuse a code or a channel that this decoder makes no sense on. It compiles nothing."""
        if code.q != 2 and self._built_in is not Decoder:
            raise InputError(f"decoder={self.name} is binary, but code.q={code.q}. Use decoder=sum_product or min_sum.")

    def _cut_short(self, iterations: int) -> "Decoder":
        """Return a decoder whose result is the state of this one after so many iterations."""
        return self._changed(max_iterations=iterations)

    def _changed(self, **settings: Any) -> Self:
        """Return a copy with other values, which must be valid: a user's constructor is not run again."""
        if not self._is_users:
            return replace(self, **settings)
        changed = copy.copy(self)
        changed._settle(**settings)
        return changed

    def _memory(self, code: Code) -> int:
        """Return about how many bytes an engine for this code needs."""
        return self._memory_for(Size(code.n, code.m, code.edges, code.q))

    def _memory_for(self, size: Size) -> int:
        """Return the same for a code that is not built yet. It assumes the narrowest vectors, so it errs low."""
        return 8 * size.q * (size.edges + 2 * size.n) + 8 * size.edges + 16 * size.n

    def _batch_memory(self, code: Code) -> int:
        """Return about how many bytes the arrays of a call take in a simulation. Built-in engines need none."""
        return BYTES_PER_BIT * batch_bits(code, _MOST_LANES) if self._has_own_decode else 0

    def _engine(self, code: Code) -> Engine:
        """Compile and allocate what decoding this code needs. An engine serves one thread.

        Each built-in decoder overrides this. What stands here is for users' subclasses.
        """
        if not self._has_own_decode:
            return self._built_in_engine(code)
        lanes = 1 if self._built_in is Decoder else self._built_in_engine(code).lanes
        return PythonEngine(code, self.name, self.decode, lanes)

    def _built_in_engine(self, code: Code) -> Engine:
        if self._built_in is Decoder:
            raise InputError(f"{self.name} has no built-in method of decoding. Subclass one, or write all of decode.")
        return self._built_in._engine(self, code)

    def _checked_engine(self, code: Code) -> Engine:
        self._check(code)
        return self._built_in_engine(code)

    def _engine_key(self, code: Code) -> tuple[Any, ...]:
        """Return all that the built-in engine depends on."""
        values = tuple(vars(self).values())
        is_plain = _IMMUTABLE.issuperset(map(type, values)) and not self._is_users
        settings = values if is_plain else repr(self._built_in.settings(self))  # the first is far quicker
        return code, type(self), settings, os.environ.get("LDPCSIM_VECTOR_BYTES")


@functools.lru_cache  # a simulation asks for every batch
def _other_arguments(kind: type[Decoder]) -> set[str]:
    """Return the names of a constructor's arguments that are not fields."""
    return inspect.signature(kind).parameters.keys() - {field.name for field in fields(kind)}


def _is_ours(kind: type) -> bool:
    return kind.__module__.startswith("ldpcsim.")
