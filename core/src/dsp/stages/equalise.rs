//! `Hold` on headphones: gives each source, or a stream, back the tone that its weights will take.

use super::source::Shape;
use crate::dsp::kernel::equalise::Equaliser;
use crate::dsp::shelves::{Shelves, hold_tail};
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::time::{Gains, Scope, Timing, WeightGlide};
use crate::dsp::weigher::Weigher;
use crate::dsp::{Setup, Time, VectorUnit};
use crate::hold::{POINTS, Powers, Spectrum, shares, together};
use crate::params::{BandSplit, Hold, MAX_BANDS, Product, Settings, diffuse};
use crate::{Basis, DesignSection, MAX_CHANNELS, MAX_DEGREES};

const UNTOUCHED: Gains = [1.0; _];

pub(in crate::dsp) struct Equalise {
    unit: VectorUnit,
    /// How many rows one source or the stream can fill.
    rows: usize,
    weigher: Weigher,
    /// For each source, in the place of weights: how much of each half octave would be heard. That
    /// is nearly straight in the weights, so the tone holds while a step fades.
    amplitudes: Vec<WeightGlide>,
    bands: BandTones,
    shelves: Shelves,
    equaliser: Box<Equaliser>,
    /// The sample from which it does nothing.
    rests_from: Time,
    tail: usize,
    longest_tail: usize,
}

/// The sections of the bands, and their shares for the crossovers as they last stood.
struct BandTones {
    sections: [DesignSection; MAX_BANDS],
    split: BandSplit,
    shares: [Spectrum; MAX_BANDS],
    rate: f64,
}

impl BandTones {
    fn new(settings: &Settings, basis: Basis, rate: f64) -> Self {
        let sections = std::array::from_fn(|band| DesignSection::of_band(settings, basis, band));
        let split = BandSplit::new(settings, rate);
        Self { sections, shares: shares(&split), split, rate }
    }

    fn heard(
        &mut self,
        shape: &Shape,
        settings: &Settings,
        basis: Basis,
        head: &Powers,
    ) -> Spectrum {
        let split = BandSplit::new(settings, self.rate);
        if split != self.split {
            self.shares = shares(&split);
            self.split = split;
        }
        let is_diffuse = diffuse::amount(settings) > 0.0;
        let [mut direct, mut diffuse] = [[[0.0; MAX_DEGREES]; MAX_BANDS]; 2];
        let count = settings.bands();
        for (band, section) in self.sections.iter_mut().enumerate().take(count) {
            section.update(settings, basis);
            let weights = shape.weights(section, settings, None);
            // The band's own gain stays outside.
            let gain = section.band_gain(settings);
            direct[band] = weights.map(|weight| weight / gain);
            if is_diffuse {
                diffuse[band] = shape.diffuse(section, settings).map(|added| added / gain);
            }
        }
        let heard = head.of_bands(&direct[..count], &self.shares);
        if is_diffuse {
            together(heard, head.of_bands(&diffuse[..count], &self.shares))
        } else {
            heard
        }
    }
}

impl Equalise {
    pub fn new(settings: &Settings, setup: Setup) -> Self {
        let basis = setup.basis(settings.product(), settings.format());
        let sources = if settings.product() == Product::Multi { setup.inputs } else { 1 };
        let shelves = Shelves::new(setup.rate);
        Self {
            unit: setup.unit,
            rows: if settings.product() == Product::Panner { 2 } else { MAX_CHANNELS },
            weigher: Weigher::of_scope(Scope::Tone, settings, basis, sources),
            amplitudes: vec![WeightGlide::still(UNTOUCHED); sources],
            bands: BandTones::new(settings, basis, setup.rate),
            equaliser: Box::new(Equaliser::new(shelves.poles)),
            shelves,
            rests_from: Time::LONG_AGO,
            tail: 0,
            longest_tail: hold_tail(setup.rate),
        }
    }

    /// Apart, so that an `update` with nothing to do needs no large stack frame.
    #[inline(never)]
    fn steer(&mut self, update: &mut Update) {
        let Update { hold, powers, routing, clock, .. } = *update;
        let changed = self.weigher.steer(&mut self.amplitudes, update, |whole, settings, index| {
            let shape = Shape::of(index, settings);
            let heard = match settings.bands() {
                _ if hold != Hold::Headphones || shape.is_omni => return UNTOUCHED,
                1 if diffuse::amount(settings) == 0.0 => {
                    powers.of_weights(&shape.weights(whole, settings, None))
                }
                1 => together(
                    powers.of_weights(&shape.weights(whole, settings, None)),
                    powers.of_weights(&shape.diffuse(whole, settings)),
                ),
                _ => self.bands.heard(&shape, settings, routing.basis, powers),
            };
            let mut amplitudes = UNTOUCHED;
            amplitudes[..POINTS].copy_from_slice(&heard.map(f32::sqrt));
            amplitudes
        });

        // A Multi's sources mostly share their tone.
        let mut last = None;
        for source in changed.iter() {
            let WeightGlide { from, target, timing } = &self.amplitudes[source];
            let rows = if self.amplitudes.len() == 1 { 0..self.rows } else { source..source + 1 };
            let mut taps_of = |amplitudes: &Gains| {
                let amplitudes: Spectrum = std::array::from_fn(|point| amplitudes[point]);
                last.take_if(|(known, _)| *known != amplitudes);
                last.get_or_insert_with(|| (amplitudes, self.shelves.restore(&amplitudes))).1
            };
            if clock.is_instant() {
                self.equaliser.aim(rows.clone(), &taps_of(from), Timing::default());
            }
            self.equaliser.aim(rows, &taps_of(target), *timing);
        }
        let is_over = self.weigher.next_knot() == Time::NEVER
            && self.amplitudes.iter().all(|glide| glide.target == UNTOUCHED);
        let settles =
            self.amplitudes.iter().filter_map(|glide| glide.timing.settles_after(clock.now));
        self.rests_from =
            if is_over { settles.max().unwrap_or(Time::LONG_AGO) } else { Time::NEVER };
        self.tail = if hold == Hold::Headphones { self.longest_tail } else { 0 };
    }
}

impl Stage for Equalise {
    fn update(&mut self, update: &mut Update) -> Time {
        let rests = update.clock.now >= self.rests_from;
        if rests && update.hold != Hold::Headphones && !update.clock.jumps {
            self.tail = 0;
            return Time::NEVER;
        }
        if rests || update.clock.jumps {
            self.equaliser.clear();
        }
        if self.weigher.has_work(update) {
            self.steer(update);
        }
        self.weigher.next_knot()
    }

    fn settle(&mut self, now: Time) -> Status {
        if now < self.rests_from {
            Status::active_until(self.rests_from)
        } else {
            Status::neutral_if(true)
        }
    }

    fn process(&mut self, span: &mut Span) {
        self.equaliser.process(self.unit, span.now, span.loaded, span.input);
    }

    fn tail(&self) -> usize {
        self.tail
    }
}
