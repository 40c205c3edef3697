//! Head-related impulse responses from SOFA files (AES69), which are HDF5 files.

use super::stem;
use super::text::{self, check_size};
use crate::error::refuse;
use crate::head::{Head, Measurement};
use crate::maths::sphere::SPEED_OF_SOUND;
use crate::text::excerpt;
use crate::{Direction, Error, Result};
use hdf5_reader::{Dataset, H5Type, Hdf5File, OpenOptions, SliceInfo, SliceInfoElem};
use nalgebra::{DVector, Matrix3, Vector3};
use std::collections::HashSet;
use std::path::Path;

/// The largest SOFA file: 512 MiB.
pub const MAX_SOFA_BYTES: u64 = 512 << 20;
/// The most samples in all responses together.
pub const MAX_SOFA_SAMPLES: u64 = 64 << 20;
/// The most measurements.
pub const MAX_SOFA_MEASUREMENTS: usize = 100_000;
/// The most values of any other dataset, and about as many samples as are read at once.
const BATCH_VALUES: usize = 4 << 20;

/// Reads and prepares a head, which takes the file's name.
pub fn read(path: &Path) -> Result<Head> {
    let read = || {
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            refuse!("this is not a regular file");
        }
        check_size(metadata.len(), MAX_SOFA_BYTES)?;
        let (rate, measurements) = guarded(|options| Hdf5File::open_with_options(path, options))?;
        Head::from_measurements(&stem(path), rate, &measurements)
    };
    read().map_err(|error| error.at(path.display()))
}

/// The sample rate and the measurements of a SOFA file. Of several distances in one direction, the
/// commonest is kept. The others are moved to that distance.
pub fn parse(bytes: Vec<u8>) -> Result<(f64, Vec<Measurement>)> {
    guarded(|options| Hdf5File::from_vec_with_options(bytes, options))
}

/// A fault in the HDF5 reader must not take the host down.
fn guarded(
    open: impl FnOnce(OpenOptions) -> hdf5_reader::error::Result<Hdf5File> + std::panic::UnwindSafe,
) -> Result<(f64, Vec<Measurement>)> {
    let read = || {
        let largest = 8 * MAX_SOFA_SAMPLES as usize;
        let options =
            OpenOptions::default().with_max_read_bytes(largest).with_max_chunk_bytes(largest);
        let file =
            open(options).map_err(|error| Error::new(error).at("this is not a whole SOFA file"))?;
        measurements(&file)
    };
    std::panic::catch_unwind(read).unwrap_or_else(|_| refuse!("the file is damaged"))
}

fn measurements(file: &Hdf5File) -> Result<(f64, Vec<Measurement>)> {
    let open = |name: &str| {
        file.dataset(name).map_err(|error| Error::new(error).at(format!("{name} cannot be read")))
    };

    let kind = || {
        let attribute = |key| file.root_group().ok()?.attribute(key).ok()?.read_string().ok();
        let [convention, data] =
            ["SOFAConventions", "DataType"].map(|key| attribute(key).unwrap_or("?".into()));
        format!("this is SOFA of the kind {} with {} data", excerpt(&convention), excerpt(&data))
    };
    let responses = open("Data.IR")
        .map_err(|error| error.at(format!("{}, and only impulse responses are read", kind())))?;
    // FIR-E and FIRE have a further axis for the emitters.
    let (&[count @ (1..), 2, taps @ (1..)]
    | &[count @ (1..), 2, taps @ (1..), 1]
    | &[count @ (1..), 2, 1, taps @ (1..)]) = responses.shape()
    else {
        refuse!(
            "{}. Data.IR has the shape {:?}, where a head has [measurements, 2, samples]",
            kind(),
            responses.shape()
        );
    };
    let count = count as usize;
    let taps = taps as usize;
    if count > MAX_SOFA_MEASUREMENTS {
        refuse!("{count} measurements are more than the limit of {MAX_SOFA_MEASUREMENTS}");
    }
    let ears = ears(&responses, count, taps)?;
    let Some(&rate) = numbers(&open("Data.SamplingRate")?)?.first() else {
        refuse!("Data.SamplingRate is empty")
    };
    let delays = open("Data.Delay").map_or(Ok(vec![0.0; 2]), |delays| numbers(&delays))?;
    if delays.len() != 2 && delays.len() != 2 * count {
        refuse!("Data.Delay has {} values for {count} measurements of two ears", delays.len());
    }
    let places = positions(&open("SourcePosition")?, &listener(file, count)?, count)?;

    let step = |distance: f64| (distance.max(1e-3).ln() * 5.0).round() as i64;
    let mut steps: Vec<i64> = places.iter().map(|place| step(place.1)).collect();
    steps.sort_unstable();
    let commonest =
        steps.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0]);
    let degrees = |direction: Direction| direction.xyz().map(|part| (60.0 * part).round() as i32);
    let is_common = |distance| (step(distance) - commonest).abs() <= 1;
    let covered: HashSet<_> =
        places.iter().filter(|place| is_common(place.1)).map(|place| degrees(place.0)).collect();
    let mut measurements = Vec::new();
    let mut distances = Vec::new();
    for (index, ((direction, distance), ears)) in places.into_iter().zip(ears).enumerate() {
        // The corners of a room may be twice as far as its walls.
        let fills_a_gap =
            (step(distance) - commonest).abs() <= 4 && !covered.contains(&degrees(direction));
        if is_common(distance) || fills_a_gap {
            let delays = [0, 1].map(|ear| delays[(2 * index + ear) % delays.len()]);
            measurements.push(Measurement { direction, ears, delays });
            distances.push(distance);
        }
    }
    even_out_distances(&mut measurements, &distances, rate);
    Ok((rate, measurements))
}

