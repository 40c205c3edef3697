//! Tells JACK of the plugin's latency, so that recorders and other clients can make up for it.

use jack::jack_sys::{self, jack_latency_callback_mode_t};
use jack::{AudioIn, AudioOut, Client, LatencyType, Port, Unowned};
use std::ffi::c_void;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

pub struct Latency {
    inputs: Vec<Port<Unowned>>,
    outputs: Vec<Port<Unowned>>,
    samples: AtomicU32,
}

impl Latency {
    /// It comes before the client is activated. The server may call until the very end, so it stays.
    pub fn report(
        client: &Client,
        inputs: &[Port<AudioIn>],
        outputs: &[Port<AudioOut>],
        samples: u32,
    ) -> &'static Self {
        let latency: &Self = Box::leak(Box::new(Self {
            inputs: inputs.iter().map(Port::clone_unowned).collect(),
            outputs: outputs.iter().map(Port::clone_unowned).collect(),
            samples: samples.into(),
        }));
        let argument = std::ptr::from_ref(latency).cast_mut().cast();
        // SAFETY: the client is open, and the argument lives for ever.
        unsafe { jack_sys::jack_set_latency_callback(client.raw(), Some(pass_on), argument) };
        latency
    }

    pub fn set(&self, client: &Client, samples: u32) {
        if self.samples.swap(samples, Relaxed) != samples {
            // SAFETY: the client is open.
            unsafe { jack_sys::jack_recompute_total_latencies(client.raw()) };
        }
    }
}

unsafe extern "C" fn pass_on(mode: jack_latency_callback_mode_t, argument: *mut c_void) {
    // SAFETY: it is the argument that `report` gave.
    let Latency { inputs, outputs, samples } = unsafe { &*argument.cast::<Latency>() };
    let (kind, from, to) = match mode == jack_sys::JackCaptureLatency {
        true => (LatencyType::Capture, inputs, outputs),
        false => (LatencyType::Playback, outputs, inputs),
    };
    // A port that is not connected has none, and must not count as the least.
    let ranges = from.iter().map(|port| port.get_latency_range(kind)).filter(|range| range.1 > 0);
    let (least, most) = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
    let own = samples.load(Relaxed);
    for port in to {
        port.set_latency_range(kind, (least + own, most + own));
    }
}
