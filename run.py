"""Start Underlay from a fresh clone, with nothing but Python 3.11 or later.

python run.py [ARGUMENTS]        set up .venv, then run `underlay ARGUMENTS`
python run.py test [ARGUMENTS]   also get the test tools, then run `pytest ARGUMENTS`
"""

# An older Python must be able to parse this far, to say that it is too old.
from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
WINDOWS = os.name == "nt"
PYTHON = VENV / "Scripts" / "python.exe" if WINDOWS else VENV / "bin" / "python"
OLDEST = (3, 11)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST:
        sys.exit(f"Underlay needs Python 3.11 or later, but this is {sys.version.split()[0]}.")
    if arguments[:1] != ["test"]:
        install("requirements.txt")
        return hand_over(["-P", "-m", "dashboard", *arguments])
    install("requirements.txt", "requirements-test.txt")
    get_chromium()
    get_redis()
    os.chdir(ROOT)
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # the tests run side by side
    # One more than the cores, because many tests mostly wait for a server.
    every_test = [f"--numprocesses={min((os.cpu_count() or 1) + 1, 4)}", "--dist=loadfile"]
    return hand_over(["-m", "pytest", *(arguments[1:] or every_test)])


def install(*requirements: str) -> None:
    """Make .venv, and install whatever has changed since it was last installed."""
    if not succeeds([PYTHON, "-c", f"import sys; sys.exit(sys.version_info < {OLDEST})"]):
        say("Making .venv")
        subprocess.call([sys.executable, "-m", "venv", "--clear", VENV], stdout=sys.stderr)
    if not succeeds([PYTHON, "-c", "import pip"]) and not succeeds([PYTHON, "-m", "ensurepip"]):
        sys.exit("Could not make .venv. On Debian or Ubuntu: sudo apt install python3-venv")
    steps = {name: ["--requirement", str(ROOT / name)] for name in requirements}
    steps["pyproject.toml"] = ["--no-deps", "--editable", str(ROOT)]
    for name, what in steps.items():
        stamp = VENV / f"installed-{name}.sha256"
        # The editable install points at this folder, so a moved clone needs it again.
        digest = hashlib.sha256(os.fsencode(ROOT) + (ROOT / name).read_bytes()).hexdigest()
        if stamp.exists() and stamp.read_text() == digest:
            continue
        say(f"Installing from {name}" + " (this can take a minute or two)" * (name in requirements))
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        if subprocess.call([*pip, *what], stdout=sys.stderr):
            sys.exit(f"Could not install from {name}. Check the network, and run this again.")
        stamp.write_text(digest)


def find_chromium() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


def get_chromium() -> None:
    if find_chromium():
        return
    say("Getting Chromium")
    # Ubuntu's package is only a pointer to a snap.
    if Path("/etc/debian_version").exists() and not shutil.which("snap"):
        install_system_package(apt="chromium fonts-liberation")
    playwright = [str(PYTHON), "-m", "playwright", "install", "chromium"]
    if not find_chromium() and subprocess.call(playwright):
        sys.exit("Could not get a browser. Install Chromium or Chrome, and put it on PATH.")


def get_redis() -> None:
    if not shutil.which("redis-server") and not WINDOWS:
        say("Getting redis-server")
        install_system_package(apt="redis-server", brew="redis", dnf="redis")
    if not shutil.which("redis-server"):
        say("There is no redis-server on PATH, so the Celery tests will be skipped")


def install_system_package(**names: str) -> None:
    """With the first of the named package managers that is here. The caller checks the result."""
    manager = next((manager for manager in names if shutil.which(manager)), None)
    if manager == "brew":
        subprocess.call(["brew", "install", names["brew"]])
    elif manager:
        as_root = ["sudo"] if shutil.which("sudo") and os.geteuid() != 0 else []
        if manager == "apt":
            apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
            subprocess.call([*apt, "update"])
            subprocess.call([*apt, "install", "--no-install-recommends", *names["apt"].split()])
        else:
            subprocess.call([*as_root, manager, "install", "-y", names[manager]])


def hand_over(arguments: list[str]) -> int:
    """Become .venv's Python, so that signals and the exit status are its own."""
    command = [str(PYTHON), *arguments]
    if not WINDOWS:
        os.execv(PYTHON, command)
    # Windows has no real exec. Ctrl-C reaches the child too: let it finish in its own way.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def succeeds(command: list[str | Path]) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def say(text: str) -> None:
    print(f"{text}.", file=sys.stderr, flush=True)  # standard output may be a command's JSON


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
