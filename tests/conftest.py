"""What keeps the whole suite short."""

import os

import pytest

# Else each process that a test starts compiles all of volcycle's source.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# Each core has its worker already, and these libraries' idle threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_WAIT_POLICY", "passive")


def pytest_configure(config):
    config.addinivalue_line("markers", "long: takes over 20 seconds, and so is started early")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """xdist gives each worker an equal run of tests. Each run begins with its part of the long
    ones, so that none is left for the end, when the other workers would wait for it."""
    workers = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 1))
    if workers == 1:
        return
    long = [item for item in items if item.get_closest_marker("long")]
    ordered = [item for item in items if not item.get_closest_marker("long")]
    start = 0
    for worker in range(workers):
        ordered[start:start] = long[worker::workers]
        start += (len(items) - start) // (workers - worker)
    items[:] = ordered
