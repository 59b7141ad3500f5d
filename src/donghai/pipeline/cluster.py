"""What a run on a cluster needs beyond a local one."""

import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

import yaml

from donghai.core.bundled import ROOT
from donghai.core.errors import DonghaiError, InputError, Problem
from donghai.core.text import say

STATUS_COMMAND = "slurm-status-command"
SHORTEST_MEMORY = 300  # seconds; the plugin may wait 180 between two looks at the queue
SHELL_TEXT = re.compile(r"""[$`"'\\\n]""")


def profile_arguments(profile: str, extra: Sequence[str]) -> list[str]:
    """`profile` is a folder, the name of a bundled one, or a name that Snakemake knows."""
    folders = (Path(profile).absolute(), ROOT / "workflow" / "profiles" / profile)
    folder = next(filter(Path.is_dir, folders), None)
    arguments = ["--profile", str(folder or profile)]
    settings = _settings(folder / "config.yaml") if folder else {}
    if settings.get("executor") != "slurm":
        return arguments
    if not (find_spec("snakemake_executor_plugin_slurm") and shutil.which("sbatch")):
        raise DonghaiError(say("This machine has no Slurm. Run on a login node, or leave out --profile."))
    is_chosen = STATUS_COMMAND in settings or any(STATUS_COMMAND in argument for argument in extra)
    return arguments if is_chosen else [*arguments, *status_arguments(_slurm_config())]


def _settings(path: Path) -> dict[str, object]:
    try:
        return dict(yaml.safe_load(path.read_bytes()))
    except (OSError, TypeError, ValueError, yaml.YAMLError):  # Snakemake says what is wrong with it
        return {}


def _slurm_config() -> dict[str, str]:
    said = subprocess.run(["scontrol", "show", "config"], capture_output=True, encoding="utf-8", errors="replace")
    return dict(re.findall(r"^(\w+) *= *(\S+)", said.stdout, re.MULTILINE))


def status_arguments(config: dict[str, str]) -> list[str]:
    """The plugin asks the accounting database. Without one there is only the queue, which soon forgets a job."""
    if config.get("AccountingStorageType") not in ("accounting_storage/none", "(null)"):
        return []
    if 0 < (seconds := int(config.get("MinJobAge", 0))) < SHORTEST_MEMORY:
        raise DonghaiError(
            say(
                "This Slurm has no accounting and forgets a finished job after {seconds} s, so a run could wait for "
                "ever. Ask for a MinJobAge of {least} or more, or run without --profile inside one job.",
                seconds=seconds,
                least=SHORTEST_MEMORY,
            )
        )
    return [f"--{STATUS_COMMAND}", "squeue"]


def refuse_shell_text(out: Path) -> None:
    """Executors paste these paths into a shell's command, where `$(...)` would be run."""
    if " " in sys.executable:  # Snakemake does not quote this one at all
        cause = say("A cluster's jobs cannot start a Python whose path has a space.")
        raise InputError(Problem(sys.executable, "", cause, say("Install donghai in a folder without one.")))
    for path in map(str, (out, ROOT, sys.executable)):
        if found := SHELL_TEXT.search(path):
            cause = say("A cluster's shell would act on the character {character} in this path.", character=found[0])
            raise InputError(Problem(path, "", cause, say("Choose a folder without it, such as with --out.")))
