"""The command line. A module here that has `add_command(commands)` adds a command.

Such a module imports what it needs inside its handler, so that `prtr --help` stays quick.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import TypeAlias

from prtr.api import DEFAULT_LAKE
from prtr.errors import PrtrError
from prtr.plugins import members

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

OK, FAILED, REJECTIONS, INTERRUPTED = 0, 1, 3, 130


def add_lake_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lake", type=Path, default=Path(DEFAULT_LAKE), metavar="DIR", help="default: %(default)s")


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # Windows pipes default to a code page without Thai
    parser = argparse.ArgumentParser(prog="prtr", description="Build a Pollutant Release and Transfer Register.")
    parser.add_argument("--version", action="version", version=f"prtr {version('prtr')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for add_command in members(__name__, "add_command"):
        add_command(commands)
    arguments = parser.parse_args(argv)
    try:
        status: int = arguments.handler(arguments)
        sys.stdout.flush()
    except PrtrError as error:
        print(f"prtr: {error}", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        print("prtr: interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    return status
