//! `Hold` on headphones: gives each source, or a stream, back the tone that its weights will take.

use super::source::Shape;
use crate::dsp::kernel::equalise::Equaliser;
use crate::dsp::shelves::{Shelves, hold_tail};
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::time::{Gains, Scope, Timeline, Timing, WeightGlide};
use crate::dsp::weigher::Weigher;
use crate::dsp::{Setup, Time, VectorUnit};
use crate::hold::{POINTS, Powers, Spectrum, shares, together};
use crate::params::degrees::{FEW_DEGREES, each};
use crate::params::{BandSplit, Hold, MAX_BANDS, Param, Product, Settings, diffuse};
use crate::{Basis, MAX_CHANNELS, MAX_DEGREES};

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

/// The shares of the bands, for the crossovers as they last stood.
struct BandTones {
    split: (usize, [f64; MAX_BANDS - 1]),
    shares: [Spectrum; MAX_BANDS],
    rate: f64,
}

impl BandTones {
    /// For the settings that were last read.
    fn heard<const N: usize>(
        &mut self,
        shape: &Shape,
        timeline: &mut Timeline,
        basis: Basis,
        head: &Powers,
    ) -> Spectrum {
        let count = timeline.choices().bands();
        let scopes =
            (0..count).map(|band| if count == 1 { Scope::Whole } else { Scope::Band(band) });
        let [mut direct, mut diffuse] = [[[0.0; N]; MAX_BANDS]; 2];
        for (band, scope) in scopes.enumerate() {
            timeline.solve(scope, basis);
            let (section, settings) = timeline.solved(scope);
            // The band's own gain stays outside.
            let mut source = shape.shaped::<N>(section, settings);
            source.scale /= section.band_gain(settings);
            direct[band] = section.direct(&source);
            if diffuse::amount(settings) > 0.0 {
                let powers = section.diffuse_powers(settings, &source);
                diffuse[band] = each(|n| powers[n].sqrt());
            }
        }
        let settings = timeline.solved(Scope::Whole).1;
        let split = (count, Param::CROSSOVERS.map(|param| settings.get(param)));
        if std::mem::replace(&mut self.split, split) != split {
            self.shares = shares(&BandSplit::new(settings, self.rate));
        }
        let power = |bands: &[[f64; N]]| head.of_bands(&bands[..count], &self.shares);
        if diffuse::amount(settings) > 0.0 {
            together(power(&direct), power(&diffuse))
        } else {
            power(&direct)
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
            weigher: Weigher::of_scope(Scope::Tone, basis, sources),
            amplitudes: vec![WeightGlide::still(UNTOUCHED); sources],
            bands: BandTones {
                split: Default::default(),
                shares: Default::default(),
                rate: setup.rate,
            },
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
        // A Multi's sources mostly share their tone.
        let mut last = None;
        let changed =
            self.weigher.steer_by_timeline(&mut self.amplitudes, update, |timeline, at| {
                let shape = Shape::of(at.source, timeline.choices());
                if hold != Hold::Headphones || shape.is_omni {
                    return UNTOUCHED;
                }
                last.take_if(|(known, _)| *known != (at.sample, shape));
                let work_out = || {
                    let heard = match routing.basis.order() {
                        ..FEW_DEGREES => BandTones::heard::<FEW_DEGREES>,
                        _ => BandTones::heard::<MAX_DEGREES>,
                    }(
                        &mut self.bands, &shape, timeline, routing.basis, powers
                    );
                    (
                        (at.sample, shape),
                        each(|at| if at < POINTS { heard[at].sqrt() } else { 1.0 }),
                    )
                };
                last.get_or_insert_with(work_out).1
            });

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
