"""Quicker check-node updates for min-sum, and for any rule that needs only the least of the other inputs."""

import functools
import itertools
import operator
from collections.abc import Callable

from ldpcsim.decoders._soft.check_edges import Check, Edges, each_edge
from ldpcsim.decoders._soft.iteration import Iteration
from ldpcsim.decoders._soft.layout import KernelSpec
from ldpcsim.simd import (
    Array,
    Index,
    Lanes,
    Variable,
    compares_sizes,
    larger_size,
    loop,
    maximum,
    minimum,
    smaller_size,
    where,
)


class _Sizes:
    """Compares the sizes of inputs. `of` leaves their signs on if the CPU has an instruction that ignores them."""

    def __init__(self, spec: KernelSpec) -> None:
        self._spec = spec
        self.largest = spec.numbers.unsigned_abs(spec.fill(spec.numbers.message_limit))
        # that instruction drops a NaN, and one from `to_check` would be seen nowhere else
        self._ignores_signs = compares_sizes(self.largest) and "to_check" not in spec.survey.hooks
        self.smaller, self.larger = (smaller_size, larger_size) if self._ignores_signs else (minimum, maximum)

    def of(self, x: Lanes) -> Lanes:
        return x if self._ignores_signs else self._spec.numbers.unsigned_abs(x)

    def for_rule(self, size: Lanes) -> Lanes:
        """Return a size that is at most `largest` as the rule's state."""
        return self._spec.neutral().like(size.value)


def least_of_others(step: Iteration, edges: Edges) -> None:
    """Update a check of known degree from the minima of the inputs before each edge, and of those after it."""
    sizes, inputs = _Sizes(step.spec), [edges.receive(i) for i in each_edge(edges.check.degree)]
    parity = functools.reduce(operator.xor, [x.as_integers() for x in inputs])
    before = list(itertools.accumulate(map(sizes.of, inputs[:-1]), sizes.smaller, initial=sizes.largest))
    after: Lanes | None = None
    for i, x in reversed(list(enumerate(inputs))):
        edges.check.prefetch(edges.check.first + i)
        least = before[i] if after is None else sizes.smaller(before[i], after)
        after = sizes.of(x) if after is None else sizes.smaller(after, sizes.of(x))
        edges.send(i, step.signed(step.leave(sizes.for_rule(least), len(inputs)), parity ^ x.as_integers()))


class _TwoMinima:
    """A check under min-sum: the weakest input's edge gets the second minimum, all others the minimum."""

    def __init__(self, step: Iteration) -> None:
        self._step, self._sizes = step, _Sizes(step.spec)
        self._no_inputs = (self._sizes.largest, self._sizes.largest, step.spec.fill(0).as_integers())
        self._found = Variable(self._no_inputs)  # the least size, the second least, and the parity

    def take(self, x: Lanes) -> None:
        (least, second, parity), sizes = self._found.value, self._sizes
        second = sizes.smaller(second, sizes.larger(least, sizes.of(x)))
        self._found.value = (sizes.smaller(least, sizes.of(x)), second, parity ^ x.as_integers())

    def finish(self, degree: Index) -> Callable[[Lanes], Lanes]:
        """Return a function from an edge's input to its output, and be ready to take the next check's inputs."""
        step, numbers, (least, second, parity) = self._step, self._step.spec.numbers, self._found.value
        self._found.value = self._no_inputs
        sizes = [step.leave(self._sizes.for_rule(size), degree) for size in (least, second)]
        has_hook = "to_variable" in step.spec.survey.hooks  # it is best served with size and sign apart
        to_others, to_weakest = sizes if has_hook else (numbers.signed(size, parity) for size in sizes)

        def answer(x: Lanes) -> Lanes:
            output = where(numbers.unsigned_abs(x) == least, to_weakest, to_others)
            return step.signed(output, parity ^ x.as_integers()) if has_hook else numbers.signed(output, x)

        return answer

    def receive_all(self, edges: Edges) -> None:
        for i in each_edge(edges.check.degree):
            self.take(edges.receive(i))

    def send_all(self, edges: Edges) -> None:
        answer = self.finish(edges.check.degree)
        for i in each_edge(edges.check.degree):
            edges.check.prefetch(edges.check.first + i)
            edges.send(i, answer(edges.inputs[i]))


def two_minima(step: Iteration, edges: Edges) -> None:
    """Update a check of any degree from its two least inputs."""
    minima = _TwoMinima(step)
    minima.receive_all(edges)
    minima.send_all(edges)


def overlapping_two_minima(step: Iteration, check: Check, stop: Lanes, scratch: Array) -> None:
    """Send each check's outputs while receiving the next one's inputs, which take their places in `scratch`.

    Receiving waits for the cache and sending for its stores, and the CPU cannot overlap two long loops by itself.
    """

    def edges_from(first: Lanes) -> Edges:
        return Edges(step, check._replace(first=first), scratch)

    minima = _TwoMinima(step)
    minima.receive_all(edges_from(check.first))
    for first in loop(check.first + check.degree, stop, check.degree):
        answer, earlier, later = minima.finish(check.degree), edges_from(first - check.degree), edges_from(first)
        for i in each_edge(check.degree):
            if step.spec.prefetch_messages or step.llr_states():  # nearer caches keep up with this loop by themselves
                check.prefetch(first + i)
            earlier.send(i, answer(earlier.inputs[i]))
            minima.take(later.receive(i))
    minima.send_all(edges_from(stop - check.degree))
