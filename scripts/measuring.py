"""What the benchmark and validation modules share."""

import argparse
import atexit
import csv
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "0f25c60"  # the commit that speed is compared with


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def cpu_seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The least CPU time that `work` took."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float  # of the command and its jobs
    peak_mb: float  # of the largest single process


def command_cost(*arguments: object, **options: Any) -> Cost:
    """Of one `donghai` command. Its peak memory is at least this process's, so call it before this one grows."""
    command = [sys.executable, "-m", "donghai", *map(str, arguments)]
    start = time.perf_counter()
    process = subprocess.Popen(command, **{"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL} | options)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"this failed: {' '.join(command)}")
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


@cache
def release_source() -> Path:
    """The `src` folder of `RELEASE`, for the PYTHONPATH of another process."""
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    archive = folder / "release.zip"
    if subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=False).returncode:
        raise SystemExit(f"this benchmark needs a clone that holds commit {RELEASE}")
    shutil.unpack_archive(archive, folder)
    return folder / "src"


def reference(path: Path) -> list[dict[str, str]]:
    """The rows of a reference program's CSV file."""
    with path.open(encoding="latin-1", newline="") as file:
        return list(csv.DictReader(file))


def measure(kind: str, document: str, purpose: str) -> None:
    """Run the chosen modules of the folder `kind`, and put each one's text between its marks in a document."""
    topics = sorted(path.stem for path in (ROOT / kind).glob("[a-z]*.py"))
    parser = argparse.ArgumentParser(description=purpose)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"any of {', '.join(topics)} (default: all)")
    default = Path(os.environ.get("DONGHAI_DATA") or ROOT.parent / "shared" / "data")
    parser.add_argument("--data", type=Path, default=default, help="the reference data: see docs/validation.md")
    arguments = parser.parse_args()
    if unknown := set(arguments.topics) - set(topics):
        parser.error(f"there is no topic {min(unknown)}; choose from {', '.join(topics)}")
    if not arguments.data.is_dir():
        parser.error(f"the reference data are not in {arguments.data}; docs/validation.md says what is needed")

    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    # A process each, or one topic's peak memory would count in that of the commands which a later one runs.
    command = [sys.executable, __file__, kind, document, str(arguments.data.resolve())]
    chosen = arguments.topics or topics
    if failed := [topic for topic in chosen if subprocess.run([*command, topic], check=False).returncode]:
        raise SystemExit(f"these topics failed: {' '.join(failed)}")


def _measure_topic(kind: str, document: str, data: str, topic: str) -> None:
    sys.path[:0] = [str(ROOT), str(ROOT / "tests")]
    text = import_module(f"{kind}.{topic}").run(Path(data))
    print(text, end="\n\n", flush=True)
    own_page = ROOT / "docs" / kind / f"{topic}.md"
    replace_section(own_page if own_page.exists() else ROOT / "docs" / document, topic, text)


def replace_section(document: Path, name: str, text: str) -> None:
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    before, _, rest = document.read_text(encoding="utf-8").partition(start)
    after = rest.partition(end)[2] or "\n"
    document.write_text(f"{before.rstrip()}\n\n{start}\n{text.strip()}\n{end}{after}", encoding="utf-8")


if __name__ == "__main__":
    _measure_topic(*sys.argv[1:])
