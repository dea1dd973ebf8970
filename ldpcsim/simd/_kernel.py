"""Turning a Python function on `Lanes` into machine code, which is kept on disk under a hash of its instructions."""

import contextlib
import ctypes
import functools
import threading
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

import llvmlite.binding as llvm
import numpy as np
from llvmlite import ir

from ldpcsim.simd._cache import CacheEntry
from ldpcsim.simd._flow import POINTER, Array, index
from ldpcsim.simd._host import target_machine
from ldpcsim.simd._lanes import Lanes, llvm_type, recorder

_compiling = threading.Lock()


@dataclass
class _Compiled:
    functions: dict[tuple[Any, ...], Callable[..., int]] = field(default_factory=dict)  # by their arguments' types
    instructions: str = ""  # of the latest
    lock: threading.Lock = field(default_factory=threading.Lock)  # or every thread of a worker would record it anew


_by_identity: dict[Hashable, _Compiled] = {}


class Kernel:
    """A function that is recorded and compiled when it is first called, and then runs without the GIL.

    In the function, a C-contiguous numpy array has become a flat `Array`, an int an int64, a float a float64, and a
    tuple (named or not) a tuple of those. It may return one integer.

    Kernels that are given the same `identity` promise to record the same instructions, and share their machine code.
    """

    def __init__(self, function: Callable[..., Lanes | None], identity: Hashable = None) -> None:
        self._function = function
        self._compiled = _Compiled() if identity is None else _by_identity.setdefault(identity, _Compiled())

    def __call__(self, *arguments: Any) -> int:
        return self.bind(*arguments)()

    def bind(self, *fixed: Any) -> Callable[..., int]:
        """Like `functools.partial`, but the fixed arguments are converted only once."""
        fixed_types, fixed_values = _flatten(fixed, [], [])

        def call(*arguments: Any) -> int:
            types, values = _flatten(arguments, fixed_types.copy(), fixed_values.copy())
            compiled = self._compiled.functions.get(key := tuple(types))
            if compiled is None:
                with self._compiled.lock:
                    compiled = self._compiled.functions.get(key) or self._compile((*fixed, *arguments), key)
                    self._compiled.functions[key] = compiled
            return compiled(*values)

        return call

    def assembly(self) -> str:
        """Return the machine code as text, once the kernel has run."""
        machine = target_machine()
        return str(machine.emit_assembly(_optimised(self._compiled.instructions, machine)))

    def _compile(self, arguments: tuple[Any, ...], types: tuple[Any, ...]) -> Callable[..., int]:
        scalars = {int: (llvm_type(np.int64), ctypes.c_int64), float: (llvm_type(np.float64), ctypes.c_double)}
        kinds: list[Any] = [scalars[kind] if isinstance(kind, type) else (POINTER, ctypes.c_void_p) for kind in types]
        module = ir.Module()
        function = ir.Function(module, ir.FunctionType(ir.IntType(64), [kind for kind, _ in kinds]), "kernel")
        with recording(function) as builder:
            result = self._function(*_stand_ins(arguments, iter(function.args)))
            builder.ret(index(0 if result is None else result).value)
        instructions = self._compiled.instructions = str(module)
        with _compiling:
            address, _ = _load(instructions)
        return ctypes.CFUNCTYPE(ctypes.c_int64, *(kind for _, kind in kinds))(address)


def dry_run(function: Callable[[], Any]) -> Any:
    """Return what a function on `Lanes` returns, to learn its shape. Nothing is compiled."""
    with recording(ir.Function(ir.Module(), ir.FunctionType(ir.VoidType(), []), "dry_run")):
        return function()


@contextlib.contextmanager
def recording(function: ir.Function) -> Iterator[ir.IRBuilder]:
    """Let the operations on `Lanes` in this block write their instructions into `function`."""
    token = recorder.set(ir.IRBuilder(function.append_basic_block()))
    try:
        yield recorder.get()
    finally:
        recorder.reset(token)


def _flatten(arguments: tuple[Any, ...], types: list[Any], values: list[Any]) -> tuple[list[Any], list[Any]]:
    """Append the type and the C value of each argument. This runs for every batch of frames."""
    for argument in arguments:
        kind = type(argument)
        if kind is int or kind is float:
            types.append(kind)
            values.append(argument)
        elif isinstance(argument, np.ndarray):
            if not argument.flags.c_contiguous:
                raise ValueError("A kernel needs C-contiguous arrays.")
            types.append(argument.dtype.char)
            values.append(argument.ctypes.data)
        elif isinstance(argument, tuple):
            _flatten(argument, types, values)
        else:
            types.append(float if isinstance(argument, np.floating) else int)
            values.append(types[-1](argument))
    return types, values


def _stand_ins(argument: Any, values: Any) -> Any:
    if isinstance(argument, tuple):
        items = [_stand_ins(item, values) for item in argument]
        return getattr(argument, "_make", tuple)(items)
    if isinstance(argument, np.ndarray):
        return Array(next(values), argument.dtype)
    return Lanes(next(values), np.float64 if isinstance(argument, float | np.floating) else np.int64)


@functools.cache
def _load(instructions: str) -> tuple[int, Any]:
    """Return the address of the compiled function, and the object that keeps it in memory."""
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine(), use_lmm=True)
    engine.add_object_file(llvm.ObjectFileRef.from_data(_cached_machine_code(instructions)))
    engine.finalize_object()
    return engine.get_function_address("kernel"), engine


def _cached_machine_code(instructions: str) -> bytes:
    entry = CacheEntry(instructions, ".kernel")
    if (machine_code := entry.read()) is None:
        machine = target_machine()
        machine_code = bytes(machine.emit_object(_optimised(instructions, machine)))
        entry.write(machine_code)
    return machine_code


def _optimised(instructions: str, machine: Any) -> Any:
    # without this attribute, LLVM turns a loop that copies into a call of memcpy, which the loader cannot link
    module = llvm.parse_assembly(instructions.replace(")\n{", ') "no-builtins"\n{', 1))
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    # kernels are vectorised and unrolled as they are written
    options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = False
    passes = llvm.create_pass_builder(machine, options)
    passes.getModulePassManager().run(module, passes)
    return module
