"""The base class of channels, and the transmission of a code's words over one."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldpcsim._base import InputError, Part, integer
from ldpcsim.channels._density import LlrDensity
from ldpcsim.channels._latent import LatentChannel
from ldpcsim.channels._likelihoods import Likelihoods
from ldpcsim.channels._modulation import BPSK, Modulation
from ldpcsim.channels._own_parameter import OwnRange
from ldpcsim.channels._placement import Placement
from ldpcsim.channels._received import Received
from ldpcsim.channels._sweep import read_sweep
from ldpcsim.codes import Code, affordable_dimension
from ldpcsim.simd import Packed, Stream, pack, symbols_to_bits


@dataclass(frozen=True, kw_only=True)
class Channel(Part, ABC):
    r"""The base class of all channels: a family of noise, and the points of it that a run sweeps.

    Bit 0 is sent as +1, and an LLR is $\ln P(0)/P(1)$. Each channel has keys that set the noise, such as `ebn0_db`
    or `p`. One of them takes a number, a list, or ``"start:step:stop"`` with the stop included. If none is given, a run
    finds the waterfall by itself. To write a channel of your own, subclass `CustomChannel`.

    Attributes
    ----------
    name : str
        The choice on the command line, such as ``awgn``.
    parameter : str
        The natural noise parameter, ``sigma``, ``scale`` or ``p``. `ldpcsim.analysis` takes and gives noise in it.

    Examples
    --------
    >>> from ldpcsim.channels import AWGN
    >>> channel = AWGN(ebn0_db=[1, 2])
    >>> channel.name, channel.parameter, channel.key, channel.points
    ('awgn', 'sigma', 'ebn0_db', (1.0, 2.0))
    """

    parameter: ClassVar[str]  # the natural noise parameter: sigma, scale or p
    _ranges: ClassVar[dict[str, tuple[float, float]]]  # the keys that can be swept, the default first
    _erases: ClassVar[bool] = False  # whether it only erases; an undecided bit is then an error, not a coin toss
    _is_memoryless: ClassVar[bool] = True  # whether each symbol meets noise and fading of its own
    _model_keys: ClassVar[tuple[str, ...]] = ()  # settings that the theory needs, so a table of results has them
    _useless_noise: ClassVar[float]  # where next to nothing gets through; a class with a theory declares this

    def __post_init__(self) -> None:
        given = [key for key in self._ranges if getattr(self, key) is not None]
        if len(given) > 1:
            raise InputError(f"channel.{given[0]} and channel.{given[1]} both set the noise. Give only one of them.")
        for key in given:
            self._settle(**{key: read_sweep(f"channel.{key}", getattr(self, key), *self._ranges[key])})

    @property
    def key(self) -> str:
        """The name of the swept key: the one that was given, or else the channel's default.

        Examples
        --------
        >>> from ldpcsim.channels import AWGN
        >>> AWGN(sigma=0.8).key, AWGN().key
        ('sigma', 'ebn0_db')
        """
        return next((key for key in self._ranges if getattr(self, key) is not None), next(iter(self._ranges)))

    @property
    def points(self) -> tuple[float, ...]:
        """The distinct values of the swept key, in the order given; empty if there are none.

        Examples
        --------
        >>> from ldpcsim.channels import BSC
        >>> BSC(p="0.03:-0.01:0.01").points
        (0.03, 0.02, 0.01)
        """
        return getattr(self, self.key) or ()

    def settings(self) -> dict[str, Any]:
        """Return the settings that identify the channel's stored results.

        Returns
        -------
        dict
            The name, the swept key and all other settings. The points are left out, so that a later run can add some.

        Examples
        --------
        >>> from ldpcsim.channels import BSC
        >>> BSC(p=0.1).settings()
        {'name': 'bsc', 'key': 'p'}
        """
        return {key: value for key, value in super().settings().items() if key not in self._ranges} | {"key": self.key}

    def noise(self, point: float, rate: float) -> float:
        """Convert a value of the swept key to the natural noise parameter.

        Parameters
        ----------
        point : float
            A value of `key`; in dB for `ebn0_db` and `esn0_db`.
        rate : float
            Message bits per sent bit. Only Eb/N0 depends on it.

        Returns
        -------
        float
            sigma, scale or p, as `parameter` says.

        Examples
        --------
        >>> from ldpcsim.channels import AWGN
        >>> AWGN().noise(0.0, rate=0.5)
        1.0
        """
        return point

    def levels(self, noise: float, rate: float) -> dict[str, float]:
        """Express one noise level in every unit that applies to the channel.

        Parameters
        ----------
        noise : float
            sigma, scale or p, as `parameter` says.
        rate : float
            Message bits per sent bit. Only Eb/N0 depends on it.

        Returns
        -------
        dict of str to float
            The natural parameter, and for additive noise also ``ebn0_db``, ``esn0_db`` and ``sigma``.

        Examples
        --------
        >>> from ldpcsim.channels import AWGN
        >>> {unit: round(value, 2) for unit, value in AWGN().levels(0.5, rate=0.5).items()}
        {'ebn0_db': 6.02, 'esn0_db': 3.01, 'sigma': 0.5}
        """
        return {self.parameter: noise}

    def transmit(self, code: Code, codewords: ArrayLike, *, seed: int = 0, first_frame: int = 0) -> NDArray[np.float32]:
        """Send codewords at the channel's one point, and return the LLRs that a decoder takes.

        Parameters
        ----------
        code : Code
            It says which bits are punctured, shortened or repeated, and gives the rate that Eb/N0 refers to.
        codewords : array_like of int, shape (frames, n) or (n,)
            Symbols from 0 to q - 1.
        seed : int
            The seed of the noise.
        first_frame : int
            The noise is that of frames `first_frame`, `first_frame` + 1, ... of a run with this seed.

        Returns
        -------
        ndarray of float32
            ln P(0)/P(1) for each bit, in the shape of `codewords`; over GF(2^m), m values for each symbol. A punctured
            bit gets 0 and a shortened one +inf, and the LLRs of a repeated bit add.

        Raises
        ------
        InputError
            If the channel does not have exactly one point, or the words do not fit the code.

        Examples
        --------
        >>> from ldpcsim.channels import BEC
        >>> from ldpcsim.codes import Code
        >>> BEC(p=0).transmit(Code([[1, 1, 1]]), [1, 0, 1]).tolist()
        [-inf, inf, -inf]
        """
        if len(self.points) != 1:
            raise InputError(f"transmit needs one noise level, but {self.key} has {len(self.points)}. Give one number.")
        given = np.asarray(codewords)
        if given.ndim not in (1, 2) or given.shape[-1] != code.n or not np.isin(given, range(code.q)).all():
            raise InputError(f"codewords must have shape (frames, {code.n}) and hold 0 to {code.q - 1}.")
        bits = symbols_to_bits(np.atleast_2d(given), code.bits_per_symbol)
        (point,) = self.points
        stream = Stream.of(integer("seed", seed, 0), point, "noise").from_frame(integer("first_frame", first_frame, 0))
        rate = affordable_dimension(code).k / code.sent.size if self.key == "ebn0_db" else 1.0  # the rank can be costly
        if rate <= 0:
            raise InputError(f"The code {code.name} carries no message, so it has no Eb/N0. Give another key.")
        llrs = Transmission(self, code).send(pack(bits), self.noise(point, rate), stream).llrs()
        return llrs[:, : bits.shape[1]].reshape(*given.shape[:-1], bits.shape[1]).copy()

    def _noise_at(self, unit: str, level: float, rate: float) -> float:
        """Invert `levels`. Most units are either proportional to the noise or fall by 20 dB a decade."""
        at_one = self.levels(1.0, rate)[unit]
        return 10 ** ((at_one - level) / 20) if unit.endswith("_db") else level / at_one

    def _noisiest_first(self, rate: float) -> tuple[float, ...]:
        """Return the points, from the one with most errors to the one with fewest."""
        return tuple(sorted(self.points, key=lambda point: -self.noise(point, rate)))

    @property
    def _own_range(self) -> OwnRange | None:
        """The range of the swept key, if a user has declared it."""
        return None

    def _interleaver(self, length: int) -> Placement | None:
        """Return the order in which so many bits go to the modulation, unless it is the order in which they come."""
        return None

    @property
    def _modulation(self) -> Modulation:
        """The constellation that bits are mapped to."""
        return BPSK

    @property
    def _bits_per_use(self) -> int:
        """How many bits one channel symbol carries."""
        return self._modulation.bits_per_symbol

    @property
    def _symmetric(self) -> bool:
        """Whether the error rate is the same for every codeword, so that the all-zero word may stand for all."""
        return self._modulation.is_binary

    @abstractmethod
    def _receive(self, bits: Packed, length: int, noise: float, stream: Stream) -> Received:
        """Send one frame of `length` bits for each row, the first with the stream's first frame number."""

    # The theory. `ldpcsim.analysis` calls the methods below only where `_has_theory` holds.

    @property
    def _latent(self) -> LatentChannel | None:
        """The channel as a function of standard normal noise, which rare events are estimated on, if it is one."""
        return None

    @classmethod
    def _has_theory(cls) -> bool:
        """Whether the theory describes this channel. A subclass under another name may change the noise in any way."""
        return any("_useless_noise" in vars(base) and vars(base)["name"] == cls.name for base in cls.__mro__)

    def _llr_density(self, noise: float, step: float = 0.125) -> LlrDensity:
        """Return the density of the exact LLR of a sent 0. Its continuous part is sampled at most `step` apart."""
        raise NotImplementedError

    def _uncoded_ber(self, noise: float) -> float:
        """Return the error rate of the signs of the LLRs, at a positive noise level."""
        raise NotImplementedError

    def _likelihoods(self, noise: float) -> Likelihoods:
        """Return the likelihoods of the constellation's points. Only a modulation that is not binary needs them."""
        raise NotImplementedError

    @property
    def _has_ties(self) -> bool:
        """Whether the channel makes errors, and also gives some bits an LLR of exactly 0."""
        return False

    @property
    def _has_exact_llrs(self) -> bool:
        """Whether a simulation's LLRs are the exact ones that `_llr_density` describes."""
        return True


