"""The page, open in Chromium, Firefox and WebKit."""

import os
import shutil
import subprocess
import warnings
from contextlib import contextmanager

import pytest
from selenium import webdriver
from selenium.webdriver.webkitgtk.service import Service as WebKitService

import tabgen
from tests.exporting.page.reader import ODD_NAME, Reader
from tests.support import TABLES, program

CHROMIUM_FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking "
    "disable-component-update disable-sync"
)


def chromium(directory):
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium")
    flags = [*CHROMIUM_FLAGS.split(), f"user-data-dir={directory}"]
    for flag in [*flags, "no-sandbox"] if os.geteuid() == 0 else flags:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver")))


def firefox(directory):
    options = webdriver.FirefoxOptions()
    options.binary_location = shutil.which("firefox") or program("firefox-esr")
    options.add_argument("-headless")
    environment = os.environ | {"HOME": str(directory)}
    return webdriver.Firefox(
        options, webdriver.FirefoxService(program("geckodriver"), env=environment)
    )


@contextmanager
def webkit(directory):
    # WebKitGTK has no headless mode, so it gets a virtual screen.
    driver_path = program("WebKitWebDriver")
    line = [program("Xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1400x1100x24"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as screen:
        try:
            display = f":{screen.stdout.readline().strip()}"
            environment = os.environ | {"HOME": str(directory), "DISPLAY": display}
            service = WebKitService(driver_path, env=environment)
            # Selenium's driver for WebKit uses an argument that Selenium has deprecated.
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                driver = webdriver.WebKitGTK(webdriver.WebKitGTKOptions(), service)
            with driver:
                yield driver
        finally:
            screen.terminate()


BROWSERS = {"chromium": chromium, "firefox": firefox, "webkit": webkit}


@pytest.fixture(scope="package")
def address(tmp_path_factory):
    directory = tmp_path_factory.mktemp("page")
    odd = shutil.copy(TABLES / "n02.parquet", directory / f"{ODD_NAME}.parquet")
    names = ["n04", "n06", "n08", odd, "small", "n05", "sici", "vectors/ci", "vectors/g0"]
    return tabgen.export([*names, "tiny", "asymptotic", "expint"], directory / "t.html").as_uri()


@pytest.fixture(scope="package", params=BROWSERS)
def browser(request, tmp_path_factory):
    with BROWSERS[request.param](tmp_path_factory.mktemp("profile")) as driver:
        driver.set_window_size(1280, 1000)
        yield driver


@pytest.fixture
def page(browser, address):
    """The page as it opens. None of its scripts may fail."""
    reader = Reader(browser, address)
    reader.open()
    yield reader
    assert reader.errors == []
