//! Keeps the time and the buffers, and sends spans of samples through a chain.

mod sleep;

use super::block::{Block, LANES, SHORT_SPAN};
use super::chain::Chain;
use super::io::{Io, Outputs, Table};
use super::kernel::input::load_inputs;
use super::kernel::rows::fade;
use super::place::HARMONICS;
use super::routing::Routing;
use super::stage::Span;
use super::steady::Steady;
use super::time::{Changes, Clock, Timeline, Timing};
use super::{ChannelSet, DecoderHandle, DecoderSet, Frames, HEADPHONE_LATENCY, Setup, Song, Time};
use crate::microphone::Array;
use crate::params::{Hold, Param, Settings, SongTime};
use crate::{MAX_CHANNELS, Result, Rotation};
use fearless_simd::dispatch;
use std::sync::Arc;

/// How long the sound takes to fade out before a change of routing, and to fade in after it.
const DIP_SECONDS: f64 = 0.005;
/// Where the caller does not announce its blocks, a call of up to this length counts as one.
const LONGEST_PLAIN_BLOCK: usize = 8192;

/// A processor, ready to run.
///
/// ```
/// use zonal_core::dsp::{Processor, Setup};
/// use zonal_core::params::{Param, Product, Settings};
///
/// let mut panner = Processor::new(Settings::new(Product::Panner), Setup::new(48_000.0, 1, 4)?);
/// panner.set(Param::Azimuth, 90.0);
/// let mut wyzx = [[0.0; 8]; 4];
/// panner.process(&[[0.5; 8]], &mut wyzx);
/// assert_eq!(wyzx[1], [0.5; 8]);
/// # Ok::<(), zonal_core::Error>(())
/// ```
pub struct Processor {
    timeline: Timeline,
    setup: Setup,
    chain: Chain,
    /// Stands in for the chain until the next change.
    steady: Option<Steady>,
    /// Whether no sample has run since the last reset.
    is_fresh: bool,
    /// Whether any input has been other than zero since the last reset.
    has_sounded: bool,
    /// Whether the last sample of every input was zero, so that gains can jump without a click.
    is_silent: bool,
    /// The end of the last sound or change, and whether it has done nothing for a while since.
    quiet_from: Time,
    is_asleep: bool,
    /// The length of the last block that was announced.
    announced_block: Option<usize>,
    /// Where the chain's glides need their next piece.
    next_knot: Time,
    kept_latency: usize,
    /// The chain's, as of the last span.
    tail: usize,
    routing: Routing,
    /// The input's level around a change of routing: from, to and when.
    dip: ([f32; 2], Timing),
    reroutes_at: Option<Time>,
    input: Block,
    /// Takes a short span that is no whole number of vectors.
    spill: Block,
    /// Takes the outputs that nobody asked for.
    discard: Block,
    /// Goes from the stage that works them out to the one that writes.
    reflections: Block,
    table: Table,
}

impl Processor {
    /// A processor of the settings' product. A Decoder gets the default room and the built-in head.
    pub fn new(settings: Settings, setup: Setup) -> Self {
        Self::with_chain(Chain::new(&settings, setup), settings, setup)
    }

    /// A Decoder that starts on `set`, and takes later ones from `handle`.
    pub fn decoder(
        settings: Settings,
        setup: Setup,
        set: DecoderSet,
        handle: Arc<DecoderHandle>,
    ) -> Self {
        Self::with_chain(Chain::decoder(&settings, setup, set, handle), settings, setup)
    }

    /// A Microphone whose `Own` array is `own`. Without one, that choice is silent.
    pub fn microphone(settings: Settings, setup: Setup, own: Option<Array>) -> Self {
        let setup = setup.with_own_array(own.as_ref());
        Self::with_chain(Chain::microphone(&settings, setup, own), settings, setup)
    }