/// Takes out each direction's own time of flight and loss of level, unless the maker has.
fn even_out_distances(measurements: &mut [Measurement], distances: &[f64], rate: f64) {
    let nearest = distances.iter().copied().fold(f64::MAX, f64::min);
    if nearest < 1e-3 || distances.iter().all(|distance| distance - nearest < 1e-3) {
        return;
    }
    let flight = |distance: f64| (distance - nearest) / SPEED_OF_SOUND * rate;
    let level = |each: &Measurement| {
        let energy: f32 = each.ears.iter().flatten().map(|tap| tap * tap).sum();
        f64::from(energy.max(f32::MIN_POSITIVE)).ln() / 2.0
    };
    let [has_flight, has_loss] = [
        explains(
            distances.iter().map(|&each| flight(each)),
            measurements.iter().map(Measurement::onset),
        ),
        explains(distances.iter().map(|each| -each.ln()), measurements.iter().map(level)),
    ];
    for (each, &distance) in measurements.iter_mut().zip(distances) {
        if has_flight {
            each.delays = each.delays.map(|delay| delay - flight(distance));
        }
        if has_loss {
            each.ears.iter_mut().flatten().for_each(|tap| *tap *= (distance / nearest) as f32);
        }
    }
}

/// Whether the `measured` values vary less once the `expected` ones are taken from them.
fn explains(expected: impl Iterator<Item = f64>, measured: impl Iterator<Item = f64>) -> bool {
    let measured = DVector::from_vec(measured.collect());
    (&measured - DVector::from_vec(expected.collect())).variance() < measured.variance()
}

/// Both responses of each measurement. They are read in batches, and kept in single precision.
fn ears(responses: &Dataset, count: usize, taps: usize) -> Result<Vec<[Vec<f32>; 2]>> {
    check_count(responses, MAX_SOFA_SAMPLES)?;
    let batch = (BATCH_VALUES / (2 * taps)).clamp(1, count);
    check_memory(responses, (4 * count + 24 * batch) * 2 * taps)?;
    let mut ears = Vec::new();
    for start in (0..count).step_by(batch) {
        let mut rows = SliceInfo::all(responses.shape().len());
        let end = count.min(start + batch);
        rows.selections[0] = SliceInfoElem::Slice { start: start as u64, end: end as u64, step: 1 };
        let singles = |taps: &[f64]| taps.iter().map(|&tap| tap as f32).collect();
        for pair in values(responses, Some(&rows))?.chunks_exact(2 * taps) {
            ears.push([singles(&pair[..taps]), singles(&pair[taps..])]);
        }
    }
    Ok(ears)
}

fn check_count(dataset: &Dataset, limit: u64) -> Result<()> {
    if dataset.num_elements().map_err(Error::new)? > limit {
        refuse!("{} has more than the limit of {limit} values", dataset.name());
    }
    Ok(())
}

/// Asks for `bytes` and for room to unpack a chunk.
fn check_memory(dataset: &Dataset, bytes: usize) -> Result<()> {
    const CACHES: usize = 128 << 20;
    let chunk = dataset.chunks().into_iter().flatten();
    let chunk_bytes = chunk.fold(8usize, |bytes, side| bytes.saturating_mul(side as usize));
    text::check_memory(bytes + CACHES + 3 * chunk_bytes.min(MAX_SOFA_BYTES as usize))
}

fn says(dataset: &Dataset, key: &str, word: &str) -> bool {
    let text = dataset.attribute(key).and_then(|value| value.read_string());
    text.is_ok_and(|text| text.to_lowercase().contains(word))
}

/// One row of three for each of `count` measurements, of which the file may give one for all.
fn rows(dataset: &Dataset, count: usize) -> Result<Vec<[f64; 3]>> {
    let values = numbers(dataset)?;
    if dataset.shape().get(..2).is_some_and(|shape| shape[1] != 3)
        || ![3, 3 * count].contains(&values.len())
    {
        refuse!(
            "{} has the shape {:?}, and not one position for all or for each of {count} measurements",
            dataset.name().trim_start_matches('/'),
            dataset.shape()
        );
    }
    Ok(values.as_chunks().0.iter().copied().cycle().take(count).collect())
}

