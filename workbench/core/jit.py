"""How kernels are compiled, and the bit-set operations that they share."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.cpu import CPUTargetOptions
from numba.extending import intrinsic

from workbench.core.arrays import Bits, Flag, Mask
from workbench.core.kernel_cache import cache_for

Function = TypeVar("Function", bound=Callable[..., Any])

ONE = np.uint64(1)
ZERO = np.uint64(0)

# What a kernel returns. After FULL, its caller makes room and calls again.
DONE, FULL, STOPPED = 0, 1, 2

if not hasattr(CPUTargetOptions, "_nrt"):
    raise ImportError(
        f"numba {numba.__version__} lacks the option _nrt, which the workbench's kernels need. "
        'Install a release that has it: pip install "numba<0.69"'
    )


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the GIL and may not allocate.

    With no allocation there is no reference counting, so small helpers cost nothing. A kernel of
    the package is compiled again only after an edit to its file or to one that it imports. Any
    other is compiled once in each process.
    """
    compiled: Any = numba.njit(nogil=True, _nrt=False)(function)
    compiled._cache = cache_for(function)
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled: Any = numba.njit(_nrt=False, forceinline=True, **options)(function)
    # numba would compile it anew for each constant that it is called with, and for nothing.
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: template(tuple(map(_widened, args)), kws)
    return cast(Function, compiled)


def _widened(kind: Any) -> Any:
    if isinstance(kind, numba.types.UniTuple):
        return numba.types.UniTuple(_widened(kind.dtype), len(kind))
    kind = numba.types.unliteral(kind) if isinstance(kind, numba.types.Literal) else kind
    return (
        numba.int64
        if isinstance(kind, numba.types.Integer) and kind.bitwidth < 64 and kind.signed
        else kind
    )


def subroutine(function: Function) -> Function:
    """A helper that is not inlined, and so compiles sooner. It may add doubles in any order."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(
        Function, numba.njit(_nrt=False, fastmath={"reassoc", "contract"}, **options)(function)
    )


def _lowest_bit(_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(word), generate


def _is_raised(_context: Any, flag: Any) -> Any:
    # An atomic load, which the compiler cannot move out of a loop.
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.load_atomic(array.data, "monotonic", 1)

    return numba.uint8(flag), generate


lowest_bit: Callable[[Any], int] = intrinsic(_lowest_bit)
is_raised: Callable[[Flag], int] = intrinsic(_is_raised)


def word_count(bits: int) -> int:
    return (bits + 63) // 64


def pack(members: Mask) -> Bits:
    """Each line of a boolean table as a bit set."""
    filled = np.zeros((len(members), 64 * word_count(members.shape[1])), bool)
    filled[:, : members.shape[1]] = members
    return np.packbits(filled, axis=1, bitorder="little").view(np.uint64)


@helper
def has(bits: Bits, member: int) -> bool:
    return bool(bits[member >> 6] >> np.uint64(member & 63) & ONE)


@helper
def add(bits: Bits, member: int) -> None:
    bits[member >> 6] |= ONE << np.uint64(member & 63)


@helper
def discard(bits: Bits, member: int) -> None:
    bits[member >> 6] &= ~(ONE << np.uint64(member & 63))


@helper
def is_subset(part: Bits, whole: Bits) -> bool:
    for word in range(len(part)):
        if part[word] & ~whole[word]:
            return False
    return True


@helper
def are_disjoint(one: Bits, other: Bits) -> bool:
    for word in range(len(one)):
        if one[word] & other[word]:
            return False
    return True


@helper
def are_equal(one: Bits, other: Bits) -> bool:
    for word in range(len(one)):
        if one[word] != other[word]:
            return False
    return True


@helper
def copy(target: Any, source: Any) -> None:
    for at in range(len(target)):
        target[at] = source[at]


@helper
def fill(target: Any, value: Any) -> None:
    for at in range(len(target)):
        target[at] = value


@helper
def unite(target: Bits, one: Bits, other: Bits) -> None:
    for word in range(len(target)):
        target[word] = one[word] | other[word]


@helper
def slot_of(bits: Bits, salt: int, slots: int) -> int:
    """Hash a bit set into a table whose size is a power of two."""
    mixed = np.uint64(salt) * np.uint64(0xD6E8FEB86659FD93)
    for word in range(len(bits)):
        mixed = (mixed ^ bits[word]) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    mixed *= np.uint64(0xD6E8FEB86659FD93)
    return np.int64(mixed >> np.uint64(33)) & (slots - 1)  # type: ignore[return-value]


@kernel
def pack_lists(lists: Any, sets: Bits) -> None:
    """Each padded line of `lists` as a bit set, written into the zeroed `sets`."""
    for line in range(len(lists)):
        for at in range(lists.shape[1]):
            if lists[line, at] >= 0:
                add(sets[line], np.int64(lists[line, at]))  # type: ignore[arg-type]
