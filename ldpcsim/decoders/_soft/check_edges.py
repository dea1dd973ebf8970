"""One check node as its update sees it: its edges, and where their values are kept meanwhile."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ldpcsim.decoders._soft.iteration import Iteration
from ldpcsim.decoders._soft.layout import ScratchArray
from ldpcsim.simd import (
    Array,
    Index,
    Lanes,
    loop,
)


class Check(NamedTuple):
    """One check node, with the schedule's functions to read and write its messages. Each takes an edge's number."""

    first: Lanes  # the number of its first edge
    degree: Index  # an int if it is known while compiling: the loops are then unrolled
    read: Callable[[Lanes], Lanes]  # returns the variable-to-check message
    previous: Callable[[Lanes], Lanes]  # returns the last check-to-variable message
    write: Callable[[Lanes, Lanes, Lanes], None]  # also takes what `read` returned, and the new message
    prefetch: Callable[[Lanes], None]  # call it once per edge, at a point where few other loads are pending

    @property
    def is_unrolled(self) -> bool:
        return isinstance(self.degree, int)


def scratch_vectors(degree: int, state: int) -> int:
    """Return the size of `scratch`, for a rule whose state is `state` vectors."""
    return (3 + 2 * state) * degree


class _ReadAgain:
    """Stands in for an array of a check's inputs. Two loads and a difference take less time than one store."""

    def __init__(self, check: Check) -> None:
        self._check = check

    def __getitem__(self, i: Index) -> Lanes:
        return self._check.read(self._check.first + i)

    def __setitem__(self, i: Index, message: Lanes) -> None:
        pass


class Edges:
    """A check's edges, numbered from 0. Messages pass the rule's hooks on their way in and out."""

    def __init__(self, step: Iteration, check: Check, scratch: Array) -> None:
        self._step, self.check, self._free = step, check, scratch
        spec, zero = step.spec, step.spec.fill(0)
        is_cheap_to_read = spec.overlaps_checks and not spec.survey.hooks and not spec.numbers.may_saturate
        self._extrinsic = _ReadAgain(check) if is_cheap_to_read and not check.is_unrolled else self.storage(zero)
        self.inputs = self.storage(zero) if "to_check" in spec.survey.hooks else self._extrinsic
        self._previous = self.storage(zero) if "previous" in spec.survey.reads else {}

    def storage(self, model: Any) -> Any:
        """Return room for one value like `model` per edge: a dict of registers if the degree is known, or memory."""
        if isinstance(self.check.degree, int):
            return {}
        array = ScratchArray(self._step.spec, self._free, model)
        self._free = array.end(self.check.degree)
        return array

    def receive(self, i: Index) -> Lanes:
        if "previous" in self._step.spec.survey.reads:
            self._previous[i] = self.check.previous(self.check.first + i)
        message = self._extrinsic[i] = self.check.read(self.check.first + i)
        if self.inputs is not self._extrinsic:
            message = self.inputs[i] = self._hook("to_check", message, i)
        return message

    def send(self, i: Index, message: Lanes) -> None:
        self.check.write(self.check.first + i, self._extrinsic[i], self._hook("to_variable", message, i))

    def _hook(self, name: str, message: Lanes, i: Index) -> Lanes:
        return self._step.hook(name, message, self.check.first + i, self.check.degree, lambda: self._previous[i])


def each_edge(degree: Index) -> Iterator[Index]:
    """Loop over a check's edges: unrolled if the degree is known, and otherwise four in each pass."""
    if isinstance(degree, int):
        yield from range(degree)
        return
    for i in loop(0, degree & -4, 4):
        yield from (i + step for step in range(4))
    yield from loop(degree & -4, degree)