    fn with_chain(chain: Chain, settings: Settings, setup: Setup) -> Self {
        let mut processor = Self {
            routing: Routing::of(&settings, setup, 0),
            timeline: Timeline::new(settings, setup),
            setup,
            steady: None,
            is_fresh: true,
            has_sounded: false,
            is_silent: true,
            quiet_from: Time::START,
            is_asleep: false,
            announced_block: None,
            next_knot: Time::NEVER,
            kept_latency: 0,
            tail: 0,
            dip: ([1.0; 2], Timing::default()),
            reroutes_at: None,
            input: Block::new(chain.rows, chain.span),
            spill: Block::new(MAX_CHANNELS, SHORT_SPAN),
            discard: Block::new(1, chain.span),
            reflections: Block::new(HARMONICS, SHORT_SPAN),
            table: Table::default(),
            chain,
        };
        processor.catch_up();
        processor
    }

    /// The targets of all parameters.
    pub fn settings(&self) -> &Settings {
        self.timeline.targets()
    }

    /// Changes a parameter from the next sample on, and says whether the value is new. NaN and
    /// infinity are ignored.
    ///
    /// A change at most 50 ms or one block after the last is part of a ramp, which is played one
    /// step late. Any other fades in over 20 ms, and so does a switch or a choice.
    #[inline]
    pub fn set(&mut self, param: Param, value: f64) -> bool {
        self.wake_for(param, value);
        let is_new = self.timeline.set(param, value);
        if is_new {
            self.steady = None;
        }
        is_new
    }

    /// [`set`](Self::set), with the checks of [`Settings::try_set`]. Only a refusal allocates.
    pub fn try_set(&mut self, param: Param, value: f64) -> Result<bool> {
        self.settings().check(param, value)?;
        Ok(self.set(param, value))
    }

    /// Takes a parameter to `value` in a straight line, which starts at the last sample and ends on
    /// the last of the next `frames`. Says whether the value is new.
    ///
    /// The line is straight on a host's [scale](crate::params::Range::position), and a direction
    /// goes the short way. A switch or a choice changes at the end, and fades as it does after
    /// [`set`](Self::set). So does a line that would cross the whole range in 5 ms.
    ///
    /// ```
    /// use zonal_core::dsp::{Processor, Setup};
    /// use zonal_core::params::{Param, Product, Settings};
    ///
    /// let mut panner = Processor::new(Settings::new(Product::Panner), Setup::new(48_000.0, 1, 4)?);
    /// panner.reach(Param::Azimuth, 90.0, 300);
    /// let mut wyzx = [[0.0; 300]; 4];
    /// panner.process(&[[1.0; 300]], &mut wyzx);
    /// assert!((wyzx[1][99] - 0.5).abs() < 1e-6 && (wyzx[1][299] - 1.0).abs() < 1e-6);
    /// # Ok::<(), zonal_core::Error>(())
    /// ```
    #[inline]
    pub fn reach(&mut self, param: Param, value: f64, frames: usize) -> bool {
        self.wake_for(param, value);
        let is_new = self.timeline.reach(
            param,
            value,
            Frames::of(frames).clamp(Frames::ONE, Frames::LONGEST),
        );
        if is_new {
            self.steady = None;
        }
        is_new
    }

    /// Gives a Decoder a head tracker's pose, which acts on top of the `Head` parameters. It arrives
    /// within 20 ms, as a rotation. `None` takes the tracker away at once.
    #[inline]
    pub fn track_head(&mut self, pose: Option<Rotation>) {
        self.timeline.track_head(pose);
    }

    /// Says where the song is at the next sample, which is what waves follow. Without it they start at
    /// the song's beginning, at 120 beats a minute. Call it after a [`locate`](Self::locate).
    #[inline]
    pub fn follow_song(&mut self, song: Song) {
        self.timeline.follow_song(song);
    }

    /// The place that the waves have at the next sample.
    pub fn song_time(&self) -> SongTime {
        self.timeline.song_time()
    }

    /// How many periods each of [`Mover::ALL`](crate::params::Mover::ALL) has gone through. With
    /// `Free Waves` that does not follow from the [`song_time`](Self::song_time).
    pub fn wave_periods(&self) -> impl Iterator<Item = f64> {
        self.timeline.wave_periods()
    }

