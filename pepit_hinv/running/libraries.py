"""The arrays of other libraries than NumPy: any that follow the Array API, and PyTorch's."""

import math
import sys
from typing import Any

import array_api_compat as compat

from pepit_hinv.display.values import kind_of
from pepit_hinv.errors import InputError
from pepit_hinv.running.states import require_dense, require_like

#: In 32 bits, a sum of squares below this may have lost terms to underflow.
_LEAST_SUM = 2.0**-60
#: Scaling the entries by this is exact, and brings any such sum into range. Scaling them by its
#: inverse does the same for a sum that overflows.
_SCALE = 2.0**88


class LibrarySpace:
    """The `Space` of one Array API array. Nothing leaves its device but the residual."""

    def __init__(self, y0: Any) -> None:
        xp = compat.array_namespace(y0)
        if not xp.isdtype(y0.dtype, ("real floating", "complex floating")):
            y0 = xp.astype(y0, xp.asarray(0.0).dtype)
        self.y0 = self.protected(y0)
        self._xp = xp
        self._device = compat.device(y0)
        self._is_complex = xp.isdtype(y0.dtype, "complex floating")

        # Residuals are summed in 64 bits, if the device has them.
        dtypes = xp.__array_namespace_info__().dtypes(device=self._device)
        double, single = ("complex128", "complex64") if self._is_complex else ("float64", "float32")
        self._has_64_bits = double in dtypes
        self._sum_dtype = dtypes[double if self._has_64_bits else single]

    def expendable(self, y: Any) -> Any:
        """Return a copy."""
        return self.protected(y)

    def protected(self, y: Any) -> Any:
        """Return a copy, since the standard has no read-only arrays."""
        return 1.0 * y  # a copy in every library, and one through which gradients flow

    def result(self, y: Any) -> Any:
        """Return the array itself."""
        return y

    def image(self, value: Any) -> Any:
        """Return T's result in y0's dtype and on its device, if it has y0's library and shape."""
        xp, y0 = self._xp, self.y0
        require_dense(value, "T's result")
        if not compat.is_array_api_obj(value) or compat.array_namespace(value) is not xp:
            raise InputError(f"T returned a {kind_of(value)} for a {kind_of(y0)}.")
        is_complex = xp.isdtype(value.dtype, "complex floating")
        require_like(tuple(value.shape), is_complex, tuple(y0.shape), self._is_complex)
        # An array that JAX is differentiating has no device.
        if self._device is not None and compat.device(value) not in (None, self._device):
            value = compat.to_device(value, self._device)
        return value if value.dtype == y0.dtype else xp.astype(value, y0.dtype)

    def difference(self, y: Any, image: Any) -> Any:
        """Return y − image, with no gradient."""
        return self.result(without_gradient(y) - without_gradient(image))

    def where_not_finite(self, y: Any) -> str | None:
        """Return "" if y holds NaN or infinity, and None if not."""
        return None if self._xp.all(self._xp.isfinite(without_gradient(y))) else ""

    def squared_distance(self, y: Any, image: Any) -> float:
        """Return ‖y − image‖², rescaled on the way if it would leave the range of 32 bits."""
        y = self._xp.astype(without_gradient(y), self._sum_dtype, copy=False)
        image = self._xp.astype(without_gradient(image), self._sum_dtype, copy=False)
        total = self._squared_norm(y - image)
        if self._has_64_bits or _LEAST_SUM <= total < math.inf:
            return total
        if total < _LEAST_SUM:
            return self._squared_norm(_SCALE * (y - image)) / _SCALE**2
        # Even the difference may overflow, so the points are scaled first.
        return self._squared_norm(1 / _SCALE * y - 1 / _SCALE * image) * _SCALE**2

    def _squared_norm(self, array: Any) -> float:
        size = self._xp.abs(array) if self._is_complex else array
        return float(self._xp.sum(size * size))


class TorchSpace(LibrarySpace):
    """The `Space` of one PyTorch tensor, whose copies are C-ordered.

    Gradients flow through a run, to y0 as well. But a T may itself call `backward`, to find a
    gradient at its argument. That pass must end at the argument, or it would add to `y0.grad`.
    Such a T cannot be differentiated, so from then on the tensors leave the run with no graph.
    """

    def __init__(self, y0: Any) -> None:
        self._calls_backward = False
        self._barrier: Any = None  # the hook on T's argument, while T runs
        super().__init__(y0)

    def expendable(self, y: Any) -> Any:
        """Return a copy at which a `backward` inside T ends."""
        copy = self.protected(y)
        if copy.requires_grad:
            copy.retain_grad()
            self._barrier = copy.grad_fn.register_hook(self._end_backward)
        return copy

    def protected(self, y: Any) -> Any:
        """Return a C-ordered copy."""
        return self._outgoing(y).clone(memory_format=sys.modules["torch"].contiguous_format)

    def result(self, y: Any) -> Any:
        """Return the tensor in C order."""
        return self._outgoing(y).contiguous()

    def image(self, value: Any) -> Any:
        """Return T's result as `LibrarySpace` does, and let gradients pass T's argument again."""
        if self._barrier is not None:
            self._barrier.remove()
            self._barrier = None
        return self._outgoing(super().image(value))

    def _end_backward(self, *_gradients: object) -> tuple[None]:
        self._calls_backward = True
        return (None,)

    def _outgoing(self, tensor: Any) -> Any:
        return tensor.detach() if self._calls_backward else tensor


def without_gradient(value: Any) -> Any:
    """Return the value, cut off from its gradient. The standard has no function for that."""
    if compat.is_torch_array(value):
        return value.detach()
    if compat.is_jax_array(value):
        jax = sys.modules["jax"]
        value = jax.lax.stop_gradient(value)
        if isinstance(value, jax.core.Tracer):
            raise InputError(
                "A run reads each residual, so it cannot be inside jax.jit or jax.vmap. "
                "Apply them to T, or use method.iterates, which takes the same states."
            )
    return value
