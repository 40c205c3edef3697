"""Runs zonal-standalone on a JACK server with no sound card, and listens with a client of its own.

Usage: standalone.py zonal-standalone PICTURES, on a display with no window manager.
ZONAL_SOAK_SECONDS says for how long it plays at the end, and is 600 without it.
"""

import json
import os
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import jack
import numpy as np
import soundfile
from ardour import comes_true, expect, windows, xdotool
from PIL import ImageGrab
from pythonosc.udp_client import SimpleUDPClient
from reference import Array, check, degrees, harmonics, max_re

RATE, BLOCK = 48000, 512
# Where the Panner's editor draws, in pixels.
MAP_LEFT, MAP_FRONT = (155, 191), (246, 191)
BAR_Y, OPEN_X, PLAY_X, MIDDLE_X = 777, 35, 105, 380
# ALSA's way into JACK stands in for a sound card.
CARD = """pcm.card {
    type jack
    playback_ports { 0 "probe:in_0" 1 "probe:in_1" }
    capture_ports { 0 "probe:out_0" 1 "probe:out_1" }
    hint.description "Card for a check"
}"""

Process = subprocess.Popen[str]


class Probe:
    """Sends a tone on each output, at its level, and keeps what comes back."""

    def __init__(self) -> None:
        self.client = jack.Client("probe", no_start_server=True)
        self.levels = np.zeros(64)
        self.blocks: list[Array] | None = None
        self.tone = np.sin(2 * np.pi * 16 * np.arange(BLOCK) / BLOCK)
        for channel in range(64):
            self.client.outports.register(f"out_{channel}")
        for channel in range(16):
            self.client.inports.register(f"in_{channel}")
        self.client.set_process_callback(self.process)
        self.client.activate()

    def process(self, _: int) -> None:
        for port, level in zip(self.client.outports, self.levels, strict=True):
            port.get_array()[:] = level * self.tone
        if self.blocks is not None:
            self.blocks.append(np.array([port.get_array() for port in self.client.inports], float))

    def ports(self, pattern: str) -> list[str]:
        return [port.name for port in self.client.get_ports(pattern)]

    def patch(self, name: str) -> None:
        for channel, port in enumerate(self.ports(f"^{name}:in_")):
            self.client.connect(f"probe:out_{channel}", port)
        for channel, port in enumerate(self.ports(f"^{name}:out_")):
            self.client.connect(port, f"probe:in_{channel}")

    def listen(self, seconds: float = 0.5) -> Array:
        """By block, channel and frame."""
        time.sleep(0.5)
        blocks: list[Array] = []
        self.blocks = blocks
        time.sleep(seconds)
        self.blocks = None
        # The callback may still be adding one.
        return np.array(blocks.copy())

    def gains(self) -> Array:
        """The tone fits a block, so it comes back in phase. The median passes over dropouts."""
        return np.asarray(np.median(self.listen() @ self.tone, axis=0) / (BLOCK / 2))

    def amplitudes(self) -> Array:
        return np.asarray(np.median(np.sqrt(2 * (self.listen() ** 2).mean(axis=2)), axis=0))


def start(line: str, **environment: str) -> Process:
    command = [sys.argv[1], *shlex.split(line)]
    return subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, env=os.environ | environment
    )


def wait_for_sound(process: Process) -> str:
    assert process.stderr
    said = ""
    while "Playing" not in said:
        line = process.stderr.readline()
        if not line:
            raise SystemExit(f"FAILED to start: {said}")
        said += line
    return said


@contextmanager
def running(line: str, **environment: str) -> Iterator[Process]:
    with start(line, **environment) as process:
        try:
            wait_for_sound(process)
            yield process
            process.terminate()
            expect("It ends cleanly on SIGTERM", process.wait(20) == 0)
        finally:
            process.kill()


def fails_with(process: Process, cause: str) -> bool:
    return cause in process.communicate(timeout=30)[1] and process.returncode == 1


def free_port() -> int:
    with socket.socket(type=socket.SOCK_DGRAM) as taken:
        taken.bind(("127.0.0.1", 0))
        return int(taken.getsockname()[1])


