"""The check-node update: the message to each variable node is computed from the messages of all the others."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ldpcsim.decoders._soft.check_edges import Check, Edges, each_edge
from ldpcsim.decoders._soft.iteration import Iteration
from ldpcsim.decoders._soft.minima import least_of_others, overlapping_two_minima, two_minima
from ldpcsim.simd import Array, Index, Lanes, Variable, in_step, loop

LIGHT_DEGREE = 12  # beyond it, the registers do not hold a value for each edge beside its input
IN_STEP = 8  # edges whose exponentials and logarithms are computed together


def update(step: Iteration, check: Check, stop: Lanes, scratch: Array) -> None:
    """Update `check` and those after it, all of its degree, up to edge `stop`.

    Where `spec.overlaps_checks` applies, none may share a column with the next.

    For min-sum, two methods give the same messages. Tracking two minima stores less, and calls `leave` only twice. So
    it is faster for heavy checks, and where `leave` does much in fixed point.
    """
    survey, degree = step.spec.survey, check.degree
    if step.spec.overlaps_checks and not check.is_unrolled:
        overlapping_two_minima(step, check, stop, scratch)
        return
    is_heavy = not check.is_unrolled or degree > LIGHT_DEGREE
    is_leave_slow = survey.has_costly_leave and step.spec.numbers.dtype.kind != "f"
    for first in loop(check.first, stop, degree):
        edges = Edges(step, check._replace(first=first), scratch)
        if "check_node" in survey.hooks:
            for i, message in enumerate(step.check_node([edges.receive(i) for i in each_edge(degree)])):
                edges.send(i, message)
        elif not survey.is_minimum:
            _forward_backward(step, edges)
        elif is_heavy or is_leave_slow:
            two_minima(step, edges)
        else:
            least_of_others(step, edges)


def _forward_backward(step: Iteration, edges: Edges) -> None:
    """Update a check under any rule: for each edge, combine the inputs before it with the inputs after it."""
    spec, rule, check, last = step.spec, step.spec.rule, edges.check, edges.check.degree - 1
    entered, others = edges.storage(spec.neutral()), edges.storage(spec.neutral())
    parity = Variable(spec.fill(0).as_integers())
    before, after = Variable(spec.neutral()), Variable(spec.neutral())

    def read(group: list[Index]) -> None:
        for i in group:
            parity.value ^= edges.receive(i).as_integers()

    def enter(group: list[Index]) -> None:
        for i, state in zip(group, in_step(rule.enter, [spec.magnitude(edges.inputs[i]) for i in group]), strict=True):
            entered[i] = state
            check.prefetch(check.first + i)

    def merge_forwards(group: list[Index]) -> None:
        for i in group:
            others[i] = before.value
            before.value = rule.combine(before.value, entered[i])

    def merge_backwards(from_the_end: list[Index]) -> None:
        for i in (last - back for back in from_the_end):
            others[i] = rule.combine(others[i], after.value)
            after.value = rule.combine(after.value, entered[i])

    def send(from_the_end: list[Index]) -> None:
        group = [last - back for back in from_the_end]
        magnitudes = in_step(lambda merged: step.leave(merged, check.degree), [others[i] for i in group])
        for i, magnitude in zip(group, magnitudes, strict=True):
            edges.send(i, step.signed(magnitude, parity.value ^ edges.inputs[i].as_integers()))

    loops: list[list[Callable[[list[Index]], None]]]
    if spec.survey.has_transform:  # separate loops let the CPU overlap the slow exp and log of different edges
        size, loops = IN_STEP, [[read], [enter], [merge_forwards], [merge_backwards], [send]]
    else:  # fewer loops keep fewer values in registers
        size, loops = 1, [[read, enter, merge_forwards], [merge_backwards, send]]
    for stages in loops:
        for group in _groups(check.degree, size):
            for stage in stages:
                stage(group)


def _groups(degree: Index, size: int) -> Iterator[list[Any]]:
    """Split a check's edges into groups for `in_step`; single edges, if the degree is only known at run time."""
    if isinstance(degree, int):
        return (group.tolist() for group in np.array_split(np.arange(degree), -(-degree // size)))
    return ([i] for i in loop(0, degree))
