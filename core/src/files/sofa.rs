//! Head-related impulse responses from SOFA files (AES69), which are HDF5 files.

use super::stem;
use super::text::read_limited;
use crate::error::refuse;
use crate::head::{Head, Measurement};
use crate::{Direction, Error, Result};
use hdf5_reader::{Dataset, Hdf5File, OpenOptions};
use std::path::Path;

/// The largest SOFA file: 512 MiB.
pub const MAX_SOFA_BYTES: u64 = 512 << 20;
/// The most samples in all responses together.
pub const MAX_SOFA_SAMPLES: u64 = 64 << 20;
/// The most measurements.
pub const MAX_SOFA_MEASUREMENTS: usize = 100_000;

/// Reads and prepares a head, which takes the file's name.
pub fn read(path: &Path) -> Result<Head> {
    let head = read_limited(path, MAX_SOFA_BYTES)
        .and_then(parse)
        .and_then(|(rate, measurements)| Head::from_measurements(&stem(path), rate, &measurements));
    head.map_err(|error| error.at(path.display()))
}

/// The sample rate and the measurements of a SOFA file. Of several distances, the commonest is kept.
pub fn parse(bytes: Vec<u8>) -> Result<(f64, Vec<Measurement>)> {
    // A fault in the HDF5 reader must not take the host down.
    std::panic::catch_unwind(|| measurements(bytes))
        .unwrap_or_else(|_| refuse!("the file is damaged"))
}

fn measurements(bytes: Vec<u8>) -> Result<(f64, Vec<Measurement>)> {
    let largest = 8 * MAX_SOFA_SAMPLES as usize;
    let options = OpenOptions::default().with_max_read_bytes(largest).with_max_chunk_bytes(largest);
    let file = Hdf5File::from_vec_with_options(bytes, options)
        .map_err(|error| Error::new(error).at("this is not a whole SOFA file"))?;
    let open = |name: &str| {
        file.dataset(name).map_err(|error| Error::new(error).at(format!("{name} cannot be read")))
    };

    let responses = open("Data.IR")?;
    let &[count @ (1..), 2, taps @ (1..)] = responses.shape() else {
        refuse!(
            "Data.IR has the shape {:?}, where a head has [measurements, 2, samples]",
            responses.shape()
        );
    };
    let count = count as usize;
    let taps = taps as usize;
    if count > MAX_SOFA_MEASUREMENTS {
        refuse!("{count} measurements are more than the limit of {MAX_SOFA_MEASUREMENTS}");
    }
    let samples = numbers(&responses)?;
    let Some(&rate) = numbers(&open("Data.SamplingRate")?)?.first() else {
        refuse!("Data.SamplingRate is empty")
    };
    let delays = open("Data.Delay").map_or(Ok(vec![0.0; 2]), |delays| numbers(&delays))?;
    if delays.len() != 2 && delays.len() != 2 * count {
        refuse!("Data.Delay has {} values for {count} measurements of two ears", delays.len());
    }
    let places = positions(&open("SourcePosition")?, count)?;

    let step = |distance: f64| (distance.max(1e-3).ln() * 5.0).round() as i64;
    let mut steps: Vec<i64> = places.iter().map(|place| step(place.1)).collect();
    steps.sort_unstable();
    let commonest =
        steps.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0]);
    let measurement = |(index, &(direction, distance)): (usize, &(Direction, f64))| {
        ((step(distance) - commonest).abs() <= 1).then(|| Measurement {
            direction,
            ears: [0, 1].map(|ear| {
                samples[(2 * index + ear) * taps..][..taps].iter().map(|&tap| tap as f32).collect()
            }),
            delays: [0, 1].map(|ear| delays[(2 * index + ear) % delays.len()]),
        })
    };
    Ok((rate, places.iter().enumerate().filter_map(measurement).collect()))
}

/// Each source's direction and distance.
fn positions(dataset: &Dataset, count: usize) -> Result<Vec<(Direction, f64)>> {
    if dataset.shape() != [count as u64, 3] {
        refuse!(
            "SourcePosition has the shape {:?}, and not one position for each of {count} measurements",
            dataset.shape()
        );
    }
    let says = |key: &str, word: &str| {
        dataset
            .attribute(key)
            .and_then(|value| value.read_string())
            .is_ok_and(|text| text.to_lowercase().contains(word))
    };
    let is_cartesian = says("Type", "cartesian");
    let to_degrees = if says("Units", "radian") { 1f64.to_degrees() } else { 1.0 };
    let place = |(index, &[a, b, c]): (usize, &[f64; 3])| {
        let place = match is_cartesian {
            true => {
                Direction::from_xyz([a, b, c]).map(|direction| (direction, a.hypot(b).hypot(c)))
            }
            false => (a * to_degrees + b * to_degrees + c)
                .is_finite()
                .then(|| (Direction::from_degrees(a * to_degrees, b * to_degrees), c)),
        };
        place.ok_or_else(|| Error::new(format!("SourcePosition {} has no direction", index + 1)))
    };
    numbers(dataset)?.as_chunks().0.iter().enumerate().map(place).collect()
}

fn numbers(dataset: &Dataset) -> Result<Vec<f64>> {
    if dataset.num_elements().map_err(Error::new)? > MAX_SOFA_SAMPLES {
        refuse!("{} has more than the limit of {MAX_SOFA_SAMPLES} values", dataset.name());
    }
    let doubles = dataset.read_array::<f64>().map(|array| array.into_iter().collect());
    let others = |error| {
        let singles =
            dataset.read_array::<f32>().map(|array| array.into_iter().map(f64::from).collect());
        let whole = singles.or_else(|_| {
            dataset.read_array::<i32>().map(|array| array.into_iter().map(f64::from).collect())
        });
        let long = whole.or_else(|_| {
            dataset
                .read_array::<i64>()
                .map(|array| array.into_iter().map(|value| value as f64).collect())
        });
        long.map_err(|_| Error::new(error).at(format!("{} cannot be read", dataset.name())))
    };
    doubles.or_else(others)
}