def write_state(name: str, **parameters: object) -> None:
    state = {"zonal_format": 4, "plugin": "panner", "parameters": parameters}
    Path(name).write_text(json.dumps(state, indent=1), encoding="utf-8-sig", newline="\r\n")


def check_state_and_osc(probe: Probe) -> None:
    write_state("left.json", azimuth=40, elevation=25, design_a="Max-rE", input="Mono")
    probe.levels = np.eye(64)[0]
    port = free_port()
    line = f"panner --no-window --outputs 16 --name zonal --state left.json --osc {port}"
    saved = Path("left.json").read_bytes()
    with running(line, DISPLAY=""):
        wires = [probe.client.get_all_connections(each) for each in probe.ports("^zonal:")]
        expect("No microphone and no loudspeaker is connected", wires == [[]] * 18)
        probe.patch("zonal")
        check("A state's gains", probe.gains(), harmonics(3, 40, 25) * max_re(3), 1e-4)
        SimpleUDPClient("127.0.0.1", port).send_message("/zonal/azimuth", -70.0)
        check("After OSC", probe.gains(), harmonics(3, -70, 25) * max_re(3), 1e-4)
        twin = start(f"panner --no-window --name zonal --osc {free_port()}")
        expect("A name that is taken is refused", fails_with(twin, "--name"))
        expect("So is a port", fails_with(start(f"beam --no-window --osc {port}"), str(port)))
    expect("Without a window nothing is saved", Path("left.json").read_bytes() == saved)

    Path("cut.json").write_bytes(saved[:60])
    expect("A damaged state is refused", fails_with(start("panner --state cut.json"), "cut.json"))
    expect("And stays as it is", Path("cut.json").read_bytes() == saved[:60])


def check_saved_network() -> None:
    osc = {"port": free_port(), "allow_other_machines": True}
    state = {"zonal_format": 4, "plugin": "beam", "parameters": {}, "osc": osc}
    Path("open.json").write_text(json.dumps(state))
    # With the port taken, nothing is opened to the network.
    with socket.socket(type=socket.SOCK_DGRAM) as taken:
        taken.bind(("127.0.0.1", osc["port"]))
        opening = start("--state open.json --no-window")
        expect("A saved open port is announced", fails_with(opening, "to other machines"))
    with running("--state open.json --no-window --no-other-machines"):
        sockets = Path("/proc/net/udp").read_text()
        expect("A flag closes it", f"0100007F:{osc['port']:04X}" in sockets)


def check_tracker(probe: Probe) -> None:
    port = free_port()
    with running(f"decoder --no-window --inputs 64 --outputs 2 --osc {port}"):
        ranges = subprocess.check_output(["jack_lsp", "-l", "zonal-decoder:out_1"], text=True)
        expect("JACK knows the latency", "capture latency = [ 128 128 ]" in ranges)
        probe.patch("zonal-decoder")
        probe.levels = 0.2 * harmonics(7, 90, 0)
        at_the_side = probe.amplitudes()[:2]
        expect("A source on the left is louder there", at_the_side[0] > 1.3 * at_the_side[1] > 0)
        probe.levels = 0.2 * harmonics(7, 0, 0)
        SimpleUDPClient("127.0.0.1", port).send_message("/ypr", [-90.0, 0.0, 0.0])
        check("So is one ahead, with the head turned", probe.amplitudes()[:2], at_the_side, 1e-4)


def wait_for_window() -> int:
    expect("The window opens", comes_true(lambda: bool(windows("Zonal Panner")), 30))
    window = int(windows("Zonal Panner")[0])
    xdotool("windowactivate", "--sync", window, "sleep", 3)
    return window


