//! The back end for JACK.

use crate::engine::{Engine, Parts};
use crate::jack_latency::Latency;
use crate::status::{STATUS, say};
use anyhow::{Context, Result};
use assert_no_alloc::assert_no_alloc;
use jack::{
    AudioIn, AudioOut, Client, ClientOptions, ClientStatus, Control, Port, PortFlags, PortSpec,
    ProcessScope,
};
use std::sync::atomic::Ordering::Relaxed;

pub struct Wiring {
    /// Whether the outputs go to the sound card's, and whether the inputs come from it.
    pub plays: bool,
    pub captures: bool,
    pub has_inputs: bool,
}

struct Ports {
    engine: Engine,
    inputs: Vec<Port<AudioIn>>,
    outputs: Vec<Port<AudioOut>>,
}

impl jack::ProcessHandler for Ports {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        assert_no_alloc(|| {
            let inputs = self.inputs.iter().map(|port| port.as_slice(scope));
            let outputs = self.outputs.iter_mut().map(|port| port.as_mut_slice(scope));
            self.engine.process(scope.n_frames() as usize, inputs, outputs);
        });
        Control::Continue
    }
}

struct Watch {
    rate: u32,
}

impl jack::NotificationHandler for Watch {
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        STATUS.server_has_gone.store(true, Relaxed);
    }

    fn xrun(&mut self, _: &Client) -> Control {
        STATUS.count_dropout();
        Control::Continue
    }

    fn sample_rate(&mut self, _: &Client, rate: u32) -> Control {
        if rate != self.rate {
            STATUS.lose_sound(format!("the JACK server has changed its sample rate to {rate} Hz"));
        }
        Control::Continue
    }
}

/// `None` if no server runs, or JACK is not installed.
pub fn connect(name: &str) -> Result<Option<Client>> {
    let open = |name, options| Client::new(name, options | ClientOptions::NO_START_SERVER);
    // A server that is there gives the same error for a name that is taken.
    if open("zonal-probe", ClientOptions::empty()).is_err() {
        return Ok(None);
    }
    let opened = open(name, ClientOptions::USE_EXACT_NAME).ok();
    let advice = || {
        format!("JACK has a client called {name} already, or refuses the name. Give another --name")
    };
    Ok(Some(opened.with_context(advice)?.0))
}

/// It plays until what it returns is dropped. Calling that tells JACK of a new latency.
pub fn start(client: Client, parts: Parts, wiring: Wiring) -> Result<impl FnMut()> {
    let widths = parts.plugin.instance.widths();
    let inputs = if wiring.has_inputs { widths.inputs } else { 0 };
    let rate = client.sample_rate();
    let plugin = parts.plugin.clone();
    let engine = Engine::new(parts, rate.into())?;
    let inputs = register::<AudioIn>(&client, "in", inputs)?;
    let outputs = register::<AudioOut>(&client, "out", widths.outputs)?;
    let latency = Latency::report(&client, &inputs, &outputs, plugin.latency());
    let client = client.activate_async(Watch { rate }, Ports { engine, inputs, outputs })?;

    let own = client.as_client();
    let of_card = |flags| own.ports(None, Some("audio"), flags | PortFlags::IS_PHYSICAL);
    let mut playbacks = of_card(PortFlags::IS_INPUT);
    playbacks.truncate(if wiring.plays { widths.outputs } else { 0 });
    for (number, playback) in (1..).zip(&playbacks) {
        own.connect_ports_by_name(&format!("{}:out_{number}", own.name()), playback)?;
    }
    if wiring.captures {
        for (number, capture) in (1..=widths.inputs).zip(of_card(PortFlags::IS_OUTPUT)) {
            own.connect_ports_by_name(&capture, &format!("{}:in_{number}", own.name()))?;
        }
    }
    say(format!(
        "Playing as the JACK client {} at {rate} Hz, with {} of {} outputs connected to the sound card",
        own.name(),
        playbacks.len(),
        widths.outputs
    ));
    Ok(move || latency.set(client.as_client(), plugin.latency()))
}

fn register<Kind: PortSpec + Default>(
    client: &Client,
    prefix: &str,
    count: usize,
) -> Result<Vec<Port<Kind>>> {
    let port = |number| {
        client.register_port(&format!("{prefix}_{number}"), Kind::default()).ok().with_context(|| {
            format!(
                "the JACK server has no room for the port {prefix}_{number}. Start it with a higher \
                 --port-max, or give fewer --inputs and --outputs"
            )
        })
    };
    (1..=count).map(port).collect()
}
