"""scripts/start in a copy of the project, with shell scripts for interpreters."""

import shutil
import subprocess
from pathlib import Path

import pytest

FAKE = """#!/bin/sh
version={version}
case "$*" in
*version_info*) echo "$version /fake" ;;
*ensurepip*) exit {lacks_venv} ;;
"-m venv "*)
    mkdir -p "$3/bin" "$3/lib/python$version/site-packages"
    ln -s "$0" "$3/bin/python"
    ln -s "$0" "$3/bin/pip" ;;
"-m pip "*)
    [ -z "$OFFLINE" ] || exit 1
    printf '#!/bin/sh\\necho %s\\n' $version >"$(dirname "$0")/microwaveprop"
    chmod +x "$(dirname "$0")/microwaveprop" ;;
esac
"""


class Machine:
    def __init__(self, folder):
        self.root, self.path, self.venv = folder, folder / "path", folder / ".venv"
        self.path.mkdir()
        (folder / "scripts").mkdir()
        for name in ("start", "environment.sh"):
            shutil.copy(Path(__file__).parents[1] / "scripts" / name, folder / "scripts")
        for name in ("pyproject.toml", "requirements.lock"):
            (folder / name).touch()
        for tool in "bash cat chmod cksum dirname ln mkdir mv rm tee touch".split():  # noqa: SIM905
            (self.path / tool).symlink_to(shutil.which(tool))

    def add(self, name, version, lacks_venv=0):
        (self.path / name).write_text(FAKE.format(version=version, lacks_venv=lacks_venv))
        (self.path / name).chmod(0o755)

    def start(self, **environment):
        """The version that ran, or else the last line of the refusal."""
        environment["PATH"] = str(self.path)
        done = subprocess.run(
            [self.root / "scripts/start"], env=environment, capture_output=True, text=True
        )
        return done.stderr.splitlines()[-1] if done.returncode else done.stdout.strip()


@pytest.fixture
def machine(tmp_path):
    machine = Machine(tmp_path)
    machine.add("python3", "3.12")
    return machine


def test_a_python_that_is_too_new_is_passed_over(machine):
    machine.add("python3", "3.15")
    assert "needs Python 3.11 to 3.14" in machine.start()
    machine.add("python3.13", "3.13")
    assert machine.start() == "3.13"


def test_a_good_environment_is_kept(machine):
    assert machine.start() == "3.12"
    (machine.venv / "mine").touch()
    machine.add("python3.13", "3.13")
    assert machine.start(OFFLINE="1") == machine.start(OFFLINE="1", PYTHON="python3") == "3.12"
    assert "not a working Python" in machine.start(PYTHON="absent")
    assert "failed" in machine.start(OFFLINE="1", PYTHON="python3.13")
    (machine.root / "requirements.lock").write_text("newer")
    assert "failed" in machine.start(OFFLINE="1")
    assert machine.start() == "3.12"
    assert (machine.venv / "mine").exists()


def test_another_interpreter_rebuilds_it(machine):
    machine.start()
    machine.add("python3", "3.13")  # a system upgrade
    assert machine.start() == "3.13"
    machine.add("other", "3.11")
    assert machine.start(PYTHON="other") == machine.start() == "3.11"
    (machine.path / "other").unlink()
    assert machine.start() == "3.13"


def test_a_failed_or_interrupted_install_does_not_stick(machine):
    assert "failed" in machine.start(OFFLINE="1")
    assert not machine.venv.exists()
    machine.add("python3.15", "3.15")
    subprocess.run([machine.path / "python3.15", "-m", "venv", machine.venv], check=True)
    assert machine.start() == "3.12"
    (machine.venv / "unfinished").touch()
    assert machine.start() == "3.12"
    assert not (machine.venv / "unfinished").exists()


def test_a_missing_venv_module_names_its_package(machine):
    machine.add("python3", "3.12", lacks_venv=1)
    assert machine.start().endswith("apt install python3.12-venv")
