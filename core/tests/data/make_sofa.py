"""Writes the SOFA files of the tests, with two different HDF5 writers.

All hold one toy head: each ear hears a single impulse, whose level and delay follow how far the
source is to that side. Needs numpy, h5py and netCDF4.
"""

from pathlib import Path

import h5py
import netCDF4
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
FOLDER = Path(__file__).parent
EAR_DELAY_SECONDS = 0.0003


def rings(lowest: int) -> Array:
    """Azimuth, elevation and distance. The grid is uneven, and ends at `lowest` degrees."""
    rows = [
        (azimuth, elevation, 1.5)
        for elevation in range(lowest, 91, 30)
        for azimuth in range(0, 360, {0: 10, 90: 360}.get(elevation, 30))
    ]
    return np.array(rows, float)


def cartesian(places: Array) -> Array:
    azimuth, elevation = np.radians(places[:, :2]).T
    flat = np.cos(elevation)
    unit = np.c_[np.cos(azimuth) * flat, np.sin(azimuth) * flat, np.sin(elevation)]
    return np.asarray(unit * places[:, 2:])


def ears(places: Array, rate: int) -> tuple[Array, Array]:
    """The gain and the delay in samples of each ear."""
    nearness = np.outer(cartesian(places)[:, 1] / places[:, 2], [1, -1])
    return 1 + 0.6 * nearness, EAR_DELAY_SECONDS * rate * (1 - nearness)


def with_delay_field() -> None:
    places, rate = rings(-30), 44100
    gains, delays = ears(places, rate)
    responses = np.zeros((len(places), 2, 16))
    responses[:, :, 4] = gains
    with netCDF4.Dataset(FOLDER / "delay-field.sofa", "w") as file:
        file.Conventions, file.SOFAConventions = "SOFA", "SimpleFreeFieldHRIR"
        for name, size in {"M": len(places), "R": 2, "N": 16, "C": 3, "I": 1}.items():
            file.createDimension(name, size)
        for name, axes, values in [
            ("Data.IR", "MRN", responses),
            ("Data.Delay", "MR", delays),
            ("Data.SamplingRate", "I", np.array([rate])),
            ("SourcePosition", "MC", places),
        ]:
            file.createVariable(name, "f8", tuple(axes), zlib=True)[:] = values
        file["SourcePosition"].Type = "spherical"
        file["SourcePosition"].Units = "degree, degree, metre"


def with_cartesian_positions() -> None:
    places, rate = rings(-60), 96000
    gains, delays = ears(places, rate)
    responses = gains[..., None] * (np.arange(96) == 8 + delays.round()[..., None])
    with h5py.File(FOLDER / "cartesian.sofa", "w") as file:
        file.create_dataset("Data.IR", data=responses, dtype="f4", compression="gzip")
        file["Data.SamplingRate"] = [float(rate)]
        file["SourcePosition"] = cartesian(places)
        file["SourcePosition"].attrs["Type"] = "cartesian"


def with_listener(name: str, source: Array, listener: dict[str, tuple[str, Array]]) -> None:
    """`source` and `listener` must put the sources on the horizon, 30 degrees apart from 0."""
    places = np.array([(azimuth, 0, 1.5) for azimuth in range(0, 360, 30)], float)
    with h5py.File(FOLDER / name, "w") as file:
        file["Data.IR"] = ears(places, 48000)[0][..., None].astype("f4")
        file["Data.SamplingRate"] = [48000.0]
        for key, (kind, values) in {"SourcePosition": ("cartesian", source), **listener}.items():
            file[key] = values
            if kind:
                file[key].attrs["Type"] = kind


def with_listeners() -> None:
    ring = np.array([(azimuth, 0, 1) for azimuth in range(0, 360, 30)], float)
    # The loudspeaker stands still. As in published files, up stays Cartesian and does not say so.
    with_listener(
        "turning.sofa",
        np.array([[1.5, 0, 0]]),
        {"ListenerView": ("spherical", ring * [-1, 1, 1]), "ListenerUp": ("", np.eye(3)[2:])},
    )
    # The listener lies on one side, away from the origin, and looks along y.
    place = np.array([[2.0, 3, 1]])
    with_listener(
        "lying.sofa",
        place + 1.5 * cartesian(ring)[:, [2, 0, 1]],
        {
            "ListenerPosition": ("cartesian", place),
            "ListenerView": ("cartesian", np.array([[0.0, 1, 0]])),
            "ListenerUp": ("", np.array([[1.0, 0, 0]])),
        },
    )


def with_distances(name: str, has_distances: bool, shape: tuple[int, ...]) -> None:
    """The loudspeakers stand on the walls of a cube, each with its own time of flight and level."""
    places, rate = rings(-60), 48000
    places[:, 2] /= np.abs(cartesian(places) / 1.5).max(axis=1)
    gains, delays = ears(places, rate)
    arrivals = (delays + (places[:, 2:] - 1.4) / 343 * rate).round()
    if has_distances:
        gains /= places[:, 2:]
    else:
        places[:, 2] = 1.5
    responses = gains[..., None] * (np.arange(224) == arrivals[..., None])
    with h5py.File(FOLDER / name, "w") as file:
        data = responses.reshape(len(places), *shape)
        file.create_dataset("Data.IR", data=data, dtype="f4", compression="gzip")
        file["Data.SamplingRate"] = [float(rate)]
        file["SourcePosition"] = places
        file["SourcePosition"].attrs["Type"] = "spherical"


def with_spectra() -> None:
    with h5py.File(FOLDER / "spectra.sofa", "w") as file:
        file.attrs["SOFAConventions"] = np.bytes_("SimpleFreeFieldHRTF")
        file.attrs["DataType"] = np.bytes_("TF")


if __name__ == "__main__":
    with_distances("cube.sofa", True, (2, 224))
    with_distances("emitter.sofa", False, (2, 224, 1))
    with_spectra()
    with_listeners()
    with_delay_field()
    with_cartesian_positions()
