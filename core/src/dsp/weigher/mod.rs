//! From the parameters' lines and steps to the straight pieces that weights glide along.

mod fades;
mod request;

pub(super) use request::Request;

use super::time::{Corners, Gains, Reading, Scope, Timeline, Timing, WeightGlide, at_rate};
use crate::dsp::stage::Update;
use crate::dsp::{ChannelSet, Frames, Time};
use crate::params::degrees::{FEW_DEGREES, each};
use crate::params::{Field, Hold, Normalise, Param, Settings};
use crate::{Basis, BusWeights, MAX_DEGREES};
use fades::Fades;
use fearless_simd::dispatch;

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
    /// Working memory for each source.
    pieces: Vec<Timing>,
    answers: Vec<Gains>,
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
            fades: vec![Fades::NONE; sources],
            pieces: vec![Timing::default(); sources],
            answers: vec![Gains::default(); sources],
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
    pub fn steer(
        &mut self,
        glides: &mut [impl AsMut<WeightGlide>],
        update: &mut Update,
        answer: &mut dyn FnMut(&mut Request),
    ) -> ChannelSet {
        let (routing, level) = (update.routing, update.timeline.unit.level());
        // A tone and a panning law have more values than their bus has degrees.
        let is_long = self.scope == Scope::Tone || routing.is_stereo_pan;
        match is_long || routing.basis.order() >= FEW_DEGREES {
            true => dispatch!(level, _simd => self.run::<MAX_DEGREES>(glides, update, answer)),
            false => self.run_few(glides, update, answer),
        }
    }

    /// The same for a few levels that need no design.
    #[inline]
    pub fn steer_levels(
        &mut self,
        glides: &mut [WeightGlide],
        update: &mut Update,
        levels: impl Fn(&Settings, Reading) -> Gains,
    ) {
        self.run_few(glides, update, &mut |request| request.with_levels(&levels));
    }

    #[inline(never)]
    fn run_few(
        &mut self,
        glides: &mut [impl AsMut<WeightGlide>],
        update: &mut Update,
        answer: &mut dyn FnMut(&mut Request),
    ) -> ChannelSet {
        dispatch!(update.timeline.unit.level(), _simd => self.run::<FEW_DEGREES>(glides, update, answer))
    }

    #[inline]
    fn ask(
        &mut self,
        timeline: &mut Timeline,
        (sample, sources): (Time, ChannelSet),
        answer: &mut dyn FnMut(&mut Request),
    ) {
        timeline.read(sample, sources);
        let (scope, basis) = (self.scope, self.basis);
        answer(&mut Request { timeline, scope, basis, sources, weights: &mut self.answers });
    }

    /// Only the first `N` values count.
    #[inline(always)]
    fn run<const N: usize>(
        &mut self,
        glides: &mut [impl AsMut<WeightGlide>],
        update: &mut Update,
        answer: &mut dyn FnMut(&mut Request),
    ) -> ChannelSet {
        let (changes, clock) = (self.scope.sees(update.changes), update.clock);
        self.basis = update.routing.basis;
        let mut changed = ChannelSet::NONE;
        let steps = changes.steps & ChannelSet::first(glides.len());
        if !steps.is_empty() {
            self.ask(update.timeline, (clock.start, steps), answer);
        }
        for source in steps.iter() {
            let (glide, exact) = (glides[source].as_mut(), &self.answers[source]);
            if clock.is_instant() {
                *glide = WeightGlide::still(each(|n| if n < N { exact[n] } else { 0.0 }));
                self.fades[source] = Fades::NONE;
                changed.insert(source);
            } else {
                self.fades[source].absorb::<N>(glide.at(clock.start), each(|n| exact[n]), clock);
                self.fading.insert(source);
            }
        }

        let mut due = self.plan_pieces(update, changes.weights);
        while let Some(first) = due.iter().next() {
            let piece = self.pieces[first];
            let mut alike = due;
            for source in due.iter().filter(|&source| self.pieces[source].end() != piece.end()) {
                alike.remove(source);
            }
            due = due - alike;
            self.ask(update.timeline, (piece.end(), alike), answer);
            for source in alike.iter() {
                let exact = &self.answers[source];
                let mut target: [f32; N] = each(|n| exact[n]);
                if self.fading.contains(source) {
                    target = self.fades[source].on_top_of(target, piece.end());
                }
                changed.insert_if(source, glides[source].as_mut().aim(target, piece));
            }
        }
        changed
    }

    /// Times the next piece of each source that has `changed` or is due, and returns those.
    fn plan_pieces(&mut self, update: &mut Update, changed: ChannelSet) -> ChannelSet {
        let Update { ref mut timeline, clock, hold, .. } = *update;
        let choices = timeline.choices();
        let is_straight = !self.bends_with_morph
            && !choices.is_on(Param::EvenMorph)
            && match hold {
                Hold::Off => choices.normalise() == Normalise::Pressure,
                Hold::Headphones => true,
                Hold::Loudspeakers => false,
            };
        let mut common = Corners::after(clock.start);
        let [morphs, others_move] = timeline.add_common_corners(self.scope, &mut common);
        // An equaliser's taps bend along a fade too, and take longer to work out.
        let is_tone = self.scope == Scope::Tone;
        let all_bend = is_tone || others_move || (morphs && !is_straight);
        let mut due = changed & ChannelSet::first(self.knots.len());
        for (source, &knot) in self.knots.iter().enumerate() {
            due.insert_if(source, knot <= clock.now);
        }
        // An offset takes the morph to its limit part of the way along.
        let has_offset = |&source: &usize| choices.is_on(Param::Source(source as u8, Field::Morph));
        let bending = match morphs {
            _ if all_bend => ChannelSet::ALL,
            true => due.iter().filter(has_offset).collect(),
            false => ChannelSet::NONE,
        };
        let on_grid =
            clock.now.next().on_grid(at_rate(if is_tone { TONE_GRID } else { GRID }, clock.rate));
        let own = timeline.own_corners(clock.start, due);
        for source in due.iter() {
            let mut corners = common;
            if (self.scope != Scope::Crossovers && corners.join(own[source]))
                | bending.contains(source)
            {
                corners.cut(on_grid);
            }
            if self.fading.contains(source) && !self.fades[source].add_corners(&mut corners) {
                self.fading.remove(source);
            }
            (self.pieces[source], self.knots[source]) = (corners.first_piece(), corners.knot());
        }
        self.next_knot = self.knots.iter().copied().fold(Time::NEVER, Time::min);
        due
    }
}
