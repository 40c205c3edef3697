//! `Diffuse`: plays what the weights have taken from a source, decorrelated, beside its direct sound.
//!
//! A second stage of the direct one's kind is the send. Its stream goes through the decorrelators
//! and the return, which gives each degree and each band its share.

use super::Weigh;
use super::part::{Part, Weighs};
use crate::Basis;
use crate::MAX_CHANNELS;
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::decorrelators::{Decorrelators, diffuse_tail};
use crate::dsp::io::{Outputs, Table};
use crate::dsp::kernel::rows::{add, weigh};
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::steady::Steady;
use crate::dsp::time::{Changes, Clock, Shape, Timeline, WeightGlide};
use crate::dsp::{ChannelSet, Frames, Setup, Time};
use crate::params::{Field, Param, Product, Settings};
use fearless_simd::dispatch;

/// How often a Multi's sources are looked over while they move.
const SURVEY_GRID: Frames = Frames(256);
/// After this many tails of silence, the loudest sound has fallen to nothing that a float can hold.
const TAILS_TO_SLEEP: usize = 10;

pub(in crate::dsp) struct Diffuse<S> {
    direct: S,
    /// Apart, so that it takes no room in the cache while it is off.
    cloud: Box<Cloud<S>>,
    /// The sample from which the cloud does nothing.
    rests_from: Time,
    is_active: bool,
}

struct Cloud<S> {
    setup: Setup,
    basis: Basis,
    send: S,
    decorrelators: Decorrelators,
    back: Weigh,
    /// Between two loudspeakers there are no degrees for the return to weigh.
    is_side: bool,
    /// What the return of a Multi follows, and when that is next looked at.
    widest: Option<[Shape; 2]>,
    next_survey: Time,
    /// For how many samples the input has been silent.
    silence: usize,
    input: Block,
    stream: Block,
    table: Table,
}

impl<S: Weighs> Diffuse<S> {
    /// `send` has to take spans of [`SHORT_SPAN`].
    pub fn new(direct: S, send: S, settings: &Settings, setup: Setup) -> Self {
        let cloud = Cloud {
            setup,
            basis: Basis::Spherical(0),
            send,
            decorrelators: Decorrelators::new(setup),
            back: Weigh::new(settings, setup),
            is_side: false,
            widest: None,
            next_survey: Time::NEVER,
            silence: 0,
            input: Block::new(MAX_CHANNELS, SHORT_SPAN),
            stream: Block::new(MAX_CHANNELS, SHORT_SPAN),
            table: Table::default(),
        };
        Self { direct, cloud: Box::new(cloud), rests_from: Time::LONG_AGO, is_active: false }
    }

    #[inline(never)]
    fn update_cloud(&mut self, update: &mut Update) -> Time {
        let clock = update.clock;
        let amount = update.timeline.line(Param::Diffuse);
        let was_resting = clock.jumps || clock.now >= self.rests_from;
        if amount.target > 0.0 {
            self.rests_from = Time::NEVER;
        } else if was_resting && amount.end <= clock.now {
            self.rests_from = Time::LONG_AGO;
            return Time::NEVER;
        } else if was_resting || self.rests_from == Time::NEVER {
            let tail = Frames::of(self.cloud.tail());
            self.rests_from = amount.end.max(clock.now) + clock.fade + tail;
        }
        if was_resting { self.cloud.start(update) } else { self.cloud.update(update) }
    }
}

impl<S: Weighs> Cloud<S> {
    /// The send fades in from silence, unless the clock jumps.
    fn start(&mut self, update: &mut Update) -> Time {
        let Update { routing, clock, .. } = *update;
        self.basis = routing.basis;
        self.is_side = routing.is_stereo_pan;
        let encodes = update.timeline.choices().product().encodes();
        match self.is_side {
            true => self.decorrelators.start_as_side(),
            false if encodes => self.decorrelators.start(routing.basis, routing.writes),
            false => self.decorrelators.start(routing.basis, routing.reads),
        }
        self.silence = usize::MAX;
        self.send.play(Part::Silence);
        self.update(&mut update.with(Changes::ALL, Clock { jumps: true, ..clock }));
        self.send.play(Part::Send);
        self.update(&mut update.with(Changes::ALL, clock))
    }

    fn update(&mut self, update: &mut Update) -> Time {
        let Update { mut changes, clock, .. } = *update;
        let next_send = self.send.update(update);
        if self.is_side {
            return next_send;
        }
        if update.timeline.choices().product() == Product::Multi
            && self.survey(update.timeline, changes, clock)
        {
            changes.add(Changes { weights: ChannelSet::ALL, steps: ChannelSet::ALL, ..changes });
        }
        self.back.play(Part::Return(self.widest));
        next_send.min(self.back.update(&mut update.with(changes, clock))).min(self.next_survey)
    }

