//! OSC into the plugins in a host. Every packet goes to a port on 127.0.0.1 that a test has chosen.

use crate::allocator::{linked, linked_vst3, without_heap};
use crate::{RATE, assert_same, bundled, on_track};
use clack_extensions::params::PluginParams;
use clack_host::events::io::{OutputEventBuffer, TryPushError};
use clack_host::prelude::{InputEvents, OutputEvents, UnknownEvent};
use clap_sys::events::*;
use rosc::{OscMessage, OscPacket, OscType};
use serde_json::{Value, json};
use std::net::UdpSocket;
use std::time::{Duration, Instant};
use zonal_core::files::preset::Preset;
use zonal_core::params::{Param, Product};
use zonal_plugin::{Edit, Instance, Widths};
use zonal_testhost::clap::Plugin;
use zonal_testhost::vst3;

/// A port, and a socket to send to it from.
pub struct Sender {
    socket: UdpSocket,
    port: u16,
}

fn bind(port: u16) -> std::io::Result<UdpSocket> {
    UdpSocket::bind(("127.0.0.1", port))
}

impl Sender {
    pub fn new() -> Self {
        let socket = bind(0).unwrap();
        Self { socket, port: bind(0).unwrap().local_addr().unwrap().port() }
    }

    /// A state that listens here. `osc` has further keys.
    pub fn state(&self, product: Product, mut osc: Value) -> Vec<u8> {
        osc["port"] = json!(self.port);
        json!({ "zonal_format": 3, "plugin": product.key(), "parameters": {}, "osc": osc })
            .to_string()
            .into_bytes()
    }

    pub fn plugin(&self, product: Product, osc: Value) -> Plugin {
        let mut plugin = Plugin::start(&bundled(), product, on_track(product, 4), RATE).unwrap();
        plugin.load(&self.state(product, osc)).unwrap();
        plugin
    }

    fn send_bytes(&self, bytes: &[u8]) {
        self.socket.send_to(bytes, ("127.0.0.1", self.port)).unwrap();
    }

    fn send_arguments(&self, address: &str, args: Vec<OscType>) {
        let message = OscPacket::Message(OscMessage { addr: address.to_owned(), args });
        self.send_bytes(&rosc::encoder::encode(&message).unwrap());
    }

    pub fn send(&self, address: &str, values: &[f32]) {
        self.send_arguments(address, values.iter().copied().map(OscType::Float).collect());
    }

    /// Returns when all that was sent has been taken, as a value that follows it shows.
    pub fn flush(&self, prefix: &str, save: &mut dyn FnMut() -> Vec<u8>) {
        let mark = value(&save(), "band_morph_4").as_f64().unwrap() + 1.0;
        wait_until(|| {
            self.send(&format!("{prefix}/band_morph_4"), &[mark as f32]);
            value(&save(), "band_morph_4") == mark
        });
    }

    pub fn values<const N: usize>(&self, plugin: &mut Plugin, ids: [&str; N]) -> [Value; N] {
        self.flush("/zonal", &mut || plugin.save().unwrap());
        ids.map(|id| value(&plugin.save().unwrap(), id))
    }
}

/// A parameter of a state, with numbers rounded to hundredths.
fn value(state: &[u8], id: &str) -> Value {
    let value = serde_json::from_slice::<Value>(state).unwrap()["parameters"][id].clone();
    value.as_f64().map_or(value, |number| json!((number * 100.0).round() / 100.0))
}

