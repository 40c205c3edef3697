//! From the parameters' lines and steps to the straight pieces that weights glide along.

use super::time::{Clock, Corners, Gains, Reading, Scope, Timeline, Timing, WeightGlide, at_rate};
use crate::dsp::stage::Update;
use crate::dsp::{ChannelSet, Frames, Time};
use crate::params::degrees::{each, reduce};
use crate::params::{Field, Hold, Normalise, Param, Settings};
use crate::{Basis, BusWeights, DesignSection, MAX_DEGREES};

/// Where weights bend, they are worked out this often. The grid is fixed, so that it does not matter
/// where blocks end.
const GRID: Frames = Frames(64);
const TONE_GRID: Frames = Frames(256);

/// `weights` times `gain`.
#[inline]
pub(in crate::dsp) fn scaled(weights: &BusWeights, gain: f64) -> Gains {
    each(|n| (weights[n] * gain) as f32)
}

/// Steers the weights of each source or beam, or those of one stream.
pub(in crate::dsp) struct Weigher {
    basis: Basis,
    scope: Scope,
    /// Whether the weights bend along `Morph` whatever `Normalise` is.
    pub bends_with_morph: bool,
    /// For each source, where its next piece is due.
    knots: Vec<Time>,
    next_knot: Time,
    fades: Vec<Fades>,
    /// Each source whose `fades` may hold something.
    fading: ChannelSet,
}

impl Weigher {
    pub fn new(basis: Basis, sources: usize) -> Self {
        Self::of_scope(Scope::Whole, basis, sources)
    }

    pub fn of_scope(scope: Scope, basis: Basis, sources: usize) -> Self {
        Self {
            basis,
            scope,
            // A band's offset takes the morph to its limit part of the way along.
            bends_with_morph: scope != Scope::Whole,
            knots: vec![Time::NEVER; sources],
            next_knot: Time::NEVER,
            fades: vec![Fades::default(); sources],
            fading: ChannelSet::NONE,
        }
    }

    pub fn basis(&self) -> Basis {
        self.basis
    }

    /// The sample at which [`steer`](Self::steer) is next due, if nothing changes.
    pub fn next_knot(&self) -> Time {
        self.next_knot
    }

    #[inline]
    pub fn has_work(&self, update: &Update) -> bool {
        !self.scope.sees(update.changes).weights.is_empty() || self.next_knot <= update.clock.now
    }

    /// Gives each glide that has changed or is due its next piece, and returns each that is new.
    /// `weights` says what the weights of a source are for some settings.
    #[inline]
    pub fn steer(
        &mut self,
        glides: &mut [impl AsMut<WeightGlide>],
        update: &mut Update,
        mut weights: impl FnMut(&DesignSection, &Settings, Reading) -> Gains,
    ) -> ChannelSet {
        let (scope, basis) = (self.scope, update.routing.basis);
        self.steer_by_timeline(glides, update, |timeline, at| {
            timeline.solve(scope, basis);
            let (section, settings) = timeline.solved(scope);
            weights(section, settings, at)
        })
    }

    /// The same for levels that need no design.
    #[inline]
    pub fn steer_levels(
        &mut self,
        glides: &mut [WeightGlide],
        update: &mut Update,
        mut levels: impl FnMut(&Settings, Reading) -> Gains,
    ) {
        self.steer_by_timeline(glides, update, |timeline, at| levels(timeline.choices(), at));
    }

