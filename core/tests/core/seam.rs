//! Moves through the back as hosts record them, and ramps that only look like those.

use crate::{assert_near, between};
use zonal_core::dsp::{Processor, Setup};
use zonal_core::params::{Param, Product, Settings};
use zonal_core::wrap_degrees;

const RATE: usize = 48_000;

/// Samples and degrees, which a host joins by lines that know nothing of the seam.
struct Envelope(Vec<(usize, f64)>);

#[derive(Debug, Clone, Copy)]
enum Host {
    /// Sends the corners, and both ends of each block.
    Lines,
    /// Sends one value for each block.
    Samples,
}

impl Envelope {
    fn at(&self, sample: usize) -> f64 {
        let next = self.0.partition_point(|corner| corner.0 <= sample);
        let (start, from) = self.0[next - 1];
        let along = |&(end, to): &(usize, f64)| {
            from + (to - from) * (sample - start) as f64 / (end - start) as f64
        };
        self.0.get(next).map_or(from, along)
    }

    /// The azimuth that is heard on each sample.
    fn play(&self, host: Host, block: usize, frames: usize) -> Vec<f64> {
        let settings = Settings::new(Product::Panner).with(Param::Azimuth, self.at(0));
        let mut panner = Processor::new(settings, Setup::new(RATE as f64, 1, 4).unwrap());
        let mut heard = Vec::new();
        for start in (0..frames).step_by(block) {
            let end = start + block - 1;
            let corners = self.0.iter().map(|corner| corner.0).filter(|&at| start < at && at < end);
            let points = match host {
                Host::Lines => [start].into_iter().chain(corners).chain([end]).collect(),
                Host::Samples => vec![end],
            };
            panner.begin_block(block);
            for point in points {
                let length = point + 1 - heard.len();
                match host {
                    Host::Lines => panner.reach(Param::Azimuth, self.at(point), length),
                    Host::Samples => panner.set(Param::Azimuth, self.at(start)),
                };
                let mut wyzx = vec![vec![f32::NAN; length]; 4];
                panner.process(&[vec![1.0; length]], &mut wyzx);
                assert!(wyzx[0].iter().all(|&sample| sample == 1.0));
                let angles = wyzx[1].iter().zip(&wyzx[3]).map(|(y, x)| y.atan2(*x).to_degrees());
                heard.extend(angles.map(f64::from));
            }
        }
        heard
    }
}

#[test]
fn recorded_circle_passes_behind_in_any_host_and_any_blocks() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..200 {
        let host = [Host::Lines, Host::Samples][round % 2];
        let block = random.choice([64, 256, 441, 1024, 2048, 8192]).unwrap();
        let speed = between(&mut random, 40.0, 120.0) * if random.bool() { 1.0 } else { -1.0 };
        let seam_at = between(&mut random, 1.0, 1.2);
        let circle = |at: usize| wrap_degrees(180.0 + speed * (at as f64 / RATE as f64 - seam_at));
        let recorded = std::iter::successors(Some(0), |at| Some(at + random.usize(700..3000)));
        let corners = recorded.take_while(|&at| at < 3 * RATE).map(|at| (at, circle(at)));
        let heard = Envelope(corners.collect()).play(host, block, 2 * RATE);
        let (lag, tolerance) = match host {
            Host::Lines => (0, 0.1),
            // A sample can fall just after the line has turned.
            Host::Samples => {
                (block.max(480), 5.0 + 4.0 * speed.abs() * block.max(1024) as f64 / RATE as f64)
            }
        };
        for at in (RATE / 2..2 * RATE).step_by(16) {
            let error = wrap_degrees(heard[at] - circle(at - lag));
            assert_near(error, 0.0, tolerance, (round, host, block, speed, at));
        }
    }
}

#[test]
fn drawn_ramps_through_the_front_are_heard_as_drawn() {
    for corners in [
        vec![(0, -180.0), (9600, -180.0), (12_000, 180.0)],
        vec![(0, 100.0), (9600, 175.0), (15_000, -175.0)],
        vec![(0, 20.0), (9600, 120.0), (10_400, 0.0)],
        vec![(0, -170.0), (3000, 170.0), (6000, -170.0), (9000, 170.0)],
    ] {
        let envelope = Envelope(corners);
        let heard = envelope.play(Host::Lines, 512, 20_000);
        for (at, degrees) in heard.iter().enumerate() {
            assert_near(wrap_degrees(degrees - envelope.at(at)), 0.0, 0.01, (&envelope.0, at));
        }
    }
}

#[test]
fn jump_away_from_the_back_arrives_though_nothing_follows_it() {
    let envelope = Envelope(vec![(0, 100.0), (9600, 170.0), (9601, 10.0)]);
    for (host, milliseconds) in [(Host::Lines, 20), (Host::Samples, 45)] {
        let heard = envelope.play(host, 512, 20_000);
        for degrees in &heard[9601 + 48 * milliseconds..] {
            assert_near(*degrees, 10.0, 0.01, host);
        }
    }
}
