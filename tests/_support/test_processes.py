"""The pool of worker processes."""

import subprocess
import sys

import pytest

# Python may stop a daemon thread halfway through this, and loky then warns of a leak.
ABANDONING = """
import threading, time
from importlib import import_module
from moonboot_lib._support.processes import SharedProcesses, abandon

synchronize = import_module("loky.backend.synchronize")
unlink = synchronize.sem_unlink
def watched(name):
    print("daemon" if threading.current_thread().daemon else "safe", flush=True)
    unlink(name)
synchronize.sem_unlink = watched

Queue = import_module("loky.backend.queues").Queue
feed = Queue._feed
Queue._feed = lambda *parts: (feed(*parts), time.sleep(0.5))  # it ends last, as on a busy machine

pool = SharedProcesses(1)
pool.submit(time.sleep, 0).result()
task = pool.submit(time.sleep, 600)
while not task.running():
    time.sleep(0.01)
abandon(pool, [task])
task.exception()
while threading.active_count() > 1:
    time.sleep(0.01)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="its semaphores have no names to unlink")
def test_an_ended_pool_leaves_no_semaphore_to_a_daemon_thread():
    done = subprocess.run([sys.executable, "-c", ABANDONING], capture_output=True, timeout=120)
    assert (set(done.stdout.split()), done.stderr) == ({b"safe"}, b"")
