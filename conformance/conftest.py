"""Lets `pytest conformance --adapter COMMAND` do what `mt54x conformance` does."""

import pytest

from mt54x_ref.pack.plugin import add_options, start_run


def pytest_addoption(parser: pytest.Parser) -> None:
    add_options(parser)


def pytest_configure(config: pytest.Config) -> None:
    if not config.option.help:
        start_run(config)
