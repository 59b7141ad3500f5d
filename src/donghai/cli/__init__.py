"""The `donghai` command."""

import os
import sys
from collections.abc import Sequence

from donghai.cli.parser import parse
from donghai.core.errors import DonghaiError, InputError, from_system
from donghai.core.text import say
from donghai.core.threads import ONE_THREAD

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)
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
