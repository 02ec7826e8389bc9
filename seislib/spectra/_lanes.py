"""A numba type of WIDTH floats that move through arithmetic together.

The oscillator's state must stay in vector registers for a whole record, which the compiler does not arrange
for a loop over arrays. LLVM maps this type onto whatever vector unit the processor has. A plain number in any
operation stands for that number in every lane. These functions exist only inside kernels.

numba does not see edits to this file: delete the __pycache__ beside it after one.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

WIDTH = 16
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name=f"Lanes{WIDTH}")


_LANES = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _llvm(builder: Any, name: str, *operands: Any) -> Any:
    signature = ir.FunctionType(_VECTOR, [_VECTOR] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{WIDTH}f64")
    return builder.call(function, operands)


def _lanewise(emit: Callable[..., Any], *operands: Any, result: Any = _LANES) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *(_spread(builder, value) for value in values))

    return result(*(kind if kind == _LANES else types.float64 for kind in operands)), generate


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    first = builder.gep(array.data, [builder.mul(values[1], values[1].type(WIDTH))])
    return builder.bitcast(first, _VECTOR.as_pointer())


def _is_rows(array: Any) -> bool:
    return isinstance(array, types.Array) and array.layout == "C" and array.dtype == types.float64


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """The row-th run of WIDTH values in a contiguous array. Bounds are not checked."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8, typ=_VECTOR)

    return (_LANES(array, types.intp), generate) if _is_rows(array) else None


@intrinsic
def store(_: Any, array: Any, row: Any, lanes: Any) -> Any:
    """Overwrite the row-th run of WIDTH values in a contiguous array. Bounds are not checked."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return (types.void(array, types.intp, _LANES), generate) if _is_rows(array) else None


@intrinsic
def fill(_: Any, value: Any) -> Any:
    """The same value in every lane."""
    return _lanewise(lambda builder, lanes: lanes, value)


@intrinsic
def multiply(_: Any, a: Any, b: Any) -> Any:
    """a * b."""
    return _lanewise(lambda builder, *lanes: builder.fmul(*lanes), a, b)


@intrinsic
def multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c."""
    return _lanewise(lambda builder, *lanes: _llvm(builder, "fmuladd", *lanes), a, b, c)


@intrinsic
def size_of(_: Any, value: Any) -> Any:
    """|value|."""
    return _lanewise(lambda builder, lanes: _llvm(builder, "fabs", lanes), value)


@intrinsic
def raise_peak(_: Any, peak: Any, value: Any) -> Any:
    """max(peak, |value|)."""

    def emit(builder: Any, peak: Any, value: Any) -> Any:
        size = _llvm(builder, "fabs", value)
        return builder.select(builder.fcmp_ordered(">", peak, size), peak, size)

    return _lanewise(emit, peak, value)


def _smaller(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@intrinsic
def minimum(_: Any, a: Any, b: Any) -> Any:
    """min(a, b)."""
    return _lanewise(_smaller, a, b)


@intrinsic
def least(_: Any, lanes: Any) -> Any:
    """The smallest of the lanes, as a number."""

    def emit(builder: Any, lanes: Any) -> Any:
        while (half := lanes.type.count // 2) > 0:
            indices = ir.VectorType(ir.IntType(32), half)
            halves = (builder.shuffle_vector(lanes, lanes, indices(list(range(at, at + half)))) for at in (0, half))
            lanes = _smaller(builder, *halves)
        return builder.extract_element(lanes, ir.IntType(32)(0))

    return _lanewise(emit, lanes, result=types.float64)


@intrinsic
def above(_: Any, a: Any, b: Any) -> Any:
    """An integer whose bit i is set if a > b in lane i."""

    def emit(builder: Any, a: Any, b: Any) -> Any:
        return builder.zext(builder.bitcast(builder.fcmp_ordered(">", a, b), ir.IntType(WIDTH)), ir.IntType(64))

    return _lanewise(emit, a, b, result=types.int64)
