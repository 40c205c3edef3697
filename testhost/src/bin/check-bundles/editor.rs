//! The Panner's editor under a real pointer and keyboard.

use crate::desktop::{Desktop, Key, Size};
use crate::expect;
use crate::formats::{Clap, Format, Vst3};
use anyhow::{Context, Result};
use std::rc::Rc;
use std::time::{Duration, Instant};
use zonal_core::files::state::State;
use zonal_core::params::Product;
use zonal_testhost::{clap, vst3};

/// Where the editor draws, in points.
const SIZE: Size = [1180, 760];
const COMPACT_SIZE: Size = [520, 420];
const FRONT: Size = [257, 191];
const LEFT: Size = [155, 191];
const RIGHT: Size = [359, 191];
const AZIMUTH: Size = [340, 419];
const HOST_MENU: Size = [380, 488];
const COMPACT_BUTTON: Size = [670, 20];

/// VST3's virtual keys.
const BACKSPACE: i16 = 1;
const RETURN: i16 = 4;

/// Without a graphics card a frame can take this long.
const FRAME: Duration = Duration::from_millis(250);
const PATIENCE: Duration = Duration::from_secs(20);

struct User<'a> {
    format: &'a mut dyn Format,
    desktop: &'a Desktop,
    scale: f64,
}