    /// The same for a stage that reads the timeline itself.
    #[inline]
    pub fn steer_by_timeline(
        &mut self,
        glides: &mut [impl AsMut<WeightGlide>],
        update: &mut Update,
        mut weights_at: impl FnMut(&mut Timeline, Reading) -> Gains,
    ) -> ChannelSet {
        let Update { ref mut timeline, routing, changes, clock, hold, .. } = *update;
        let changes = self.scope.sees(changes);
        self.basis = routing.basis;
        let present = ChannelSet::first(glides.len());
        let is_straight = !self.bends_with_morph
            && !timeline.choices().is_on(Param::EvenMorph)
            && match hold {
                Hold::Off => timeline.choices().normalise() == Normalise::Pressure,
                Hold::Headphones => true,
                Hold::Loudspeakers => false,
            };

        let mut weights_at = |timeline: &mut Timeline, sample, source| {
            let (_, reading) = timeline.settings_at(sample, source);
            weights_at(timeline, reading)
        };

        let mut changed = ChannelSet::NONE;
        for source in (changes.steps & present).iter() {
            let glide = glides[source].as_mut();
            let exact = weights_at(timeline, clock.start, source);
            if clock.is_instant() {
                *glide = WeightGlide::still(exact);
                self.fades[source] = Fades::default();
                changed.insert(source);
            } else {
                self.fades[source].absorb(glide.at(clock.start), exact, clock);
                self.fading.insert(source);
            }
        }

        let mut common = Corners::after(clock.start);
        let [morphs, all_bend] = timeline.add_common_corners(self.scope, &mut common);
        self.next_knot = Time::NEVER;
        for (source, (glide, knot)) in glides.iter_mut().zip(&mut self.knots).enumerate() {
            if changes.weights.contains(source) || *knot <= clock.now {
                let mut corners = common;
                // An offset takes the morph to its limit part of the way along.
                let has_offset =
                    timeline.choices().get(Param::Source(source as u8, Field::Morph)) != 0.0;
                let bends = (self.scope != Scope::Crossovers
                    && timeline.add_own_corners(source, &mut corners))
                    || all_bend
                    || (morphs && (has_offset || !is_straight));
                // An equaliser's taps bend along a fade too, and take longer to work out.
                let is_tone = self.scope == Scope::Tone;
                if bends || is_tone {
                    let grid = if is_tone { TONE_GRID } else { GRID };
                    corners.cut(clock.now.next().on_grid(at_rate(grid, clock.rate)));
                }
                if self.fading.contains(source) && !self.fades[source].add_corners(&mut corners) {
                    self.fading.remove(source);
                }
                let piece = corners.first_piece();
                let mut target = weights_at(timeline, piece.end(), source);
                if self.fading.contains(source) {
                    self.fades[source].add_to(&mut target, piece.end());
                }
                changed.insert_if(source, glide.as_mut().aim(target, piece));
                *knot = corners.knot();
            }
            self.next_knot = self.next_knot.min(*knot);
        }
        changed
    }
}

/// The difference that a step made, on its way to zero.
#[derive(Clone, Copy, Default)]
struct Fade {
    offsets: Gains,
    timing: Timing,
    is_slight: bool,
}

/// The last few steps of one source. Each has its own time, so that none prolongs another.
#[derive(Clone, Default)]
struct Fades([Fade; 4]);

impl Fades {
    /// A step that changes less than this share of the weights is rounding.
    const ROUNDING: f32 = 1e-6;
    /// Up to this share it may be no more than the way in which a straight piece misses a bend.
    /// That depends on where blocks end, so such a fade must never take the place of a real one.
    const SLIGHT: f32 = 1e-3;

    /// Returns whether any fade is still under way.
    fn add_corners(&self, corners: &mut Corners) -> bool {
        self.0.iter().fold(false, |any, fade| any | corners.add(fade.timing.end()))
    }

    fn add_to(&self, weights: &mut Gains, sample: Time) {
        for fade in self.0.iter().filter(|fade| fade.timing.end() > sample) {
            let rest = 1.0 - fade.timing.progress(sample) as f32;
            for (weight, offset) in weights.iter_mut().zip(&fade.offsets) {
                *weight += rest * offset;
            }
        }
    }

    /// How far `heard` is from `exact` with all fades on top.
    fn gap(&self, heard: &Gains, mut exact: Gains, sample: Time) -> Gains {
        self.add_to(&mut exact, sample);
        each(|n| heard[n] - exact[n])
    }

    /// Starts a fade from the weights that are `heard` to the `exact` ones.
    fn absorb(&mut self, heard: Gains, exact: Gains, clock: Clock) {
        let timing = Timing::new(clock.start, clock.fade);
        // A quick fade takes slower ones along.
        for fade in self.0.iter_mut().filter(|fade| fade.timing.end() > timing.end()) {
            *fade = Fade::default();
        }
        let peak = |gains: &Gains| {
            reduce::<_, MAX_DEGREES>(each(|n| gains[n].abs()), |a, b| if a > b { a } else { b })
        };
        let (gap, level) = (peak(&self.gap(&heard, exact, clock.start)), peak(&heard));
        let is_slight = gap <= Self::SLIGHT * level;
        let is_real = |fade: &Fade| fade.timing.end() > clock.start && !fade.is_slight;
        if gap <= Self::ROUNDING * level || (is_slight && self.0.iter().all(is_real)) {
            return;
        }
        // If all are in use, what is left of the oldest goes into the new one.
        let worth = |&place: &usize| (is_real(&self.0[place]), self.0[place].timing.end());
        let spare = (0..self.0.len()).min_by_key(worth).unwrap_or(0);
        self.0[spare] = Fade::default();
        self.0[spare] = Fade { offsets: self.gap(&heard, exact, clock.start), timing, is_slight };
    }
}
