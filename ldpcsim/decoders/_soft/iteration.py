"""One iteration inside a kernel, and the calls that it makes to a rule."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpcsim.decoders._soft.context import Edge, Node, Source
from ldpcsim.decoders._soft.edge_tables import EdgeTables
from ldpcsim.decoders._soft.layout import DecoderState, KernelSpec, RuleMemory
from ldpcsim.decoders._soft.message_rule import MessageRule
from ldpcsim.decoders._soft.survey import EdgeState, as_llr, as_llrs
from ldpcsim.simd import (
    Array,
    Encoding,
    Index,
    Lanes,
    blend,
    constant,
    from_bits,
    index,
    minimum,
    parts,
    take_from,
    to_bits,
)


@dataclass(frozen=True)
class Iteration:
    """All that a schedule works with."""

    spec: KernelSpec
    graph: EdgeTables
    memory: DecoderState
    rule_memory: RuleMemory
    number: Lanes  # of each lane, counted from 1
    fresh: Lanes  # all ones in the lanes whose frame has just arrived. Their old messages are ignored, not cleared.
    fresh_bits: Lanes  # the same, with a bit for each lane
    has_reset_state: bool = False  # whether the edge state of those lanes is at its initial values already

    def leave(self, merged: object, degree: Index) -> Lanes:
        """Return the magnitude of a check's output."""
        if not isinstance(rule := self.spec.rule, MessageRule):
            return rule.leave(merged)
        joined = np.arange(parts(merged)[0].count) % self.spec.lanes  # several edges may come as one long vector
        source = _Place(replace(self, number=self.number[joined]), degree)
        size = as_llr(rule.leave(merged, Node._at(source, "check")), source.zero(), "leave")
        survey, numbers = self.spec.survey, self.spec.numbers
        is_sent_as_it_is = survey.has_costly_leave and "to_variable" not in survey.hooks
        return source.zero().like((numbers.from_rule(size) if is_sent_as_it_is else size).value)

    def signed(self, magnitude: Lanes, sign: Lanes) -> Lanes:
        """Return a check's output, from its magnitude and the top bit of `sign`."""
        numbers, survey = self.spec.numbers, self.spec.survey
        if "to_variable" not in survey.hooks:
            return numbers.signed(magnitude, sign)
        return numbers.signed_for_rule(magnitude, sign, survey.has_costly_leave or not survey.is_minimum)

    def check_node(self, messages: list[Lanes]) -> list[Lanes]:
        numbers, source = self.spec.numbers, _Place(self, len(messages))
        inputs = [numbers.for_rule(numbers.limited(message)) for message in messages]
        outputs = self._rule.check_node(inputs, Node._at(source, "check"))
        return list(map(numbers.from_rule, as_llrs(outputs, source.zero(), len(messages), "check_node")))

    def variable_node(self, channel: Lanes, messages: list[Lanes]) -> tuple[list[Lanes], Lanes]:
        numbers, source = self.spec.numbers, _Place(self, len(messages))
        inputs = list(map(numbers.for_rule, messages))
        results: Any = self._rule.variable_node(numbers.for_rule(channel), inputs, Node._at(source, "variable"))
        outputs, posterior = results
        outputs = as_llrs(outputs, source.zero(), len(messages), "variable_node")
        return list(map(self._stored, outputs)), self._stored(as_llr(posterior, source.zero(), "variable_node"))

    def hook(self, name: str, message: Lanes, edge: Lanes, degree: Index, previous: Callable[[], Lanes]) -> Lanes:
        """Pass a message through the rule's `to_check` or `to_variable`, and keep the edge's state."""
        if name not in self.spec.survey.hooks:
            return message
        source, first_to_touch = _Place(self, degree, edge, previous), self.spec.survey.first_to_touch
        to_reset = [key for key, hook in first_to_touch.items() if hook == name and not self.has_reset_state]
        state = EdgeState(self._rule, lambda key: self._state(key, edge, key in to_reset), source.zero())
        given = self.spec.numbers.for_rule(message)
        result = as_llr(getattr(self._rule, name)(given, Edge._with(source, state)), given, name)
        for key in dict.fromkeys([*to_reset, *state.assigned]):
            self._keep(key, edge, state[key])
        return self.spec.numbers.from_rule(result) if name == "to_variable" else self._stored(result)

    def start_edge(self, message: Lanes, edge: Lanes, degree: Index) -> Lanes:
        """Reset an edge's state in the fresh lanes, and return `to_check` of their first message.

        The other lanes keep their state, and their part of the result means nothing.
        """
        kept = {key: self._state(key, edge, reset=True) for key in self.spec.survey.first_to_touch}
        for key, value in kept.items():
            self._keep(key, edge, value)
        first = self.after_reset().hook("to_check", message, edge, degree, lambda: self.spec.fill(0))
        for key, value in kept.items():
            self._keep(key, edge, self._where_fresh(self._state(key, edge, reset=False), value))
        return first

    def llr_states(self) -> list[Array]:
        """Return the arrays of edge state that hold a vector for each edge."""
        arrays = self.rule_memory.state
        initials = self._rule.edge_state.values() if arrays else ()
        return [array for array, initial in zip(arrays, initials, strict=True) if not isinstance(initial, bool)]

    def after_reset(self) -> "Iteration":
        return replace(self, has_reset_state=True)

    @property
    def _rule(self) -> MessageRule:
        assert isinstance(self.spec.rule, MessageRule)
        return self.spec.rule

    def _stored(self, llr: Lanes) -> Lanes:
        return Lanes(llr.value, self.spec.numbers.dtype)

    def _state(self, key: str, edge: Lanes, reset: bool) -> Lanes:
        spec, initial = self.spec, self._rule.edge_state[key]
        array = self.rule_memory.state[list(self._rule.edge_state).index(key)]
        if isinstance(initial, bool):
            bits, fresh = array[edge], self.fresh_bits.astype(array.dtype)
            return from_bits((bits | fresh if initial else bits & ~fresh) if reset else bits, spec.lanes)
        value = spec.numbers.for_rule(spec.load(array, edge))
        return self._where_fresh(value.number(initial), value) if reset else value

    def _keep(self, key: str, edge: Lanes, value: Lanes) -> None:
        array = self.rule_memory.state[list(self._rule.edge_state).index(key)]
        if value.dtype == bool:
            array[edge] = to_bits(value)
        else:
            self.spec.store(array, edge, self._stored(value))

    def _where_fresh(self, a: Lanes, b: Lanes) -> Lanes:
        if a.dtype == bool:
            return from_bits((to_bits(a) & self.fresh_bits) | (to_bits(b) & ~self.fresh_bits), a.count)
        return self.spec.numbers.for_rule(blend(self.fresh, self._stored(a), self._stored(b)))


