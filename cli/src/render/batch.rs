//! Renders each input of a command, and a batch of them on all cores.

use super::files::Files;
use super::interrupt;
use super::job::Job;
use crate::destination::{self, is_pipe};
use crate::output::{print, printable, tell};
use anyhow::{Context, Result, bail, ensure};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use zonal_core::files::preset::Preset;

impl Files {
    /// Runs `render` for each input, and prints the line that it gives. `others` are further files
    /// that the command reads.
    pub fn each(
        &self,
        others: &[&Option<PathBuf>],
        render: impl Fn(Job) -> Result<String> + Sync,
    ) -> Result<()> {
        ensure!(
            (1.0..=2000.0).contains(&self.tempo),
            "--tempo: {} is outside 1 to 2000",
            self.tempo
        );
        let preset = self.preset.as_deref().map(Preset::read).transpose()?;
        let run = |input: &PathBuf, output: &Path| {
            let others = others.iter().copied().chain([&self.preset, &self.automation]).flatten();
            if is_pipe(output) {
                return render(Job::open(self, preset.as_ref(), input, output)?).map(tell);
            }
            destination::check(output, others.chain([input]))?;
            print(&(printable(&render(Job::open(self, preset.as_ref(), input, output)?)?) + "\n"))
        };
        match (&self.out_dir, &self.rest[..]) {
            (Some(folder), _) => self.batch(folder, run),
            (None, [output]) => run(&self.input, output),
            _ => bail!(
                "there are {} files, and not one input and one output. For several inputs, give --out-dir",
                1 + self.rest.len()
            ),
        }
    }

    fn batch(
        &self,
        folder: &Path,
        run: impl Fn(&PathBuf, &Path) -> Result<()> + Sync,
    ) -> Result<()> {
        let inputs: Vec<&PathBuf> = std::iter::once(&self.input).chain(&self.rest).collect();
        ensure!(
            !inputs.iter().any(|input| is_pipe(input)),
            "--out-dir needs inputs with names, and not -"
        );
        std::fs::create_dir_all(folder)
            .with_context(|| format!("--out-dir {}", folder.display()))?;
        let names =
            distinct_names(&inputs, &self.ending.as_deref().unwrap_or("wav").to_lowercase());
        let places: HashSet<PathBuf> =
            inputs.iter().flat_map(|input| input.canonicalize()).collect();
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = || {
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && index < inputs.len()
                && !interrupt::has_come()
            {
                let output = folder.join(&names[index]);
                let outcome = match output.canonicalize() {
                    Ok(place) if places.contains(&place) => Err(anyhow::anyhow!(
                        "{} is an input, and writing over it is refused",
                        output.display()
                    )),
                    _ => run(inputs[index], &output),
                };
                let name = format!("{}: ", inputs[index].display());
                match outcome.map_err(|error| format!("{error:#}")) {
                    Ok(()) => drop(done.fetch_add(1, Ordering::Relaxed)),
                    Err(error) => tell(format!("error: {name}{}", error.trim_start_matches(&name))),
                }
            }
        };
        std::thread::scope(|scope| {
            for _ in
                0..std::thread::available_parallelism().map_or(1, usize::from).min(inputs.len())
            {
                scope.spawn(work);
            }
        });
        let missing = inputs.len() - done.into_inner();
        ensure!(missing == 0, "{missing} of {} files were not rendered", inputs.len());
        Ok(())
    }
}

/// Each input's own name with `ending`. A second of one name gets `-2`, also where only the letter
/// case differs, which many file systems do not tell apart.
fn distinct_names(inputs: &[&PathBuf], ending: &str) -> Vec<String> {
    let stems: Vec<_> = inputs
        .iter()
        .map(|input| input.file_stem().unwrap_or_default().to_string_lossy())
        .collect();
    let own: HashSet<String> = stems.iter().map(|stem| stem.to_lowercase()).collect();
    let mut taken = HashSet::new();
    let mut names = Vec::new();
    for stem in stems {
        let numbered = (2..)
            .map(|count| format!("{stem}-{count}"))
            .filter(|name| !own.contains(&name.to_lowercase()));
        let name = std::iter::once(stem.to_string())
            .chain(numbered)
            .find(|name| taken.insert(name.to_lowercase()));
        names.extend(name.map(|name| format!("{name}.{ending}")));
    }
    names
}
