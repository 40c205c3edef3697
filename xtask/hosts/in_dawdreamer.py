"""Opens the Panner's editor in DawDreamer, drags its source, and reopens it many times.

Usage: xvfb-run in_dawdreamer.py Zonal.vst3 [FOLDER-FOR-A-PICTURE]
Without a folder it expects an X server that has no OpenGL.
"""

import ctypes
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import dawdreamer
import numpy as np
from PIL import ImageGrab
from reference import check

OPENINGS = 100
# Where the editor draws, at its default size.
SIZE, FRONT, LEFT = (1180, 760), (257, 191), (155, 191)
CARD_COLOUR = (29, 33, 40)
BAD_WINDOW, QUERY_TREE = 3, 15


def on_x_error(_display: int, event: Any) -> int:
    """While it closes, DawDreamer may ask for the window manager's frame after that has gone.

    It has no handler of its own, so Xlib would end the process. Every other error still does.
    """
    if (event[32], event[33]) != (BAD_WINDOW, QUERY_TREE):
        print(f"FAILED X error {event[32]} in request {event[33]}", flush=True)
        os._exit(1)
    return 0


def xdotool(*words: object) -> str:
    return subprocess.run(["xdotool", *map(str, words)], capture_output=True, text=True).stdout


def wait_for_editor() -> tuple[int, int]:
    """The corner of the editor on the screen, once it has drawn."""
    for _ in range(300):
        screen = np.array(ImageGrab.grab())
        is_card = (screen[..., :3] == CARD_COLOUR).all(axis=2)
        if is_card.sum() > 100_000:
            # The edge of a button can have that colour too.
            left, top = (int(np.argmax(is_card.sum(axis=axis) > 100)) for axis in (0, 1))
            return left - 8, top - 38
        time.sleep(0.05)
    raise TimeoutError("the editor did not draw")


def with_editor(plugin: Any, act: Callable[[int, int], None]) -> None:
    """Opens the editor, which blocks, and has another thread act on it and close it."""

    def visit() -> None:
        try:
            act(*wait_for_editor())
        except BaseException as error:
            print(f"FAILED editor: {error}", flush=True)
            os._exit(1)
        xdotool("key", "alt+F4")

    visitor = threading.Thread(target=visit)
    visitor.start()
    plugin.open_editor()
    visitor.join()


def drag(x: int, y: int) -> None:
    xdotool("mousemove", x + FRONT[0], y + FRONT[1], "sleep", 0.3, "mousedown", 1, "sleep", 0.2)
    for step in np.linspace(FRONT[0], LEFT[0], 12):
        xdotool("mousemove", x + round(step), y + LEFT[1], "sleep", 0.05)
    xdotool("sleep", 0.2, "mouseup", 1, "sleep", 0.5)
    ImageGrab.grab().save(Path(sys.argv[2]) / "dawdreamer.png")


def resources() -> tuple[int, int]:
    """Open files and threads."""
    time.sleep(0.5)
    return len(os.listdir("/proc/self/fd")), len(os.listdir("/proc/self/task"))


def shrink(x: int, y: int) -> None:
    xdotool(
        "mousemove", x + SIZE[0] - 4, y + SIZE[1] - 4, "sleep", 0.3, "mousedown", 1, "sleep", 0.2
    )
    for _ in range(10):
        xdotool("mousemove_relative", "--", -10, -5, "sleep", 0.1)
    xdotool("mouseup", 1, "sleep", 0.5)


def check_size(x: int, y: int) -> None:
    geometry = xdotool("getactivewindow", "getwindowgeometry").split()[-1]
    size = [int(length) for length in geometry.split("x")]
    check("The window opens at the size it was dragged to", size, np.subtract(SIZE, (100, 50)), 10)


def with_opengl(panner: Any) -> None:
    with_editor(panner, drag)
    check("A pointer drag sets the host's Azimuth", 360 * panner.get_parameter(0) - 180, 90, 2)
    with_editor(panner, shrink)
    with_editor(panner, check_size)
    before = resources()
    for _ in range(OPENINGS):
        with_editor(panner, lambda x, y: None)
    check(f"Open files and threads after {OPENINGS} more openings", resources(), before, 0)


def without_opengl(engine: Any, panner: Any) -> None:
    threading.Timer(3, xdotool, ["key", "alt+F4"]).start()
    panner.open_editor()
    source = engine.make_playback_processor("source", np.full((2, 4800), 0.25, "f4"))
    engine.load_graph([(source, []), (panner, ["source"])])
    engine.render(0.1)
    check("Without OpenGL the audio goes on", engine.get_audio()[:4].T, [0.5, 0, 0, 0.5])


def main() -> None:
    subprocess.Popen(["openbox"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    time.sleep(1)
    signature = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.POINTER(ctypes.c_ubyte))
    handler = signature(on_x_error)
    ctypes.CDLL("libX11.so.6").XSetErrorHandler(handler)
    engine = dawdreamer.RenderEngine(48000, 512)
    panner = engine.make_plugin_processor("panner", sys.argv[1])
    if len(sys.argv) > 2:
        with_opengl(panner)
    else:
        without_opengl(engine, panner)


if __name__ == "__main__":
    main()