class Transmission:
    """One code on one channel: it sends the bits that the code's `Placement` selects, and puts their LLRs back."""

    def __init__(self, channel: Channel, code: Code) -> None:
        check_fit(channel, code)
        self._channel, self._length = channel, code.n * code.bits_per_symbol
        placement = Placement(code, channel._bits_per_use)
        self._placement = None if placement.is_trivial else placement
        self._interleaver = channel._interleaver(len(placement.sent))

    def send(self, codewords: Packed, noise: float, stream: Stream) -> Received:
        """Send packed codewords, and return the LLRs of all their bits in the order of the columns of H."""
        if self._placement is None:
            return self._interleaved(codewords, self._length, noise, stream)
        received = self._interleaved(self._placement.gather(codewords), len(self._placement.sent), noise, stream)
        return self._placement.spread_received(received)

    def _interleaved(self, bits: Packed, length: int, noise: float, stream: Stream) -> Received:
        """Send bits through the channel's interleaver, if it has one, and the channel."""
        if self._interleaver is None:
            return self._channel._receive(bits, length, noise, stream)
        received = self._channel._receive(self._interleaver.gather(bits), length, noise, stream)
        return self._interleaver.spread_received(received)


def check_fit(channel: Channel, code: Code) -> None:
    """Refuse a length that the 5G NR interleaver is not defined for."""
    size, length = channel._bits_per_use, len(code.sent)
    if code._interleaved and length % size:
        below = length - length % size
        raise InputError(
            f"code.n={length} does not fit the 5G NR interleaver, which needs a multiple of the {size} bits in a "
            f"symbol. Use code.n={below} or code.n={below + size}."
        )
