//! Just enough of a VST2 host to time the IEM Plug-in Suite, which Debian ships in that format.

use super::RATE;
use super::contenders::{CYCLE, Contender, automated, fill_with_noise};
use anyhow::{Result, ensure};
use std::ffi::c_void;
use std::path::PathBuf;
use std::ptr::null_mut;
use zonal_core::params::Param;
use zonal_testhost::clap::Buffers;

type Dispatch = unsafe extern "C" fn(*mut Effect, i32, i32, isize, *mut c_void, f32) -> isize;

/// The start of a plugin's structure, on 64-bit systems.
#[repr(C)]
struct Effect {
    _magic: usize,
    dispatch: Dispatch,
    _accumulate: usize,
    set_parameter: unsafe extern "C" fn(*mut Effect, i32, f32),
    _others: [usize; 11],
    process: unsafe extern "C" fn(*mut Effect, *const *mut f32, *const *mut f32, i32),
}

/// A kind, a count, and room for the descriptions of 64 loudspeakers.
#[repr(C)]
struct Arrangement(i32, i32, [[u8; 112]; 64]);

extern "C" fn answer(
    _: *mut Effect,
    question: i32,
    _: i32,
    _: isize,
    _: *mut c_void,
    _: f32,
) -> isize {
    // The version, the sample rate, and that this is a real-time thread.
    [(1, 2400), (16, RATE as isize), (23, 2)]
        .into_iter()
        .find(|known| known.0 == question)
        .map_or(0, |known| known.1)
}

pub fn folder() -> Option<PathBuf> {
    let folder = PathBuf::from(format!(
        "/usr/lib/{}-linux-gnu/iem-plugin-suite/vst",
        std::env::consts::ARCH
    ));
    folder.is_dir().then_some(folder)
}

/// One IEM plugin at order 7. Parameters go by index, with values from 0 to 1.
pub struct Peer {
    pub name: &'static str,
    pub inputs: usize,
    pub values: Vec<(i32, f32)>,
    /// The azimuths that turn.
    pub moved: Vec<i32>,
}

pub fn angle(degrees: f64) -> f32 {
    Param::Azimuth.range().position(degrees)
}

pub struct Iem {
    effect: *mut Effect,
    buffers: [Buffers; 2],
    frames: usize,
    changes: Vec<Vec<(i32, f32)>>,
    next: usize,
}

impl Iem {
    /// The plugin is never closed or unloaded, since the suite does not survive that without a display.
    pub fn new(folder: PathBuf, peer: &Peer, frames: usize) -> Result<Self> {
        let arrangement = |count: usize| {
            Arrangement(
                if count <= 2 { count as i32 - 1 } else { -2 },
                count as i32,
                [[0; 112]; 64],
            )
        };
        let mut inputs = arrangement(peer.inputs);
        let mut outputs = arrangement(64);
        // SAFETY: the calls follow the VST2 interface, and the library stays loaded.
        let effect = unsafe {
            let library = Box::leak(Box::new(libloading::Library::new(
                folder.join(format!("lib{}.so", peer.name)),
            )?));
            let effect = library
                .get::<unsafe extern "C" fn(Dispatch) -> *mut Effect>(b"VSTPluginMain")?(
                answer
            );
            ensure!(!effect.is_null(), "{} did not start", peer.name);
            let send = |code, value, pointer, option| {
                ((*effect).dispatch)(effect, code, 0, value, pointer, option)
            };
            // Open, and set the rate, the block size and the buses.
            for (code, value, option) in
                [(0, 0, 0.0), (10, 0, RATE as f32), (11, frames as isize, 0.0)]
            {
                send(code, value, null_mut(), option);
            }
            ensure!(
                send(42, &raw mut inputs as isize, (&raw mut outputs).cast(), 0.0) != 0,
                "{} refused its buses",
                peer.name
            );
            for &(index, value) in peer.values.iter() {
                ((*effect).set_parameter)(effect, index, value);
            }
            // Resume, and start processing.
            send(12, 1, null_mut(), 0.0);
            send(71, 0, null_mut(), 0.0);
            effect
        };
        let mut buffers = [0, 1].map(|_| Buffers::new(64, frames));
        fill_with_noise(&mut buffers[0], frames, 1.0);
        let changes = |block| {
            peer.moved
                .iter()
                .enumerate()
                .map(|(lane, &index)| (index, angle(automated(Param::Azimuth, lane, block))))
                .collect()
        };
        let mut iem =
            Self { effect, buffers, frames, changes: (0..CYCLE).map(changes).collect(), next: 0 };
        iem.run(RATE as usize / 2 / frames)?;
        let sounds = iem.buffers[1]
            .channels(frames)
            .skip(1)
            .any(|channel| channel.iter().any(|&sample| sample != 0.0));
        ensure!(sounds, "{} is silent", peer.name);
        Ok(iem)
    }
}

impl Contender for Iem {
    fn run(&mut self, blocks: usize) -> Result<()> {
        let [inputs, outputs] =
            self.buffers.each_mut().map(|buffers| buffers.pointers(self.frames));
        for block in self.next..self.next + blocks {
            // SAFETY: the plugin is running, and gets 64 channels of its block size each way.
            unsafe {
                for &(index, value) in self.changes[block % CYCLE].iter() {
                    ((*self.effect).set_parameter)(self.effect, index, value);
                }
                ((*self.effect).process)(
                    self.effect,
                    inputs.as_ptr(),
                    outputs.as_ptr(),
                    self.frames as i32,
                );
            }
        }
        self.next += blocks;
        Ok(())
    }
}
