"""All parallel work goes through here: an Executor, fed so that memory stays bounded."""

import importlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from microwaveprop.base.errors import InputError, MicrowavepropError, UnusableSourceError
from microwaveprop.base.memory import keep_freed_memory
from microwaveprop.base.startup import tune_process
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.transport import meter

Task = TypeVar("Task")
Result = TypeVar("Result")
Metered = tuple[Result, dict[str, int]]  # the result, and the bytes downloaded from each source

# The cap on the default. Each takes about 300 MB, and beyond four the download is the bottleneck.
_MOST_PROCESSES = 4
_DASK_PATIENCE_S, _STUCK_S = 5, 3600


class WorkerLostError(UnusableSourceError):
    def __init__(self) -> None:
        super().__init__("A worker process died, perhaps for lack of memory.")


@dataclass(frozen=True)
class Pool:
    executor: Executor
    width: int
    is_whole: Callable[[], bool] = lambda: True

    def each(
        self, work: Callable[[Task], Result], tasks: Iterable[Task]
    ) -> Generator[tuple[Task, Future[Result]], None, None]:
        """Yield each task with its future as it finishes.

        Only a few tasks are submitted at a time, so results never pile up.
        """
        waiting = iter(tasks)
        running: dict[Future[Metered[Result]], Task] = {}
        try:
            while True:
                for task in islice(waiting, self.width + 1 - len(running)):
                    running[self._submit(partial(_metered, work), task)] = task
                if not running:
                    return
                done = self._first_done(list(running))
                future = next(future for future in running if future in done)
                yield running.pop(future), _counted(future)
        finally:
            for future in running:
                future.cancel()

    def preload(self, *modules: str) -> None:
        """Have the workers start and import these, while the caller gets ready."""
        for _ in range(self.width):
            self.executor.submit(_import, modules)

    def _first_done(self, futures: list[Future[Result]]) -> set[Future[Result]]:
        for _ in range(_STUCK_S):
            if done := wait(futures, 1, FIRST_COMPLETED).done:
                return done
            if not self.is_whole():
                raise WorkerLostError
        raise UnusableSourceError(f"No model hour was done in {_STUCK_S // 60} minutes.")

    def _submit(self, work: Callable[[Task], Result], task: Task) -> Future[Result]:
        try:
            return self.executor.submit(work, task)
        except BrokenExecutor:
            raise WorkerLostError from None


@contextmanager
def open_pool(settings: Settings) -> Iterator[Pool]:
    """A Dask cluster if the settings name one, and else local processes."""
    with (_on_dask if settings.dask_scheduler else _on_this_machine)(settings) as pool:
        yield pool


@contextmanager
def open_yielding_pool(settings: Settings) -> Iterator[Pool]:
    """A pool that gives way to any other: it has a lower priority, or uses half of a cluster."""
    if settings.dask_scheduler:
        with _on_dask(settings) as pool:
            # `Pool.each` keeps one task more than the width under way.
            yield replace(pool, width=max(pool.width // 2 - 1, 0))
    else:
        with _on_this_machine(settings, niceness=10) as pool:
            yield pool


def _metered(work: Callable[[Task], Result], task: Task) -> Metered[Result]:
    """Run a task, and attach the bytes that it downloaded to its result or its error.

    A worker has no database in which to record them itself.
    """
    try:
        return work(task), meter.take()
    except Exception as error:
        vars(error)["downloaded"] = meter.take()
        raise


def _counted(future: Future[Metered[Result]]) -> Future[Result]:
    plain: Future[Result] = Future()
    try:
        result, downloaded = future.result()
        plain.set_result(result)
    except Exception as error:
        downloaded = vars(error).pop("downloaded", {})
        plain.set_exception(error)
    meter.add(downloaded)
    return plain


def result_of(future: Future[Result]) -> Result:
    try:
        return future.result()
    except MicrowavepropError:
        raise
    except Exception as error:
        # Dask's own exceptions cannot be named without importing it.
        lost = isinstance(error, BrokenExecutor | CancelledError)
        if lost or type(error).__module__.startswith("distributed"):
            raise WorkerLostError from None
        raise


@contextmanager
def _on_dask(settings: Settings) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("DASK_SCHEDULER needs the dask extra: pip install '.[dask]'.") from None
    try:
        client = Client(settings.dask_scheduler, timeout=_DASK_PATIENCE_S, set_as_default=False)
    except (OSError, ValueError):
        raise UnusableSourceError(
            f"No Dask scheduler answers at {settings.dask_scheduler}."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=3 * _DASK_PATIENCE_S)
        except TimeoutError:
            raise UnusableSourceError("The Dask scheduler has no workers.") from None
        client.run(keep_freed_memory)
        yield Pool(client.get_executor(pure=False), sum(client.nthreads().values()))


@contextmanager
def _on_this_machine(settings: Settings, niceness: int = 5) -> Iterator[Pool]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    width = settings.processes or min(cores or 1, _MOST_PROCESSES)
    # Forking would copy the service's threads' locks and its database connections.
    executor = ProcessPoolExecutor(
        width, multiprocessing.get_context("spawn"), _prepare_worker, (niceness,)
    )
    # If a process dies while it sends a result, the executor waits for the rest for ever. So we
    # watch the processes ourselves, and close our end of their pipe to wake it.
    processes: Any = executor._processes
    results: Any = executor._result_queue
    try:
        yield Pool(executor, width, lambda: all(p.is_alive() for p in list(processes.values())))
    finally:
        # Workers hold nothing that needs saving, and a stop should not wait for a download.
        for process in list(processes.values()):
            process.kill()
        manager: Any = executor._executor_manager_thread
        executor.shutdown(wait=False, cancel_futures=True)
        results._writer.close()
        if manager:  # otherwise Python's exit races with this thread for a pipe
            manager.join(2)


def _import(modules: Iterable[str]) -> None:
    for module in modules:
        importlib.import_module(module)


def _prepare_worker(niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tune_process()
    os.nice(niceness)  # so that serving the map has priority
    keep_freed_memory()
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
