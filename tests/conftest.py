import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# The layer that aborts when threads share a parallel kernel, so that such a kernel is caught.
os.environ.setdefault("NUMBA_THREADING_LAYER", "workqueue")


@pytest.fixture(scope="session")
def public_data():
    folder = os.environ.get("VCSAMPLE_TEST_DATA")
    if not folder:
        pytest.skip("VCSAMPLE_TEST_DATA does not name the folder of public test data")
    return Path(folder)


def pytest_sessionfinish(session):
    """In CI a test may skip only for want of the public data."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if not os.environ.get("CI") or reporter is None or hasattr(session.config, "workerinput"):
        return
    excused = "VCSAMPLE_TEST_DATA" not in os.environ
    for report in reporter.stats.get("skipped", []):
        if not (excused and "VCSAMPLE_TEST_DATA" in str(report.longrepr)):
            reporter.write_line(f"\nCI allows no such skip: {report.nodeid}", red=True)
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
