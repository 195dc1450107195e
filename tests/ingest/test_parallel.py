import threading

import pytest

from microwaveprop.ingest.parallel import WorkerLostError, open_pool, result_of
from tests.support.dying import die_while_answering


def test_a_worker_that_dies_while_answering_leaves_nothing_waiting(configure):
    with pytest.raises(WorkerLostError), open_pool(configure(processes=2)) as pool:
        for _, future in pool.each(die_while_answering, [1]):
            result_of(future)
        pytest.fail("the task cannot have ended well")
    for thread in threading.enumerate():
        if type(thread).__name__ == "_ExecutorManagerThread":  # Python waits for these at exit
            thread.join(60)
            assert not thread.is_alive()
