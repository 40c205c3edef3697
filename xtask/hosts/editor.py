"""A plugin's editor in one of Ardour's windows. Its pictures go to the script's second argument."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from ardour import comes_true, xdotool
from PIL import Image, ImageGrab
from reference import Array

TOOLBAR = 34


class Editor:
    def __init__(self, window: str) -> None:
        self.window = window
        xdotool("windowactivate", "--sync", window, "sleep", 1)

    def box(self) -> tuple[int, int, int, int]:
        """The edges on the screen, below Ardour's own row of buttons."""
        report = subprocess.check_output(["xwininfo", "-id", self.window], text=True)
        rows = dict(line.strip().split(":", 1) for line in report.splitlines() if ":" in line)
        left, top = (int(rows[f"Absolute upper-left {axis}"]) for axis in "XY")
        return left, top + TOOLBAR, left + int(rows["Width"]), top + int(rows["Height"])

    def picture(self, name: str | None = None) -> Image.Image:
        picture = ImageGrab.grab(self.box())
        if name:
            picture.save(Path(sys.argv[2]) / f"ardour-{name}.png")
        return picture

    def point_at(self, x: float, y: float) -> None:
        xdotool("mousemove", "--window", self.window, round(x), round(y) + TOOLBAR)

    def click(self, x: float, y: float) -> None:
        self.point_at(x, y)
        xdotool("sleep", 0.5, "mousedown", 1, "sleep", 0.3, "mouseup", 1, "sleep", 0.7)

    def puts_source_at(self, x: int, y: int) -> bool:
        """Whether a click on a map brings the source's bright handle under the pointer."""

        def brightness() -> float:
            return float(np.array(self.picture().crop((x - 5, y - 5, x + 5, y + 5))).mean())

        before = brightness()
        self.click(x, y)
        is_there = comes_true(lambda: brightness() > before + 40, 5)
        if not is_there:
            self.picture("missed-click")
        return is_there

    def drag(self, path: Array, seconds: float) -> None:
        """Passes through the points at an even pace."""
        self.point_at(*path[0])
        xdotool("sleep", 0.5, "mousedown", 1, "sleep", 0.5)
        start = time.monotonic()
        while (share := (time.monotonic() - start) / seconds) < 1:
            self.point_at(*path[int(share * len(path))])
            time.sleep(0.005)
        self.point_at(*path[-1])
        xdotool("sleep", 0.5, "mouseup", 1)

    def close(self) -> None:
        xdotool("windowactivate", "--sync", self.window, "key", "alt+F4", "sleep", 0.5)
