"""Debian's Chromium, headless, and the things that a reader does with a report."""
import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement

FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--hide-scrollbars",
]


def eventually(what: str, is_done: Callable[[], Any]) -> None:
    deadline = time.monotonic() + 60
    while not is_done():
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.2)


class Browser:
    def __init__(self) -> None:
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium") or "chromium"
        # Chromium's sandbox refuses to start as root.
        for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver") or "chromedriver"), options=options)

    def open(self, page: Path | str, size: tuple[int, int] = (1280, 800), is_phone: bool = False) -> None:
        self.send("Emulation.setDeviceMetricsOverride",
                  width=size[0], height=size[1], deviceScaleFactor=2 if is_phone else 1, mobile=is_phone)
        self.send("Emulation.setTouchEmulationEnabled", enabled=is_phone)
        self.driver.get(page.resolve().as_uri() if isinstance(page, Path) else page)
        self.settle()

    def send(self, command: str, **arguments: Any) -> Any:
        return self.driver.execute_cdp_cmd(command, arguments)

    def run(self, script: str, *arguments: Any) -> Any:
        return self.driver.execute_script(script, *arguments)

    def settle(self) -> None:
        """Waits until what was asked for has been drawn. The page draws its lower parts 120 ms after the waterfall."""
        self.driver.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(arguments[0], 125)))")

    def find(self, selector: str) -> WebElement:
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector: str) -> list[str]:
        """The text of each match that is shown."""
        return self.run("""return [...document.querySelectorAll(arguments[0])]
            .filter(element => element.checkVisibility()).map(element => element.textContent)""", selector)

    def click(self, selector: str) -> None:
        self.find(selector).click()
        self.settle()

    def errors(self) -> list[str]:
        """What the console has shown since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")]

    def point(self, x: float, y: float) -> dict[str, float]:
        """A place on the screen, from shares of the waterfall's width and height."""
        box = self.run("return document.getElementById('waterfall').getBoundingClientRect().toJSON()")
        return {"x": box["x"] + x * box["width"], "y": box["y"] + y * box["height"]}

    def mouse(self, kind: str, x: float, y: float, **more: Any) -> None:
        self.send("Input.dispatchMouseEvent", type=kind, **self.point(x, y), **more)
        self.settle()

    def touch(self, kind: str, *places: tuple[float, float]) -> None:
        self.send("Input.dispatchTouchEvent", type=kind, touchPoints=[self.point(*place) for place in places])
        self.settle()

    def read_out(self, x: float, y: float) -> list[str]:
        self.mouse("mouseMoved", x, y)
        return self.texts("#readout p")

    def pixels(self, canvas: str | int, left: float, top: float, right: float, bottom: float) -> list[tuple[int, ...]]:
        """The colours in a part of a canvas, which is given in shares of its size. A number is the index of a lane."""
        values = self.run("""const [id, left, top, right, bottom] = arguments;
            const canvas = typeof id == 'number' ? [...document.querySelectorAll('#lanes canvas')].at(id) : document.getElementById(id);
            const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
            copy.drawImage(canvas, 0, 0);
            return [...copy.getImageData(left * canvas.width, top * canvas.height,
                Math.max(1, (right - left) * canvas.width), Math.max(1, (bottom - top) * canvas.height)).data]""",
                          canvas, left, top, right, bottom)
        return [tuple(values[at:at + 3]) for at in range(0, len(values), 4)]
