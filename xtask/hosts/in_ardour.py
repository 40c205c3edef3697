"""Runs the five VST3 plugins on 64-channel tracks in headless Ardour 7.

Usage: in_ardour.py Zonal.vst3
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import soundfile
from reference import Array, check, degrees, harmonics, max_re

HERE = Path(__file__).parent
BLOCK, FADE = 8192, 960
LIBRARIES = "/usr/lib/ardour7"


def bounces(home: Path) -> dict[tuple[str, str], Array]:
    """Each track's channels, before and after the session was reopened."""
    bundle = shutil.copytree(sys.argv[1], home / ".vst3/Zonal.vst3")
    scripts = home / ".config/ardour7/scripts"
    scripts.mkdir(parents=True)
    shutil.copy(HERE / "constant.lua", scripts)
    environment = {
        "PATH": os.environ["PATH"],
        "HOME": str(home),
        "LD_LIBRARY_PATH": LIBRARIES,
        "ZONAL_SESSION": str(home / "session"),
    }
    channels = defaultdict(list)
    scan = [f"{LIBRARIES}/ardour-vst3-scanner", str(bundle)]
    for command in scan, ["ardour7-lua", str(HERE / "ardour.lua")]:
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
        if done.returncode:
            raise SystemExit(f"FAILED {command[0]}:\n{done.stdout}{done.stderr}")
        for line in done.stdout.splitlines():
            if line.startswith("BOUNCE"):
                _, when, track, path = line.split(maxsplit=3)
                channels[when, track].append(soundfile.read(path.strip())[0])
    return {key: 2 * np.array(value) for key, value in channels.items()}


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        heard = bounces(Path(home))
    # A block starts with the value for its end, which leaves the first at rest. The last is short.
    steady = slice(BLOCK, 5 * BLOCK)
    moving = heard["new", "moving"][:, steady]
    azimuths = np.degrees(np.arctan2(moving[1], moving[3]))
    check("Panner follows its automation", azimuths, 90 * np.r_[steady] / 48000, 0.02)
    check(
        "Panner is exact at order 7 in motion",
        moving,
        max_re(7)[:, None] * harmonics(7, azimuths, 20),
    )
    beats = heard["new", "gated"][0, : 5 * BLOCK].reshape(5, BLOCK)
    check("A mute in sixteenths is done in 20 ms", beats[:, FADE:].T, [1, 0, 1, 0, 1])
    check("It fades", np.diff(beats.ravel()), 0, 1.01 / FADE)
    source = harmonics(7, 70, 20)
    pair = np.r_[1 + source[1], 1 - source[1], np.zeros(62)] / 2
    check("Panner into Decoder", heard["new", "decoded"][:, steady].T, pair)
    pattern = (2 * degrees(7) + 1) * max_re(7) * harmonics(7, 0, 0)
    beam = pattern @ (max_re(7) * source) / (pattern @ harmonics(7, 0, 0))
    check("Multi into Shaper into Beam", heard["new", "chain"][0, steady], beam, 2e-6)
    for track in "moving", "gated", "decoded", "chain":
        new, reopened = (heard[when, track] for when in ("new", "reopened"))
        check(f"Track {track!r} after saving and reopening", reopened, new, 2e-6)


if __name__ == "__main__":
    main()
