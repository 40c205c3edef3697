"""An installation of Ardour 7 with a home of its own, run by scripts or in its windows."""

import os
import re
import shutil
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

HERE = Path(__file__).parent
LIBRARIES = "/usr/lib/ardour7"
# Starts the engine that needs no sound card, without asking.
SETTINGS = """<Ardour>
<Config>
  <Option name="try-autostart-engine" value="1"/>
  <Option name="hide-dummy-backend" value="0"/>
</Config>
<Extra><AudioMIDISetup><EngineStates>
  <State backend="None (Dummy)" driver="Normal Speed" device="Sine Wave" input-device=""
    output-device="" sample-rate="48000" buffer-size="1024" n-periods="0" input-latency="0"
    output-latency="0" input-channels="0" output-channels="0" lm-input="" lm-output=""
    active="1" use-buffered-io="0" midi-option="No MIDI I/O" lru="1"><MIDIDevices/></State>
</EngineStates></AudioMIDISetup></Extra>
</Ardour>"""


def xdotool(*arguments: object) -> str:
    command = ["xdotool", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout


def windows(title: str) -> list[str]:
    return xdotool("search", "--onlyvisible", "--name", title).split()


def expect(claim: str, holds: object) -> None:
    if not holds:
        raise SystemExit(f"FAILED {claim}")
    print(f"ok {claim}", flush=True)


def comes_true(condition: Callable[[], object], seconds: float = 10) -> bool:
    end = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > end:
            return False
        time.sleep(0.2)
    return True


class Ardour:
    def __init__(self, home: Path, bundle: str) -> None:
        self.session = home / "session/check.ardour"
        self.settings = home / ".config/ardour7"
        self.environment = {
            **{name: os.getenv(name, "") for name in ("PATH", "DISPLAY", "XAUTHORITY")},
            "HOME": str(home),
            "LD_LIBRARY_PATH": LIBRARIES,
            "ZONAL_SESSION": str(self.session.parent),
        }
        (self.settings / "scripts").mkdir(parents=True)
        shutil.copy(HERE / "constant.lua", self.settings / "scripts")
        self.installed = shutil.copytree(bundle, home / ".vst3/Zonal.vst3")
        self.scan()

    def scan(self) -> None:
        # A scan counts only if it is a whole second newer than the plugin.
        time.sleep(2)
        self.run(f"{LIBRARIES}/ardour-vst3-scanner", str(self.installed))

    def run(self, *command: str) -> str:
        done = subprocess.run(
            command, env=self.environment, capture_output=True, text=True, timeout=300
        )
        if done.returncode:
            raise SystemExit(f"FAILED {command[0]}:\n{done.stdout}{done.stderr}")
        return done.stdout

    def script(self, lua: str) -> dict[str, list[str]]:
        """Runs without a window. Returns the files of each bounce, by its label."""
        path = self.settings / "check.lua"
        path.write_text((HERE / "ardour_helpers.lua").read_text() + lua)
        files = defaultdict(list)
        for label, file in re.findall(
            r"BOUNCE\s+(\S+)\s+(.*\S)", self.run("ardour7-lua", str(path))
        ):
            files[label].append(file)
        return files

    def open_editors_with_session(self, name: str = "Zonal") -> None:
        text = self.session.read_text()
        shown = ""
        for route in text.split("<Route ")[1:]:
            route_id = re.findall(r'\bid="(\d+)"', route)[0]
            for plugin_id in re.findall(rf'<Processor id="(\d+)" name="{name}', route):
                place = 'x-off="20" y-off="20" x-size="-1" y-size="-1"'
                shown += (
                    f'<Window name="P-{route_id}-{plugin_id}" visible="1" {place} custom-ui="1"/>'
                )
        extra = f"<Extra><UI>{shown}</UI></Extra></Session>"
        self.session.write_text(text.replace("</Session>", extra))

    @contextmanager
    def on_screen(self) -> Iterator[int]:
        """Opens the session in Ardour's own windows, and gives the number of the process."""
        (self.settings / ".a7").touch()
        (self.settings / "config").write_text(SETTINGS)
        (self.settings / "instant.xml").write_text("<instant><no-memory-warning/></instant>")
        command = ["ardour", "--no-announcements", "--no-splash", str(self.session)]
        quiet = subprocess.DEVNULL
        with subprocess.Popen(command, env=self.environment, stdout=quiet, stderr=quiet) as program:
            try:
                if not comes_true(lambda: windows("check - Ardour"), 90):
                    raise SystemExit("FAILED Ardour did not open its session")
                time.sleep(5)
                yield program.pid
            finally:
                program.kill()
        for unsaved in self.session.parent.glob("*.pending"):
            unsaved.unlink()