    /// Announces a host's block, before its changes. That tells a ramp from a step where the block
    /// is longer than 50 ms and is processed in parts.
    #[inline]
    pub fn begin_block(&mut self, frames: usize) {
        if frames > 0 {
            let before = self.announced_block.replace(frames).unwrap_or(0);
            self.timeline.begin_block(frames.max(before));
        }
    }

    /// Says that the transport has jumped. All that is under way ends within 5 ms, or at once if
    /// the inputs are silent. So does each parameter's first change in this block.
    pub fn locate(&mut self) {
        self.wake();
        self.timeline.locate(self.is_silent);
        self.steady = None;
    }

    /// Forgets all earlier sound. The next sample starts at its targets, with no glide.
    pub fn reset(&mut self) {
        self.timeline.reset();
        self.is_fresh = true;
        self.has_sounded = false;
        (self.quiet_from, self.is_asleep) = (Time::START, false);
        self.steady = None;
    }

    /// Whether any input has been other than zero since the last [`reset`](Self::reset).
    pub fn has_sounded(&self) -> bool {
        self.has_sounded
    }

    /// The delay of the output in samples, which only sound for headphones has, unless one is
    /// [kept](Self::keep_latency).
    pub fn latency(&self) -> usize {
        Routing::of(self.settings(), self.setup, self.kept_latency).latency
    }

    /// Has a Decoder, or an encoder with two outputs, delay an output with less latency to `samples`,
    /// for a host that still counts on that many. The most is [`HEADPHONE_LATENCY`].
    #[inline]
    pub fn keep_latency(&mut self, samples: usize) {
        let samples = samples.min(HEADPHONE_LATENCY);
        if std::mem::replace(&mut self.kept_latency, samples) != samples {
            self.wake();
            self.timeline.touch();
            self.steady = None;
        }
    }

    /// For how many samples sound can go on after the input has ended, the latency included.
    #[inline]
    pub fn tail(&self) -> usize {
        self.tail
    }

    /// Processes as many frames as the shortest channel has. Missing inputs are silent.
    pub fn process(&mut self, inputs: &[impl AsRef<[f32]>], outputs: &mut [impl AsMut<[f32]>]) {
        Io::with_slices(inputs, outputs, |io| self.process_io(io));
    }

    /// Processes a host's buffers. Samples that are NaN, infinite or above 1e15 count as silence.
    pub fn process_io(&mut self, mut io: Io) {
        if io.frames() == 0 {
            return;
        }
        if self.announced_block.is_none() {
            self.timeline.begin_block(io.frames().min(LONGEST_PLAIN_BLOCK));
        }
        self.is_silent = !io.ends_in_sound(self.setup.inputs);
        self.has_sounded = self.has_sounded || io.sounds(self.setup.inputs);
        if self.timeline.has_waves() && self.sleeps_through(&io) {
            for channel in 0..self.setup.outputs {
                io.output(channel).unwrap_or_default().fill(0.0);
            }
            return self.timeline.advance(io.frames());
        }
        let run = || {
            while io.frames() > 0 {
                let frames = match &self.steady {
                    Some(steady) if io.frames() >= LANES => {
                        steady.render(self.setup.unit, self.setup.outputs, &mut io)
                    }
                    _ => self.run_chain(&mut io),
                };
                io.advance(frames);
                self.timeline.advance(frames);
                self.is_fresh = false;
            }
        };
        // SAFETY: flushing denormals changes results only below 1e-38, which nothing here relies on.
        unsafe { no_denormals::no_denormals(run) }
    }

    /// Renders the next span, and returns its length.
    fn run_chain(&mut self, io: &mut Io) -> usize {
        let due = self.catch_up();
        let frames =
            (due - self.timeline.now()).min(Frames::of(self.chain.span)).count().min(io.frames());
        let frames = if frames > SHORT_SPAN { frames - frames % LANES } else { frames };
        self.render(io, frames);
        if due == Time::NEVER && self.steady.is_none() {
            self.steady = self.chain.steady().map(|steady| steady.in_order_of(self.routing));
        }
        frames
    }

