"""The executors of the command line: this machine's cores, or a Dask cluster."""

import importlib
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from gearopt.errors import InputError

R = TypeVar("R")

PATIENCE = 1.5
"""Seconds of work after which a job pays for processes: about what one needs to import the solvers."""

_CONNECT_SECONDS = 10


class LocalProcesses(Executor):
    """Runs tasks in this process until the job has proved long, and on while the workers start."""

    def __init__(self, width: int, patience: float = PATIENCE) -> None:
        self.width = width
        self._patience = patience
        self._is_long = False
        self._pool: ProcessPoolExecutor | None = None
        self._greetings: list[Future[int]] = []

    def submit(self, fn: Callable[..., R], /, *args: Any, **kwargs: Any) -> Future[R]:
        if self._patience <= 0:
            self._start()
        if self._pool and (self._is_long or any(greeting.done() for greeting in self._greetings)):
            with _interrupts_held():
                return self._pool.submit(fn, *args, **kwargs)
        future: Future[R] = Future()
        start = time.perf_counter()
        try:
            future.set_result(fn(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        self._patience -= time.perf_counter() - start
        return future

    def expect_long_job(self) -> None:
        self._is_long = True
        self._start()

    def _start(self) -> None:
        if self._pool:
            return
        # Forking is unsafe beside the progress bar's thread.
        self._pool = ProcessPoolExecutor(self.width, multiprocessing.get_context("spawn"), _prepare_worker)
        with _interrupts_held():
            self._greetings = [self._pool.submit(os.getpid) for _ in range(self.width)]

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Ends the workers at once, whatever they are doing: after Ctrl-C nobody wants to wait for them."""
        pool, self._pool = self._pool, None
        if pool:
            for process in list(pool._processes.values()):
                process.terminate()
            pool.shutdown(wait)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started meanwhile inherits the hold, so Ctrl-C cannot reach it while it is still loading."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if "fork" in multiprocessing.get_all_start_methods():
        # Pyomo makes locks on import. Under any other method they get names, which an ended worker leaks.
        multiprocessing.set_start_method("fork", force=True)
    importlib.import_module("gearopt.optimize.problem")


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def cluster(address: str, timeout: float = _CONNECT_SECONDS) -> Iterator[Executor]:
    """The workers of a running Dask scheduler. Each must have the same gearopt installed."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install gearopt with the extra [cluster]") from None
    try:
        client = Client(address, timeout=timeout, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: no Dask scheduler answers there ({error})") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=timeout)
        except TimeoutError:
            raise InputError(f"--scheduler {address}: the cluster has no workers") from None
        executor = client.get_executor(pure=False)
        executor.width = sum(client.nthreads().values())
        try:
            yield executor
        except CancelledError:
            # This is all that Dask's executor says when the connection breaks.
            raise ConnectionError(f"the Dask scheduler at {address} went away or cancelled the run") from None
