//! The audio callback, for both formats. Nothing here allocates, locks or waits.

use crate::instance::Instance;
use crate::running::Running;
use crate::shared::parameters::Entry;
use crate::transport::Playhead;
use std::ops::Range;
use std::sync::atomic::{Ordering, fence};
use try_lock::Locked;
use zonal_core::dsp::{Io, Processor, Song};
use zonal_core::params::{Field, Param};

fn muted_source(param: Param) -> Option<u8> {
    match param {
        Param::Mute => Some(0),
        Param::Source(source, Field::Mute) => Some(source),
        _ => None,
    }
}

/// A solo holds the processor's mutes on, and leaves the host's parameters as they are.
#[inline]
fn heard(param: Param, value: f64, silenced: u64) -> f64 {
    let is_held =
        silenced != 0 && muted_source(param).is_some_and(|source| silenced >> source & 1 == 1);
    if is_held { 1.0 } else { value }
}

impl Running {
    fn follow_tracker(&mut self, instance: &Instance) {
        if instance.is_offline.load(Ordering::Relaxed) {
            self.pose = None;
            self.processor.track_head(None);
        } else if let Some(pose) = instance.osc.new_pose(&mut self.pose) {
            self.processor.track_head(Some(pose));
        }
    }

    /// A bounce starts as if there had never been a solo, and with no tail of what has played.
    #[inline]
    fn follow_bounce(&mut self, instance: &Instance) {
        let is_offline = instance.is_offline.load(Ordering::Relaxed);
        self.follow_solo(instance, is_offline);
        if !std::mem::replace(&mut self.is_offline, is_offline) && is_offline {
            self.processor.reset();
        }
    }

    #[inline]
    fn follow_solo(&mut self, instance: &Instance, is_offline: bool) {
        let silenced = if is_offline { 0 } else { instance.member.silenced() };
        if std::mem::replace(&mut self.silenced, silenced) == silenced {
            return;
        }
        for entry in instance.parameters.entries() {
            if muted_source(entry.param).is_some() {
                self.processor.set(entry.param, heard(entry.param, entry.value(), silenced));
            }
        }
    }

    /// Takes over what other threads have set.
    #[inline]
    fn catch_up(&mut self, instance: &Instance) {
        let loads = instance.loads.load(Ordering::Acquire);
        let parameters = &instance.parameters;
        self.processor.keep_latency(instance.told_latency.load(Ordering::Relaxed) as usize);
        if instance.loader.is_some() {
            self.follow_tracker(instance);
        }
        self.follow_bounce(instance);
        if loads % 2 == 1 {
            return;
        }
        let mut has_news = loads != self.loads;
        parameters.changed.take(|place| {
            self.read[place] = Some(parameters.all_entries()[place].value());
            has_news = true;
        });
        fence(Ordering::Acquire);
        // A load that began meanwhile announces every value again.
        if !has_news || instance.loads.load(Ordering::Relaxed) != loads {
            return;
        }
        for (entry, value) in parameters.all_entries().iter().zip(&mut self.read) {
            if let Some(value) = value.take() {
                self.processor.set(entry.param, heard(entry.param, value, self.silenced));
            }
        }
        // A state glides in like any other change, unless nothing has been heard that it could leave.
        if std::mem::replace(&mut self.loads, loads) != loads && !self.processor.has_sounded() {
            self.processor.reset();
        }
    }
}

/// The audio thread's hold on an instance. An instance that is not active gives silence.
pub struct Audio<'a> {
    instance: &'a Instance,
    running: Option<Locked<'a, Option<Running>>>,
}

impl Instance {
    /// The audio thread's access, for one block.
    #[inline]
    pub fn audio(&self) -> Audio<'_> {
        let mut audio = Audio { instance: self, running: self.running.try_lock() };
        if let Some(running) = audio.running() {
            running.catch_up(self);
        }
        audio
    }
}

