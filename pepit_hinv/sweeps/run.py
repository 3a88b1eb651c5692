"""Verify a whole family of vertices."""

import contextlib
import functools
import itertools
import threading
from collections.abc import Callable, Iterable, Iterator

from pepit_hinv import limits
from pepit_hinv.display import brief
from pepit_hinv.display.progress import progress_bar
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.pep.evidence import check_sdp_size
from pepit_hinv.pep.solvers import WRAPPER_NAME
from pepit_hinv.pep.verify import DEFAULT_EPSILONS
from pepit_hinv.reading.files import PathLike
from pepit_hinv.sweeps.cluster import on_cluster
from pepit_hinv.sweeps.sampling import shuffled
from pepit_hinv.sweeps.settings import SweepSettings
from pepit_hinv.sweeps.store import Store, open_store
from pepit_hinv.sweeps.summary import SMALL, SweepResult, add_row, sort_rows
from pepit_hinv.sweeps.task import Row, check_chunk
from pepit_hinv.sweeps.workers import check_jobs, on_cores
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.enumeration import Diagrams
from pepit_hinv.theory.numbers import Number, whole_number
from pepit_hinv.theory.robustness import checked_epsilon

_RESUME = "Run the same command again: with a store, it resumes."


def sweep(
    N: int,
    *,
    exact: bool = False,
    basic: bool = False,
    self_dual: bool = False,
    sample: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    store: PathLike | None = None,
    scheduler: str | None = None,
    epsilon: float = DEFAULT_EPSILONS[0],
    gamma: Number | str = 1,
    solver: str | None = None,
    max_iters: int | None = None,
    wrapper: str = WRAPPER_NAME,
    progress: bool = False,
    notify: Callable[[str], None] = lambda text: None,
) -> SweepResult:
    """Check every vertex with N evaluations, on all the cores or on a cluster.

    The vertices are the (N−1)! extreme points of the set of optimal methods. Each is checked by
    `verify`, or in rational arithmetic.

    Parameters
    ----------
    N : int
        The number of evaluations of T.
    exact : bool, default False
        Solve no SDP. Check in rationals that each vertex's H and multipliers satisfy the identity
        that proves its rate, and that the multipliers are positive.
    basic : bool, default False
        Take only the vertices whose arcs do not cross.
    self_dual : bool, default False
        Take only the vertices that are their own H-dual.
    sample : int, optional
        Take this many at random, without repeats. A larger sample extends a smaller one.
    seed : int, default 0
        The sample's seed.
    jobs : int, optional
        The number of processes. By default there is one for each core.
    store : str or path, optional
        An SQLite file that keeps the rows as they arrive. Its conclusive rows for the same request
        are reused, so a sweep that was stopped resumes. `load_sweep` reads it.
    scheduler : str, optional
        The address of a Dask scheduler, such as ``"tcp://HOST:8786"``, in place of ``jobs``.
    epsilon : float, default 0.01
        The violation ε of a second SDP, from which ρ is recovered. Zero skips it.
    gamma : number or str, default 1
        The contraction factor γ. A decimal is taken as the rational that it spells.
    solver : str, optional
        As in `verify`.
    max_iters : int, optional
        As in `verify`.
    wrapper : {"pepit_hinv", "cvxpy"}, default "pepit_hinv"
        As in `verify`.
    progress : bool, default False
        Whether to show a progress bar on standard error.
    notify : callable, optional
        A function such as ``print``, which is given a sentence whenever the sweep waits for a
        cluster's workers.

    Returns
    -------
    SweepResult
        The counts of the verdicts, the extremes of ρ, the largest errors, and the failures.

    Raises
    ------
    InputError
        If an argument is wrong, the store is another kind of file, or no scheduler answers.
    TooLargeError
        If N, or the number of vertices, is above its limit.
    SweepError
        If a worker, the cluster or the store fails. The rows stored so far are kept.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> result = ph.sweep(4, exact=True)
    >>> result.count, result.optimal, result.rho_min_method
    (6, 6, 'vertex:4,4,4')
    """
    diagrams = Diagrams(N, basic, self_dual)
    gamma = numbers.spelled(classes.checked_gamma(gamma))
    epsilon = checked_epsilon(epsilon)
    settings = SweepSettings(diagrams.N, exact, epsilon, solver, max_iters, wrapper, gamma)
    count = _checked_count(diagrams, sample, settings)
    seed = whole_number(seed, "The seed", least=0)
    check_jobs(jobs, "Use a scheduler.")
    if jobs is not None and scheduler is not None:
        raise InputError("Give jobs or a scheduler, not both: a cluster has its own workers.")
    settings.to_dict()  # refuses a bad solver before a store or a worker is made

    result = SweepResult(diagrams.N, rows=[] if count <= SMALL else None, gamma=float(gamma))
    ranks: Iterable[int] = range(count)
    if sample is not None:
        ranks = (shuffled(index, diagrams.count, seed) for index in ranks)
    with contextlib.ExitStack() as stack:
        opened = None if store is None else stack.enter_context(open_store(store, settings))
        advance = stack.enter_context(progress_bar(f"N={N}", count, progress))
        ledger = _Ledger(settings, result, opened, advance)
        chunks = _chunks(ledger.missing(map(diagrams.at, ranks)), settings.chunk_size)
        check = functools.partial(check_chunk, settings)
        if scheduler is None:
            finished = on_cores(check, chunks, jobs, _RESUME)
        else:
            finished = on_cluster(check, chunks, scheduler, notify, _RESUME)
        with contextlib.closing(finished):
            for rows, versions in finished:
                ledger.add(rows, versions)
    sort_rows(result)
    return result


