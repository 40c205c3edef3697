//! python-osc and the ADM-OSC client steer the bundled plugins, which are judged by their sound.

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::net::UdpSocket;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};
use xtask::root;
use zonal_core::params::Product;
use zonal_core::{Direction, Rotation, harmonics};
use zonal_testhost::clap::{Plugin, PluginEntry};

const RATE: f64 = 48_000.0;
const BLOCK: usize = 128;
const TOLERANCE: f32 = 1e-4;
/// Where the source of the Decoder's scene is.
const SOURCE: [f64; 2] = [70.0, 30.0];

/// `send_osc.py`, which ends when its input does.
struct Clients {
    port: u16,
    python: Child,
    answers: BufReader<ChildStdout>,
}

impl Clients {
    fn start() -> Result<Self> {
        let port = UdpSocket::bind("127.0.0.1:0")?.local_addr()?.port();
        let mut python = Command::new("python3")
            .arg(root().join("xtask/hosts/send_osc.py"))
            .arg(port.to_string())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let answers = BufReader::new(python.stdout.take().context("Python has no output")?);
        Ok(Self { port, python, answers })
    }

    fn send(&mut self, call: &Value) -> Result<Vec<f32>> {
        writeln!(self.python.stdin.as_ref().context("Python has no input")?, "{call}")?;
        let mut answer = String::new();
        self.answers.read_line(&mut answer)?;
        serde_json::from_str(&answer).with_context(|| format!("{call} got no answer"))
    }

    fn plugin(&self, entry: &PluginEntry, product: Product) -> Result<Plugin> {
        let inputs = if product == Product::Panner { 1 } else { 4 };
        let mut plugin = Plugin::start(entry, product, (inputs, 4), RATE)?;
        let state = json!({ "zonal_format": 3, "plugin": product.key(), "parameters": {}, "osc": { "port": self.port } });
        plugin.load(state.to_string().as_bytes())?;
        Ok(plugin)
    }
}

impl Drop for Clients {
    fn drop(&mut self) {
        drop(self.python.wait());
    }
}

fn first_order(direction: Direction) -> [f32; 4] {
    let mut gains = [0.0; 4];
    harmonics::spherical(direction, &mut gains);
    gains.map(|gain| gain as f32)
}

/// Plays a tone that repeats with each block, at the gains of `input`.
fn block(plugin: &mut Plugin, input: [f32; 4]) -> Result<Vec<f32>> {
    let phase = |at: usize| std::f32::consts::TAU * (4 * at) as f32 / BLOCK as f32;
    let channels =
        input.map(|gain| (0..BLOCK).map(|at| gain * phase(at).cos()).collect::<Vec<_>>());
    Ok(plugin.render(&channels, BLOCK, &[])?.concat())
}

fn is_close(first: &[f32], second: &[f32]) -> bool {
    first.len() == second.len() && first.iter().zip(second).all(|(a, b)| (a - b).abs() < TOLERANCE)
}

/// Plays for up to two seconds, until a block passes.
fn hear(
    plugin: &mut Plugin,
    input: [f32; 4],
    passes: impl Fn(&[f32]) -> bool,
    call: &Value,
) -> Result<()> {
    let start = Instant::now();
    while !passes(&block(plugin, input)?) {
        ensure!(start.elapsed() < Duration::from_secs(2), "{call} was not heard");
    }
    println!("ok {call}");
    Ok(())
}

pub fn check(entry: &PluginEntry) -> Result<()> {
    let mut clients = Clients::start()?;
    sources(entry, &mut clients)?;
    heads(entry, &mut clients)?;
    lag(entry, &mut clients)
}

fn sources(entry: &PluginEntry, clients: &mut Clients) -> Result<()> {
    for (product, object, suffix) in [(Product::Panner, 1, ""), (Product::Multi, 2, "_2")] {
        let mut plugin = clients.plugin(entry, product)?;
        let input = std::array::from_fn(|channel| f32::from(channel + 1 == object));
        // Each with the W, Y, Z and X that it gives.
        for (call, wyzx) in [
            (json!([format!("/zonal/azimuth{suffix}"), 90]), [1.0, 1.0, 0.0, 0.0]),
            (json!([format!("/zonal/distance{suffix}"), 0.5]), [1.0, 0.5, 0.0, 0.0]),
            (
                json!(["send_object_polar_position", object, [180.0, 0.0, 1.0]]),
                [1.0, 0.0, 0.0, -1.0],
            ),
            (json!(["send_object_position_azimuth", object, -90.0]), [1.0, -1.0, 0.0, 0.0]),
            (json!(["send_object_position_elevation", object, 90.0]), [1.0, 0.0, 1.0, 0.0]),
            (json!(["send_object_position_distance", object, 0.25]), [1.0, 0.0, 0.25, 0.0]),
            (
                json!(["send_object_cartesian_position", object, [0.1, 0.2, 0.3]]),
                [1.0, -0.1, 0.3, 0.2],
            ),
            (json!(["send_object_position_x", object, -0.4]), [1.0, 0.4, 0.3, 0.2]),
            (json!(["send_object_position_y", object, -0.5]), [1.0, 0.4, 0.3, -0.5]),
            (json!(["send_object_position_z", object, 0.0]), [1.0, 0.4, 0.0, -0.5]),
            (json!(["send_object_position_xy", object, [0.6, 0.2]]), [1.0, -0.6, 0.0, 0.2]),
            (json!(["send_object_gain", object, 0.5]), [0.5, -0.3, 0.0, 0.1]),
            (json!(["send_object_mute", object, 1]), [0.0; 4]),
        ] {
            clients.send(&call)?;
            let starts = |block: &[f32]| block.iter().step_by(BLOCK).copied().collect::<Vec<_>>();
            hear(&mut plugin, input, |block| is_close(&starts(block), &wyzx), &call)?;
        }
        let reply = clients.send(&json!(["query_object_cartesian_position", object]))?;
        ensure!(is_close(&reply, &[0.6, 0.2, 0.0]), "a query was answered with {reply:?}");
    }
    Ok(())
}