def check_window(probe: Probe) -> None:
    line = "panner --inputs 1 --outputs 16 --name shown --state new.json"
    probe.levels = np.eye(64)[0]
    heard = None
    for is_first in True, False:
        flags = "--allow-other-machines" if is_first else f"--osc {free_port()}"
        with running(f"{line} {flags}") as process:
            probe.patch("shown")
            window = wait_for_window()
            if is_first:
                xdotool("mousemove", "--window", window, *MAP_FRONT, "sleep", 1, "mousedown", 1)
                for x in np.linspace(MAP_FRONT[0], MAP_LEFT[0], 10):
                    xdotool("sleep", 0.2, "mousemove", "--window", window, round(x), MAP_LEFT[1])
                xdotool("sleep", 0.5, "mouseup", 1)
                heard = probe.gains()
                check("A drag is heard", heard[:4], [1, 1, 0, 0], 0.1)
                xdotool("windowsize", window, 1000, 700, "sleep", 2, "key", "alt+F4")
                expect("Closing the window ends it", process.wait(20) == 0)
            else:
                assert heard is not None
                check("And is there after a restart", probe.gains(), heard, 1e-4)
                expect("As is the size", "1000x700" in xdotool("getwindowgeometry", window))
                ImageGrab.grab().save(Path(sys.argv[2]) / "standalone.png")
                xdotool("windowsize", window, 1020, 700, "sleep", 2)
        expect("No flag is saved", "osc" not in json.loads(Path("new.json").read_text()))
    expect("Without a display it says so", fails_with(start("panner", DISPLAY=""), "--no-window"))


def check_player(probe: Probe) -> None:
    """The file is a slow ramp, so its level tells the position."""
    soundfile.write("ramp.wav", np.linspace(0, 0.6, 60 * RATE), RATE, "FLOAT")
    probe.levels = np.zeros(64)
    with running("panner --inputs 1 --outputs 4 --name player"):
        probe.patch("player")
        window = wait_for_window()

        def click(x: int) -> float:
            xdotool("mousemove", "--window", window, x, BAR_Y, "sleep", 0.5, "click", 1, "sleep", 1)
            return float(100 * np.median(probe.listen()[:, 0]))

        click(OPEN_X)
        xdotool("type", "ramp.wav")
        xdotool("sleep", 0.5, "key", "Return", "sleep", 2)
        check("An opened file plays from its start", 100 * probe.listen()[0, 0, 0], 2.5, 2)
        check("A click on the bar locates", click(MIDDLE_X), 31.5, 4)
        ImageGrab.grab().save(Path(sys.argv[2]) / "standalone-player.png")
        expect("Pause is silent", click(PLAY_X) == 0)
        time.sleep(5)
        check("Play goes on from there", click(PLAY_X), 35, 4)


def check_frozen_server(server: "subprocess.Popen[bytes]") -> None:
    with start("panner --name frozen --state frozen.json") as process:
        try:
            wait_for_sound(process)
            window = wait_for_window()
            server.send_signal(signal.SIGSTOP)
            xdotool("mousemove", "--window", window, *MAP_FRONT, "sleep", 0.5, "mousedown", 1)
            xdotool("sleep", 0.3, "mousemove", "--window", window, *MAP_LEFT, "sleep", 0.5)
            xdotool("mouseup", 1)
            process.terminate()
            expect("With a frozen server SIGTERM ends it in 2 s", process.wait(2) == 0)
        finally:
            server.send_signal(signal.SIGCONT)
            process.kill()
    saved = json.loads(Path("frozen.json").read_text())["parameters"]["azimuth"]
    check("And the last edit is saved", saved, 90, 10)


def check_card(probe: Probe) -> None:
    listed = subprocess.check_output([sys.argv[1], "--list-devices"], text=True)
    expect("A card is listed", "Card for a check" in listed)
    write_state("side.json", azimuth=90, design_a="In-phase")
    line = f"panner --no-window --device card --block 2048 --state side.json --osc {free_port()}"
    probe.levels = 0.25 * np.eye(64)[0]
    for flags, level in ("", 0), ("--input-device card", 0.25), ("--play tone.wav", 0.5):
        with running(f"{line} {flags}"):
            check(f"On a card, with '{flags}'", probe.amplitudes()[:2], [level, 0], 0.01)
    expect(
        "A card that is too narrow says so", fails_with(start(f"{line} --outputs 4"), "2 channels")
    )


