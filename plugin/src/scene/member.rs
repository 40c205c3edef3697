//! The part of an instance that other plugins' editors hold. It is kept apart, so that the instance
//! itself always ends on its owner's thread.

use crate::shared::level::Level;
use crate::shared::outbox::Outbox;
use crate::shared::parameters::Parameters;
use atomic_float::AtomicF64;
use parking_lot::Mutex;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::time::Instant;
use zonal_core::dsp::{Io, Processor, Setup, peak};
use zonal_core::files::tags::{Tag, Tags};
use zonal_core::params::{MAX_SOURCES, Mover, Product, SongTime};

/// Passes a member's outbox on to its host. It is for the main thread, which all plugins share.
type Courier = Arc<dyn Fn() + Send + Sync>;

pub(crate) struct Member {
    /// Counts the instances of this process.
    pub number: u32,
    pub parameters: Arc<Parameters>,
    pub outbox: Arc<Outbox>,
    /// That of the last activation.
    pub setup: Mutex<Option<Setup>>,
    /// From the host.
    pub track: Mutex<Tag>,
    /// From the user.
    pub tags: Mutex<Tags>,
    /// An editor's history can outlast the plugin.
    pub is_deleted: AtomicBool,
    courier: Mutex<Option<Courier>>,
    steerings: AtomicU32,
    /// A bit for each source that a solo silences.
    silenced: AtomicU64,
    /// The bits of each input's highest magnitude since the last look.
    peaks: Box<[AtomicU32]>,
    /// All editors share these, as each look empties the peaks.
    levels: Mutex<(Instant, Vec<Level>)>,
    /// Where the waves are, in beats and in seconds.
    song_time: [AtomicF64; 2],
    wave_periods: [AtomicF64; Mover::ALL.len()],
}

impl Member {
    pub fn new(parameters: Arc<Parameters>, outbox: Arc<Outbox>) -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(1);
        let inputs = match parameters.plugin.product() {
            Product::Panner => 2,
            Product::Multi => MAX_SOURCES,
            _ => 0,
        };
        Self {
            number: COUNT.fetch_add(1, Relaxed),
            parameters,
            outbox,
            setup: Mutex::default(),
            track: Mutex::default(),
            tags: Mutex::default(),
            is_deleted: AtomicBool::new(false),
            courier: Mutex::default(),
            steerings: AtomicU32::new(0),
            silenced: AtomicU64::new(0),
            peaks: (0..inputs).map(|_| AtomicU32::new(0)).collect(),
            levels: Mutex::new((Instant::now(), vec![Level::default(); inputs])),
            song_time: Default::default(),
            wave_periods: Default::default(),
        }
    }

    /// Names the way to the host, which lasts as long as `link` does.
    pub fn deliver_by<Link: Send + Sync + 'static>(&self, link: &Arc<Link>, deliver: fn(&Link)) {
        let link = Arc::downgrade(link);
        *self.courier.lock() = Some(Arc::new(move || {
            if let Some(link) = link.upgrade() {
                deliver(&link);
            }
        }));
    }

    /// What the user has given to a source.
    pub fn own_tag(&self, source: usize) -> Tag {
        self.tags.lock().get(&source).cloned().unwrap_or_default()
    }

    /// The user's name and colour, or else those of the track.
    pub fn tag(&self, source: usize) -> Tag {
        let mut tag = self.own_tag(source);
        let track = self.track.lock();
        tag.colour = tag.colour.or(track.colour);
        if tag.name.is_empty() {
            tag.name = match (self.parameters.plugin.product(), &*track.name) {
                (Product::Multi, "") => format!("Multi {}.{}", self.number, source + 1),
                (Product::Multi, name) => format!("{name} {}", source + 1),
                (_, "") => format!("Panner {}", self.number),
                (_, name) => name.to_owned(),
            };
        }
        tag
    }

    /// For the audio thread.
    pub fn measure(&self, io: &Io) {
        for (input, held) in self.peaks.iter().enumerate() {
            let highest = io.input(input).map_or(0.0, peak);
            if highest.is_finite() && highest.to_bits() > held.load(Relaxed) {
                held.store(highest.to_bits(), Relaxed);
            }
        }
    }

    /// Of each input.
    pub fn levels(&self) -> Vec<f32> {
        let (looked_at, levels) = &mut *self.levels.lock();
        let seconds = std::mem::replace(looked_at, Instant::now()).elapsed().as_secs_f32();
        for (level, held) in levels.iter_mut().zip(&self.peaks) {
            level.advance(f32::from_bits(held.swap(0, Relaxed)), seconds);
        }
        levels.iter().map(|level| level.now).collect()
    }

    pub fn note_waves(&self, processor: &Processor) {
        for (slot, periods) in self.wave_periods.iter().zip(processor.wave_periods()) {
            slot.store(periods, Relaxed);
        }
        let time = processor.song_time();
        self.song_time[0].store(time.beats, Relaxed);
        self.song_time[1].store(time.seconds, Relaxed);
    }

    /// How many periods a wave has gone through.
    pub fn periods_of(&self, mover: Mover) -> f64 {
        let slot = Mover::ALL.iter().zip(&self.wave_periods).find(|(each, _)| **each == mover);
        slot.map_or(0.0, |(_, periods)| periods.load(Relaxed))
    }

    pub fn song_time(&self) -> SongTime {
        SongTime::new(self.song_time[0].load(Relaxed), self.song_time[1].load(Relaxed))
    }

    /// A bit for each source that a solo silences.
    #[inline]
    pub fn silenced(&self) -> u64 {
        self.silenced.load(Relaxed)
    }

    pub(super) fn silence(&self, sources: u64) {
        if self.silenced.swap(sources, Relaxed) != sources {
            self.parameters.request_repaint();
        }
    }

    /// Whether another plugin's window calls the courier.
    #[inline]
    pub fn is_steered(&self) -> bool {
        self.steerings.load(Relaxed) > 0
    }

    pub(super) fn hash_looks(&self, hasher: &mut impl Hasher, with_levels: bool) {
        (self.number, self.silenced(), &*self.track.lock(), &*self.tags.lock()).hash(hasher);
        for entry in self.parameters.all_entries() {
            hasher.write_u64(entry.value().to_bits());
        }
        if Mover::ALL.iter().any(|mover| self.parameters.value(mover.wave) != 0.0) {
            hasher.write_u64(self.song_time().seconds.to_bits());
        }
        if with_levels {
            for level in self.levels() {
                // In steps of 3 dB.
                hasher.write_i32((2.0 * level.log2()) as i32);
            }
        }
    }
}

/// A promise to take a member's edits to its host.
pub(crate) struct Steering(pub Arc<Member>);

impl Steering {
    pub fn of(member: &Arc<Member>) -> Self {
        member.steerings.fetch_add(1, Relaxed);
        Self(member.clone())
    }

    pub fn deliver(&self) {
        let courier = self.0.courier.lock().clone();
        if let Some(courier) = courier {
            courier();
        }
    }
}

impl Drop for Steering {
    fn drop(&mut self) {
        self.0.steerings.fetch_sub(1, Relaxed);
    }
}
