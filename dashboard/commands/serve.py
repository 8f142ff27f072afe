"""Start the dashboard."""

import argparse
import os
from pathlib import Path

from dashboard.commands.files import add_file_arguments, read_scenario
from solvers import OptionError

DEFAULT_PORT = 8050


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser, optional=True)
    parser.add_argument(
        "--port", type=int, default=DEFAULT_PORT, metavar="N", help="default: 8050; 0 takes any"
    )
    parser.add_argument(
        "--host", default="127.0.0.1", metavar="H", help="default: 127.0.0.1; 0.0.0.0 admits others"
    )
    parser.add_argument("--url-prefix", metavar="PATH", help="serve under this path")
    parser.add_argument("--lessons", metavar="FOLDER", type=Path, help="your own lessons, as TOML")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> None:
    from dashboard.serving import desktop

    scenario = read_scenario(arguments) if arguments.files else None
    if arguments.lessons:
        if not arguments.lessons.is_dir():
            raise OptionError(f"--lessons must be a folder, but {arguments.lessons} is not one")
        os.environ["UNDERLAY_LESSONS"] = str(arguments.lessons.resolve())
    with desktop.stop_on_signals(), desktop.listen(arguments.host, arguments.port) as listener:
        from dashboard.app import create_app

        app = create_app(scenario, url_prefix=arguments.url_prefix)
        desktop.serve(app, listener, open_browser=not arguments.no_browser)
