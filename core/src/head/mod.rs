//! A listener's head, and the headphone filters that are made from it.

mod covariance;
mod magls;
mod prepare;
mod spectra;

pub use magls::filter_length;
pub use prepare::Measurement;

use crate::error::refuse;
use crate::{Basis, Direction, Error, Result};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

/// The delay of the headphone output, in samples. The filters are a whole number of times as long.
pub const HEADPHONE_LATENCY: usize = 128;

/// Every head is kept at this rate, in Hz, whatever it was measured at.
pub(crate) const RATE: f64 = 48_000.0;
/// The length of a kept response, and the tap at which sound would reach the middle of the head.
const TAPS: usize = 160;
const CENTRE: usize = 40;
/// The value of one step of a stored sample.
const STEP: f64 = 4.0 / 32768.0;
const MAX_DIRECTIONS: usize = 4096;
/// Enough for every order that a Decoder prepares, at two rates.
const RECENT_FILTERS: usize = 24;
const MAGIC: &[u8; 8] = b"ZONALHD1";

/// For each SN3D or SN2D harmonic, the impulse responses to the left and the right ear.
pub type Filters = Vec<[Vec<f32>; 2]>;

/// The responses of both ears from one direction.
#[derive(Debug, Clone, PartialEq)]
struct Response {
    /// Azimuth and elevation, in hundredths of a degree.
    angles: [i16; 2],
    ears: [[i16; TAPS]; 2],
}

impl Response {
    fn direction(&self) -> Direction {
        Direction::from_degrees(
            f64::from(self.angles[0]) / 100.0,
            f64::from(self.angles[1]) / 100.0,
        )
    }
}

/// Head-related impulse responses, equalised to the diffuse field and small enough for saved state.
#[derive(Debug)]
pub struct Head {
    name: String,
    /// The highest frequency that was measured, in Hz.
    bandwidth: u16,
    responses: Vec<Response>,
    /// The last few sets of filters, since hosts activate a plugin again and again.
    recent: Mutex<Vec<(Basis, f64, Arc<Filters>)>>,
}

impl PartialEq for Head {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
            && self.bandwidth == other.bandwidth
            && self.responses == other.responses
    }
}

impl Head {
    /// The KEMAR dummy head, measured by Bill Gardner and Keith Martin at the MIT Media Lab in 1994.
    pub fn built_in() -> Arc<Self> {
        static KEMAR: LazyLock<Arc<Head>> = LazyLock::new(|| {
            Arc::new(
                Head::from_bytes(include_bytes!("../../assets/kemar.head"))
                    .expect("a test reads the built-in head"),
            )
        });
        KEMAR.clone()
    }

    /// What the head is called.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many directions it keeps a response from.
    pub fn directions(&self) -> usize {
        self.responses.len()
    }

    /// MagLS filters for a bus at a sample rate in Hz, with a flat diffuse-field response.
    ///
    /// Low frequencies are a least-squares fit to the measured responses. Higher ones fit the
    /// magnitudes alone (Schörkhuber, Zaunschirm and Höldrich, 2018). The ears keep the head's own
    /// covariance in a diffuse field.
    pub fn filters(&self, basis: Basis, rate: f64) -> Arc<Filters> {
        let recent = || self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., filters)) =
            recent().iter().find(|entry| (entry.0, entry.1) == (basis, rate))
        {
            return filters.clone();
        }
        // One design serves every rate, so that all sound alike.
        let filters = Arc::new(match rate {
            RATE => magls::design(self, basis),
            _ => magls::resampled(&self.filters(basis, RATE), rate),
        });
        let mut recent = recent();
        recent.insert(0, (basis, rate, filters.clone()));
        recent.truncate(RECENT_FILTERS);
        filters
    }

    /// A tag, then 16-bit little-endian words: the bandwidth, the number of directions, and for
    /// each its two angles and the taps of both ears. The name fills the rest.
    pub fn to_bytes(&self) -> Vec<u8> {
        let counts = [self.bandwidth, self.responses.len() as u16].map(u16::to_le_bytes);
        let words = self
            .responses
            .iter()
            .flat_map(|response| response.angles.iter().chain(response.ears.as_flattened()));
        let body: Vec<u8> = words.flat_map(|word| word.to_le_bytes()).collect();
        [MAGIC, counts.as_flattened(), &body, self.name.as_bytes()].concat()
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        const RESPONSE_BYTES: usize = 2 * (2 + 2 * TAPS);
        let damaged = || Error::new("the head's data is cut off or damaged");
        let (counts, rest) = bytes
            .strip_prefix(MAGIC)
            .and_then(|rest| rest.split_first_chunk::<4>())
            .ok_or_else(damaged)?;
        let bandwidth = u16::from_le_bytes([counts[0], counts[1]]);
        let count = usize::from(u16::from_le_bytes([counts[2], counts[3]]));
        if !(1..=MAX_DIRECTIONS).contains(&count) || bandwidth < 1000 {
            refuse!("the head has {count} directions and a bandwidth of {bandwidth} Hz");
        }
        let (body, name) = rest.split_at_checked(count * RESPONSE_BYTES).ok_or_else(damaged)?;
        let response = |bytes: &[u8]| {
            let word = |index: usize| i16::from_le_bytes([bytes[2 * index], bytes[2 * index + 1]]);
            Response {
                angles: [0, 1].map(word),
                ears: [0, 1].map(|ear| std::array::from_fn(|tap| word(2 + ear * TAPS + tap))),
            }
        };
        let name = String::from_utf8_lossy(name).into_owned();
        let responses = body.chunks(RESPONSE_BYTES).map(response).collect();
        Ok(Self { name, bandwidth, responses, recent: Mutex::default() })
    }

    /// Whether the right ear is the mirror image of the left, as in many dummy-head sets.
    fn is_symmetric(&self) -> bool {
        let directions: Vec<Direction> = self.responses.iter().map(Response::direction).collect();
        self.responses.iter().zip(&directions).all(|(response, direction)| {
            let mirror = Direction::from_degrees(
                -direction.azimuth_degrees(),
                direction.elevation_degrees(),
            );
            let twin = directions.iter().position(|other| other.cosine_to(mirror) > 0.999_99);
            twin.is_some_and(|twin| {
                self.responses[twin].ears[1]
                    .iter()
                    .zip(response.ears[0])
                    .all(|(a, b)| a.abs_diff(b) <= 2)
            })
        })
    }
}
