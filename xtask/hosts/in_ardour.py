"""Runs the five VST3 plugins on 64-channel tracks in headless Ardour 7.

Usage: in_ardour.py Zonal.vst3
"""

import base64
import os
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import soundfile
from ardour import HERE, Ardour, expect
from reference import Array, check, degrees, harmonics, max_re

XTASK = Path(os.getenv("CARGO_TARGET_DIR", HERE.parents[1] / "target")) / "debug/xtask"
BLOCK, FADE, BAR = 8192, 960, 96000
FROM_TWO_BARS = f"""
assert(create_session(folder, "check", 48000))
local track = new_track("Waves", 64, 64)
add(track, "Constant", ARDOUR.PluginType.Lua)
local panner = add(track, "Zonal Panner")
set(panner, {{ Input = 1, ["Azimuth Wave"] = 3, ["Azimuth Depth"] = 180 }})
set(panner, {{ ["Elevation Wave"] = 5, ["Elevation Depth"] = 40, ["Elevation Period"] = 1.5 }})
ARDOUR.LuaAPI.usleep(500000)
bounce_through(panner, track, {3 * BAR}, "first")
bounce_through(panner, track, {3 * BAR}, "second", {BAR})
close_session()
"""


def bounces(home: Path) -> dict[tuple[str, ...], Array]:
    """Each track's channels, before and after the session was reopened."""
    files = Ardour(home, sys.argv[1]).script((HERE / "ardour.lua").read_text())
    return {
        tuple(label.split("-")): 2 * np.array([soundfile.read(path)[0] for path in paths])
        for label, paths in files.items()
    }


def check_waves(home: Path) -> None:
    files = Ardour(home, sys.argv[1]).script(FROM_TWO_BARS)
    first, second = (
        2 * np.array([soundfile.read(path)[0] for path in files[label][:4]])[:, FADE:]
        for label in ("first", "second")
    )
    turned = np.degrees(np.unwrap(np.arctan2(first[1], first[3])))
    check("An orbit follows the song", turned, 180 * np.r_[FADE : 3 * BAR] / BAR, 0.05)
    check("A random wave moves", np.ptp(first[2]), 0.8, 0.5)
    check("Bounces from different bars are the same", second, first[:, BAR:], 1e-5)


def check_template(home: Path) -> None:
    """Ardour opens what `cargo xtask install` wrote, and saves it with every default filled in."""
    ardour = Ardour(home, sys.argv[1])
    ardour.run(str(XTASK), "install", "--from", str(Path(sys.argv[1]).parent))
    ardour.scan()
    ardour.session.parent.mkdir()
    # A script cannot start from a template, which lacks a session's rate and sample format.
    template = (ardour.settings / "templates/Zonal/Zonal.template").read_text()
    floats = '<Config><Option name="native-file-data-format" value="FormatFloat"/></Config>'
    template = template.replace("<Session ", '<Session sample-rate="48000" ', 1)
    ardour.session.write_text(template.replace("<Config/>", floats, 1))
    ardour.script('assert(load_session(folder, "check"))\nsave_and_close()')
    routes = {each.get("name"): each for each in ElementTree.parse(ardour.session).iter("Route")}
    for name, outputs, saved in [
        ("Mono 4", 16, b'"azimuth":90.0,"elevation":0.0,"input":"Mono"'),
        ("Headphones", 2, b'"output":"Headphones"'),
        ("7.1.4", 12, b'"name":"7.1.4"'),
    ]:
        state = base64.b64decode(routes[name].findtext(".//chunk", ""))
        ports = routes[name].findall("IO[@direction='Output']/Port")
        expect(f"The template's {name} is set up", saved in state and len(ports) == outputs)
    heard = [each.get("other") for each in routes["Master"].iterfind("IO[1]//Connection")]
    expect("The master has two ears", heard == [f"Headphones/audio_out {ear}" for ear in (1, 2)])


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        check_template(Path(home))
    with tempfile.TemporaryDirectory() as home:
        check_waves(Path(home))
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
