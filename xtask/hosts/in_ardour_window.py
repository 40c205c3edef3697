"""Uses the editors in Ardour's own windows, with a pointer, while sound plays.

Usage: in_ardour_window.py Zonal.vst3 PICTURES [SOUND], on a display with no window manager.
SOUND is a mono file to pan in place of noise. ZONAL_CHECK=tutorial runs that part alone.
"""

import math
import os
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import soundfile
from ardour import Ardour, comes_true, expect, windows, xdotool
from editor import Editor
from PIL import ImageChops
from reference import Array, check, coherence, loudness, max_re

RATE, SECONDS = 48000, 32
# In a bounce, a recorded step is heard up to this many samples early.
BOUNCE_BLOCK = 8192
# Ardour records automation in 1920 ticks a beat, here at 120 beats a minute.
TICKS_A_SECOND = 3840
# Where the Panner's editor draws, in pixels.
MAP_LEFT = (155, 191)
TOP_VIEW, TOP_RADIUS = (129, 449), 85
MORPH, DIFFUSE = ((365, 594), (625, 594)), ((810, 594), (550, 594))
OFFER = (300, 744)
COMPACT = (674, 20)
BEHIND_AND_ABOVE = (139, 166)
METER = (1130, 526, 1150, 532)
SPACE_PAGE, AWAY = (1032, 50), ((675, 241), (675, 150))
PIANO_GAIN = (200, 706), (160, 706)
SCENE_FRONT, SCENE_RADIUS = (590, 364), 532
DRUMS_COLOUR, VOICE_COLOUR = (240, 228, 66), (230, 159, 0)
# Where Ardour draws.
DRUMS_HEADER, TRACK_MENU, REMOVE, YES = (105, 878), (217, 32), (247, 319), (430, 77)
CIRCLE_SECONDS, SWEEP_SECONDS = 8, 4

TRACKS_WITH_A_TONE = """
assert(create_session(folder, "check", 48000))
for number = 1, 4 do
	local track = new_track("Track " .. number, 2, 16)
	track:input():audio(0):connect("system:capture_1")
	track:monitoring_control():set_value(1, PBD.GroupControlDisposition.NoGroup)
	add(track, "Zonal Panner")
end
save_and_close()
"""
A_STEREO_TRACK = f"""
assert(create_session(folder, "check", 48000))
local track = new_track("Source", 2, 2)
track:set_strict_io(true)
local region = bounce_through(track:amp(), track, {SECONDS * RATE}, "sound")
track:playlist():add_region(region, Temporal.timepos_t(0), 1, false)
local panner = add(track, "Zonal Binaural")
for _, name in ipairs({{ "Azimuth", "Elevation", "Morph", "Diffuse", "Range" }}) do
	control(panner, name):set_automation_state(ARDOUR.AutoState.Latch)
end
save_and_close()
"""
A_MIX = f"""
assert(create_session(folder, "check", 48000))
local track = new_track("Source", 1, 16)
local region = bounce_through(track:amp(), track, {SECONDS * RATE}, "sound")
track:playlist():add_region(region, Temporal.timepos_t(0), 1, false)
local panner = add(track, "Zonal Panner")
add(track, "Zonal Decoder")
set(panner, {{ Input = 1, Azimuth = 30 }})
for _, name in ipairs({{ "Azimuth", "Elevation", "Morph" }}) do
	control(panner, name):set_automation_state(ARDOUR.AutoState.Touch)
end
save_and_close()
"""
A_RECORDING = f"""
assert(create_session(folder, "check", 48000))
local track = new_track("Source", 4, 2)
local region = bounce_through(track:amp(), track, {SECONDS * RATE}, "sound")
track:playlist():add_region(region, Temporal.timepos_t(0), 1, false)
add(track, "Zonal Microphone")
add(track, "Zonal Decoder")
save_and_close()
"""
NAMES = ["Voice", "Guitar", "Bass", "Drums", "Piano", "Strings", "Birds", "Rain"]
EIGHT_TRACKS = f"""
assert(create_session(folder, "check", 48000))
local bus = new_track("Bus", 16, 2)
add(bus, "Zonal Decoder")
bus:monitoring_control():set_value(1, PBD.GroupControlDisposition.NoGroup)
local places = {{ {{0, 0}}, {{50, 10}}, {{-35, -20}}, {{-80, 0}},
	{{100, -15}}, {{-130, 25}}, {{140, 45}}, {{-20, 60}} }}
local colours = {{ 0xe69f00ff, 0x56b4e9ff, 0xe15e3cff, 0xf0e442ff,
	0xeba0c3ff, 0x00b282ff, 0xb86ec8ff, 0xffffffff }}
for number, name in ipairs({{ {", ".join(f'"{name}"' for name in NAMES)} }}) do
	local track = new_track(name, 1, 16)
	track:presentation_info_ptr():set_color(colours[number])
	local region = bounce_through(track:amp(), track, {SECONDS * RATE}, "sound")
	track:playlist():add_region(region, Temporal.timepos_t(0), 1, false)
	local panner = add(track, "Zonal Panner")
	set(panner, {{ Input = 1, Azimuth = places[number][1], Elevation = places[number][2] }})
	control(panner, "Azimuth"):set_automation_state(ARDOUR.AutoState.Touch)
	if name == "Piano" then control(panner, "Gain"):set_automation_state(ARDOUR.AutoState.Touch) end
	for channel = 0, 15 do
		track:output():audio(channel):disconnect_all()
		track:output():audio(channel):connect(bus:input():audio(channel):name())
	end
end
save_and_close()
"""
BOUNCE = f"""
assert(load_session(folder, "check"))
ARDOUR.LuaAPI.usleep(500000)
local track = Session:route_by_name("Source")
bounce_through(track:nth_plugin(0), track, {SECONDS * RATE}, "panned")
close_session()
"""