/// A block of a Decoder that has no tracker, with its source in a direction.
fn untracked(entry: &PluginEntry, direction: Direction) -> Result<Vec<f32>> {
    let mut plugin = Plugin::start(entry, Product::Decoder, (4, 4), RATE)?;
    (0..5).try_fold(Vec::new(), |_, _| block(&mut plugin, first_order(direction)))
}

fn heads(entry: &PluginEntry, clients: &mut Clients) -> Result<()> {
    let front = Direction::from_degrees(0.0, 0.0);
    // Where the front is heard. IEM's and SPARTA's are what those programs give at these angles.
    let iem = [0.813_798, 0.469_846, -0.342_020];
    let sparta = [0.813_798, -0.440_970, 0.378_522];
    let quaternion = [0.951_548_5, 0.038_134_6, 0.189_307_9, 0.239_298_3];
    let parts = ["qw", "qx", "qy", "qz"].into_iter().zip(quaternion);
    let one_by_one = |prefix: &str| {
        [("yaw", 30), ("pitch", 20), ("roll", 10)]
            .map(|(name, angle)| json!([format!("{prefix}/{name}"), angle]))
            .to_vec()
    };
    let whole = |address: &str| {
        json!([address, quaternion[0], quaternion[1], quaternion[2], quaternion[3]])
    };
    for (calls, xyz) in [
        (vec![json!(["/SceneRotator/ypr", 30.0, 20.0, 10.0])], iem),
        (one_by_one("/SceneRotator"), iem),
        (vec![whole("/SceneRotator/quaternions")], iem),
        (parts.map(|(name, part)| json!([format!("/SceneRotator/{name}"), part])).collect(), iem),
        (vec![json!(["/ypr", 30.0, 20.0, 10.0])], sparta),
        (one_by_one(""), sparta),
        (vec![whole("/quaternion")], sparta),
        (vec![json!(["send_listener_orientation", [30.0, -20.0, 10.0]])], sparta),
        (vec![json!(["/orientation", -30.0, -20.0, 10.0])], sparta),
        (vec![json!(["/zonal/head_yaw", 90])], [0.0, -1.0, 0.0]),
    ] {
        let mut decoder = clients.plugin(entry, Product::Decoder)?;
        let expected = untracked(entry, Direction::from_xyz(xyz).context("no direction")?)?;
        for call in &calls {
            clients.send(call)?;
        }
        hear(&mut decoder, first_order(front), |block| is_close(block, &expected), &calls[0])?;
    }
    Ok(())
}

/// Plays in real time under a tracker at 100 Hz, and times each turn from its packet.
fn lag(entry: &PluginEntry, clients: &mut Clients) -> Result<()> {
    let source = Direction::from_degrees(SOURCE[0], SOURCE[1]);
    let mut decoder = clients.plugin(entry, Product::Decoder)?;
    let mut lags = Vec::new();
    for yaw in (1..=21).map(|turn| 16.0 * f64::from(turn) - 170.0) {
        let expected = untracked(entry, Rotation::from_degrees([-yaw, 0.0, 0.0]).turn(source))?;
        let start = Instant::now();
        let mut packets = 0u8;
        // The head moves for ten packets, and then stays.
        let last_move = 0.09;
        for blocks in 0.. {
            let now = f64::from(blocks) * BLOCK as f64 / RATE;
            ensure!(now < 2.0, "a tracker at 100 Hz was not heard");
            std::thread::sleep(Duration::from_secs_f64(now).saturating_sub(start.elapsed()));
            let heard = block(&mut decoder, first_order(source))?;
            if now > last_move && is_close(&heard, &expected) {
                lags.push(now - last_move);
                break;
            }
            // A packet that comes during a block waits for the next.
            while 0.01 * f64::from(packets) < now + BLOCK as f64 / RATE {
                clients.send(&json!(["/yaw", yaw - f64::from(9u8.saturating_sub(packets))]))?;
                packets += 1;
            }
        }
    }
    lags.sort_by(f64::total_cmp);
    let median = 1e3 * lags[lags.len() / 2];
    println!(
        "A pose is fully heard after {median:.1} ms, and {:.1} ms at worst",
        1e3 * lags[lags.len() - 1]
    );
    ensure!(median <= 30.0, "that is more than 30 ms");
    Ok(())
}
