//! Loops a file. A thread reads ahead, so that any length takes the same memory.

use anyhow::{Result, ensure};
use parking_lot::Mutex;
use rtrb::{Consumer, Producer, RingBuffer};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Duration;
use zonal_core::Format;
use zonal_core::files::audio::{Reader, Resampler};

const AHEAD_SECONDS: f64 = 1.0;
/// A pause or a locate fades, so that it does not click.
const FADE_SECONDS: f64 = 0.005;
const NAP: Duration = Duration::from_millis(5);

#[derive(Clone)]
pub struct Sound {
    pub path: PathBuf,
    /// Those of the file that play.
    pub channels: Vec<usize>,
    pub format: Option<Format>,
    rate: f64,
    /// In seconds. Where the header does not say, it is known once the file has been read.
    pub length: f64,
}

impl Sound {
    pub fn open(path: &Path) -> Result<Self> {
        let mut reader = Reader::open(path)?;
        ensure!(reader.next_block()?.is_some(), "{} holds no sound", path.display());
        let named = reader.labels().ambisonic_channels.clone();
        let channels = named.unwrap_or_else(|| (0..reader.channels()).collect());
        let (format, rate) = (reader.format(), reader.rate());
        let length = reader.frames().unwrap_or(0) as f64 / rate;
        Ok(Self { path: path.to_owned(), channels, format, rate, length })
    }
}

#[derive(Clone, Default)]
pub struct Place {
    pub sound: Option<Sound>,
    /// In seconds.
    pub position: f64,
    /// Why the file has stopped.
    pub fault: Option<String>,
}

/// It outlasts a device, so that the next one goes on from the same place.
#[derive(Default)]
pub struct Player {
    pub place: Mutex<Place>,
    pub is_paused: AtomicBool,
    has_sound: AtomicBool,
    /// Counts the locates. It changes only under the lock.
    locates: AtomicU64,
    /// Counts the devices. The ring of a server that has gone is never dropped.
    starts: AtomicU64,
}

impl Player {
    pub fn load(&self, sound: Sound) {
        self.go_to(|place| *place = Place { sound: Some(sound), ..Place::default() });
        self.has_sound.store(true, Relaxed);
    }

    pub fn go_to(&self, change: impl FnOnce(&mut Place)) {
        let mut place = self.place.lock();
        change(&mut place);
        self.locates.fetch_add(1, Relaxed);
    }

    pub fn has_sound(&self) -> bool {
        self.has_sound.load(Relaxed)
    }

    /// Gives frames of `width` channels at `rate` Hz. Those that the file lacks are silent.
    pub fn start(self: &Arc<Self>, rate: f64, width: usize) -> Tape {
        let (ring, frames) = RingBuffer::new((AHEAD_SECONDS * rate) as usize * width);
        let stale = Arc::<AtomicU64>::default();
        let number = self.starts.fetch_add(1, Relaxed) + 1;
        let feeder = Feeder {
            player: self.clone(),
            number,
            ring,
            rate,
            width,
            written: 0,
            stale: stale.clone(),
        };
        std::thread::spawn(|| feeder.run());
        while self.has_sound()
            && frames.slots() < frames.buffer().capacity() / 2
            && self.place.lock().fault.is_none()
        {
            std::thread::sleep(NAP);
        }
        let step = (FADE_SECONDS * rate).recip() as f32;
        Tape { player: self.clone(), frames, taken: 0, stale, gain: 0.0, step }
    }
}

/// The audio thread's end.
pub struct Tape {
    pub player: Arc<Player>,
    frames: Consumer<f32>,
    /// The samples that have come out of the ring, and how many went in before the last locate.
    taken: u64,
    stale: Arc<AtomicU64>,
    gain: f32,
    step: f32,
}

