//! Many tracks that take turns block by block, as in a DAW.
//!
//! The plugins are called bare, because a host's own state would also leave the cache and be counted
//! as theirs. The floor works on the same buffers, through the same lists of channels.

use super::contenders::{Contender, Zonal, write_floor};
use anyhow::{Context, Result, ensure};
use clack_host::prelude::{InputEvents, OutputEvents};
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process};
use fearless_simd::{Level, dispatch};
use std::marker::PhantomData;
use std::ptr::{null, null_mut};
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// A plugin with a mono input, and its buffers. They do not overlap, and have `frames` samples each.
pub struct Track<'a> {
    plugin: *const clap_plugin,
    channels: [Box<[*mut f32]>; 2],
    frames: usize,
    owner: PhantomData<&'a mut Zonal>,
}

impl<'a> Track<'a> {
    pub fn new(zonal: &'a mut Zonal) -> Result<Self> {
        let frames = zonal.frames;
        let plugin = &raw const *zonal.plugin.instance.raw_instance();
        let stream = zonal.plugin.stream()?;
        let channels =
            [&mut stream.inputs, &mut stream.outputs].map(|buffers| buffers.pointers(frames));
        Ok(Self { plugin, channels, frames, owner: PhantomData })
    }
}

pub struct Plugins<'a>(pub &'a [Track<'a>]);

impl Contender for Plugins<'_> {
    fn run(&mut self, blocks: usize) -> Result<()> {
        let events = InputEvents::empty();
        let mut replies = OutputEvents::void();
        for track in (0..blocks).flat_map(|_| self.0) {
            let [input, mut output] = track.channels.each_ref().map(|channels| clap_audio_buffer {
                data32: channels.as_ptr().cast_mut(),
                data64: null_mut(),
                channel_count: channels.len() as u32,
                latency: 0,
                constant_mask: 0,
            });
            let block = clap_process {
                steady_time: -1,
                frames_count: track.frames as u32,
                transport: null(),
                audio_inputs: &input,
                audio_outputs: &mut output,
                audio_inputs_count: 1,
                audio_outputs_count: 1,
                in_events: events.as_raw(),
                out_events: replies.as_raw(),
            };
            // SAFETY: the track borrows a plugin that is processing, and the buffers made for it.
            let status =
                unsafe { (*track.plugin).process.context("no process")?(track.plugin, &block) };
            ensure!(status != CLAP_PROCESS_ERROR, "a block failed");
        }
        Ok(())
    }
}

pub struct Floors<'a>(pub &'a [Track<'a>]);

impl Contender for Floors<'_> {
    fn run(&mut self, blocks: usize) -> Result<()> {
        dispatch!(Level::new(), _simd => {
            for _ in 0..blocks {
                for Track { channels: [inputs, outputs], frames, .. } in std::hint::black_box(self.0) {
                    // SAFETY: the track borrows these buffers, and one contender runs at a time.
                    unsafe {
                        let input = from_raw_parts(inputs[0], *frames);
                        for &output in outputs {
                            write_floor(input, from_raw_parts_mut(output, *frames));
                        }
                    }
                }
            }
        });
        Ok(())
    }
}
