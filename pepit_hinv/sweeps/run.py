"""Verify a whole family of vertices."""

import contextlib
import functools
import itertools
import threading
from collections.abc import Callable, Iterator

from pepit_hinv import limits
from pepit_hinv.display import brief
from pepit_hinv.display.progress import progress_bar
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.pep.solvers import WRAPPER_NAME
from pepit_hinv.pep.verify import DEFAULT_EPSILONS, check_sdp_size
from pepit_hinv.reading.files import PathLike
from pepit_hinv.sweeps.cluster import on_cluster
from pepit_hinv.sweeps.sampling import shuffled
from pepit_hinv.sweeps.settings import Settings
from pepit_hinv.sweeps.store import open_store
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
    """`verify` every vertex, or with `exact` check its proof identity in rationals.

    `basic`, `self_dual` and `sample` narrow the choice. All cores are used unless `jobs` or a Dask
    `scheduler` says otherwise. With a `store`, conclusive rows made for the same request are
    reused. A decimal `gamma` is the rational that it spells. `notify`, such as `print`, is told
    when the sweep waits for a cluster's workers.

    >>> sweep(4, exact=True).optimal
    6
    """
    diagrams = Diagrams(N, basic, self_dual)
    gamma, epsilon = numbers.spelled(classes.checked_gamma(gamma)), checked_epsilon(epsilon)
    settings = Settings(diagrams.N, exact, epsilon, solver, max_iters, wrapper, gamma)
    count = _checked_count(diagrams, sample, settings)
    seed = whole_number(seed, "The seed", least=0)
    check_jobs(jobs, "Use a scheduler.")
    if jobs is not None and scheduler is not None:
        raise InputError("Give jobs or a scheduler, not both: a cluster has its own workers.")
    settings.to_dict()  # refuses a bad solver before a store or a worker is made

    result = SweepResult(diagrams.N, rows=[] if count <= SMALL else None, gamma=float(gamma))
    lock = threading.Lock()
    with (
        open_store(store, settings) if store is not None else contextlib.nullcontext() as kept,
        progress_bar(f"N={N}", count, progress) as advance,
    ):

        def record(rows: list[Row], reused: bool) -> None:
            with lock:
                for row in rows:
                    add_row(result, row, reused)
                advance(-len(rows) if reused else len(rows))

        def missing() -> Iterator[Diagram]:
            for index in range(count):
                rank = index if sample is None else shuffled(index, diagrams.count, seed)
                diagram = diagrams.at(rank)
                with lock:
                    row = kept.find(classes.named_in_class(diagram.name, gamma)) if kept else None
                if row is None:
                    yield diagram
                else:
                    record([row], reused=True)

        todo = missing()
        chunks = iter(lambda: list(itertools.islice(todo, settings.chunk_size)), [])
        check = functools.partial(check_chunk, settings)
        if scheduler is None:
            finished = on_cores(check, chunks, jobs, _RESUME)
        else:
            finished = on_cluster(check, chunks, scheduler, notify, _RESUME)
        with contextlib.closing(finished):
            for rows, versions in finished:
                if kept:
                    with lock:
                        kept.add(rows, versions)
                record(rows, reused=False)
    sort_rows(result)
    return result


def _checked_count(diagrams: Diagrams, sample: int | None, settings: Settings) -> int:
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
