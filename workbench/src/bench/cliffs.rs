//! A search for settings that are slow together: seeded random ones, with everything moving.

use super::RATE;
use super::contenders::{CYCLE, Contender, Zonal};
use super::limits::timings;
use anyhow::Result;
use zonal_core::params::{Field, Mover, Param, Plugin, Product, Settings, Wave};
use zonal_testhost::clap::PluginEntry;

const FRAMES: usize = 64;
const TRIALS: u64 = 40;
/// This many of them are played again with the most knots and bands, which chance seldom finds.
const RESTLESS: u64 = 10;
/// Each block counts with the least of its times, which keeps the machine's noise out.
const RUNS: usize = 3;
/// Blocks in which the settings fade in.
const LEAD: usize = 40;

struct Trial {
    settings: Settings,
    moved: Vec<Param>,
}

impl Trial {
    /// Every choice is random. So is whether the common parameters move, and those of each source.
    fn new(plugin: Plugin, has_walls: bool, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut settings, mut moved) = (Settings::new(plugin), Vec::new());
        let [common_move, own_move] = [(); 2].map(|()| random.usize(..4) > 0);
        for param in plugin.params().into_iter().filter(|param| param.is_automatable()) {
            // The ends of a range are the likeliest places for a cliff.
            let position = match param {
                Param::Mute | Param::Source(_, Field::Mute | Field::Solo | Field::Omni) => continue,
                Param::Walls if !has_walls => continue,
                Param::Sources | Param::Beams | Param::Walls => 1.0,
                _ if param.name().ends_with("Period") => 0.3 * random.f32() - 0.1,
                _ => 1.4 * random.f32() - 0.2,
            };
            settings.set(param, param.range().value_at(position));
            let moves = if matches!(param, Param::Source(..)) { own_move } else { common_move };
            // A period that moves would sweep past the short ones.
            if moves && param.range().is_continuous() && !param.name().ends_with("Period") {
                moved.push(param);
            }
        }
        Self { settings, moved }
    }

    /// In four bands, and with every wave a curve so fast that their knots fall between each other's.
    fn restless(mut self) -> Self {
        let waves = (0..).zip(Mover::ALL).flat_map(|(place, mover)| {
            [(mover.wave, Wave::Sine.value()), (mover.period, 0.125 + 0.005 * f64::from(place))]
        });
        for (param, value) in waves.chain([(Param::Sync, 0.0), (Param::Bands, 4.0)]) {
            if self.settings.plugin().has(param) {
                self.settings.set(param, value);
            }
        }
        self
    }

    /// That of each block, in percent of its time.
    fn load(&self, entry: &PluginEntry) -> Result<Vec<f64>> {
        let plugin = self.settings.plugin();
        let inputs = if plugin.product() == Product::Panner { 2 } else { 64 };
        let is_on_headphones = self.settings.is_on(Param::Binaural) || !plugin.follows_track();
        let widths = (inputs, if is_on_headphones { 2 } else { 64 });
        let mut zonal = Zonal::new(entry, &self.settings, widths, FRAMES, &self.moved)?;
        zonal.run(LEAD)?;
        let times = timings(CYCLE, || zonal.run(1))?;
        Ok(times.into_iter().map(|time| 100.0 * time * RATE / FRAMES as f64).collect())
    }

    /// The choices that are not at their defaults.
    fn describe(&self) -> String {
        let plugin = self.settings.plugin();
        let is_named = |&param: &Param| {
            let is_choice = !param.range().is_continuous() && !matches!(param, Param::Source(..));
            is_choice && self.settings.get(param) != plugin.default_of(param)
        };
        let name =
            |param: Param| format!("{} {}", param.name(), param.text(self.settings.get(param)));
        let names: Vec<_> = plugin.params().into_iter().filter(is_named).map(name).collect();
        format!("{} parameters move. {}", self.moved.len(), names.join(", "))
    }
}

pub fn search(entry: &PluginEntry) -> Result<()> {
    println!(
        "\nThe worst of random settings, in % of a core: the mean, and the worst block of {FRAMES}"
    );
    for &plugin in Plugin::ALL {
        for has_walls in
            [false, true].into_iter().filter(|&has_walls| !has_walls || plugin.has(Param::Walls))
        {
            let name = plugin.name().to_owned() + if has_walls { " with walls" } else { "" };
            let trial = |seed| Trial::new(plugin, has_walls, seed);
            report(entry, &name, (0..TRIALS).map(trial).collect())?;
            let restless = (0..RESTLESS).map(|seed| trial(seed).restless());
            report(entry, &format!("{name}, restless"), restless.collect())?;
        }
    }
    Ok(())
}

fn report(entry: &PluginEntry, name: &str, trials: Vec<Trial>) -> Result<()> {
    let mut least = vec![[f64::MAX; CYCLE]; trials.len()];
    // The trials take turns, so that one noisy spell does not cover all runs of one.
    for _ in 0..RUNS {
        for (least, trial) in least.iter_mut().zip(&trials) {
            for (least, load) in least.iter_mut().zip(trial.load(entry)?) {
                *least = least.min(load);
            }
        }
    }
    let mean_and_worst = |blocks: [f64; CYCLE]| {
        [blocks.iter().sum::<f64>() / CYCLE as f64, blocks.into_iter().fold(0.0, f64::max)]
    };
    let loads: Vec<_> = least.into_iter().map(mean_and_worst).collect();
    let [by_mean, by_block] = [0, 1].map(|measure| {
        (0..loads.len())
            .max_by(|&a, &b| loads[a][measure].total_cmp(&loads[b][measure]))
            .unwrap_or(0)
    });
    println!("  {name:40}{:6.1}{:6.1}", loads[by_mean][0], loads[by_block][1]);
    for seed in std::collections::BTreeSet::from([by_mean, by_block]) {
        println!("      Seed {seed}: {}", trials[seed].describe());
    }
    Ok(())
}
