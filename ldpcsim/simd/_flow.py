"""Memory, variables and control flow inside a kernel."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from llvmlite import ir
from numpy.typing import DTypeLike

from ldpcsim.simd._lanes import Lanes, call_llvm, concatenate, constant, llvm_type, recorder

Index = Lanes | int
POINTER = ir.PointerType()


def index(position: Index) -> Lanes:
    return position.astype(np.int64) if isinstance(position, Lanes) else constant(position, np.int64)


class Array:
    """A flat array in a kernel. Nothing checks its bounds.

    `array[i]` is element i; `array.load(i, count)` is the vector that starts there; `array[i] = x` stores either.
    """

    def __init__(self, pointer: ir.Value, dtype: DTypeLike, is_constant: bool = False) -> None:
        self.pointer, self._is_constant = pointer, is_constant
        self.dtype: np.dtype[Any] = np.dtype(dtype)

    def __add__(self, offset: Index) -> "Array":
        pointer = recorder.get().gep(self.pointer, [index(offset).value], source_etype=llvm_type(self.dtype))
        return Array(pointer, self.dtype)

    def __getitem__(self, position: Index) -> Lanes:
        return self.load(position, 1)

    def __setitem__(self, position: Index, value: Lanes | float) -> None:
        stored = value.astype(self.dtype) if isinstance(value, Lanes) else constant(value, self.dtype)
        recorder.get().store(stored.value, (self + position).pointer, align=1)

    def load(self, position: Index, count: int) -> Lanes:
        kind = llvm_type(self.dtype, count)
        value = recorder.get().load((self + position).pointer, align=1, typ=kind)
        if self._is_constant:
            value.set_metadata("invariant.load", recorder.get().module.add_metadata([]))
        return Lanes(value, self.dtype)

    def view(self, dtype: DTypeLike) -> "Array":
        return Array(self.pointer, dtype)

    def as_constant(self) -> "Array":
        """Promise that the kernel never changes the array. What is read twice can then stay in a register."""
        return Array(self.pointer, self.dtype, is_constant=True)

    def prefetch(self, position: Index) -> None:
        """Ask for this element's cache line ahead of its use. Any position is safe."""
        hints = [constant(hint, np.int32).value for hint in (0, 3, 1)]  # to read, into the nearest cache, data
        call_llvm("prefetch.p0", ir.VoidType(), [(self + position).pointer, *hints])


def _allocate(kind: ir.Type) -> ir.Value:
    builder = recorder.get()
    with builder.goto_entry_block():
        pointer = builder.alloca(kind)
    pointer.type, pointer.align = POINTER, 64
    return pointer


def local_array(size: int, dtype: DTypeLike) -> Array:
    """Return a small array on the stack."""
    return Array(_allocate(ir.ArrayType(llvm_type(dtype), size)), dtype)


def opaque(x: Lanes) -> Lanes:
    """Return x, but hide from the optimiser where it came from."""
    slot = local_array(x.count, x.dtype)
    slot[0] = x
    recorder.get().asm(ir.FunctionType(ir.VoidType(), [POINTER]), "", "r,~{memory}", [slot.pointer], side_effect=True)
    return slot.load(0, x.count)


class Variable:
    """A value that a `loop` or a `when` may change: a vector, a single number, or a tuple of them."""

    def __init__(self, initial: Any) -> None:
        self._is_tuple = isinstance(initial, tuple)
        self._models = parts(index(initial) if isinstance(initial, int) else initial)
        self._pointers = [_allocate(model.value.type) for model in self._models]
        self.value = initial

    @property
    def value(self) -> Any:
        pairs = zip(self._models, self._pointers, strict=True)
        loaded = tuple(model.like(recorder.get().load(pointer, typ=model.value.type)) for model, pointer in pairs)
        return loaded if self._is_tuple else loaded[0]

    @value.setter
    def value(self, new: Any) -> None:
        for model, pointer, part in zip(self._models, self._pointers, parts(new), strict=True):
            recorder.get().store(model.align(part)[1].value, pointer)


def parts(value: Any) -> tuple[Any, ...]:
    """Return the vectors of a value that is one vector or a tuple of them."""
    return value if isinstance(value, tuple) else (value,)


def in_step(function: Callable[[Any], Any], values: list[Any]) -> list[Any]:
    """Return `[function(x) for x in values]`, computed on one long vector.

    The instructions for the values then alternate, and the CPU works on one while it waits for another.
    """
    count = parts(values[0])[0].count
    joined = tuple(concatenate(part) for part in zip(*map(parts, values), strict=True))
    result = function(joined if isinstance(values[0], tuple) else joined[0])
    pieces = [tuple(part[i * count : (i + 1) * count] for part in parts(result)) for i in range(len(values))]
    return pieces if isinstance(result, tuple) else [piece for (piece,) in pieces]


@contextmanager
def when(condition: Lanes) -> Iterator[None]:
    """`with when(x > 0):` is the kernel's `if`."""
    with recorder.get().if_then(condition.value):
        yield


@contextmanager
def while_(condition: Callable[[], Lanes]) -> Iterator[None]:
    """`with while_(lambda: x.value > 0):` is the kernel's `while`."""
    builder = recorder.get()
    test, body, end = (builder.append_basic_block() for _ in range(3))
    builder.branch(test)
    builder.position_at_end(test)
    builder.cbranch(condition().value, body, end)
    builder.position_at_end(body)
    yield
    builder.branch(test)
    builder.position_at_end(end)


def loop(start: Index, stop: Index, step: Index = 1, only_while: Callable[[], Lanes] | None = None) -> Iterator[Lanes]:
    """`for i in loop(0, n):` is the kernel's `for`. Its body is recorded once; Python's `range` would unroll it."""
    counter = Variable(index(start))

    def goes_on() -> Lanes:
        return counter.value < stop if only_while is None else (counter.value < stop) & only_while()

    with while_(goes_on):
        position = counter.value
        yield position
        counter.value = position + step


def set_bits(bits: Lanes) -> Iterator[Lanes]:
    """Loop over the positions of the ones in an integer, lowest first."""
    left = Variable(bits)
    with while_(lambda: left.value != 0):
        yield left.value.call("cttz", constant(1, bool))
        left.value &= left.value - 1
