"""Real servers for tests, on free loopback ports."""

import os
import re
import shlex
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import requests

from tests.cases import ROOT

PATIENCE_S = 90


def wait_for(condition, what="the condition"):
    """The condition's first true value."""
    deadline_s = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline_s, f"gave up waiting for {what}"
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def environment(**changes):
    """This process's, less whatever would point a server at somebody's real deployment."""
    own = re.compile("REDIS_URL|PORT|(UNDERLAY|DASH|CELERY)_(?!NICENESS).*")
    kept = {name: value for name, value in os.environ.items() if not own.fullmatch(name)}
    return kept | {"PYTHONPATH": str(ROOT)} | {name: str(value) for name, value in changes.items()}


@contextmanager
def started(command, log, cwd=ROOT, **variables):
    """A process whose output goes to the file `log`. It and its children end with the block."""
    with log.open("wb") as output:
        process = subprocess.Popen(
            [str(part) for part in command],
            cwd=cwd,
            env=environment(**variables),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        yield process
    finally:
        family = descendants(process)
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(10)
        for member in [*family, process]:
            with suppress(psutil.Error):
                member.kill()
        process.wait()


def descendants(process):
    if process.poll() is not None:
        return []
    return psutil.Process(process.pid).children(recursive=True)


def wait_for_line(process, log, pattern):
    def found():
        text = log.read_text(encoding="utf-8", errors="replace")
        assert process.poll() is None, f"the process ended:\n{text}"
        return re.search(pattern, text)

    return wait_for(found, f"{pattern!r} in {log}")


@contextmanager
def underlay_server(log, *arguments, **variables):
    """`underlay serve`: its address, which ends in a slash, and its process."""
    command = [sys.executable, "-m", "dashboard", "serve", "--port", "0", "--no-browser"]
    with started([*command, *arguments], log, **variables) as process:
        yield wait_for_line(process, log, r"running at (\S+) ")[1], process


def procfile(line, port=0):
    """The command on that line of the Procfile, kept to loopback."""
    commands = dict(entry.split(": ", 1) for entry in (ROOT / "Procfile").read_text().splitlines())
    on_loopback = commands[line].replace("0.0.0.0:$PORT", f"127.0.0.1:{port}")
    return [sys.executable, "-m", *shlex.split(on_loopback)]


def health(url):
    """What /healthz says; nothing while the server is down."""
    with suppress(requests.ConnectionError):
        return requests.get(f"{url.rstrip('/')}/healthz", timeout=PATIENCE_S).json()
    return {}