def check_long_play(probe: Probe) -> None:
    """A build with debug assertions ends if its callback allocates."""
    write_state("orbit.json", azimuth_wave="Ramp", azimuth_depth=180, azimuth_period=1)
    line = f"panner --no-window --outputs 16 --state orbit.json --play tone.wav --osc {free_port()}"
    with running(line + " --tempo 240") as process:
        probe.patch("zonal-panner")
        blocks = probe.listen(3)
        sound = np.concatenate(list(blocks), axis=1)
        turns = np.angle((blocks[:, 0] * (blocks[:, 3] + 1j * blocks[:, 1])).sum(axis=1))
        speed = np.median(np.diff(np.unwrap(turns))) / (2 * np.pi) * RATE / BLOCK
        check("Turns a second, at one a beat", abs(speed), 4, 0.05)
        # A tone's second difference is a multiple of itself, unless it has a gap.
        within = blocks[:, 0]
        factor = 2 * np.cos(2 * np.pi * 1000 / RATE)
        check(
            "The loop is seamless", within[:, 2:] + within[:, :-2], factor * within[:, 1:-1], 1e-3
        )
        check("At the file's level", np.abs(sound[degrees(3) == 0]).max(), 0.5, 0.01)

        def kilobytes() -> int:
            return 4 * int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])

        before = kilobytes()
        time.sleep(float(os.environ.get("ZONAL_SOAK_SECONDS", 600)))
        check("Kilobytes more than at the start", max(kilobytes() - before, 0), 0, 256)
        expect("It still plays", probe.amplitudes()[0] > 0.4)


def check_loss(probe: Probe, server: "subprocess.Popen[bytes]") -> None:
    lines = {"--jack": "has gone away", "--device card --play tone.wav": "device has"}
    processes = [start(f"panner --no-window --osc {free_port()} {line}") for line in lines]
    try:
        for process in processes:
            wait_for_sound(process)
        probe.client.close()
        server.terminate()
        for process, (line, cause) in zip(processes, lines.items(), strict=True):
            expect(f"With {line}, a loss ends it with an error", fails_with(process, cause))
    finally:
        for process in processes:
            process.kill()


def check_new_server(name: str) -> None:
    with serving(name, RATE, "--port-max 32") as server:
        too_wide = start(f"decoder --no-window --inputs 64 --osc {free_port()}")
        expect("Too few ports are explained", fails_with(too_wide, "--port-max"))
        with running("panner --play tone.wav") as process:
            wait_for_window()
            server.terminate()
            server.wait()
            time.sleep(2)
            ImageGrab.grab().save(Path(sys.argv[2]) / "standalone-loss.png")
            with serving(name, 44100):
                said = wait_for_sound(process)
                expect("A window finds the next server", "gone away" in said and "44100" in said)
                process.terminate()
                process.wait(2)


@contextmanager
def serving(name: str, rate: int, flags: str = "") -> Iterator["subprocess.Popen[bytes]"]:
    command = f"jackd --no-realtime --sync {flags} -n {name} -d dummy -r {rate} -p {BLOCK}".split()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            subprocess.run(["jack_wait", "-w", "-t", "20"], check=True, capture_output=True)
            yield server
        finally:
            server.terminate()


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        sys.argv[1:3] = map(os.path.abspath, sys.argv[1:3])
        os.chdir(home)
        name = f"zonal-check-{os.getpid()}"
        os.environ.update(HOME=home, JACK_DEFAULT_SERVER=name, JACK_NO_AUDIO_RESERVATION="1")
        Path(".asoundrc").write_text(CARD)
        soundfile.write(
            "tone.wav", 0.5 * np.sin(2 * np.pi * np.arange(4410) / 44.1), 44100, "FLOAT"
        )
        with subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL) as manager:
            try:
                with serving(name, RATE) as server:
                    probe = Probe()
                    check_state_and_osc(probe)
                    check_saved_network()
                    for part in check_tracker, check_window, check_player, check_card:
                        part(probe)
                    check_long_play(probe)
                    check_loss(probe, server)
                with serving(name, RATE) as server:
                    check_frozen_server(server)
                check_new_server(name)
            finally:
                manager.terminate()


if __name__ == "__main__":
    main()
