"""Tasks for a worker process, which must be able to import them."""

import os
import signal
import struct
import sys

from microwaveprop.base.errors import TransientError
from microwaveprop.inputs.transport.opening import open_transport


def die_while_answering(_):
    results = sys._getframe(2).f_locals["result_queue"]
    os.write(results._writer.fileno(), struct.pack("!i", 1000) + b"the beginning")
    os.kill(os.getpid(), signal.SIGKILL)


def download_and_fail(url):
    open_transport(url, source="gfs").read("key")
    raise TransientError("It was of no use.")
