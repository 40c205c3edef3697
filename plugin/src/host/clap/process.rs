//! A CLAP block: events at their samples, and the audio between them.

use super::plugin::Plugin;
use crate::host::array;
use crate::transport::Playhead;
use crate::{Audio, Edit, Instance, prefetch};
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use clap_sys::plugin::clap_plugin;
use clap_sys::process::*;
use zonal_core::params::Param;

pub(super) unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host's contract, by which each channel has `frames_count` samples.
    unsafe {
        let (plugin, Some(block)) = (Plugin::of(plugin), block.as_ref()) else {
            return CLAP_PROCESS_ERROR;
        };
        let channels = |buses: *const clap_audio_buffer, count: u32| {
            array(buses, count)
                .first()
                .map_or((std::ptr::null(), 0), |bus| (bus.data32.cast_const(), bus.channel_count))
        };
        let (first, count) = channels(block.audio_inputs, block.audio_inputs_count);
        let inputs = array(first.cast::<*const f32>(), count);
        let (first, count) = channels(block.audio_outputs, block.audio_outputs_count);
        let outputs = array(first, count);
        prefetch::block(&plugin.instance, inputs, outputs, block.frames_count as usize);
        if !outputs.is_empty() {
            (*block.audio_outputs).constant_mask = 0;
        }

        let mut audio = plugin.instance.audio();
        let frames = block.frames_count as usize;
        let tail = plugin.instance.tail();
        let mut done = 0;
        audio.begin_block(frames);
        if let Some(transport) = block.transport.as_ref() {
            follow_transport(&mut audio, transport);
        }
        send_edits(&plugin.instance, block.out_events);
        for event in events(block.in_events) {
            let time = ((*event).time as usize).clamp(done, frames);
            audio.render(inputs, outputs, done..time);
            done = time;
            apply(plugin, &mut audio, event);
        }
        audio.render(inputs, outputs, done..frames);
        if plugin.instance.tail() != tail {
            plugin.link.tell_new_tail();
        }
    }
    CLAP_PROCESS_CONTINUE
}

#[inline]
fn follow_transport(audio: &mut Audio, transport: &clap_event_transport) {
    let has = |flag| transport.flags & flag != 0;
    let (position, per_second) = if has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE) {
        (transport.song_pos_seconds as f64 / CLAP_SECTIME_FACTOR as f64, 1.0)
    } else if has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE) && has(CLAP_TRANSPORT_HAS_TEMPO) {
        (transport.song_pos_beats as f64 / CLAP_BEATTIME_FACTOR as f64, transport.tempo / 60.0)
    } else {
        return;
    };
    let per_frame = per_second / audio.rate();
    let is_playing = has(CLAP_TRANSPORT_IS_PLAYING);
    audio.move_playhead(Playhead { position, per_frame, is_playing });
}

/// # Safety
///
/// `list` must be null or valid while the iterator runs.
#[inline]
pub(super) unsafe fn events(
    list: *const clap_input_events,
) -> impl Iterator<Item = *const clap_event_header> {
    // SAFETY: the caller's promise. Indices stay below the list's size.
    unsafe {
        let count = list.as_ref().and_then(|list| list.size).map_or(0, |size| size(list));
        let get = move |index| Some((*list).get?(list, index)).filter(|event| !event.is_null());
        (0..count).filter_map(get)
    }
}

/// # Safety
///
/// `event` must be valid, and of the type that its header names.
#[inline]
pub(super) unsafe fn apply(plugin: &Plugin, audio: &mut Audio, event: *const clap_event_header) {
    let parameters = &plugin.instance.parameters;
    // SAFETY: the caller's promise.
    let entry = unsafe {
        match ((*event).space_id, (*event).type_) {
            (CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_VALUE) => {
                let event = &*event.cast::<clap_event_param_value>();
                let entry = parameters.with_id(event.param_id);
                entry.inspect(|entry| entry.set_position(event.value / entry.clap_span()))
            }
            (CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_MOD) => {
                let event = &*event.cast::<clap_event_param_mod>();
                let entry = parameters.with_id(event.param_id);
                entry.inspect(|entry| entry.modulate(event.amount / entry.clap_span()))
            }
            (CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT) => {
                return follow_transport(audio, &*event.cast());
            }
            _ => None,
        }
    };
    let Some(entry) = entry else { return };
    if audio.follow(entry)
        && matches!(
            entry.param,
            Param::Output | Param::Format | Param::OutputFormat | Param::InputOrder
        )
    {
        plugin.link.request_callback();
    }
}

/// Tells the host of the gestures in the editor.
///
/// # Safety
///
/// `list` must be null or valid.
#[inline]
pub(super) unsafe fn send_edits(instance: &Instance, list: *const clap_output_events) {
    // SAFETY: the caller's promise.
    let Some(push) = unsafe { list.as_ref() }.and_then(|list| list.try_push) else { return };
    let header = |type_, size: usize| clap_event_header {
        size: size as u32,
        time: 0,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_,
        flags: CLAP_EVENT_IS_LIVE,
    };
    while let Some((param, edit)) = instance.take_edit() {
        let Some(entry) = instance.parameters.entry(param) else { continue };
        if let Edit::Set(value) = edit {
            let event = clap_event_param_value {
                header: header(CLAP_EVENT_PARAM_VALUE, size_of::<clap_event_param_value>()),
                param_id: entry.id,
                cookie: std::ptr::null_mut(),
                note_id: -1,
                port_index: -1,
                channel: -1,
                key: -1,
                value: entry.clap_value(value),
            };
            // SAFETY: the header gives the event's true size, and the host copies it.
            unsafe { push(list, (&raw const event).cast()) };
        } else {
            let begins = edit == Edit::Begin;
            let kind =
                if begins { CLAP_EVENT_PARAM_GESTURE_BEGIN } else { CLAP_EVENT_PARAM_GESTURE_END };
            let header = header(kind, size_of::<clap_event_param_gesture>());
            let event = clap_event_param_gesture { header, param_id: entry.id };
            // SAFETY: as above.
            unsafe { push(list, (&raw const event).cast()) };
        }
    }
}