/// Reads azimuth and elevation in the unit of `typed`.
fn spherical(typed: &Dataset) -> impl Fn([f64; 3]) -> Direction + use<> {
    let to_degrees = if says(typed, "Units", "radian") { 1f64.to_degrees() } else { 1.0 };
    move |[azimuth, elevation, _]| {
        Direction::from_degrees(azimuth * to_degrees, elevation * to_degrees)
    }
}

/// Where the listener is during one measurement, and the rows that take a vector to the head's axes.
type Listener = (Vector3<f64>, Matrix3<f64>);

/// `ReceiverPosition` is left alone, as many files have it reversed.
fn listener(file: &Hdf5File, count: usize) -> Result<Vec<Listener>> {
    let vectors = |name: &str, typed_by: &str, default: Vector3<f64>| {
        let Ok(dataset) = file.dataset(name) else { return Ok(vec![default; count]) };
        let own_type = dataset.attribute("Type").is_ok();
        let typed = file.dataset(if own_type { name } else { typed_by }).ok();
        let angles = typed.filter(|typed| says(typed, "Type", "spherical")).as_ref().map(spherical);
        // Files that say spherical often keep a Cartesian default, such as 0, 0, 1 for up.
        let vector = |row: [f64; 3]| match &angles {
            Some(direction)
                if default != Vector3::from(row) && (row[2] != 0.0 || default.norm() == 0.0) =>
            {
                direction(row).0 * row[2]
            }
            _ => row.into(),
        };
        Ok::<_, Error>(rows(&dataset, count)?.into_iter().map(vector).collect())
    };
    let places = vectors("ListenerPosition", "ListenerPosition", Vector3::zeros())?;
    let views = vectors("ListenerView", "ListenerView", Vector3::x())?;
    let ups = vectors("ListenerUp", "ListenerView", Vector3::z())?;
    let listener = |index: usize| {
        let front = Direction::along(views[index]).map_or(Vector3::x(), |front| front.0);
        // An up that lies along the view says nothing.
        let lefts = [ups[index].cross(&front), Vector3::z().cross(&front)];
        let left = lefts.into_iter().filter(|left| left.norm() > 1e-6).find_map(Direction::along);
        let left = left.map_or(Vector3::y(), |left| left.0);
        (places[index], Matrix3::from_columns(&[front, left, front.cross(&left)]).transpose())
    };
    Ok((0..count).map(listener).collect())
}

/// Each source's direction and distance, as the listener has them.
fn positions(
    dataset: &Dataset,
    listeners: &[Listener],
    count: usize,
) -> Result<Vec<(Direction, f64)>> {
    let is_cartesian = says(dataset, "Type", "cartesian");
    let angles = spherical(dataset);
    let place = |(index, row): (usize, [f64; 3])| {
        let (origin, axes) = listeners[index];
        let (direction, distance) = match is_cartesian {
            true => (Direction::from_xyz(row), row[0].hypot(row[1]).hypot(row[2])),
            false => (row.iter().sum::<f64>().is_finite().then(|| angles(row)), row[2]),
        };
        let place = if origin == Vector3::zeros() {
            direction.map(|direction| (Direction(axes * direction.0), distance))
        } else {
            let offset =
                direction.map_or(Vector3::zeros(), |direction| direction.0 * distance) - origin;
            Direction::along(axes * offset).map(|direction| (direction, offset.norm()))
        };
        place.ok_or_else(|| Error::new(format!("SourcePosition {} has no direction", index + 1)))
    };
    rows(dataset, count)?.into_iter().enumerate().map(place).collect()
}

fn numbers(dataset: &Dataset) -> Result<Vec<f64>> {
    check_count(dataset, BATCH_VALUES as u64)?;
    check_memory(dataset, 0)?;
    values(dataset, None)
}

/// All of a dataset or a part, whatever type its numbers have.
fn values(dataset: &Dataset, part: Option<&SliceInfo>) -> Result<Vec<f64>> {
    fn read<T: H5Type>(
        dataset: &Dataset,
        part: Option<&SliceInfo>,
        widen: fn(T) -> f64,
    ) -> Result<Vec<f64>> {
        let array = part.map_or_else(|| dataset.read_array(), |part| dataset.read_slice(part));
        Ok(array.map_err(Error::new)?.into_iter().map(widen).collect())
    }
    read::<f64>(dataset, part, |value| value).or_else(|error| {
        read::<f32>(dataset, part, f64::from)
            .or_else(|_| read::<i32>(dataset, part, f64::from))
            .or_else(|_| read::<i64>(dataset, part, |value| value as f64))
            .map_err(|_| error.at(format!("{} cannot be read", dataset.name())))
    })
}
