"""What a decoding kernel is compiled for, and the arrays that it works on.

The named tuples hold numpy arrays outside a kernel, and their `Array` stand-ins inside it.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ldpcsim.codes import Code
from ldpcsim.decoders._soft.formats import NumberFormat
from ldpcsim.decoders._soft.message_rule import MessageRule
from ldpcsim.decoders._soft.rules import CheckRule
from ldpcsim.decoders._soft.survey import Survey
from ldpcsim.simd import Array, Index, Lanes, constant, parts


@dataclass(frozen=True)
class KernelSpec:
    """Everything about a decoding kernel that is fixed at compile time."""

    code: Code  # for a rule's questions only: the kernel serves any code with the same other fields
    rule: CheckRule | MessageRule
    survey: Survey
    schedule: Callable[..., None]
    numbers: NumberFormat
    lanes: int
    unrolled: tuple[int, ...]  # checks of these degrees keep their inputs in registers
    unrolled_variables: tuple[int, ...]  # the same for a rule that updates whole variable nodes
    overlaps_checks: bool  # whether a check that is not unrolled may start before the one before it has ended
    prefetch_posteriors: bool
    prefetch_messages: bool

    @property
    def identity(self) -> Hashable:
        """Kernels with the same identity have the same instructions."""
        fields = (value for name, value in vars(self).items() if name not in ("code", "rule", "survey"))
        return self.survey.identity, *fields

    def fill(self, value: float) -> Lanes:
        return constant(value, self.numbers.dtype, self.lanes)

    def neutral(self) -> Any:
        """Return the rule's state for an input of the largest magnitude.

        Combining starts from this state, so it should be neutral, and it limits every check-to-variable message.
        """
        return self.rule.enter(self.magnitude(self.fill(self.numbers.message_limit)))

    def magnitude(self, message: Lanes) -> Lanes:
        """Return |message| as the rule sees it."""
        magnitude = self.numbers.magnitude(message)
        return self.numbers.for_rule(magnitude) if isinstance(self.rule, MessageRule) else magnitude

    def load(self, array: Array, item: Index) -> Lanes:
        return array.load(item * self.lanes, self.lanes)

    def store(self, array: Array, item: Index, value: Lanes) -> None:
        array[item * self.lanes] = value


class DecoderState(NamedTuple):
    """The decoder's state, one vector for each item. A schedule leaves empty what it does not need."""

    posterior: Any  # for each column
    channel: Any  # for each column: where new frames arrive. The layered schedule takes them straight into `posterior`,
    # unless the rule reads them.
    message: Any  # for each edge
    scratch: Any  # working space, which each schedule lays out in its own way


class RuleMemory(NamedTuple):
    """What a `MessageRule` needs beside the messages. Each array has an item for each edge."""

    state: Any  # a tuple with an array for each edge state: of vectors, or for a condition of one bit a lane
    previous: Any  # the check-to-variable messages, where the schedule does not keep them
    weights: Any  # a tuple of tables; an item is the edge's values for all iterations
    variable_degrees: Any


class ScratchArray:
    """An array in memory of values like `model`, which is a vector or a tuple of them."""

    def __init__(self, spec: KernelSpec, memory: Array, model: Any) -> None:
        self._spec, self._memory, self._model = spec, memory, model
        self._size = len(parts(model))

    def __getitem__(self, item: Lanes) -> Any:
        loaded = tuple(
            model.like(self._spec.load(self._memory.view(model.dtype), item * self._size + i).value)
            for i, model in enumerate(parts(self._model))
        )
        return loaded if isinstance(self._model, tuple) else loaded[0]

    def __setitem__(self, item: Lanes, value: Any) -> None:
        for i, part in enumerate(parts(value)):
            self._spec.store(self._memory.view(part.dtype), item * self._size + i, part)

    def end(self, items: Lanes) -> Array:
        return self._memory + items * (self._size * self._spec.lanes)