    /// Looks for a Multi's widest sources at each step and on a grid, which do not depend on where
    /// blocks end. Returns whether they have changed.
    fn survey(&mut self, timeline: &Timeline, changes: Changes, clock: Clock) -> bool {
        let on_grid = clock.now.on_grid(SURVEY_GRID);
        if !changes.weights.is_empty() {
            self.next_survey = self.next_survey.min(on_grid);
        }
        if changes.steps.is_empty() && clock.now < self.next_survey {
            return false;
        }
        let (mut least, mut most, mut distance) = (f64::MAX, f64::MIN, 1.0f64);
        let choices = timeline.choices();
        self.next_survey = Time::NEVER;
        for source in 0..choices.whole(Param::Sources).min(self.setup.inputs) as u8 {
            if choices.is_on(Param::Source(source, Field::Omni)) {
                continue;
            }
            let [morph, away] = [Field::Morph, Field::Distance]
                .map(|field| timeline.line(Param::Source(source, field)));
            least = least.min(morph.at(clock.now));
            most = most.max(morph.at(clock.now));
            distance = distance.min(away.at(clock.now).max(0.0));
            if morph.end.max(away.end) > clock.now {
                self.next_survey = clock.now.next().on_grid(SURVEY_GRID);
            }
        }
        let widest = Some([least, most].map(|morph| Shape { morph, distance, is_omni: false }));
        std::mem::replace(&mut self.widest, widest) != widest
    }

    fn settle(&mut self, now: Time) -> Time {
        let until = self.send.settle(now).until.min(now + Frames::of(SHORT_SPAN));
        if self.is_side { until } else { until.min(self.back.settle(now).until) }
    }

    /// Leaves the diffuse sound in `stream`, and returns whether there is any.
    fn render(&mut self, span: &Span) -> bool {
        let frames = span.input.frames;
        let rows = self.send.rows();
        self.input.frames = frames;
        self.stream.frames = frames;
        self.input.sounding = span.input.sounding & rows;
        self.silence =
            if self.input.sounding.is_empty() { self.silence.saturating_add(frames) } else { 0 };
        if self.silence > TAILS_TO_SLEEP * self.tail() {
            return false;
        }
        for row in rows.iter() {
            match span.loaded.contains(row) {
                true => self.input.row_mut(row).copy_from_slice(span.input.row(row)),
                false => self.input.row_mut(row).fill(0.0),
            }
        }
        let Self { input, stream, table, .. } = self;
        if !run(&mut self.send, span.now, input, Outputs::of_block(stream, table)) {
            std::mem::swap(input, stream);
        }
        self.decorrelators.process(stream, input, table);
        if !self.is_side {
            run(&mut self.back, span.now, stream, Outputs::of_block(input, table));
        }
        true
    }

    fn add_to(&self, span: &mut Span) {
        let (unit, rows) = (self.setup.unit, self.decorrelators.rows);
        if let Some(weights) = span.weights.take() {
            weigh(unit, self.basis, &WeightGlide::still(weights), span.now, span.input);
        }
        dispatch!(unit.level(), _simd => {
            for row in rows.iter() {
                let sum = if span.written > 0 { span.output.channel(row) } else { span.input.row_mut(row) };
                add(sum, self.stream.row(row));
            }
        });
        span.input.sounding |= rows;
    }

    fn tail(&self) -> usize {
        let of_return = if self.is_side { 0 } else { self.back.tail() };
        self.send.tail() + diffuse_tail(self.setup.rate) + of_return
    }
}

/// Returns whether `stage` has written the output, and not changed the input in place.
fn run(stage: &mut impl Stage, now: Time, input: &mut Block, output: Outputs) -> bool {
    let loaded = input.sounding;
    let mut span = Span::new(now, input, loaded, output);
    stage.process(&mut span);
    span.written > 0
}

impl<S: Weighs> Stage for Diffuse<S> {
    #[inline]
    fn update(&mut self, update: &mut Update) -> Time {
        let next = self.direct.update(update);
        let rests = update.clock.now >= self.rests_from;
        if rests
            && (update.changes.weights.is_empty() || update.timeline.is_at_zero(Param::Diffuse))
        {
            return next;
        }
        next.min(self.update_cloud(update))
    }

    #[inline]
    fn settle(&mut self, now: Time) -> Status {
        let status = self.direct.settle(now);
        self.is_active = now < self.rests_from;
        if !self.is_active {
            return status;
        }
        Status::active_until(status.until.min(self.rests_from).min(self.cloud.settle(now)))
    }

    #[inline]
    fn process(&mut self, span: &mut Span) {
        // The direct stage may change its input.
        let sounds = self.is_active && self.cloud.render(span);
        self.direct.process(span);
        if sounds {
            self.cloud.add_to(span);
        }
    }

    fn wanted_inputs(&self) -> ChannelSet {
        self.direct.wanted_inputs()
    }

    fn steady(&self) -> Option<Steady> {
        if self.is_active { None } else { self.direct.steady() }
    }

    fn tail(&self) -> usize {
        if self.is_active { self.cloud.tail().max(self.direct.tail()) } else { self.direct.tail() }
    }
}