impl Audio<'_> {
    #[inline]
    fn running(&mut self) -> Option<&mut Running> {
        self.running.as_deref_mut()?.as_mut()
    }

    /// Has a value that the host has just set sound from the next sample on. Returns false if it
    /// sounds already.
    #[inline]
    pub(crate) fn follow(&mut self, entry: &Entry, value: f64) -> bool {
        self.pass_on(entry, value, |processor, value| processor.set(entry.param, value))
    }

    /// Has a value that the host has just set arrive in a straight line, on the last of `frames`.
    #[inline]
    pub(crate) fn reach(&mut self, entry: &Entry, value: f64, frames: usize) {
        self.pass_on(entry, value, |processor, value| processor.reach(entry.param, value, frames));
    }

    /// `change` says whether the value is new. Some hosts repeat an automated one in every block.
    #[inline]
    fn pass_on(
        &mut self,
        entry: &Entry,
        value: f64,
        change: impl FnOnce(&mut Processor, f64) -> bool,
    ) -> bool {
        let parameters = &self.instance.parameters;
        let is_new = match self.running() {
            Some(running) => {
                change(&mut running.processor, heard(entry.param, value, running.silenced))
            }
            None => {
                parameters.changed.announce(entry.place);
                true
            }
        };
        if is_new {
            parameters.request_repaint();
        }
        is_new
    }

    /// In Hz. While the plugin is not active, no time passes.
    pub(crate) fn rate(&mut self) -> f64 {
        self.running().map_or(f64::INFINITY, |running| running.rate)
    }

    /// Comes before a block's transport and events.
    #[inline]
    pub(crate) fn begin_block(&mut self, frames: usize) {
        if let Some(running) = self.running() {
            running.processor.begin_block(frames);
        }
    }

    /// Takes the transport's position at the next frame.
    #[inline]
    pub(crate) fn move_playhead(&mut self, playhead: Playhead) {
        if let Some(running) = self.running()
            && running.transport.has_jumped(playhead)
        {
            running.processor.locate();
        }
    }

    /// Comes after the playhead. A bounce follows its positions, whatever the transport says.
    #[inline]
    pub(crate) fn follow_song(&mut self, mut song: Song, is_playing: bool) {
        if !is_playing && !self.instance.is_offline.load(Ordering::Relaxed) {
            song.time = None;
        }
        if let Some(running) = self.running() {
            running.processor.follow_song(song);
        }
    }

    pub(crate) fn reset(&mut self) {
        if let Some(running) = self.running() {
            running.processor.reset();
        }
    }

    /// Processes a stretch of the host's buffers.
    ///
    /// # Safety
    ///
    /// As for [`Io::from_raw`].
    #[inline]
    pub unsafe fn render(
        &mut self,
        inputs: &[*const f32],
        outputs: &[*mut f32],
        span: Range<usize>,
    ) {
        if span.is_empty() {
            return;
        }
        // SAFETY: the caller's promise. Only one of these lives at a time.
        let io = || unsafe { Io::from_raw(inputs, outputs, span.clone()) };
        let meters = &self.instance.meters;
        let member = &self.instance.member;
        let tail = &self.instance.tail;
        let Some(running) = self.running() else {
            let mut io = io();
            for channel in 0..outputs.len() {
                io.output(channel).unwrap_or_default().fill(0.0);
            }
            return;
        };
        let is_watched = meters.is_watched();
        if is_watched {
            meters.measure_inputs(&io());
        }
        let is_on_a_map = crate::scene::is_watched();
        if is_on_a_map {
            member.measure(&io());
        }
        running.processor.process_io(io());
        running.transport.advance(span.len());
        let ringing = running.processor.tail() as u32;
        if ringing > tail.load(Ordering::Relaxed) {
            tail.store(ringing, Ordering::Relaxed);
        }
        if is_watched {
            meters.measure_outputs(&mut io());
        }
        if is_watched || is_on_a_map {
            member.note_waves(&running.processor);
        }
    }
}
