"""Runs the five VST3 plugins in pedalboard at each width that it can ask for.

Usage: in_pedalboard.py Zonal.vst3
"""

import sys

import numpy as np
import pedalboard
from reference import Array, check, degrees, harmonics, max_re

RATE = 48000
AZIMUTH, ELEVATION = 70.0, 20.0


def run(name: str, signal: Array, **positions: float) -> Array:
    """`positions` are on the host's scale from 0 to 1."""
    plugin = pedalboard.load_plugin(sys.argv[1], plugin_name=f"Zonal {name}")
    parameters = {each.name.lower().replace(" ", "_"): each for each in plugin._parameters}
    for key, position in positions.items():
        parameters[key].raw_value = position
    return np.array(plugin.process(signal.astype("f4"), RATE), float)


def main() -> None:
    noise = np.random.default_rng(1).uniform(-0.5, 0.5, 4000)
    turn, lift = (AZIMUTH + 180) / 360, (ELEVATION + 180) / 360
    for order in range(1, 7):
        width = (order + 1) ** 2
        source = np.outer(np.arange(width) == 0, noise)
        plain = np.outer(harmonics(order, AZIMUTH, ELEVATION), noise)
        weighted = max_re(order)[:, None] * plain
        at = f"at {width} channels"
        check(
            f"Panner {at}", run("Panner", source, azimuth=turn, elevation=lift, morph=1), weighted
        )
        check(f"Multi {at}", run("Multi", source, azimuth_1=turn, elevation_1=lift), plain)
        check(f"Shaper {at}", run("Shaper", plain, morph=1), weighted)
        pattern = (2 * degrees(order) + 1) * max_re(order) * harmonics(order, 0, 0)
        beam = pattern @ plain / (pattern @ harmonics(order, 0, 0))
        check(f"Beam {at}", run("Beam", plain), np.outer(np.arange(width) == 0, beam))
        pair = [(plain[0] + plain[1]) / 2, (plain[0] - plain[1]) / 2]
        check(f"Decoder to stereo {at}", run("Decoder", plain, output=0.5)[:2], pair)
        left, right = run("Decoder", plain)[:2].std(axis=1)
        check(f"Decoder to headphones {at}, left over 6 dB louder", left > 2 * right, 1.0, 0)
    stereo = run("Panner", np.array([noise, 0 * noise]), azimuth=turn)
    check("Panner on a stereo track keeps the energy", (stereo**2).sum(axis=0), noise**2)


if __name__ == "__main__":
    main()