def drawing_load(process: int) -> float:
    """The percent of a core that goes to the editors' threads and to drawing without a GPU."""

    def ticks() -> int:
        total = 0
        for status in Path(f"/proc/{process}/task").glob("*/stat"):
            name, _, fields = status.read_text().rpartition(")")
            if "Zonal" in name or "llvmpipe" in name:
                total += sum(map(int, fields.split()[11:13]))
        return total

    time.sleep(2)
    before = ticks()
    time.sleep(4)
    return (ticks() - before) / 4


def check_windows(ardour: Ardour) -> None:
    ardour.script(TRACKS_WITH_A_TONE)
    ardour.open_editors_with_session()
    with ardour.on_screen() as process:
        expect("Four editors open", comes_true(lambda: len(windows("Zonal Panner")) == 4))
        for window in windows("Zonal Panner"):
            editor = Editor(window)
            expect(
                "An editor that opened under sound takes a click", editor.puts_source_at(*MAP_LEFT)
            )
        expect(
            "Its meter shows the tone", np.array(editor.picture("panner").crop(METER)).max() > 150
        )
        check("Percent of a core for four editors under a steady tone", drawing_load(process), 0, 5)

        editor.click(*COMPACT)
        expect("Compact shrinks the window", comes_true(lambda: editor.picture().height == 420))
        for name, size in ("compact", None), ("compact-stretched", (1100, 900)):
            if size:
                xdotool("windowsize", editor.window, *size)
            time.sleep(2)
            picture = editor.picture(name)
            darkest = ImageChops.lighter(*picture.split()[1:3]).getextrema()[0]
            expect(f"The picture fills the window at {picture.size}", darkest != 0)
            spot = (picture.width * (2 if size else 3) // 5, picture.height * 2 // 5)
            expect("The pointer hits what it points at", editor.puts_source_at(*spot))

        for window in windows("Zonal Panner"):
            Editor(window).close()
        check("Percent of a core for four closed editors", drawing_load(process), 0, 1)


def source_sound() -> Array:
    if len(sys.argv) > 3:
        return np.resize(soundfile.read(sys.argv[3])[0], SECONDS * RATE)
    return np.random.default_rng(1).uniform(-0.3, 0.3, SECONDS * RATE)


def off_the_ramp(heard: Array, seconds: float, end: float, step: float) -> float:
    """How far `heard` strays from a line from 0 to `end`, whenever that began."""
    times = step * np.arange(len(heard))
    lines = (end * np.clip((times - start) / seconds, 0, 1) for start in times)
    return min(float(np.abs(heard - line).max()) for line in lines)


def check_recording(ardour: Ardour) -> None:
    soundfile.write(ardour.script(A_MIX)["sound"][0], source_sound(), RATE, "FLOAT")
    ardour.open_editors_with_session()
    with ardour.on_screen():
        Editor(windows("Zonal Decoder")[0]).close()
        editor = Editor(windows("Zonal Panner")[0])
        editor.click(0, 0)
        xdotool("key", "space", "sleep", 1)
        turn = np.radians(np.linspace(30, 390, 2000))
        editor.drag(TOP_VIEW - TOP_RADIUS * np.c_[np.sin(turn), np.cos(turn)], CIRCLE_SECONDS)
        editor.drag(np.linspace(*MORPH, 2000), SWEEP_SECONDS)
        editor.picture("recording")
        xdotool("sleep", 0.5, "key", "space", "sleep", 1, "key", "ctrl+s", "sleep", 3)

    channels = np.array([soundfile.read(path)[0] for path in ardour.script(BOUNCE)["panned"]])
    frames = channels.reshape(len(channels), -1, RATE // 100)
    gains = (frames * frames[0]).sum(axis=2) / (frames[0] ** 2).sum(axis=1)
    azimuth = np.degrees(np.unwrap(np.arctan2(gains[1], gains[3]))) - 30
    check("Degrees off the circle", off_the_ramp(azimuth, CIRCLE_SECONDS, 360, 0.01), 0, 10)
    third_degree = np.linalg.norm(gains[9:], axis=0)
    morph = 100 * (1 - third_degree) / (1 - max_re(3)[-1])
    # After a touch, Ardour goes back to the earlier value.
    morph = morph[: np.flatnonzero(morph > 0.99 * morph.max())[-1]]
    expect("The sweep of Morph is recorded", math.isclose(morph[-1], 85, abs_tol=15))
    check("Percent off the sweep", off_the_ramp(morph, SWEEP_SECONDS, morph[-1], 0.01), 0, 6)


def pink_noise() -> Array:
    spectrum = np.fft.rfft(np.random.default_rng(1).normal(size=SECONDS * RATE))
    sound = np.fft.irfft(spectrum / np.sqrt(np.maximum(np.arange(len(spectrum)), 50 * SECONDS)))
    return np.asarray(0.04 * sound / sound.std())


def pauses(ardour: Ardour) -> list[int]:
    """The sample at which each rest in the recorded automation ends, but for one before all moves.

    The clock on the wall will not do, as Ardour's dummy engine lags on a slow machine."""
    moves = []
    for events in ElementTree.parse(ardour.session).iterfind(".//Processor//events"):
        words = (events.text or "").split()
        times = [round(int(word.removeprefix("b")) / TICKS_A_SECOND * RATE) for word in words[::2]]
        points = pairwise(zip(times, words[1::2], strict=True))
        moves += [(start, end) for (start, before), (end, after) in points if before != after]
    ends, moved_until = [], None
    for start, end in sorted(moves):
        if moved_until is not None and start - moved_until > 1.2 * RATE:
            ends.append(start - BOUNCE_BLOCK)
        moved_until = max(end, moved_until or 0)
    return ends


def check_tutorial(ardour: Ardour) -> None:
    """Follows the manual's first steps, records them, and measures the bounce at the ears."""
    sound = pink_noise()
    left, right = ardour.script(A_STEREO_TRACK)["sound"]
    soundfile.write(left, sound, RATE, "FLOAT")
    soundfile.write(right, 0 * sound, RATE, "FLOAT")
    ardour.open_editors_with_session()
    with ardour.on_screen():
        editor = Editor(windows("Zonal Binaural")[0])
        editor.click(0, 0)
        xdotool("key", "space")

        def listen(step: str) -> None:
            time.sleep(2.5)
            editor.picture(f"tutorial-{step}")

        expect("A click puts the source behind", editor.puts_source_at(*BEHIND_AND_ABOVE))
        listen("point")
        editor.drag(np.linspace(MORPH[0], (700, MORPH[0][1]), 2000), SWEEP_SECONDS)
        listen("cloud")
        editor.drag(np.linspace(*DIFFUSE, 200), 1)
        listen("mono")
        editor.click(*OFFER)
        listen("back")
        xdotool("sleep", 1, "key", "space", "sleep", 1, "key", "ctrl+s", "sleep", 3)

    ends = dict(zip(("point", "cloud", "mono", "back"), pauses(ardour), strict=True))
    ears = np.array([soundfile.read(path)[0] for path in ardour.script(BOUNCE)["panned"]])
    heard = {step: ears[:, end - RATE : end] for step, end in ends.items()}
    for step, pair in heard.items():
        print(f"{step}: {loudness(pair):.1f} LUFS, coherence {coherence(pair):.2f}")
    played = np.fft.rfft(sound[ends["point"] - RATE : ends["point"]])
    # The headphone filters keep the delay between the ears only where it is heard.
    played[1000:] = 0
    near, far = (
        np.abs(np.fft.irfft(np.fft.rfft(ear) * played.conj())).argmax() for ear in heard["point"]
    )
    # A stereo pan has no delay between the ears, and a latency that was not told would add 128.
    expect(f"It reaches the ears after {near} and {far} samples", 0 < near < far < 100)
    expect("It starts as a point", coherence(heard["point"]) > 0.6)
    expect("It ends as a cloud", max(coherence(heard[step]) for step in ("cloud", "back")) < 0.35)
    expect("Without Diffuse it is mono", coherence(heard["mono"]) > 0.95)
    check("LU from step to step", np.diff([loudness(pair) for pair in heard.values()]), 0, 3)
    check("The peak", ears, 0, 0.5)


def on_scene(azimuth: float) -> tuple[float, float]:
    return SCENE_FRONT[0] - SCENE_RADIUS * azimuth / 180, SCENE_FRONT[1]


def recorded_moves(ardour: Ardour) -> dict[str, list[float]]:
    """The automation of each track on which it moves, from the saved session."""
    points = {}
    for route in ElementTree.parse(ardour.session).iter("Route"):
        for events in route.iterfind("Processor//events"):
            values = (events.text or "").split()[1::2]
            if len(set(values)) > 1:
                points[route.attrib["name"]] = [float(value) for value in values]
    return points


def remove_drums() -> None:
    """With the pointer, in Ardour's main window."""
    main = windows("check - Ardour")[0]
    xdotool("windowactivate", "--sync", main, "windowmove", main, 0, 0)
    xdotool("windowsize", main, 1600, 1050, "sleep", 3)
    for x, y in DRUMS_HEADER, TRACK_MENU, REMOVE:
        xdotool("mousemove", x, y, "sleep", 0.5, "click", 1, "sleep", 1.5)
    question = windows("Remove track")[0]
    xdotool("mousemove", "--window", question, *YES, "sleep", 0.5, "click", 1)


def check_scene(ardour: Ardour) -> None:
    for seed, path in enumerate(ardour.script(EIGHT_TRACKS)["sound"]):
        noise = np.random.default_rng(seed).uniform(-0.15, 0.15, SECONDS * RATE)
        soundfile.write(path, noise / (1 + seed % 3) ** 2, RATE, "FLOAT")
    # Ardour's own panners would mix the harmonics.
    session = ardour.session.read_text()
    ardour.session.write_text(
        session.replace('PannerShell bypassed="0"', 'PannerShell bypassed="1"')
    )
    ardour.open_editors_with_session("Zonal Decoder")
    with ardour.on_screen():
        editor = Editor(windows("Zonal Decoder")[0])
        editor.click(0, 0)
        xdotool("key", "space")

        def has_dot(azimuth: float, colour: tuple[int, int, int]) -> bool:
            pixel = np.array(editor.picture())[SCENE_FRONT[1], round(on_scene(azimuth)[0])]
            return bool(np.abs(pixel[:3] - np.array(colour)).max() < 8)

        expect("A source has its track's colour", comes_true(lambda: has_dot(-80, DRUMS_COLOUR)))
        editor.drag(np.linspace(on_scene(-80), on_scene(-100), 200), 2)
        editor.drag(np.linspace(*PIANO_GAIN, 50), 1)
        editor.point_at(5, 700)
        time.sleep(1)
        editor.picture("scene")
        editor.click(0, 0)
        xdotool("key", "space", "sleep", 1, "key", "ctrl+s", "sleep", 3)
        recorded = recorded_moves(ardour)
        expect("A drag is recorded on its own track alone", list(recorded) == ["Drums", "Piano"])
        expect("A gain is recorded", min(recorded["Piano"]) < -5)
        check("Degrees off the drag's end", abs(min(recorded["Drums"]) + 100), 0, 1.5)
        expect("And on its way there", sum(-95 < value < -85 for value in recorded["Drums"]) > 0)
        expect("And no further", max(recorded["Drums"]) < -79)

        def shows_drums() -> bool:
            return any(has_dot(azimuth, DRUMS_COLOUR) for azimuth in range(-102, -78))

        expect("The source has not followed the pointer on", shows_drums())
        xdotool("windowmove", editor.window, 400, 200)
        remove_drums()
        expect("A deleted track goes", comes_true(lambda: not shows_drums()))
        expect("The others stay", comes_true(lambda: has_dot(0, VOICE_COLOUR)))
        editor.picture("deleted")


def decibels(samples: Array) -> float:
    return float(10 * np.log10(np.sum(samples**2)))


def check_range(ardour: Ardour) -> None:
    """Drags a source away under a short tone in each second, and parts the tone from its tail."""
    sound = np.zeros((SECONDS, RATE))
    sound[:, :192] = 0.3 * np.hanning(192) * np.sin(2 * np.pi * np.arange(192) / 48)
    for path in ardour.script(A_STEREO_TRACK)["sound"]:
        soundfile.write(path, sound.ravel(), RATE, "FLOAT")
    ardour.open_editors_with_session()
    with ardour.on_screen():
        editor = Editor(windows("Zonal Binaural")[0])
        editor.click(*SPACE_PAGE)
        editor.click(0, 0)
        xdotool("key", "space", "sleep", 3)
        editor.drag(np.linspace(*AWAY, 200), 2)
        time.sleep(4)
        editor.picture("range")
        xdotool("key", "space", "sleep", 1, "key", "ctrl+s", "sleep", 3)
    metres = max(recorded_moves(ardour)["Source"])
    expect(f"The drag is recorded, out to {metres:.2f} m", 2.8 < metres < 3.2)
    ears = np.array([soundfile.read(path)[0] for path in ardour.script(BOUNCE)["panned"]])
    near, far = (ears[:, second * RATE :][:, :RATE] for second in (1, 8))
    direct, tail = (decibels(far[:, part]) - decibels(near[:, part]) for part in np.s_[:400, 2400:])
    check("dB off 1 / Range", abs(direct + 20 * math.log10(metres)), 0, 0.2)
    check("dB by which the tail changes", abs(tail), 0, 0.1)


def check_microphone(ardour: Ardour) -> None:
    """Four cardioids hear a plane wave from the right."""
    spectrum = np.fft.rfft(pink_noise())
    wavenumbers = 2 * np.pi * np.fft.rfftfreq(SECONDS * RATE, 1 / RATE) / 343
    cosines = np.array([-1, 1, -1, 1]) / math.sqrt(3)
    for path, cosine in zip(ardour.script(A_RECORDING)["sound"], cosines, strict=True):
        capsule = (1 + cosine) / 2 * np.exp(1j * wavenumbers * 0.0147 * cosine)
        soundfile.write(path, np.fft.irfft(spectrum * capsule), RATE, "FLOAT")
    ardour.open_editors_with_session("Zonal Microphone")
    with ardour.on_screen():
        editor = Editor(windows("Zonal Microphone")[0])
        editor.click(0, 0)
        xdotool("key", "space", "sleep", 4)
        editor.picture("microphone")
        xdotool("key", "space", "sleep", 1, "key", "ctrl+s", "sleep", 3)
    paths = ardour.script(BOUNCE.replace("nth_plugin(0)", "nth_plugin(1)"))["panned"]
    left, right = (decibels(soundfile.read(path)[0]) for path in paths[:2])
    expect(f"The right ear is {right - left:.1f} dB louder", right - left > 2)


def main() -> None:
    with subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL) as manager:
        try:
            parts = check_windows, check_recording, check_tutorial, check_scene
            for part in *parts, check_range, check_microphone:
                if os.getenv("ZONAL_CHECK", "") not in part.__name__:
                    continue
                with tempfile.TemporaryDirectory() as home:
                    part(Ardour(Path(home), sys.argv[1]))
        finally:
            manager.terminate()


if __name__ == "__main__":
    main()