#[track_caller]
fn wait_until(mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() {
        assert!(start.elapsed() < Duration::from_secs(10), "it never happened");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// A source 70 degrees to the left and 30 up, for long enough for a pose to arrive.
pub fn scene() -> [Vec<f32>; 4] {
    let signal = |gain: f32| (0..1440u16).map(|at| gain * (0.3 * f32::from(at)).sin()).collect();
    [1.0, 0.814, 0.5, 0.296].map(signal)
}

/// The last 3 ms of 30.
pub fn ending(channels: Vec<Vec<f32>>) -> Vec<Vec<f32>> {
    channels.into_iter().map(|channel| channel[1296..].to_vec()).collect()
}

#[test]
fn any_parameter_is_set_by_number_or_name_and_names_tell_instances_apart() {
    let sender = Sender::new();
    let mut plain = sender.plugin(Product::Shaper, json!({}));
    let mut named = sender.plugin(Product::Shaper, json!({ "name": "Pad" }));
    sender.send("/zonal/yaw", &[450.0]);
    sender.send_arguments("/zonal/design_a", vec!["in-phase".into()]);
    sender.send_arguments("/zonal/bands", vec![OscType::Int(9)]);
    sender.send("/zonal/pad/pitch", &[20.0]);
    let ids = ["yaw", "pitch", "design_a", "bands"];
    assert_eq!(json!(sender.values(&mut plain, ids)), json!([90.0, 0.0, "In-phase", 4.0]));
    sender.flush("/zonal/Pad", &mut || named.save().unwrap());
    assert_eq!(
        json!(ids.map(|id| value(&named.save().unwrap(), id))),
        json!([0.0, 20.0, "Basic", 1.0])
    );
}

#[test]
fn adm_objects_reach_their_sources_with_x_to_the_right() {
    let sender = Sender::new();
    let mut multi = sender.plugin(Product::Multi, json!({}));
    let mut panner = sender.plugin(Product::Panner, json!({ "object": 3 }));
    for (name, values, expected) in [
        ("aed", &[30.0, 100.0, 0.5][..], [30.0, 90.0, 0.5]),
        ("elev", &[0.0], [30.0, 0.0, 0.5]),
        ("x", &[0.0], [0.0, 0.0, 0.43]),
        ("xyz", &[0.5, 0.0, 0.0], [-90.0, 0.0, 0.5]),
        ("xy", &[0.0, 0.0], [-90.0, 0.0, 0.0]),
        ("xy", &[-1.0, 5.0], [45.0, 0.0, 1.0]),
        ("z", &[1.0], [45.0, 35.26, 1.0]),
        ("azim", &[-170.0], [-170.0, 35.26, 1.0]),
        ("dist", &[-3.0], [-170.0, 35.26, 0.0]),
    ] {
        sender.send(&format!("/adm/obj/3/{name}"), values);
        assert_eq!(
            sender.values(&mut multi, ["azimuth_3", "elevation_3", "distance_3"]),
            expected,
            "{name}"
        );
        assert_eq!(
            sender.values(&mut panner, ["azimuth", "elevation", "distance"]),
            expected,
            "{name}"
        );
    }
    sender.send("/adm/obj/*/gain", &[0.5]);
    sender.send("/adm/obj/2/mute", &[1.0]);
    let levels = sender.values(&mut multi, ["gain_1", "gain_2", "gain_3", "mute_1", "mute_2"]);
    assert_eq!(json!(levels), json!([-6.02, -6.02, 0.0, false, true]));
    assert_eq!(json!(sender.values(&mut panner, ["gain", "mute"])), json!([-6.02, false]));
}

#[test]
fn values_reach_the_host_as_one_gesture() {
    let sender = Sender::new();
    let panner = Instance::new(Product::Panner, Widths { inputs: 1, outputs: 4 });
    panner.load(&sender.state(Product::Panner, json!({}))).unwrap();
    for azimuth in 1..=100u8 {
        sender.send("/zonal/azimuth", &[azimuth.into()]);
    }
    let mut edits = Vec::new();
    wait_until(|| {
        edits.extend(std::iter::from_fn(|| panner.take_edit()));
        edits.ends_with(&[Edit::Set(100.0), Edit::End].map(|edit| (Param::Azimuth, edit)))
    });
    assert!(edits[0] == (Param::Azimuth, Edit::Begin) && edits.len() < 50, "{edits:?}");

    let mut clap = Plugin::new(&bundled(), Product::Panner).unwrap();
    let sender = Sender::new();
    clap.load(&sender.state(Product::Panner, json!({}))).unwrap();
    sender.send("/zonal/morph", &[25.0]);
    wait_until(|| clap.edits().unwrap() == [(Param::Morph, 25.0)]);
}

#[test]
fn clap_host_with_room_for_one_event_at_a_time_gets_the_whole_gesture() {
    struct OneEvent(Option<u16>);
    impl OutputEventBuffer for OneEvent {
        fn try_push(&mut self, event: &UnknownEvent) -> Result<(), TryPushError> {
            if self.0.is_some() {
                return Err(TryPushError::new());
            }
            self.0 = Some(event.header().type_id());
            Ok(())
        }
    }

    let sender = Sender::new();
    let mut panner = Plugin::new(&bundled(), Product::Panner).unwrap();
    panner.load(&sender.state(Product::Panner, json!({}))).unwrap();
    let params = panner.extension::<PluginParams>().unwrap();
    sender.send("/zonal/morph", &[25.0]);
    let mut kinds = Vec::new();
    wait_until(|| {
        let mut room = OneEvent(None);
        let mut handle = panner.instance.inactive_plugin_handle().unwrap();
        params.flush(&mut handle, &InputEvents::empty(), &mut OutputEvents::from_buffer(&mut room));
        kinds.extend(room.0);
        kinds.contains(&CLAP_EVENT_PARAM_GESTURE_END)
    });
    let gesture =
        [CLAP_EVENT_PARAM_GESTURE_BEGIN, CLAP_EVENT_PARAM_VALUE, CLAP_EVENT_PARAM_GESTURE_END];
    assert_eq!(kinds, gesture);
}

#[test]
fn bad_packets_and_a_flood_change_nothing_and_never_reach_the_heap_of_the_callback() {
    let sender = Sender::new();
    let mut decoder = Plugin::start(&linked(), Product::Decoder, (4, 4), RATE).unwrap();
    decoder.load(&sender.state(Product::Decoder, json!({}))).unwrap();
    let before = decoder.render(&scene(), 128, &[]).unwrap();
    let nested = (0..3000).fold(b"/yaw\0\0\0\0,i\0\0\0\0\0\x50".to_vec(), |inner, _| {
        [b"#bundle\0\0\0\0\0\0\0\0\0", &(inner.len() as u32).to_be_bytes()[..], &inner].concat()
    });
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..3000 {
        sender.send("/ypr", &[f32::NAN, 0.0, 0.0]);
        sender.send("/ypr", &[1.0, 2.0]);
        sender.send("/zonal/gain", &[f32::INFINITY]);
        sender.send_arguments("/zonal/room", vec!["hall.json".into()]);
        sender.send_bytes(&(0..random.usize(..60)).map(|_| random.u8(..)).collect::<Vec<_>>());
        if round % 100 == 0 {
            sender.send_bytes(&nested[nested.len() - 16 - 20 * [3000, 500, 9][round % 3]..]);
            let events = decoder.events([]);
            let stream = decoder.stream().unwrap();
            without_heap(|| stream.run(128, [&events])).unwrap();
        }
    }
    assert_eq!(sender.values(&mut decoder, ["gain"]), [0.0]);
    assert_same(
        &ending(decoder.render(&scene(), 128, &[]).unwrap()),
        &ending(before),
        1e-6,
        "flood",
    );
    for yaw in 0..100u8 {
        sender.send("/yaw", &[yaw.into()]);
        sender.send("/zonal/gain", &[-f32::from(yaw)]);
        let events = decoder.events([]);
        let stream = decoder.stream().unwrap();
        without_heap(|| stream.run(128, [&events])).unwrap();
        std::thread::sleep(Duration::from_micros(300));
    }
}

#[test]
fn busy_port_leaves_the_sound_and_the_last_plugin_frees_its_port() {
    let sender = Sender::new();
    let other_program = bind(sender.port).unwrap();
    let mut first = sender.plugin(Product::Shaper, json!({}));
    assert_eq!(first.render(&scene(), 128, &[]).unwrap(), scene());
    drop(other_program);
    first.activate((4, 4), RATE, 128).unwrap();
    let mut second = sender.plugin(Product::Beam, json!({}));
    sender.values(&mut first, []);
    drop(first);
    sender.values(&mut second, []);
    assert!(bind(sender.port).is_err());
    drop(second);
    assert!(bind(sender.port).is_ok());

    let vst3 = vst3::Plugin::new(&linked_vst3(), 0).unwrap();
    vst3.load(&sender.state(Product::Panner, json!({}))).unwrap();
    assert!(bind(sender.port).is_err());
    drop(vst3);
    assert!(bind(sender.port).is_ok());
}

#[test]
fn settings_are_off_at_first_come_back_whole_and_stay_out_of_presets() {
    let sender = Sender::new();
    let decoder = Instance::new(Product::Decoder, Widths { inputs: 4, outputs: 2 });
    let osc = |state: Vec<u8>| serde_json::from_slice::<Value>(&state).unwrap()["osc"].clone();
    let blank = decoder.save();
    assert!(osc(blank.clone()).is_null());
    let all = json!({ "on": false, "port": sender.port, "name": "a", "object": 7, "allow_other_machines": true,
        "invert": true, "flip_yaw": false, "flip_pitch": true, "flip_roll": false });
    decoder.load(&sender.state(Product::Decoder, all.clone())).unwrap();
    assert!(osc(decoder.save()) == all && bind(sender.port).is_ok());
    for (bad, cause) in [(json!({ "name": "a/b" }), "'/'"), (json!({ "object": 0 }), "\"object\"")]
    {
        let refusal = decoder.load(&sender.state(Product::Decoder, bad)).unwrap_err().to_string();
        assert!(refusal.contains(cause) && osc(decoder.save()) == all, "{refusal}");
    }
    assert!(Preset::parse(&sender.state(Product::Decoder, json!({}))).unwrap().values.is_empty());
    decoder.load(&sender.state(Product::Decoder, json!({}))).unwrap();
    decoder.load(&blank).unwrap();
    assert!(bind(sender.port).is_ok());
}

#[test]
fn vst3_echoes_after_a_stall_do_not_pull_a_source_back() {
    let sender = Sender::new();
    let mut panner = vst3::Plugin::start(&linked_vst3(), Product::Panner, (1, 4), RATE).unwrap();
    panner.load(&sender.state(Product::Panner, json!({}))).unwrap();
    let mut edits = Vec::new();
    for azimuth in (10..=90u8).step_by(4) {
        sender.send("/zonal/azimuth", &[azimuth.into()]);
        wait_until(|| (panner.shown(Param::Azimuth) - f64::from(azimuth)).abs() < 0.01);
        std::thread::sleep(Duration::from_millis(12));
        panner.host.idle();
    }
    // The gesture is over before any of it comes back.
    wait_until(|| {
        panner.host.idle();
        edits.extend(panner.host.edits.take());
        panner.host.open_gestures.get() == 0
    });
    assert!(edits.len() > 16, "{edits:?}");
    for (_, position) in edits {
        let echo = Param::Azimuth.range().value_at(position as f32);
        panner.render(&[[1.0; 64]], 64, &[(0, Param::Azimuth, echo)]).unwrap();
        panner.show(Param::Azimuth, echo).unwrap();
        assert_eq!(panner.shown(Param::Azimuth), 90.0);
    }
    panner.render(&[[1.0; 64]], 64, &[(0, Param::Azimuth, 50.0)]).unwrap();
    assert_eq!(panner.shown(Param::Azimuth), 50.0);
}

#[test]
fn instance_ends_on_its_owners_thread_in_the_middle_of_a_flood() {
    let sender = Sender::new();
    for _ in 0..50 {
        let multi = Instance::new(Product::Multi, Widths { inputs: 4, outputs: 4 });
        multi.load(&sender.state(Product::Multi, json!({}))).unwrap();
        for azimuth in 0..40u8 {
            sender.send("/adm/obj/*/azim", &[azimuth.into()]);
        }
        assert!(std::sync::Arc::into_inner(multi).is_some());
    }
}

#[test]
fn patterns_reach_several_objects_and_parameters() {
    let sender = Sender::new();
    let mut multi = sender.plugin(Product::Multi, json!({}));
    sender.send("/zonal/sources", &[12.0]);
    sender.send("/adm/obj/?/azim", &[10.0]);
    sender.send("/adm/obj/{1,12}/{azim,elev}", &[20.0]);
    sender.send("/adm/obj/[3-4]/azim", &[30.0]);
    sender.send("/zonal/gain_1[!01]", &[-6.0]);
    let ids =
        ["azimuth_1", "azimuth_2", "azimuth_4", "azimuth_11", "elevation_12", "gain_11", "gain_12"];
    assert_eq!(sender.values(&mut multi, ids), [20.0, 10.0, 30.0, 0.0, 20.0, 0.0, -6.0]);
}
