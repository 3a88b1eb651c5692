"""Runs on 16-bit floats, whose own sums are kept in 32 bits. docs/recurrence.md says why."""

from typing import Any

import array_api_compat as compat

from pepit_hinv.methods.nesting import Leaves


def has_16_bits(vector: Any) -> bool:
    """Return whether the vector is, or holds, an array of float16 or bfloat16."""
    if isinstance(vector, Leaves):
        return any(map(has_16_bits, vector))
    # The Array API has neither dtype, but every library ends their names alike.
    return str(getattr(vector, "dtype", "")).endswith("float16") and compat.is_array_api_obj(vector)


def widened(vector: Any) -> Any:
    """Return the vector with each of its 16-bit arrays in float32."""
    if isinstance(vector, Leaves):
        return Leaves(map(widened, vector))
    if not has_16_bits(vector):
        return vector
    xp = compat.array_namespace(vector)
    return xp.astype(vector, xp.float32)


def rounded(vector: Any, like: Any) -> Any:
    """Return the vector in 16 bits wherever `like` has them. It undoes `widened`."""
    if isinstance(like, Leaves):
        return Leaves(map(rounded, vector, like))
    if not has_16_bits(like):
        return vector
    return compat.array_namespace(vector).astype(vector, like.dtype)
