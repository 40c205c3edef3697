//! What OSC needs from the system: its sockets and its timers. All packets go to 127.0.0.1.

use crate::{comes_true, expect, run_timers};
use anyhow::Result;
use rosc::{OscMessage, OscPacket, OscType};
use std::net::{Ipv4Addr, UdpSocket};
use std::time::Duration;
use zonal_core::params::{Param, Product};
use zonal_testhost::{clap, vst3};

const RATE: f64 = 48_000.0;
const WIDTHS: (usize, usize) = (1, 4);

fn bind(port: u16) -> std::io::Result<UdpSocket> {
    UdpSocket::bind((Ipv4Addr::LOCALHOST, port))
}

fn azimuth_packet(degrees: f32) -> Result<Vec<u8>> {
    let message = OscMessage { addr: "/zonal/azimuth".into(), args: vec![OscType::Float(degrees)] };
    Ok(rosc::encoder::encode(&OscPacket::Message(message))?)
}

pub fn check(entry: &clap::PluginEntry, factory: &vst3::Factory) -> Result<()> {
    let (sender, other_program) = (bind(0)?, bind(0)?);
    let address = other_program.local_addr()?;
    let port = address.port();
    let state = format!(
        r#"{{"zonal_format": 3, "plugin": "panner", "parameters": {{}}, "osc": {{"port": {port}}}}}"#
    );

    let mut panner = clap::Plugin::start(entry, Product::Panner, WIDTHS, RATE)?;
    panner.load(state.as_bytes())?;
    expect("A busy port leaves the sound", panner.render(&[[1.0]], 1, &[])?[0][0], 1.0)?;
    drop(other_program);
    // Activation tries the port again, and the host collects edits from an inactive plugin.
    panner.activate(WIDTHS, RATE, 128)?;
    panner.deactivate();
    sender.send_to(&[0; 20_000], address)?;
    let mut heard = 0;
    for degrees in 1..=50u8 {
        // The pauses differ, so that packets meet the port's thread at every stage of its wait.
        std::thread::sleep(Duration::from_micros(250 * u64::from(degrees)));
        sender.send_to(&azimuth_packet(degrees.into())?, address)?;
        let edit = (Param::Azimuth, f64::from(degrees));
        heard += u8::from(comes_true(|| Ok(panner.edits()?.contains(&edit)))?);
    }
    expect("After an oversized packet, each of 50 reaches the CLAP host", heard, 50)?;
    drop(panner);
    expect("A removed plugin frees its port", bind(port).is_ok(), true)?;

    let mut panner = vst3::Plugin::start(factory, Product::Panner, WIDTHS, RATE)?;
    panner.load(state.as_bytes())?;
    sender.send_to(&azimuth_packet(90.0)?, address)?;
    let is_left = comes_true(|| Ok(panner.render(&[[1.0; 128]], 128, &[])?[1][127] == 1.0))?;
    expect("OSC moves the sound of a VST3 Panner", is_left, true)?;

    sender.send_to(&azimuth_packet(-90.0)?, address)?;
    let edit = (panner.info(Param::Azimuth).id, 0.25);
    let is_told = comes_true(|| {
        run_timers(&panner);
        Ok(panner.host.edits.borrow().contains(&edit))
    })?;
    expect("With no editor and no audio, the VST3 host gets the edit", is_told, true)
}
