//! The audio thread's own part of an instance.

use crate::shared::parameters::Parameters;
use crate::transport::Transport;
use zonal_core::dsp::Processor;

/// What exists while a plugin is active.
pub(crate) struct Running {
    pub processor: Processor,
    pub rate: f64,
    pub transport: Transport,
    /// The count of [`Instance::loads`] that the processor's settings belong to.
    pub loads: u32,
    /// Values that have been read, and are used only if no state load came between.
    pub read: Box<[Option<f64>]>,
    /// Which of a tracker's poses the processor has.
    pub pose: Option<u32>,
    /// A bit for each source that the processor mutes for a solo.
    pub silenced: u64,
    pub is_offline: bool,
}

impl Running {
    pub fn new(processor: Processor, rate: f64, loads: u32, parameters: &Parameters) -> Self {
        let read = vec![None; parameters.all_entries().len()].into();
        Self {
            processor,
            rate,
            transport: Transport::default(),
            loads,
            read,
            pose: None,
            silenced: 0,
            is_offline: false,
        }
    }
}