class _Ledger:
    """Keeps a sweep's result, its store and its progress bar in step.

    It needs a lock, because joblib draws the missing vertices from a thread of its own.
    """

    def __init__(
        self,
        settings: SweepSettings,
        result: SweepResult,
        store: Store | None,
        advance: Callable[[int], None],
    ) -> None:
        self._settings = settings
        self._result = result
        self._store = store
        self._advance = advance
        self._lock = threading.Lock()

    def missing(self, diagrams: Iterable[Diagram]) -> Iterator[Diagram]:
        """Yield the diagrams that have no row in the store, and count the others' rows."""
        for diagram in diagrams:
            if not self._reuse(diagram):
                yield diagram

    def _reuse(self, diagram: Diagram) -> bool:
        if self._store is None:
            return False
        with self._lock:
            row = self._store.find(classes.named_in_class(diagram.name, self._settings.gamma))
            if row is None:
                return False
            add_row(self._result, row, reused=True)
            self._advance(-1)  # one less to do
        return True

    def add(self, rows: list[Row], versions: str) -> None:
        """Store and count new rows."""
        with self._lock:
            if self._store is not None:
                self._store.add(rows, versions)
            for row in rows:
                add_row(self._result, row, reused=False)
            self._advance(len(rows))


def _chunks(diagrams: Iterator[Diagram], size: int) -> Iterator[list[Diagram]]:
    while chunk := list(itertools.islice(diagrams, size)):
        yield chunk


def _checked_count(diagrams: Diagrams, sample: int | None, settings: SweepSettings) -> int:
    count = diagrams.count
    if sample is not None:
        count = min(count, whole_number(sample, "The sample's size"))
    most = limits.MAX_EXACT_SWEEP if settings.exact else limits.MAX_SDP_SWEEP
    if count > most:
        raise TooLargeError(
            f"That is {brief.count(count)} vertices, which would never finish: the limit is "
            f"{most:,}. Take a seeded sample, as with --sample 1000."
        )
    classes.require_float_range(2 * settings.N, float(settings.gamma))  # τ and ρ are kept as floats
    if settings.exact:
        limits.require_size(settings.N, limits.MAX_EXACT_N, "an exact sweep")
    else:
        check_sdp_size(settings.N)
    return count
