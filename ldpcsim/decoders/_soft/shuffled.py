"""The schedule that goes through the variable nodes (Zhang and Fossorier, "Shuffled iterative decoding").

Here `memory.message` holds variable-to-check messages.
"""

from collections.abc import Callable, Iterator
from functools import partial

from ldpcsim.decoders._soft.edge_tables import EdgeTables
from ldpcsim.decoders._soft.iteration import Iteration
from ldpcsim.decoders._soft.layout import ScratchArray
from ldpcsim.simd import Lanes, Variable, blend, loop, when


def shuffled(step: Iteration) -> None:
    """Update the variable nodes in order. Each sees the messages that the earlier ones have sent in this iteration."""
    spec, graph, memory, numbers = step.spec, step.graph, step.memory, step.spec.numbers
    checks = _WholeChecks(step) if "check_node" in spec.survey.hooks else _SplitChecks(step)
    kept = step.rule_memory.previous if "previous" in spec.survey.reads else None
    for row in loop(0, graph.m):
        checks.begin(row, partial(_first_input, step, row))
    step = step.after_reset()
    for column in loop(0, graph.n):
        posterior = Variable(spec.load(memory.channel, column))
        for row, edge in _edges_of(graph, column):
            previous = partial(lambda array, at: blend(step.fresh, 0, spec.load(array, at)), kept, edge)
            to_variable = step.hook("to_variable", checks.output(row, edge), edge, _degree(graph, row), previous)
            total = numbers.add(posterior.value, to_variable)
            for array in filter(None, (memory.message, kept)):
                spec.store(array, edge, numbers.absorbed(to_variable, posterior.value, total))
            posterior.value = total
        spec.store(memory.posterior, column, posterior.value)
        for row, edge in _edges_of(graph, column):
            previous = partial(spec.load, memory.message, edge)
            extrinsic = numbers.extrinsic(posterior.value, previous())
            to_check = step.hook("to_check", extrinsic, edge, _degree(graph, row), previous)
            spec.store(memory.message, edge, to_check)
            checks.take_in(row, to_check)


def scratch_vectors(m: int, edges: int, degree: int, state: int) -> int:
    """Return the size of `memory.scratch`, given the largest check degree and the vectors in a rule's state."""
    return max(m + state * (m + edges), degree)


class _SplitChecks:
    """A check's output combines its inputs from earlier columns, which are new, with those from later ones."""

    def __init__(self, step: Iteration) -> None:
        spec, m = step.spec, step.graph.m
        self._step, self._spec = step, spec
        self._earlier = ScratchArray(spec, step.memory.scratch, spec.neutral())
        self._parity = ScratchArray(spec, self._earlier.end(m), spec.fill(0).as_integers())
        self._later = ScratchArray(spec, self._parity.end(m), spec.neutral())

    def begin(self, row: Lanes, first_input: Callable[[Lanes], Lanes]) -> None:
        spec = self._spec
        merged, signs = Variable(spec.neutral()), Variable(spec.fill(0).as_integers())
        for edge in _backwards(self._step.graph, row):
            to_check = first_input(edge)
            self._later[edge] = merged.value
            merged.value = spec.rule.combine(merged.value, spec.rule.enter(spec.magnitude(to_check)))
            signs.value ^= to_check.as_integers()
        self._earlier[row], self._parity[row] = spec.neutral(), signs.value

    def output(self, row: Lanes, edge: Lanes) -> Lanes:
        step, spec = self._step, self._spec
        others = self._parity[row] = self._parity[row] ^ spec.load(step.memory.message, edge).as_integers()
        merged = spec.rule.combine(self._earlier[row], self._later[edge])
        return step.signed(step.leave(merged, _degree(step.graph, row)), others)

    def take_in(self, row: Lanes, to_check: Lanes) -> None:
        spec = self._spec
        self._earlier[row] = spec.rule.combine(self._earlier[row], spec.rule.enter(spec.magnitude(to_check)))
        self._parity[row] ^= to_check.as_integers()


class _WholeChecks:
    """A rule that updates whole check nodes cannot be split, so each output costs an update of its check."""

    def __init__(self, step: Iteration) -> None:
        self._step = step

    def begin(self, row: Lanes, first_input: Callable[[Lanes], Lanes]) -> None:
        for edge in _backwards(self._step.graph, row):
            first_input(edge)

    def output(self, row: Lanes, edge: Lanes) -> Lanes:
        step, spec = self._step, self._step.spec
        first = step.graph.row_starts[row].astype(edge.dtype)
        for degree in spec.unrolled:
            with when(_degree(step.graph, row) == degree):
                inputs = [spec.load(step.memory.message, first + i) for i in range(degree)]
                for i, message in enumerate(step.check_node(inputs)):
                    spec.store(step.memory.scratch, i, message)
        return spec.load(step.memory.scratch, edge - first)

    def take_in(self, row: Lanes, to_check: Lanes) -> None:
        pass


def _first_input(step: Iteration, row: Lanes, edge: Lanes) -> Lanes:
    """Return an edge's message at the start of the iteration, which in fresh lanes comes from the channel."""
    spec, graph = step.spec, step.graph
    channel = step.start_edge(step.memory.channel.load(graph.offsets[edge], spec.lanes), edge, _degree(graph, row))
    to_check = blend(step.fresh, channel, spec.load(step.memory.message, edge))
    spec.store(step.memory.message, edge, to_check)
    return to_check


def _degree(graph: EdgeTables, row: Lanes) -> Lanes:
    return graph.row_starts[row + 1] - graph.row_starts[row]


def _backwards(graph: EdgeTables, row: Lanes) -> Iterator[Lanes]:
    last = graph.row_starts[row + 1] - 1
    for back in loop(0, _degree(graph, row)):
        yield last.astype(back.dtype) - back


def _edges_of(graph: EdgeTables, column: Lanes) -> Iterator[tuple[Lanes, Lanes]]:
    for i in loop(graph.column_starts[column], graph.column_starts[column + 1]):
        yield graph.column_rows[i].astype(i.dtype), graph.column_edges[i].astype(i.dtype)