impl User<'_> {
    fn pixels(&self, points: Size) -> Size {
        points.map(|length| (f64::from(length) * self.scale).round() as u32)
    }

    fn wait(&mut self, time: Duration) -> Result<()> {
        let start = Instant::now();
        while start.elapsed() < time {
            self.desktop.pump();
            self.format.idle()?;
            std::thread::sleep(Duration::from_millis(2));
        }
        Ok(())
    }

    /// Waits for `look` to give `expected`.
    fn sees<T: PartialEq + std::fmt::Debug>(
        &mut self,
        claim: &str,
        expected: T,
        mut look: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<()> {
        let start = Instant::now();
        loop {
            let actual = look(self)?;
            if actual == expected || start.elapsed() > PATIENCE {
                return expect(claim, actual, expected);
            }
            self.wait(FRAME / 5)?;
        }
    }

    fn sees_size(&mut self, claim: &str, points: Size) -> Result<()> {
        let pixels = self.pixels(points);
        self.sees(claim, (pixels, pixels, points), |user| {
            let saved = State::from_bytes(&user.format.save()?, Product::Panner)?.window;
            Ok((
                user.desktop.size(),
                user.desktop.editor_size().unwrap_or_default(),
                saved.unwrap_or(SIZE),
            ))
        })
    }

    fn sees_azimuth(&mut self, claim: &str, degrees: f64) -> Result<()> {
        let mut last = None;
        self.sees(claim, Some(degrees), |user| {
            last = user.format.azimuth()?.map(|azimuth| (azimuth / 3.0).round() * 3.0).or(last);
            Ok(last)
        })
    }

    /// Presses at the first point, and lets go at the last.
    fn drag(&mut self, path: &[Size]) -> Result<()> {
        for (step, &point) in path.iter().enumerate() {
            self.desktop.move_pointer(self.pixels(point));
            if step == 0 {
                self.wait(FRAME)?;
                self.desktop.button(true);
            }
            self.wait(if path.len() > 1 { FRAME } else { Duration::ZERO })?;
        }
        self.desktop.button(false);
        self.wait(3 * FRAME)
    }

    /// Presses keys, and returns how many of them reached the host.
    fn press(&mut self, keys: &[Key]) -> Result<usize> {
        self.desktop.keys.take();
        for &key in keys {
            self.desktop.press(key);
            self.wait(FRAME)?;
        }
        self.wait(FRAME)?;
        Ok(self.desktop.keys.take())
    }

    fn pans_and_types(&mut self) -> Result<()> {
        self.drag(&[FRONT, [200, 191], LEFT])?;
        self.sees_azimuth("A drag reaches the host", 90.0)?;
        expect("After it the host gets its keys", self.press(&[Key::Space, Key::Digit(1)])?, 2)?;
        self.drag(&[AZIMUTH])?;
        let typed = self.press(&[Key::Digit(4), Key::Digit(5), Key::Space, Key::Enter])?;
        expect("It gets none while a value is typed", typed, 0)?;
        self.sees_azimuth("The typed value reaches the host", 45.0)?;
        expect("Then it gets them again", self.press(&[Key::Space, Key::Digit(1)])?, 2)?;

        self.drag(&[AZIMUTH])?;
        self.press(&[Key::Digit(6), Key::Tab])?;
        self.sees_azimuth("Tab takes a value too", 6.0)?;
        expect("And gives the keys back", self.press(&[Key::Space, Key::Digit(1)])?, 2)?;

        if let Some(is_taken) = self.format.offer('\0', BACKSPACE) {
            expect("A key that the host offers is declined", is_taken, false)?;
            self.drag(&[AZIMUTH])?;
            let keys = [('3', 0), ('7', 0), ('\0', BACKSPACE), ('0', 0), ('\0', RETURN)];
            let are_taken = keys.map(|(letter, code)| self.format.offer(letter, code));
            expect("But not while a value is typed", are_taken, [Some(true); 5])?;
            self.sees_azimuth("Those keys type too", 30.0)?;
        }
        Ok(())
    }

    fn opens_the_hosts_menu(&mut self) -> Result<()> {
        self.desktop.move_pointer(AZIMUTH);
        self.wait(FRAME)?;
        self.desktop.right_click();
        self.wait(2 * FRAME)?;
        self.drag(&[HOST_MENU])?;
        self.sees("A right click leads to the host's menu", true, |user| {
            Ok(user.format.has_asked_for_menu())
        })
    }

    /// With no input, and also after the host has hidden its window for a while.
    fn follows_automation(&mut self) -> Result<()> {
        for (degrees, [x, y], hides) in [(-90.0, RIGHT, false), (90.0, LEFT, true)] {
            self.desktop.set_visible(!hides);
            self.wait(6 * FRAME)?;
            let lobe = [x, y - 20];
            if !hides {
                self.sees("It comes to rest", false, |user| {
                    user.wait(2 * FRAME)?;
                    Ok(user.desktop.has_drawn_source_at(lobe))
                })?;
            }
            self.format.automate_azimuth(degrees)?;
            self.wait(2 * FRAME)?;
            self.desktop.set_visible(true);
            self.sees("An idle editor draws automation", true, |user| {
                Ok(user.desktop.has_drawn_source_at(lobe))
            })?;
        }
        Ok(())
    }

    fn fills_a_window_that_is_too_small(&mut self) -> Result<()> {
        // Three quarters of the least size, which is zoomed out to fit.
        let small = [720, 480];
        self.format.impose_size(small)?;
        self.wait(4 * FRAME)?;
        expect("The editor takes a size below its least", self.desktop.editor_size(), Some(small))?;
        self.drag(&[[216, 111]])?;
        self.sees_azimuth("The pointer hits what it points at", -90.0)?;
        self.format.impose_size(SIZE)?;
        self.wait(4 * FRAME)
    }

    fn resizes(&mut self, host_scale: Option<f64>) -> Result<()> {
        let smaller = [1080, 700];
        let corner = |size: Size| size.map(|length| length - 7);
        self.drag(&[corner(SIZE), corner([1130, 730]), corner(smaller)])?;
        let saved = State::from_bytes(&self.format.save()?, Product::Panner)?
            .window
            .context("no size is saved")?;
        expect(
            "The corner follows the pointer",
            [0, 1].map(|axis| saved[axis].abs_diff(smaller[axis]) <= 1),
            [true; 2],
        )?;
        self.sees_size("The host and the editor follow the corner", saved)?;
        self.drag(&[[COMPACT_BUTTON[0] * saved[0] / SIZE[0], COMPACT_BUTTON[1]]])?;
        self.sees_size("The compact view shrinks the window", COMPACT_SIZE)?;
        self.format.close()?;
        self.format.open(host_scale)?;
        self.wait(FRAME)?;
        self.sees_size("It opens compact again", COMPACT_SIZE)
    }

    fn reopens(&mut self, openings: usize) -> Result<()> {
        let mut held = Vec::new();
        for _ in 0..openings {
            self.format.close()?;
            #[cfg(target_os = "linux")]
            expect_no_editor_thread()?;
            self.format.open(None)?;
            self.wait(FRAME / 5)?;
            held.push(self.desktop.resources());
        }
        // A leak grows with every opening, and what a frame holds for a moment does not.
        let (early, late) = held.split_at(openings / 2);
        expect(
            &format!("{openings} openings leak nothing"),
            late.iter().min() <= early.iter().max(),
            true,
        )
    }
}

