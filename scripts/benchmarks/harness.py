"""Running the product as a user does, and watching what it costs."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

COMMAND = (sys.executable, "-m", "microwaveprop")


@dataclass
class Bench:
    data: Path
    folder: Path
    missed: int = 0

    def report(
        self, name: str, value: float, unit: str, most: float | None = None, least: float = 0
    ) -> None:
        target = f"at most {most:g}" if most else f"at least {least:g}" if least else ""
        met = least <= value and (most is None or value <= most)
        self.missed += bool(target) and not met
        verdict = f"{target}: {'met' if met else 'MISSED'}" if target else ""
        print(f"  {name:58}{value:9.2f} {unit:7}{verdict}", flush=True)

    @contextmanager
    def mirror(self, *options: str, model: str = "hrrr") -> Iterator[str]:
        """The root URL of a full-size stand-in for NOAA's bucket."""
        command = [sys.executable, str(self.data / f"tools/{model}_mirror.py"), *options]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                yield server.stdout.readline().strip()
            finally:
                server.kill()

    def environment(self, home: str = "home", **settings: str) -> dict[str, str]:
        """An environment in which no source is left at its real address."""
        from microwaveprop.inputs.settings import SERVICE_URLS

        values = dict.fromkeys(SERVICE_URLS, str(self.folder)) | settings
        values["home"] = str(self.folder / home)
        outside = {k: v for k, v in os.environ.items() if not k.startswith("MICROWAVEPROP_")}
        return outside | {f"MICROWAVEPROP_{name.upper()}": value for name, value in values.items()}

    @contextmanager
    def serving(self, environment: dict[str, str]) -> Iterator[str]:
        """The address of a running `serve`."""
        command = [*COMMAND, "serve", "--port", "0"]
        with subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, text=True
        ) as server:
            try:
                assert server.stdout
                yield server.stdout.readline().split()[3].rstrip(".")
            finally:
                server.terminate()

    def command(
        self,
        environment: dict[str, str],
        *arguments: str,
        program: Sequence[str] = COMMAND,
        watch_memory: bool = False,
        exact_memory: bool = False,
    ) -> tuple[float, float]:
        """Seconds, and the peak megabytes of all its processes and its embedded database."""
        start, peak = time.perf_counter(), 0.0
        pid_file = Path(environment["MICROWAVEPROP_HOME"]) / "postgres/postmaster.pid"
        log = self.folder / "command.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*program, *arguments], env=environment, stdout=output, stderr=output
            )
        while process.poll() is None:
            peak = max(peak, _resident_mb(process.pid, pid_file, exact_memory))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.2 if watch_memory or exact_memory else None)
        if process.returncode:
            raise SystemExit(log.read_text())
        return time.perf_counter() - start, peak


def _resident_mb(pid: int, pid_file: Path, exact: bool) -> float:
    """The memory of a process, its children and its database.

    With `exact`, a shared page counts once and not in every process, but measuring that slows them.
    """
    total, roots = 0, [pid]
    with suppress(OSError, ValueError, IndexError):
        roots.append(abs(int(pid_file.read_text().split()[0])))  # negative during initdb
    for root in roots:
        with suppress(psutil.Error):
            process = psutil.Process(root)
            family = [process, *process.children(recursive=True)]
            total += sum(m.memory_full_info().pss if exact else m.memory_info().rss for m in family)
    return total / 1e6


def median_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return sorted(times)[repeats // 2]
