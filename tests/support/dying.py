"""A task for a worker process, which must be able to import it."""

import os
import signal
import struct
import sys


def die_while_answering(_):
    results = sys._getframe(1).f_locals["result_queue"]
    os.write(results._writer.fileno(), struct.pack("!i", 1000) + b"the beginning")
    os.kill(os.getpid(), signal.SIGKILL)
