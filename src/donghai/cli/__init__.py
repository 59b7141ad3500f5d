"""The `donghai` command."""

import os
import sys
from collections.abc import Sequence

from donghai.cli.parser import parse
from donghai.core.errors import DonghaiError, InputError, from_system
from donghai.core.text import say

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    # One thread, as in a workflow's jobs, so that the numbers do not depend on the cores.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    arguments = parse(sys.argv[1:] if argv is None else argv)

    from donghai.cli import commands
    from donghai.cli.terminal import Terminal

    terminal = Terminal(arguments.lang)
    try:
        return getattr(commands, arguments.command)(arguments, terminal)
    except InputError as error:
        terminal.problems(error.problems)
        return BAD_INPUT
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except (DonghaiError, OSError) as error:
        terminal.error(str(from_system(error) if isinstance(error, OSError) else error))
        return FAILED
    except KeyboardInterrupt:
        terminal.error(say("Stopped. The same command goes on from here."))
        return INTERRUPTED
