"""A small JIT compiler: Python that emits LLVM loops over SIMD vectors of float32.

numba would do it too, but takes longer to load its cached code than the cochlea takes to run.
"""

import ctypes
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from llvmlite import binding, ir  # type: ignore[import-untyped]

LANES = 16

_FLOAT, _INT = ir.FloatType(), ir.IntType(64)
_VECTOR = ir.VectorType(_FLOAT, LANES)
_FUSABLE = ("contract",)  # a product and a sum may become one instruction


@dataclass(frozen=True)
class Value:
    """A vector or an integer in the compiled code. Arithmetic on it emits instructions."""

    builder: ir.IRBuilder
    raw: ir.Value

    def _operand(self, other: "Value | float") -> ir.Value:
        if isinstance(other, Value):
            return other.raw
        return _INT(other) if self.raw.type == _INT else _VECTOR([float(other)] * LANES)

    def _apply(self, name: str, other: "Value | float") -> "Value":
        name, flags = (name, ()) if self.raw.type == _INT else (f"f{name}", _FUSABLE)
        return Value(self.builder, getattr(self.builder, name)(self.raw, self._operand(other), flags=flags))

    def _select(self, relation: str, other: "Value | float") -> "Value":
        builder, limit = self.builder, self._operand(other)
        compare = builder.icmp_signed if self.raw.type == _INT else builder.fcmp_ordered
        return Value(builder, builder.select(compare(relation, self.raw, limit), self.raw, limit))

    def __add__(self, other: "Value | float") -> "Value":
        return self._apply("add", other)

    def __sub__(self, other: "Value | float") -> "Value":
        return self._apply("sub", other)

    def __mul__(self, other: "Value | float") -> "Value":
        return self._apply("mul", other)

    def maximum(self, limit: float) -> "Value":
        return self._select(">", limit)

    def minimum(self, limit: float) -> "Value":
        return self._select("<", limit)


@dataclass(frozen=True)
class Buffer:
    """A float32 argument, indexed by whole vectors. Nothing checks the bounds."""

    builder: ir.IRBuilder
    raw: ir.Value

    def _address(self, index: Value | int, item: ir.Type) -> ir.Value:
        offset = index.raw if isinstance(index, Value) else _INT(index)
        return self.builder.gep(self.builder.bitcast(self.raw, item.as_pointer()), [offset])

    def __getitem__(self, index: Value | int) -> Value:
        return Value(self.builder, self.builder.load(self._address(index, _VECTOR), align=4))

    def __setitem__(self, index: Value | int, vector: Value) -> None:
        self.builder.store(vector.raw, self._address(index, _VECTOR), align=4)

    def broadcast(self, index: Value) -> Value:
        """The scalar at `index`, in every lane."""
        builder, lane = self.builder, ir.IntType(32)
        first = builder.insert_element(_VECTOR(None), builder.load(self._address(index, _FLOAT)), lane(0))
        return Value(builder, builder.shuffle_vector(first, first, ir.VectorType(lane, LANES)([0] * LANES)))


def loop(
    builder: ir.IRBuilder, count: Value | int, body: Callable[..., Sequence[Value] | None], *first: Value
) -> None:
    """Emit a do-while loop of `body(index, *values)` up to `count`. The body returns the next values."""
    before, header = builder.block, builder.append_basic_block()
    builder.branch(header)
    builder.position_at_end(header)
    starts = [_INT(0), *(each.raw for each in first)]
    index, *values = carried = [Value(builder, builder.phi(each.type)) for each in starts]
    updated = [index + 1, *(body(index, *values) or ())]
    for value, start, successor in zip(carried, starts, updated, strict=True):
        value.raw.add_incoming(start, before)
        value.raw.add_incoming(successor.raw, builder.block)
    after = builder.append_basic_block()
    builder.cbranch(builder.icmp_signed("<", updated[0].raw, index._operand(count)), header, after)
    builder.position_at_end(after)


class Kernel:
    """`emit(count, *arrays)`, compiled. `run` takes an integer and float32 arrays, and releases the GIL."""

    def __init__(self, emit: Callable[..., None], arrays: int) -> None:
        binding.check_jit_execution()  # an OSError here, and not a crash at the first call
        module = ir.Module()
        signature = ir.FunctionType(ir.VoidType(), [_INT, *[_FLOAT.as_pointer()] * arrays])
        function = ir.Function(module, signature, "kernel")
        builder = ir.IRBuilder(function.append_basic_block())
        count, *pointers = function.args
        emit(Value(builder, count), *(Buffer(builder, each) for each in pointers))
        builder.ret_void()

        parsed = binding.parse_assembly(str(module), binding.create_context())
        binding.initialize_native_target()
        binding.initialize_native_asmprinter()
        try:
            features = binding.get_host_cpu_features().flatten()
        except RuntimeError:  # not every system can list them
            features = ""
        target = binding.Target.from_triple(binding.get_process_triple())
        machine = target.create_target_machine(binding.get_host_cpu_name(), features, jit=True)
        self._engine = binding.create_mcjit_compiler(parsed, machine)  # it owns the machine code
        self._engine.finalize_object()
        array = np.ctypeslib.ndpointer(np.float32, flags="C")
        prototype = ctypes.CFUNCTYPE(None, ctypes.c_int64, *[array] * arrays)
        self.run = prototype(self._engine.get_function_address("kernel"))


def zero_vectors(*shape: int) -> np.ndarray:
    """(*shape, LANES) float32 zeros, aligned to the cache lines."""
    size = np.prod(shape) * LANES
    buffer = np.zeros(size + LANES, np.float32)
    first = -buffer.ctypes.data // buffer.itemsize % LANES
    return buffer[first : first + size].reshape(*shape, LANES)
