"""Dash's background callbacks, run through the ledger.

Dash's own managers start a process for every request without limit, and leave a run going after
its tab has closed. This one keeps their protocol, and adds the queue and the leases.
"""

import atexit
import importlib.util
import logging
import secrets
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, Protocol

from dash.background_callback.managers import BaseBackgroundCallbackManager

from dashboard.jobs.config import Config
from dashboard.jobs.execution import name_of
from dashboard.jobs.ledger import Ledger, Message, failure
from dashboard.jobs.local import LocalWorkers
from solvers.errors import OptionError

# A refused run leaves nothing in the store, so its handle names the reason.
_REFUSALS: dict[str, Message] = {
    "busy": {"state": "busy", "message": "The server is busy: its queue is full. Try again soon."},
    "unreachable": failure("The server cannot reach its queue of runs. Try again in a moment."),
    "unstaffed": failure("No worker is running to take long runs. Try again in a moment."),
    "malformed": failure("The request for this run was malformed."),
}

log = logging.getLogger("underlay.runs")


class Workers(Protocol):
    errors: tuple[type[Exception], ...]

    def slots(self) -> int:
        """How many runs can go at once."""

    def dispatch(self, run: str) -> None:
        """See that a run that has joined the queue gets a worker."""

    def tend(self) -> None:
        """Make up for workers that have gone."""

    def close(self) -> None: ...


class Manager(BaseBackgroundCallbackManager):
    def __init__(self, config: Config) -> None:
        if config.redis_url and not all(map(importlib.util.find_spec, ["celery", "redis"])):
            raise OptionError(
                'REDIS_URL is set, but Celery is missing: pip install ".[celery]" in the '
                "project's folder, or unset REDIS_URL"
            )
        if not config.redis_url and not config.folder:
            config = replace(config, folder=tempfile.mkdtemp(prefix="underlay-"))
            atexit.register(shutil.rmtree, config.folder, ignore_errors=True)
        self.ledger = Ledger(config)
        self.workers = _workers(self.ledger)
        super().__init__(cache_by=None)

    def health(self) -> dict[str, Any]:
        try:
            queue, slots = self.ledger.queue(), self.workers.slots()
        except self.workers.errors:
            return {"runs": "unreachable"}
        counts = {"slots": slots, "running": len(queue.running), "waiting": len(queue.waiting)}
        return {"runs": "ok" if slots else "no workers"} | counts

    def make_job_fn(self, fn: Callable[..., Any], progress: Any, key: Any = None) -> Any:
        return fn

    def build_cache_key(self, *_request: Any, **_more: Any) -> str:
        """The run's id. It owes nothing to the request, so equal requests share nothing."""
        return secrets.token_hex(32)

    def get_or_create_signing_secret(self, generate: Any) -> bytes:
        # Dash signs handles because its own are process ids. Ours cannot be guessed, so the key
        # guards nothing; a fixed one keeps the web workers agreed when Redis is down or wiped.
        return b"underlay"

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        if not isinstance(args[0], dict):
            return "malformed"
        try:
            if not (slots := self.workers.slots()):
                return "unstaffed"
            if not self.ledger.submit(key, name_of(job_fn), args[0], slots):
                log.warning("refused a run: the queue is full")
                return "busy"
            self.workers.dispatch(key)
        except self.workers.errors as error:
            log.warning("cannot reach the queue of runs: %s", error)
            self.terminate_job(key)
            return "unreachable"
        return key

    def get_progress(self, key: str) -> list[Message] | None:
        with suppress(*self.workers.errors):  # `get_result` comes next, and says so
            if (report := self.ledger.take_report(key)) is not None:
                return [{"state": "running", "message": "Running…", "report": report or None}]
            queue = self.ledger.queue()
            if key in queue.waiting:
                self.workers.tend()
                free = max(0, self.workers.slots() - len(queue.running))
                return [_waiting(queue.waiting.index(key) + 1 - free)]
        return None

    def get_result(self, key: str, job: str | None) -> Any:
        if job in _REFUSALS:
            return _REFUSALS[job]
        try:
            outcome = self.ledger.take_outcome(key)
            if outcome is None and not self.workers.slots() and key in self.ledger.queue().waiting:
                return _REFUSALS["unstaffed"]
        except self.workers.errors as error:
            log.warning("lost the queue of runs: %s", error)
            return _REFUSALS["unreachable"]
        return outcome or self.UNDEFINED

    def job_running(self, job: str) -> bool:
        """Always, because `get_result` gives an outcome for every way in which a run can end."""
        return True

    def terminate_job(self, job: str) -> None:
        if job not in _REFUSALS:
            with suppress(*self.workers.errors):  # the worker loses the store too, and stops
                self.ledger.cancel(job)

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}


def _workers(ledger: Ledger) -> Workers:
    if not ledger.config.redis_url:
        return LocalWorkers(ledger)
    from dashboard.jobs.remote import CeleryWorkers

    return CeleryWorkers(ledger)


def _waiting(place: int) -> Message:
    if place < 1:
        return {"state": "starting", "message": "Starting…"}
    return {"state": "waiting", "message": f"Waiting for a free core: number {place} in the queue."}
