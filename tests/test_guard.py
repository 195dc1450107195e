import subprocess
import sys


def test_child_processes_may_reach_loopback_only():
    # The event is raised by hand; no socket is opened.
    def announce(host):
        code = f"import sys; sys.audit('socket.connect', None, ({host!r}, 80))"
        return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)

    assert announce("127.0.0.1").returncode == 0
    assert "a test tried to reach" in announce("elsewhere.invalid").stderr
