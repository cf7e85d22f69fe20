"""Settings, options and fixtures for the whole suite."""

import os
from contextlib import ExitStack

import pytest
from hypothesis import HealthCheck, settings

# Before their import, so that a failed wait shows how the values differ.
pytest.register_assert_rewrite("tests.support")

from tests.support.console import Console
from tests.support.needs import why_no_namespaces
from tests.support.network import THIS_HOST, Network
from tests.support.pixelgate import Pixelgate
from tests.support.qlcplus import QlcPlus
from tests.support.scheduling import (
    deal_out,
    in_slow_folder,
    is_quick,
    skip_tests_that_start_pixelgate,
)

# The same few examples on every run, and no verdict that depends on the machine's speed.
settings.register_profile(
    "pixelgate",
    derandomize=True,
    database=None,
    max_examples=50,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("pixelgate")


def pytest_addoption(parser):
    parser.addoption("--packaging", action="store_true", help="also run tests marked packaging")
    parser.addoption("--quick", action="store_true", help="leave out the slow tests")
    parser.addoption("--fail-on-skip", action="store_true", help="fail if any test is skipped")


def pytest_configure(config):
    if config.option.quick:
        settings.register_profile("quick", settings.get_profile("pixelgate"), max_examples=10)
        settings.load_profile("quick")
        config.add_cleanup((patches := pytest.MonkeyPatch()).undo)
        skip_tests_that_start_pixelgate(patches)


def pytest_make_parametrize_id(val, argname):
    """Every worker must give a test the same name, and made-up files may hold the time."""
    return argname if isinstance(val, bytes) and len(val) > 16 else None


def pytest_ignore_collect(collection_path, config):
    return (config.option.quick and in_slow_folder(collection_path)) or None


def pytest_collection_modifyitems(config, items):
    def is_wanted(item):
        if item.get_closest_marker("packaging"):
            return config.option.packaging
        return not config.option.quick or is_quick(item)

    config.hook.pytest_deselected(items=[item for item in items if not is_wanted(item)])
    items[:] = filter(is_wanted, items)
    if hasattr(config, "workerinput"):
        deal_out(items)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """A slow test waits for about half of its time. Past eight workers, one long test decides."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(8, cores if config.option.quick else 2 * cores)


def pytest_sessionfinish(session):
    if hasattr(session.config, "workerinput"):
        return
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.option.fail_on_skip and reporter.stats.get("skipped"):
        reporter.write_line("\nFAILED: tests were skipped, and --fail-on-skip is set", red=True)
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED


@pytest.fixture
def cleanup():
    """Whatever enters this stack is closed when the test ends, the last thing first."""
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def network(cleanup):
    """Makes hosts that are cut off from the real network, or skips where it cannot."""
    if reason := why_no_namespaces():
        pytest.skip(reason)
    return cleanup.enter_context(Network())


@pytest.fixture
def run_pixelgate(cleanup):
    """Starts `pixelgate run` on the text of a venue file, and waits until it is healthy."""

    def start(venue, host=THIS_HOST):
        return cleanup.enter_context(Pixelgate(venue, host)).wait_until_ready()

    return start


@pytest.fixture
def run_qlcplus(cleanup):
    """Starts QLC+ on a host of `network`. The test should be marked needs_program("qlcplus")."""

    def start(workspace, host, protocol="artnet", loopback=False):
        qlcplus = QlcPlus(host)
        qlcplus.load(workspace, protocol, loopback)
        cleanup.enter_context(qlcplus)
        if workspace == "artnet-static":
            qlcplus.wait_for_static_scene()
        return qlcplus

    return start


@pytest.fixture
def make_console(cleanup):
    """Makes a `Console` on a host, which multicasts through that host's first interface."""

    def make(protocol, levels, to=None, host=THIS_HOST):
        assert host.namespace or to[0] == "127.0.0.1", "only loopback is safe outside a namespace"
        return Console(cleanup.enter_context(host.udp_socket()), protocol, levels, to)

    return make
