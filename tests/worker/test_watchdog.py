import multiprocessing
from contextlib import ExitStack, closing

import pytest

from worker.watchdog import Watchdog


def work(watchdog, began, done):
    with watchdog.working():
        began.release()
        done.acquire()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(
    ("backlogs", "busy", "takes_messages", "ends"),
    [
        ([1] * 40, 1, False, True),
        ([1] * 39 + [0] + [1] * 39, 1, False, False),
        ([5] * 100, 2, False, False),
        ([5] * 100, 1, True, False),
    ],
    ids=["deaf", "served in between", "all processes busy", "taking messages"],
)
def test_only_a_worker_that_ignores_messages_is_ended(backlogs, busy, takes_messages, ends):
    forking, calls = multiprocessing.get_context("fork"), []
    began, done = forking.Semaphore(0), forking.Semaphore(0)
    with ExitStack() as stack:
        watchdog = stack.enter_context(closing(Watchdog(2, lambda: calls.append("gave up"))))
        for _ in range(busy):
            child = forking.Process(target=work, args=(watchdog, began, done))
            child.start()
            stack.callback(child.join)
            stack.callback(child.kill)
            assert began.acquire(timeout=90)
        for backlog in backlogs:
            if takes_messages:
                watchdog.note_message()
            watchdog.observe(backlog)
    assert calls == (["gave up"] if ends else [])
