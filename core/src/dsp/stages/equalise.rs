//! `Hold` on headphones: gives each source, or a stream, back the tone that its weights will take.

use crate::dsp::kernel::equalise::Equaliser;
use crate::dsp::shelves::{Shelves, hold_tail};
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::time::{Gains, Scope, Timing, WeightGlide};
use crate::dsp::weigher::{Request, Weigher};
use crate::dsp::{Setup, Time, VectorUnit};
use crate::hold::{POINTS, Powers, Spectrum, shares, together};
use crate::params::blender::Shaped;
use crate::params::degrees::{FEW_DEGREES, each};
use crate::params::{BandSplit, Hold, MAX_BANDS, Product, Settings, diffuse};
use crate::{MAX_CHANNELS, MAX_DEGREES};
use fearless_simd::dispatch;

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
    split: Option<BandSplit>,
    shares: [Spectrum; MAX_BANDS],
    rate: f64,
}

impl BandTones {
    fn answer(&mut self, request: &mut Request, head: &Powers) {
        let split = BandSplit::new(request.timeline.choices(), self.rate);
        let count = split.crossovers().len() + 1;
        if self.split.as_ref() != Some(&split) {
            (self.shares, self.split) = (shares(&split), Some(split));
        }
        let scopes = std::array::from_fn::<_, MAX_BANDS, _>(|band| {
            if count == 1 { Scope::Whole } else { Scope::Band(band) }
        });
        let scopes = &scopes[..count];
        for &scope in scopes {
            request.timeline.blend(scope, request.basis, request.sources, None);
        }
        let level = request.timeline.unit.level();
        match request.basis.order() {
            ..FEW_DEGREES => {
                dispatch!(level, _simd => self.fill::<FEW_DEGREES>(request, scopes, head))
            }
            _ => dispatch!(level, _simd => self.fill::<MAX_DEGREES>(request, scopes, head)),
        }
    }

    #[inline(always)]
    fn fill<const N: usize>(&self, request: &mut Request, scopes: &[Scope], head: &Powers) {
        let timeline = &*request.timeline;
        let bands = std::array::from_fn::<_, MAX_BANDS, _>(|band| {
            scopes.get(band).map(|&scope| timeline.blended(scope))
        });
        let has_diffuse = diffuse::amount(timeline.choices()) > 0.0;
        let (mut last, mut amplitudes) = (None, UNTOUCHED);
        let [mut direct, mut diffuse] = [[[0.0; N]; MAX_BANDS]; 2];
        for source in request.sources.iter() {
            let shape = timeline.reading(source).shape;
            // A Multi's sources mostly share their tone.
            if !shape.is_omni && last.replace(shape) != Some(shape) {
                for (band, (blender, blends)) in bands.iter().flatten().enumerate() {
                    // The band's own gain stays outside.
                    let source = Shaped { scale: 1.0, ..blends[source].shaped::<N>(blender) };
                    let weights = blender.direct(&source);
                    direct[band] = each(|n| weights[n] as f32);
                    if has_diffuse {
                        let powers = blender.diffuse_powers(&source);
                        diffuse[band] = each(|n| (powers[n] as f32).sqrt());
                    }
                }
                let mut heard = head.of_bands(&direct[..scopes.len()], &self.shares);
                if has_diffuse {
                    heard = together(heard, head.of_bands(&diffuse[..scopes.len()], &self.shares));
                }
                amplitudes[..POINTS]
                    .copy_from_slice(&each::<_, POINTS>(|point| heard[point].sqrt()));
            }
            request.weights[source] = if shape.is_omni { UNTOUCHED } else { amplitudes };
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
            bands: BandTones { split: None, shares: Default::default(), rate: setup.rate },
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
        let Update { hold, powers, clock, .. } = *update;
        let changed = self.weigher.steer(&mut self.amplitudes, update, &mut |request| match hold {
            Hold::Headphones => self.bands.answer(request, powers),
            _ => request.with_levels(|_, _| UNTOUCHED),
        });

        let mut last = None;
        for source in changed.iter() {
            let WeightGlide { from, target, timing } = &self.amplitudes[source];
            let rows = if self.amplitudes.len() == 1 { 0..self.rows } else { source..source + 1 };
            let mut taps_of = |amplitudes: &Gains| {
                let amplitudes: Spectrum = std::array::from_fn(|point| amplitudes[point]);
                last.take_if(|(known, _)| *known != amplitudes);
                last.get_or_insert_with(|| {
                    (amplitudes, self.shelves.restore(self.unit, &amplitudes))
                })
                .1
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
