"""Lanes as LLVM vectors, which LLVM fits to the processor's registers. `plain` says what each operation means.

This module leans on private parts of Numba, so nothing may use it before `check` has passed.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel, step
from workbench.dsp.lanes.width import LANES

_FLOATS, _WORDS = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.IntType(16), LANES)
_BYTES = ir.VectorType(ir.IntType(8), 2 * LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    """Numba's name for `Lanes`."""


_LANES = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def _define(operation: Callable[..., Any], instruction: str) -> None:
    type_callable(operation)(lambda context: lambda a, b: _LANES if a == b == _LANES else None)
    lower_builtin(operation, _LanesType, _LanesType)(
        lambda context, builder, signature, values: getattr(builder, instruction)(*values, flags=["contract"])
    )


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


def _instruction(result: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Makes a function that emits code, given the builder and the arguments, callable from kernels."""

    def define(emit: Callable[..., Any]) -> Callable[..., Any]:
        def generate(context: Any, builder: Any, signature: Any, packed: Any) -> Any:
            values = [
                context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value
                for kind, value in zip(signature.args[0], cgutils.unpack_tuple(builder, packed[0]), strict=True)
            ]
            return emit(builder, *values) or context.get_dummy_value()

        def typed(typing_context: Any, *kinds: Any) -> Any:
            return result(types.StarArgTuple.from_types(kinds)), generate

        defined: Callable[..., Any] = intrinsic(typed)
        return defined

    return define


def _address(builder: Any, data: Any, index: Any, vector: Any) -> Any:
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


def _spread(builder: Any, value: Any) -> Any:
    blank = ir.Constant(ir.VectorType(value.type, LANES), ir.Undefined)
    first = builder.insert_element(blank, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _call(builder: Any, name: str, *values: Any) -> Any:
    kind = ir.FunctionType(values[0].type, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


@_instruction(_LANES)
def load(builder: Any, data: Any, index: Any) -> Any:
    return builder.load(_address(builder, data, index, _FLOATS), align=4)


@_instruction(types.none)
def store(builder: Any, data: Any, index: Any, lanes: Any) -> None:
    builder.store(lanes, _address(builder, data, index, _FLOATS), align=4)


@_instruction(types.none)
def prefetch(builder: Any, data: Any, index: Any) -> None:
    address, word = builder.bitcast(builder.gep(data, [index]), cgutils.voidptr_t), ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
    for_reading, into_nearest_cache, as_data = word(0), word(3), word(1)
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, for_reading, into_nearest_cache, as_data])


@_instruction(_LANES)
def spread(builder: Any, value: Any) -> Any:
    return _spread(builder, value)


@_instruction(_LANES)
def spread_bits(builder: Any, value: Any) -> Any:
    return builder.bitcast(_spread(builder, value), _FLOATS)


@_instruction(_LANES)
def spread_item(builder: Any, data: Any, index: Any) -> Any:
    return _spread(builder, builder.load(builder.gep(data, [index])))


@_instruction(_LANES)
def if_less(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


def _folded(builder: Any, lanes: Any, combine: Callable[[Any, Any], Any]) -> Any:
    for apart in (8, 4, 2, 1):
        partners = ir.Constant(ir.VectorType(ir.IntType(32), LANES), [lane ^ apart for lane in range(LANES)])
        lanes = combine(builder.shuffle_vector(lanes, lanes, partners), lanes)
    return builder.extract_element(lanes, ir.IntType(32)(0))


@_instruction(types.float32)
def lowest(builder: Any, lanes: Any) -> Any:
    return _folded(builder, lanes, lambda a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))


@_instruction(types.float32)
def total(builder: Any, lanes: Any) -> Any:
    return _folded(builder, lanes, builder.fadd)


@_instruction(_LANES)
def root(builder: Any, lanes: Any) -> Any:
    return _call(builder, f"llvm.sqrt.v{LANES}f32", lanes)


@_instruction(_LANES)
def magnitude(builder: Any, lanes: Any) -> Any:
    return _call(builder, f"llvm.fabs.v{LANES}f32", lanes)


@_instruction(_LANES)
def power(builder: Any, lanes: Any, exponent: Any) -> Any:
    return _call(builder, f"llvm.pow.v{LANES}f32", lanes, exponent)


@_instruction(_LANES)
def weighted_popcount(
    builder: Any, many: Any, index: Any, one: Any, place: Any, length: Any, weights: Any, far_bits: Any
) -> Any:

    def words(value: Any) -> Any:
        return _spread(builder, ir.IntType(16)(value) if isinstance(value, int) else value)

    def byte_counts(row: Any, mask: int) -> Any:
        lanes = builder.load(_address(builder, builder.gep(many, [row]), index, _WORDS), align=2)
        different = builder.xor(lanes, words(builder.load(builder.gep(builder.gep(one, [row]), [place]))))
        as_bytes = builder.bitcast(builder.and_(different, words(mask)), _BYTES)
        return builder.bitcast(_call(builder, f"llvm.ctpop.v{2 * LANES}i8", as_bytes), _WORDS)

    first, second, third, far = map(words, cgutils.unpack_tuple(builder, weights))
    both, last, byte = byte_counts(length.type(0), -1), byte_counts(length, 15), words(8)
    # One product weighs both bytes and leaves their sum in the high one.
    near = builder.lshr(builder.mul(both, builder.or_(builder.shl(first, byte), second)), byte)
    is_near = builder.icmp_signed("<", builder.and_(both, words(255)), words(far_bits))
    return builder.sitofp(builder.select(is_near, builder.add(near, builder.mul(last, third)), far), _FLOATS)


def borrowing(function: Callable[..., Any]) -> Any:
    """Compiles a kernel that allocates nothing. It neither counts references to its arrays nor passes them in calls."""
    compiled: Any = kernel(function)
    compiled.targetoptions.update(_nrt=False, forceinline=True)
    return compiled


def borrowing_step(function: Callable[..., Any]) -> Any:
    """Like `borrowing`, for a function that only such kernels call."""
    compiled: Any = step(function)
    compiled.targetoptions.update(_nrt=False, forceinline=True)
    return compiled


def check() -> None:
    """Raises unless this Numba compiles every operation and gets a known answer. Once cached, the trial is quick."""
    values, codes = np.arange(LANES, dtype=np.float32), np.zeros((2, LANES), np.uint16)
    codes[:, 1], marks = (0x0301, 7), np.zeros(LANES, np.int32)
    answer = _trial(values, codes, marks)
    if not abs(answer - 139) < 0.01 or marks.tolist() != [7] * 3 + [0] * (LANES - 3):
        raise ArithmeticError(f"the trial of the vector code gave {answer} and {marks}")


@borrowing_step
def _trial_step(values: Floats, marks: Ints) -> Any:
    prefetch(values, 0)
    lanes = load(values, 0)
    store(marks, 0, if_less(lanes, spread_item(values, 3), spread_bits(np.int32(7)), load(marks, 0)))
    same = root(power(magnitude(lanes - lanes * spread(np.float32(2))), spread_item(values, 2)))
    return total(same) + lowest(same + spread_item(values, 5))  # 120 + 5


@borrowing
def _trial(values: Floats, codes: Ints, marks: Ints) -> Any:
    weights = np.int16(1), np.int16(2), np.int16(3), np.int16(99)
    bits = weighted_popcount(codes, 0, codes, 0, LANES, weights, np.int16(5))
    return _trial_step(values[:LANES], marks) + total(bits)  # 125 + 14