#[cfg(target_os = "linux")]
fn expect_no_editor_thread() -> Result<()> {
    for task in std::fs::read_dir("/proc/self/task")? {
        let name = std::fs::read_to_string(task?.path().join("comm")).unwrap_or_default();
        anyhow::ensure!(name != "Zonal editor\n", "FAILED the editor's thread outlives its window");
    }
    Ok(())
}

pub fn check(
    entry: &clap::PluginEntry,
    factory: &vst3::Factory,
    screen: f64,
    openings: usize,
) -> Result<()> {
    let desktop = Rc::new(Desktop::new(screen)?);
    // A host that scales by itself is tried on the plain screen.
    let host_scales = if screen == 1.0 { vec![None, Some(1.5), Some(2.0)] } else { vec![None] };
    for host_scale in host_scales {
        let mut clap = Clap::new(entry, desktop.clone())?;
        let mut vst3 = Vst3::new(factory, desktop.clone())?;
        let scale = host_scale.unwrap_or(screen);
        for (name, format) in [("CLAP", &mut clap as &mut dyn Format), ("VST3", &mut vst3)] {
            println!(
                "-- {name} at {scale} times, as the {} says",
                if host_scale.is_some() { "host" } else { "screen" }
            );
            let mut user = User { format, desktop: &desktop, scale };
            user.format.open(host_scale)?;
            user.wait(4 * FRAME)?;
            user.sees_size("The editor opens at its size, and saves that", SIZE)?;
            if scale == 1.0 {
                user.follows_automation()?;
                user.fills_a_window_that_is_too_small()?;
                user.pans_and_types()?;
                user.opens_the_hosts_menu()?;
            }
            if scale < 2.0 {
                user.resizes(host_scale)?;
            }
            if scale == 1.0 {
                user.reopens(openings)?;
            }
            user.format.close()?;
        }
    }

    let mut vst3 = Vst3::new(factory, desktop.clone())?;
    for hides in [false, true] {
        vst3.open(None)?;
        let mut user = User { format: &mut vst3, desktop: &desktop, scale: screen };
        user.wait(4 * FRAME)?;
        desktop.move_pointer(user.pixels(if hides { RIGHT } else { LEFT }));
        user.wait(FRAME)?;
        desktop.button(true);
        user.sees_azimuth("A press begins a drag", if hides { -90.0 } else { 90.0 })?;
        if hides {
            desktop.set_visible(false);
            user.wait(8 * FRAME)?;
        } else {
            vst3.close()?;
        }
        desktop.button(false);
        expect("A drag that is cut off ends its edit", vst3.open_gestures(), 0)?;
    }
    desktop.set_visible(true);
    vst3.close_within_next_edit();
    let mut user = User { format: &mut vst3, desktop: &desktop, scale: screen };
    user.wait(4 * FRAME)?;
    user.drag(&[FRONT, LEFT])?;
    user.sees("A host can close the editor from within an edit", None, |user| {
        Ok(user.desktop.editor_size())
    })
}
