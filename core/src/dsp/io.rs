//! The caller's channel buffers. Hosts may pass one buffer as both input and output, or none at
//! all, so they are held as pointers, and all access to them is in this file.

use super::block::Block;
use crate::MAX_CHANNELS;
use std::marker::PhantomData;
use std::ops::Range;

/// A stretch of the input and output buffers of one block.
pub struct Io<'a> {
    inputs: &'a [*const f32],
    outputs: &'a [*mut f32],
    frames: Range<usize>,
}

impl<'a> Io<'a> {
    /// Wraps a host's buffers. A null input is silent, and a null output is not written.
    ///
    /// # Safety
    ///
    /// While this value lives, every other pointer must be valid over `frames`, for reading or for
    /// writing, and nothing else may use those samples. Inputs and outputs may overlap.
    pub unsafe fn from_raw(
        inputs: &'a [*const f32],
        outputs: &'a [*mut f32],
        frames: Range<usize>,
    ) -> Self {
        Self { inputs, outputs, frames }
    }

    /// Runs `work` on as many frames as the shortest of the slices has.
    pub(super) fn with_slices(
        inputs: &[impl AsRef<[f32]>],
        outputs: &mut [impl AsMut<[f32]>],
        work: impl FnOnce(Io),
    ) {
        let mut sources = [std::ptr::null(); MAX_CHANNELS];
        let mut sinks = [std::ptr::null_mut(); MAX_CHANNELS];
        let mut frames = if inputs.is_empty() && outputs.is_empty() { 0 } else { usize::MAX };
        for (pointer, input) in sources.iter_mut().zip(inputs) {
            let input = input.as_ref();
            *pointer = input.as_ptr();
            frames = frames.min(input.len());
        }
        for (pointer, output) in sinks.iter_mut().zip(outputs) {
            let output = output.as_mut();
            *pointer = output.as_mut_ptr();
            frames = frames.min(output.len());
        }
        // SAFETY: the pointers come from borrows that outlast the call, each at least `frames` long.
        work(unsafe { Io::from_raw(&sources, &sinks, 0..frames) });
    }

    /// How many frames are left.
    pub fn frames(&self) -> usize {
        self.frames.len()
    }

    pub(super) fn advance(&mut self, frames: usize) {
        self.frames.start += frames.min(self.frames());
    }

    /// The frames that are left of an input, if the caller supplied it.
    #[inline(always)]
    pub fn input(&self, channel: usize) -> Option<&[f32]> {
        let pointer = self.inputs.get(channel).filter(|pointer| !pointer.is_null())?;
        // SAFETY: valid by `from_raw`. Writing needs `&mut self`, which this borrow rules out.
        Some(unsafe { std::slice::from_raw_parts(pointer.add(self.frames.start), self.frames()) })
    }

    /// Whether any sample of the first `width` inputs is other than zero.
    pub(super) fn sounds(&self, width: usize) -> bool {
        let magnitudes =
            |samples: &[f32]| samples.iter().fold(0, |all, sample| all | sample.abs().to_bits());
        (0..width).filter_map(|channel| self.input(channel)).any(|input| magnitudes(input) != 0)
    }

    /// Whether the last sample of any of the first `width` inputs is other than zero.
    #[inline]
    pub(super) fn ends_in_sound(&self, width: usize) -> bool {
        (0..width).filter_map(|channel| self.input(channel)?.last()).any(|&last| last != 0.0)
    }

    /// The frames that are left of an output, if the caller supplied it.
    #[inline(always)]
    pub fn output(&mut self, channel: usize) -> Option<&mut [f32]> {
        let pointer = self.outputs.get(channel).filter(|pointer| !pointer.is_null())?;
        // SAFETY: valid by `from_raw`, and `&mut self` allows only one slice at a time.
        Some(unsafe {
            std::slice::from_raw_parts_mut(pointer.add(self.frames.start), self.frames())
        })
    }

    /// Has `write` fill the next `frames` of as many outputs as there are `items`, in order.
    #[inline(always)]
    pub(super) fn write_each<T>(
        &mut self,
        frames: usize,
        items: impl Iterator<Item = T>,
        mut write: impl FnMut(&mut [f32], T),
    ) {
        let Some(start) = (frames <= self.frames()).then_some(self.frames.start) else { return };
        for (pointer, item) in self.outputs.iter().zip(items) {
            if !pointer.is_null() {
                // SAFETY: as in `output`. The slice ends with the call.
                write(unsafe { std::slice::from_raw_parts_mut(pointer.add(start), frames) }, item);
            }
        }
    }

    /// Lends the first `width` outputs for as many frames as `discard` has. All others lead there.
    #[inline(always)]
    pub(super) fn lend<'b>(
        &'b mut self,
        width: usize,
        discard: &'b mut [f32],
        table: &'b mut Table,
    ) -> Outputs<'b> {
        let frames = discard.len().min(self.frames());
        let nowhere = discard.as_mut_ptr();
        let supplied = &self.outputs[..width.min(self.outputs.len()).min(MAX_CHANNELS)];
        for (entry, pointer) in table.0.iter_mut().zip(supplied) {
            *entry =
                if pointer.is_null() { nowhere } else { pointer.wrapping_add(self.frames.start) };
        }
        table.0[supplied.len()..].fill(nowhere);
        Outputs { table, frames, buffers: PhantomData }
    }
}

/// Room for the pointers of [`Outputs`].
#[repr(align(64))]
pub(super) struct Table([*mut f32; MAX_CHANNELS]);

// SAFETY: the pointers are read only through an `Outputs`, whose maker has just written them all.
unsafe impl Send for Table {}

impl Default for Table {
    fn default() -> Self {
        Self([std::ptr::null_mut(); MAX_CHANNELS])
    }
}

/// 64 channels of equal length that a kernel can write without asking which of them exist.
pub(super) struct Outputs<'a> {
    table: &'a mut Table,
    frames: usize,
    buffers: PhantomData<&'a mut [f32]>,
}

impl<'a> Outputs<'a> {
    /// The padded rows of a block that has 64 of them.
    #[inline(always)]
    pub fn of_block(block: &'a mut Block, table: &'a mut Table) -> Self {
        let padded = block.padded();
        let mut rows = 0;
        for (entry, row) in table.0.iter_mut().zip(block.rows_mut()) {
            *entry = row.as_mut_ptr();
            rows += 1;
        }
        let frames = if rows == MAX_CHANNELS { padded } else { 0 };
        Self { table, frames, buffers: PhantomData }
    }

    /// Makes the first channel of each pair lead where the second led.
    #[inline]
    pub fn reorder(&mut self, moves: impl Iterator<Item = (usize, usize)>) {
        let mut moves = moves.peekable();
        if moves.peek().is_some() {
            let before = self.table.0;
            for (index, place) in moves {
                self.table.0[index] = before[place];
            }
        }
    }

    /// The length of every channel: a whole number of vectors.
    #[inline(always)]
    pub fn frames(&self) -> usize {
        self.frames
    }

    #[inline(always)]
    pub fn reborrow(&mut self) -> Outputs<'_> {
        Outputs { table: self.table, frames: self.frames, buffers: PhantomData }
    }

    #[inline(always)]
    pub fn channel(&mut self, index: usize) -> &mut [f32] {
        // SAFETY: both makers fill every entry with `frames` samples that they hold a unique borrow
        // of, and `&mut self` allows only one slice at a time.
        unsafe { std::slice::from_raw_parts_mut(self.table.0[index % MAX_CHANNELS], self.frames) }
    }
}
