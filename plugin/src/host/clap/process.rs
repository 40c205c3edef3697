//! A CLAP block: events at their samples, and the audio between them.

use super::plugin::{MainThread, Shared};
use crate::host::array;
use crate::transport::{Playhead, song};
use crate::{Audio, Edit, prefetch};
use clack_extensions::tail::HostTail;
use clack_plugin::events::EventFlags;
use clack_plugin::events::event_types::*;
use clack_plugin::events::spaces::CoreEventSpace;
use clack_plugin::prelude::*;
use std::sync::atomic::Ordering::Relaxed;

pub(super) struct AudioThread<'a> {
    pub shared: &'a Shared,
    host: HostAudioProcessorHandle<'a>,
    tail: Option<HostTail>,
    outputs: usize,
}

impl<'a> PluginAudioProcessor<'a, Shared, MainThread<'a>> for AudioThread<'a> {
    fn activate(
        host: HostAudioProcessorHandle<'a>,
        _: &MainThread,
        shared: &'a Shared,
        setup: PluginAudioConfiguration,
    ) -> Result<Self, PluginError> {
        shared.instance.activate(setup.sample_rate)?;
        shared.link.activated();
        let outputs = shared.instance.widths().outputs;
        Ok(Self { shared, tail: host.get_extension(), host, outputs })
    }

    fn deactivate(self, _: &MainThread) {
        self.shared.instance.deactivate();
        self.shared.link.deactivated();
    }

    fn reset(&mut self) {
        self.shared.instance.audio().reset();
    }

    #[inline]
    fn process(
        &mut self,
        process: Process,
        buffers: clack_plugin::process::Audio,
        events: Events,
    ) -> Result<ProcessStatus, PluginError> {
        let instance = &self.shared.instance;
        let frames = buffers.frames_count() as usize;
        let (input_buses, output_buses) = buffers.to_raw_buffers();
        // SAFETY: the host lists as many channels as it says.
        let inputs = input_buses.first().map_or(&[][..], |bus| unsafe {
            array(bus.data32.cast::<*const f32>().cast_const(), bus.channel_count)
        });
        let outputs = output_buses.first_mut().map_or(&[][..], |bus| {
            bus.constant_mask = 0;
            // SAFETY: as above.
            unsafe { array(bus.data32.cast_const(), bus.channel_count) }
        });
        prefetch::block(instance, inputs, outputs, frames);

        let mut audio = instance.audio();
        // SAFETY: each of the host's channels has that many frames.
        let render = |audio: &mut Audio, span| unsafe { audio.render(inputs, outputs, span) };
        let tail = instance.tail();
        let mut done = 0;
        audio.begin_block(frames);
        if let Some(transport) = process.transport {
            follow_transport(&mut audio, transport);
        }
        self.shared.send_edits(events.output);
        for event in events.input {
            let time = (event.header().time() as usize).clamp(done, frames);
            render(&mut audio, done..time);
            done = time;
            self.shared.apply(&mut audio, event);
        }
        render(&mut audio, done..frames);
        // A host that cannot scan ports again may still have those from before an older project.
        for surplus in outputs.iter().skip(self.outputs).filter(|each| !each.is_null()) {
            // SAFETY: as above.
            unsafe { surplus.write_bytes(0, frames) };
        }
        if instance.tail() != tail
            && let Some(extension) = self.tail
        {
            extension.changed(&mut self.host);
        }
        Ok(ProcessStatus::Continue)
    }
}

#[inline]
fn follow_transport(audio: &mut Audio, transport: &TransportEvent) {
    let has = |flags| transport.flags.contains(flags);
    let beats =
        has(TransportFlags::HAS_BEATS_TIMELINE).then(|| transport.song_pos_beats.to_float());
    let seconds =
        has(TransportFlags::HAS_SECONDS_TIMELINE).then(|| transport.song_pos_seconds.to_float());
    let tempo = has(TransportFlags::HAS_TEMPO).then_some(transport.tempo);
    let is_playing = has(TransportFlags::IS_PLAYING);
    let place = match (seconds, beats, tempo) {
        (Some(seconds), ..) => Some((seconds, 1.0)),
        (None, Some(beats), Some(tempo)) => Some((beats, tempo / 60.0)),
        _ => None,
    };
    if let Some((position, per_second)) = place {
        let per_frame = per_second / audio.rate();
        audio.move_playhead(Playhead { position, per_frame, is_playing });
    }

    let mut song = song(beats, seconds, tempo);
    if tempo.is_some() {
        song.tempo_step = transport.tempo_inc;
    }
    if has(TransportFlags::IS_LOOP_ACTIVE | TransportFlags::HAS_BEATS_TIMELINE) {
        song.cycle =
            Some([transport.loop_start_beats, transport.loop_end_beats].map(|end| end.to_float()));
    }
    audio.follow_song(song, is_playing);
}

impl Shared {
    /// Events outside a block.
    pub fn flush(&self, input: &InputEvents, output: &mut OutputEvents) {
        let mut audio = self.instance.audio();
        self.send_edits(output);
        for event in input {
            self.apply(&mut audio, event);
        }
    }

    #[inline]
    fn apply(&self, audio: &mut Audio, event: &UnknownEvent) {
        let entry_of = |id: Option<ClapId>| self.instance.parameters.with_id(id?.get());
        let (entry, value) = match event.as_core_event() {
            Some(CoreEventSpace::ParamValue(event)) => {
                let Some(entry) = entry_of(event.param_id()) else { return };
                (entry, entry.take_position(entry.clap_position(event.value())))
            }
            Some(CoreEventSpace::ParamMod(event)) => {
                let Some(entry) = entry_of(event.param_id()) else { return };
                entry.modulate(entry.clap_position(event.amount()));
                (entry, entry.value())
            }
            Some(CoreEventSpace::Transport(transport)) => {
                return follow_transport(audio, transport);
            }
            _ => return,
        };
        if audio.follow(entry, value) && entry.param.is_set_up() {
            self.link.host.request_callback();
        }
    }

    /// Tells the host of the gestures in the editor. What it has no room for waits for the next call.
    #[inline]
    fn send_edits(&self, output: &mut OutputEvents) {
        if !self.has_unsent.load(Relaxed) && self.instance.outbox.is_empty() {
            return;
        }
        let Some(mut unsent) = self.unsent.try_lock() else { return };
        while let Some((param, edit)) = unsent.take().or_else(|| self.instance.take_edit()) {
            let Some(entry) = self.instance.parameters.entry(param) else { continue };
            let id = ClapId::new(entry.id);
            let live = EventFlags::IS_LIVE;
            let pushed = match edit {
                Edit::Begin => output.try_push(ParamGestureBeginEvent::new(0, id).with_flags(live)),
                Edit::Set(value) => {
                    let value = entry.clap_value(value);
                    let event = ParamValueEvent::new(0, id, Pckn::match_all(), value);
                    output.try_push(event.with_flags(live))
                }
                Edit::End => output.try_push(ParamGestureEndEvent::new(0, id).with_flags(live)),
            };
            if pushed.is_err() {
                *unsent = Some((param, edit));
                break;
            }
        }
        self.has_unsent.store(unsent.is_some(), Relaxed);
    }
}