class _Place(Source):
    """The answers to a rule's questions, at one node or edge."""

    def __init__(
        self, step: Iteration, degree: Index, edge: Lanes | None = None, previous: Callable[[], Lanes] | None = None
    ) -> None:
        self._step, self._degree, self._edge, self._previous = step, degree, edge, previous
        self.code, self.numbers = step.spec.code, step.spec.numbers

    def iteration(self) -> Lanes:
        return self._step.number

    def degree(self, node: str) -> Lanes:
        is_far_end = node == "variable" and self._edge is not None
        degree = self._step.rule_memory.variable_degrees[self._edge] if is_far_end else index(self._degree)
        return degree.astype(np.int32).broadcast(self._step.number.count)

    def llr(self, name: str) -> Lanes:
        assert self._previous
        if name == "previous":
            return self._previous()
        return self._step.memory.channel.load(self._step.graph.offsets[self._edge], self._step.spec.lanes)

    def weight(self, table: NDArray[np.floating], encoding: Encoding) -> Lanes:
        assert self._edge is not None
        tables = self._step.spec.survey.weights
        name = tables.name_of(table, encoding)
        array, rows = self._step.rule_memory.weights[list(tables.arrays).index(name)], tables.arrays[name].shape[1]
        if rows == 1:
            return array[self._edge].broadcast(self._step.spec.lanes)
        row = minimum(self._step.number, constant(rows, np.int32)) - 1
        return take_from((array + self._edge.astype(np.int64) * rows).load, rows, row)
