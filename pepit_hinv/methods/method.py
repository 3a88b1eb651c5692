"""`Method`: the public face of a fixed-step method. The mathematics is in its `Scheme`."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, cast

from pepit_hinv.caching import cached_property
from pepit_hinv.display import brief, labels, notebook
from pepit_hinv.methods import recurrence
from pepit_hinv.methods.describe import describe
from pepit_hinv.methods.recurrence import Vector
from pepit_hinv.methods.scheme import DualScheme, GivenScheme, Scheme
from pepit_hinv.theory import classes, matrices, numbers
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.matrices import Rows
from pepit_hinv.theory.numbers import Array, Number


class Method:
    """A fixed-step method for y = Ty, given by its lower triangular matrix H.

    With N evaluations of T, its steps for k = 0, …, N − 2 are::

        y_{k+1} = y_k − Σ_{j ≤ k} h_{k+1,j+1} (y_j − T y_j)

    Integers, ``Fraction``, SymPy rationals and ``"p/q"`` strings make an exact method, which is
    judged exactly. Any float or decimal, in H or as ``gamma``, makes a floating-point method, which
    is judged to 1e-9. Each value is computed when it is first asked for.

    Two methods are equal when their matrices are, whatever their names and classes. The matrices
    are compared as floats if either method is not exact.

    Parameters
    ----------
    rows : sequence of sequences, or array
        H, as a square matrix or as the rows of its lower triangle.
    name : str, optional
        The name in tables and plots. By default it is ``"custom:N"``.
    gamma : number or str, default 1
        The class in which the method is judged: the operators with ‖Tx − Ty‖ ≤ γ‖x − y‖, for
        0 < γ ≤ 1.

    Attributes
    ----------
    name : str
        The name in tables and plots. `renamed` gives a copy with another.

    Raises
    ------
    InputError
        If ``rows`` is no lower triangular matrix of finite numbers, or ``gamma`` is out of range.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> method = ph.Method([["1/2"], ["-1/6", "2/3"]])
    >>> method.is_optimal, method.rho
    (True, Fraction(8, 3))
    >>> method == ph.ohm(3)
    True
    """

    _primal: Method | None = None  # the method whose `dual` made this one
    _notes: tuple[str, ...] = ()

    def __init__(self, rows: Rows, name: str | None = None, gamma: Number | str = 1) -> None:
        self._scheme: Scheme = GivenScheme(rows, name, gamma)
        self.name = self._scheme.name

    @property
    def N(self) -> int:
        """The number of evaluations of T, with the one at the last iterate."""
        return self._scheme.N

    @property
    def gamma(self) -> Number:
        """The contraction factor γ of the class in which the method is judged."""
        return numbers.public(self._scheme.gamma)

    @property
    def is_exact(self) -> bool:
        """Whether H and γ are rationals, so that the method is judged with no tolerance."""
        return self._scheme.is_exact

    @property
    def notes(self) -> list[str]:
        """What was passed over when the method was read or traced, each as a whole sentence."""
        return list(self._notes)

    @property
    def H(self) -> Array:
        """The (N−1)×(N−1) matrix H, as a read-only array of floats."""
        return self._scheme.floats

    @property
    def H_exact(self) -> list[list[Fraction]] | None:
        """The rows of H's lower triangle in ``Fraction``, or None for a floating-point method.

        It raises `TooLargeError` where the exact numbers would be too long.
        """
        if not self.is_exact:
            return None
        return [list(row) for row in self._fractions]

    @cached_property
    def _fractions(self) -> list[list[Fraction]]:
        return cast(list[list[Fraction]], matrices.to_rows(self._scheme.rationals))

    @property
    def certificates(self) -> dict[tuple[int, int], Number] | None:
        """The nonzero certificates as ``{(k, j): λ*}``, or None if H is not invariant.

        A certificate is the weight of the inequality between the nodes k > j in the proof of the
        optimal rate, where node k is the iterate y_{k−1}. They are ``Fraction`` for an exact
        method, unless those would be too long, and else floats.
        """
        certificates = self._scheme.judgement.certificates
        if certificates is None:
            return None
        return {pair: numbers.public(value) for pair, value in certificates.items()}

    @property
    def is_optimal(self) -> bool:
        """Whether no method has a smaller worst case in this class.

        No SDP is solved: that is so exactly when H is invariant and no certificate is negative.
        """
        return self._scheme.is_optimal

    @property
    def rho(self) -> Number | None:
        """The sum ρ of the certificates, or None if the method is not optimal.

        The larger ρ is, the more the method suffers when T is not quite nonexpansive.
        """
        return self._scheme.rho

    @property
    def diagram(self) -> Diagram | None:
        """The arc diagram if H is a vertex, however it was given, and else None."""
        return self._scheme.diagram

    @property
    def checkpoints(self) -> list[int]:
        """Each c for which y_{c−1} is optimal for c evaluations. N is one if H is optimal."""
        return self._scheme.checkpoints

    def renamed(self, name: str) -> Method:
        """Return the same method under another name.

        Parameters
        ----------
        name : str
            The name in tables and plots. It stays plain text, unless it is a ``ph.plots.Math``.

        Returns
        -------
        Method
            A copy with that name, and with this method's notes.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> ph.ohm(4).renamed("Halpern")
        <Method Halpern, N=4>
        """
        twin = copy.copy(self)
        twin.name = labels.as_label(name)
        return twin

    def in_class(self, gamma: Number | str) -> Method:
        """Return the same H, judged among the γ-contractions.

        This builds no method for that class, as ``ph.ohm(N, gamma)`` does.

        Parameters
        ----------
        gamma : number or str
            The contraction factor, with 0 < γ ≤ 1.

        Returns
        -------
        Method
            A method with this one's H, name and notes.

        Raises
        ------
        InputError
            If ``gamma`` is out of range.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> judged = ph.ohm(4).in_class("9/10")
        >>> judged, judged.is_optimal
        (<Method ohm:4, N=4, γ=9/10>, False)
        """
        checked = classes.checked_gamma(gamma)
        if classes.same_class(checked, self._scheme.gamma):
            return self
        method = method_of(self._scheme.in_class(checked))
        method.name = self.name
        method._notes = self._notes
        return method

    def dual(self) -> Method:
        """Return the H-dual, whose matrix is H reflected in its antidiagonal.

        Returns
        -------
        Method
            The H-dual, with this method's class and notes. It is optimal if this is a vertex whose
            arcs do not cross, and need not be otherwise.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> ph.ohm(4).dual()
        <Method dual-ohm:4, N=4>
        """
        if self._primal is not None:
            return self._primal
        scheme = self._scheme.dual()
        if scheme is self._scheme:
            return self
        dual = method_of(scheme)
        dual._notes = self._notes
        if isinstance(scheme, DualScheme):  # it goes by this method's name, which may be a new one
            name = f"dual:{self.name}"
            dual.name = labels.Math(name) if isinstance(self.name, labels.Math) else name
            dual._primal = self
        return dual

    def iterates(self, T: Any, y0: Vector, *, exact: bool = False) -> list[Vector]:
        """Return all the iterates on any kind of vector, such as the points of your own PEP.

        Parameters
        ----------
        T : PEPit operator or callable
            The operator. It may work in place, or reuse its output.
        y0 : vector or nested state
            The start: anything with ``+``, ``-`` and multiplication by a scalar, or tuples, lists,
            dictionaries and JAX's registered classes that hold such vectors. It may be traced by
            ``jax.jit``. Floats of 16 bits are summed in 32. Gradients flow back to it, so give
            ``y0.detach()`` if a T of PyTorch's calls ``backward`` itself.
        exact : bool, default False
            Whether the scalars are ``Fraction``, not floats. PEPit's points take only floats.

        Returns
        -------
        list
            y_0, …, y_{N−1}. T has been evaluated at all but the last.

        Raises
        ------
        InputError
            If T is not callable, y0 is no vector, or T's result is nested differently from y0.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> ph.ohm(3).iterates(lambda y: -y, 1, exact=True)
        [1, Fraction(0, 1), Fraction(1, 3)]
        """
        return recurrence.iterates(self._scheme.steps, self.N, T, y0, exact)

    def __copy__(self) -> Method:
        # Without this, `copy` would go through a pickle's state and lose what has been computed.
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Method):
            return NotImplemented
        return self._scheme.has_matrix_of(other._scheme)

    def __hash__(self) -> int:
        return hash((self.N, self._scheme.fingerprint))

    def __repr__(self) -> str:
        in_class = "" if self.gamma == 1 else f", γ={brief.name(numbers.to_text(self.gamma))}"
        return f"<Method {brief.name(self.name)}, N={self.N}{in_class}>"

    def _repr_html_(self) -> str:
        return notebook.method_html(describe(self, self._scheme, whole=False), self.notes)


# These are functions, so that the inner interface is no part of the public `Method`.
def method_of(scheme: Scheme) -> Method:
    """Return a `Method` that holds this scheme, under the scheme's name."""
    method = Method.__new__(Method)
    method._scheme = scheme
    method.name = scheme.name
    return method


def with_notes(method: Method, notes: Iterable[str]) -> Method:
    """Return a copy of the method that has these notes."""
    twin = copy.copy(method)
    twin._notes = tuple(notes)
    return twin


def scheme_of(method: Method) -> Scheme:
    """Return the scheme that holds the method's mathematics."""
    return method._scheme
