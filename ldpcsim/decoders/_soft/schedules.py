"""Schedules that go through the checks: the order in which one iteration passes its messages."""

from collections.abc import Callable, Iterator

from ldpcsim.decoders._soft import checks
from ldpcsim.decoders._soft.check_edges import Check
from ldpcsim.decoders._soft.edge_tables import PREFETCH_EDGES
from ldpcsim.decoders._soft.iteration import Iteration
from ldpcsim.simd import Array, Index, Lanes, blend, constant, from_bits, host, index, loop, when

Read = Callable[[Lanes], Lanes]
Write = Callable[[Lanes, Lanes, Lanes], None]


def layered(step: Iteration) -> None:
    """Update the checks in order. Each changes the posterior LLRs at once, so the next check sees the new values."""
    spec, graph, memory, numbers = step.spec, step.graph, step.memory, step.spec.numbers
    if "channel" in spec.survey.reads:
        for column in loop(0, graph.n):
            channel, posterior = (spec.load(array, column) for array in (memory.channel, memory.posterior))
            spec.store(memory.posterior, column, blend(step.fresh, channel, posterior))

    def write(edge: Lanes, to_check: Lanes, to_variable: Lanes) -> None:
        posterior = memory.posterior[_offset(step, edge)] = numbers.add(to_check, to_variable)
        spec.store(memory.message, edge, numbers.absorbed(to_variable, to_check, posterior))

    _update_from_posteriors(step, memory.posterior, write, scratch=memory.scratch)


def flooding(step: Iteration) -> None:
    """Update every check from the previous iteration's posterior LLRs, and sum the new ones in a second array."""
    spec, graph, memory, numbers = step.spec, step.graph, step.memory, step.spec.numbers
    previous = memory.scratch
    for column in loop(0, graph.n):
        channel = spec.load(memory.channel, column)
        spec.store(previous, column, blend(step.fresh, channel, spec.load(memory.posterior, column)))
        spec.store(memory.posterior, column, channel)

    def write(edge: Lanes, to_check: Lanes, to_variable: Lanes) -> None:
        offset = _offset(step, edge)
        so_far = memory.posterior.load(offset, spec.lanes)
        posterior = memory.posterior[offset] = numbers.add(so_far, to_variable)
        spec.store(memory.message, edge, numbers.absorbed(to_variable, so_far, posterior))

    _update_from_posteriors(step, previous, write, scratch=previous + graph.n * spec.lanes)


def flooding_by_nodes(step: Iteration) -> None:
    """Flooding for a rule with its own variable node. Each edge holds one message, whichever way it went last."""
    spec, memory, kept = step.spec, step.memory, step.rule_memory.previous
    with when(step.fresh_bits != 0):
        for column, edges in _columns(step):
            first, _ = step.variable_node(spec.load(memory.channel, column), [spec.fill(0)] * len(edges))
            for edge, message in zip(edges, first, strict=True):
                spec.store(memory.message, edge, blend(step.fresh, message, spec.load(memory.message, edge)))

    def write(edge: Lanes, to_check: Lanes, to_variable: Lanes) -> None:
        for array in [memory.message] + [kept] * ("previous" in spec.survey.reads):
            spec.store(array, edge, to_variable)

    def previous(edge: Lanes) -> Lanes:
        return blend(step.fresh, 0, spec.load(kept, edge))

    _update_checks(step, lambda edge: spec.load(memory.message, edge), previous, write, [], memory.scratch)
    for column, edges in _columns(step):
        messages = [spec.load(memory.message, edge) for edge in edges]
        to_checks, posterior = step.variable_node(spec.load(memory.channel, column), messages)
        spec.store(memory.posterior, column, posterior)
        for edge, message in zip(edges, to_checks, strict=True):
            spec.store(memory.message, edge, message)


def _offset(step: Iteration, edge: Lanes) -> Lanes:
    """Return where the vector of an edge's column starts.

    Marked as constant, it is loaded once for both reading and writing. That makes overlapping checks slower.
    """
    offsets = step.graph.offsets
    return (offsets if step.spec.overlaps_checks else offsets.as_constant())[edge]


def _columns(step: Iteration) -> Iterator[tuple[Lanes, list[Lanes]]]:
    """Loop over the variable nodes, with code of its own for each degree."""
    starts = step.graph.column_starts
    for column in loop(0, step.graph.n):
        first = starts[column]
        for degree in step.spec.unrolled_variables:
            with when(starts[column + 1] - first == degree):
                yield column, [step.graph.column_edges[first + i].astype(first.dtype) for i in range(degree)]


def _update_from_posteriors(step: Iteration, posteriors: Array, write: Write, scratch: Array) -> None:
    """Update every check. Its inputs are `posteriors` less its own previous messages; its outputs go to `write`."""
    spec = step.spec

    def previous(edge: Lanes) -> Lanes:
        return blend(step.fresh, 0, spec.load(step.memory.message, edge))

    def read(edge: Lanes) -> Lanes:
        posterior = posteriors.load(_offset(step, edge), spec.lanes)
        if not host().has_masks:
            return spec.numbers.extrinsic(posterior, previous(edge))
        is_old = from_bits(~step.fresh_bits, spec.lanes)
        return spec.numbers.extrinsic(posterior, spec.load(step.memory.message, edge), is_old)

    _update_checks(step, read, previous, write, list(dict.fromkeys([posteriors, step.memory.posterior])), scratch)


def _update_checks(
    step: Iteration, read: Read, previous: Read, write: Write, by_column: list[Array], scratch: Array
) -> None:
    """Go through the rows in order, with code of its own for each common degree. `by_column` is what to prefetch."""
    spec, graph = step.spec, step.graph

    def update(run: Lanes, degree: Index) -> None:
        def prefetch(edge: Lanes) -> None:
            # The CPU does not load ahead past the end of a loop, so checks that are not unrolled always prefetch.
            ahead, is_heavy = edge + PREFETCH_EDGES, not isinstance(degree, int)
            if spec.prefetch_posteriors or is_heavy:
                for array in by_column:
                    array.prefetch(graph.offsets[ahead])
            if spec.prefetch_messages or is_heavy:
                step.memory.message.prefetch(ahead * spec.lanes)
            for array in step.llr_states():
                array.prefetch(ahead * spec.lanes)

        first = Check(index(graph.run_starts[run]), degree, read, previous, write, prefetch)
        checks.update(step, first, index(graph.run_starts[run + 1]), scratch)

    for run in loop(0, graph.runs):
        degree, is_rare = graph.run_degrees[run], constant(1, bool)
        for common in spec.unrolled:
            is_rare &= degree != common
            with when(degree == common):
                update(run, common)
        if "check_node" not in spec.survey.hooks:  # with that, all degrees are unrolled
            with when(is_rare):
                update(run, degree)