    /// Acts on what has changed, and returns the next sample at which something else is due.
    fn catch_up(&mut self) -> Time {
        let now = self.timeline.now();
        loop {
            let next_step = self.update_chain();
            // A wave's piece can be a single sample.
            if self.timeline.waves_due() <= now {
                continue;
            }
            let settles = self.chain.settle(now);
            // The stages that hold come before the one that knows the listener, so they go again.
            if self.timeline.choices().hold() != Hold::Off && self.chain.fetch_powers() {
                self.timeline.touch();
                continue;
            }
            self.tail = self.chain.whole_tail();
            let dip = self.reroutes_at.or(self.dip.1.settles_after(now)).unwrap_or(Time::NEVER);
            return settles
                .min(self.next_knot)
                .min(next_step)
                .min(dip)
                .min(self.timeline.waves_due());
        }
    }

    /// Gives the stages the changes that are due, and returns the sample of the next known step.
    #[inline]
    fn update_chain(&mut self) -> Time {
        let (mut changes, mut clock, next_step) = self.timeline.take_changes();
        clock.jumps = self.is_fresh || self.reroutes_at == Some(clock.now);
        if clock.jumps || changes.designs {
            self.reroute(clock);
        }
        if clock.jumps {
            changes = Changes::ALL;
        }
        // A line of one sample needs its next piece at once.
        while changes != Changes::NONE || self.next_knot <= clock.now {
            self.next_knot = self.chain.update(&mut self.timeline, self.routing, changes, clock);
            self.timeline.prune();
            changes = Changes::NONE;
            clock = Clock { start: clock.now, jumps: false, ..clock };
        }
        next_step
    }

    /// Fades the input out for a new routing, or takes that routing and fades back in.
    fn reroute(&mut self, clock: Clock) {
        let routing = Routing::of(self.timeline.choices(), self.setup, self.kept_latency);
        let dip = Timing::new(clock.now, clock.samples(DIP_SECONDS));
        if clock.jumps {
            self.dip =
                if self.is_fresh { ([1.0; 2], Timing::default()) } else { ([0.0, 1.0], dip) };
            self.routing = routing;
            self.reroutes_at = None;
        } else if self.reroutes_at.is_none() && self.routing != routing {
            let ([from, to], timing) = self.dip;
            self.dip = ([from + (to - from) * timing.progress(clock.now) as f32, 0.0], dip);
            self.reroutes_at = Some(dip.end() + Frames::of(self.chain.tail()));
        }
    }

    fn render(&mut self, io: &mut Io, frames: usize) {
        let Self { setup, routing, input, spill, table, .. } = self;
        let now = self.timeline.now();
        let wanted = self.chain.wanted_inputs();
        input.frames = frames;
        spill.frames = frames.min(SHORT_SPAN);
        let spills = input.padded() > frames;
        self.discard.frames = frames;

        let discard = self.discard.row_mut(0);
        let lent = &mut *io;
        let loaded = &mut *input;
        let spilt = &mut *spill;
        let mut output = dispatch!(setup.unit.level(), simd => {
            load_inputs(simd, lent, wanted, |row| routing.reads.channel(row), loaded);
            if spills { Outputs::of_block(spilt, table) } else { lent.lend(setup.outputs, discard, table) }
        });
        let dip = (self.reroutes_at.is_some() || self.dip.1.is_moving(now)).then_some(self.dip);
        if let Some((levels, timing)) = dip {
            fade(setup.unit, levels, &timing, now, wanted, input);
        }
        output.reorder(routing.moved_outputs());
        self.reflections.sounding = ChannelSet::NONE;
        let reflections = Some(&mut self.reflections);
        let mut span = Span { dip, reflections, ..Span::new(now, input, wanted, output) };
        self.chain.process(&mut span);
        for spare in span.written..setup.outputs {
            span.output.channel(spare).fill(0.0);
        }

        if spills {
            for (channel, row) in spill.rows_mut().enumerate().take(setup.outputs) {
                if let Some(samples) = io.output(channel) {
                    samples[..frames].copy_from_slice(&row[..frames]);
                }
            }
        }
    }
}