impl Tape {
    /// Frames that have not come in time are silent.
    pub fn take(&mut self, frames: usize, rows: &mut [impl AsMut<[f32]>]) {
        let (width, stale) = (rows.len(), self.stale.load(Acquire));
        let is_paused = self.player.is_paused.load(Relaxed);
        for at in 0..frames {
            if self.gain == 0.0
                && self.taken < stale
                && let Ok(chunk) = self.frames.read_chunk((stale - self.taken) as usize)
            {
                chunk.commit_all();
                self.taken = stale;
            }
            let step = if is_paused || self.taken < stale { -self.step } else { self.step };
            self.gain = (self.gain + step).clamp(0.0, 1.0);
            let frame = self.frames.read_chunk(if self.gain > 0.0 { width } else { 0 });
            let mut samples = frame.into_iter().flatten();
            for row in rows.iter_mut() {
                let sample = samples.next();
                self.taken += u64::from(sample.is_some());
                row.as_mut()[at] = self.gain * sample.unwrap_or(0.0);
            }
        }
    }
}

struct Feeder {
    player: Arc<Player>,
    number: u64,
    ring: Producer<f32>,
    rate: f64,
    width: usize,
    written: u64,
    stale: Arc<AtomicU64>,
}

impl Feeder {
    fn run(mut self) {
        while self.is_needed() {
            let (place, locates) = {
                let place = self.player.place.lock();
                (place.clone(), self.player.locates.load(Relaxed))
            };
            self.stale.store(self.written, Release);
            if let Some(sound) = place.sound
                && let Err(error) = self.play(sound, place.position, locates)
            {
                self.player.place.lock().fault = Some(format!("{error:#}"));
            }
            while self.goes_on(locates) {
                std::thread::sleep(NAP);
            }
        }
    }

    fn is_needed(&self) -> bool {
        !self.ring.is_abandoned() && self.player.starts.load(Relaxed) == self.number
    }

    fn goes_on(&self, locates: u64) -> bool {
        self.is_needed() && self.player.locates.load(Relaxed) == locates
    }

    /// Loops from `start` seconds until the next locate.
    fn play(&mut self, mut sound: Sound, start: f64, locates: u64) -> Result<()> {
        let count = sound.channels.len();
        let mut resampler = (self.rate != sound.rate)
            .then(|| Resampler::new(sound.rate, self.rate, count))
            .transpose()?;
        let mut ready = vec![Vec::new(); count];
        let mut to_skip = (start * sound.rate) as usize;
        loop {
            let mut reader = Reader::open(&sound.path)?;
            let is_the_same = reader.rate() == sound.rate
                && sound.channels.iter().all(|&at| at < reader.channels());
            ensure!(
                is_the_same && reader.frames() != Some(0),
                "{} has become another sound",
                sound.path.display()
            );
            let mut read = 0;
            while let Some(block) = reader.next_block()? {
                let skipped = to_skip.min(block[0].len());
                to_skip -= skipped;
                read += block[0].len();
                let mut block: Vec<&[f32]> =
                    sound.channels.iter().map(|&at| &block[at][skipped..]).collect();
                if let Some(resampler) = &mut resampler {
                    ready.fill(Vec::new());
                    resampler.process(&block, &mut ready)?;
                    block = ready.iter().map(Vec::as_slice).collect();
                }
                for at in 0..block[0].len() {
                    while self.ring.slots() < self.width && self.goes_on(locates) {
                        self.tell_position(start, sound.length, locates);
                        std::thread::sleep(4 * NAP);
                    }
                    if let Ok(frame) = self.ring.write_chunk_uninit(self.width) {
                        let samples = block.iter().map(|channel| channel[at]);
                        self.written +=
                            frame.fill_from_iter(samples.chain(std::iter::repeat(0.0))) as u64;
                    }
                }
                if !self.goes_on(locates) {
                    return Ok(());
                }
            }
            sound.length = read as f64 / sound.rate;
        }
    }

    /// That of the frame that is leaving the ring, which is full.
    fn tell_position(&self, start: f64, length: f64, locates: u64) {
        let waiting = self.ring.buffer().capacity() as u64;
        let played = self.written.saturating_sub(self.stale.load(Relaxed) + waiting);
        let position = start + (played / self.width as u64) as f64 / self.rate;
        let mut place = self.player.place.lock();
        if self.goes_on(locates) {
            place.position = if length > 0.0 { position % length } else { position };
            place.sound.iter_mut().for_each(|sound| sound.length = length);
        }
    }
}
