//! An editor without a window, on an instance that can play sound. The examples use it too.

#![allow(dead_code, reason = "the tests and each example use their own part")]

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use parking_lot::{ReentrantMutex, ReentrantMutexGuard};
use std::sync::Arc;
use tempfile::TempDir;
use zonal_core::files::tags::Tag;
use zonal_core::params::{Field, Param, Plugin, Product};
use zonal_core::{Direction, MAX_CHANNELS};
use zonal_plugin::editor::{DEFAULT_SIZE, Editor, Notice};
use zonal_plugin::{Edit, Instance, Widths};

pub struct EditorHarness {
    pub harness: Harness<'static, Editor>,
    pub instance: Arc<Instance>,
    pub presets: TempDir,
    random: fastrand::Rng,
    /// It is the last field, so that the instance has left the scene by the time it is free.
    _turn: ReentrantMutexGuard<'static, ()>,
}

/// All editors of a process share one scene, so tests take turns.
static TURN: ReentrantMutex<()> = ReentrantMutex::new(());

impl EditorHarness {
    pub fn new(plugin: impl Into<Plugin>, channels: usize) -> Self {
        Self::sized(plugin, channels, DEFAULT_SIZE, 1.0)
    }

    pub fn sized(plugin: impl Into<Plugin>, channels: usize, size: [u32; 2], scale: f32) -> Self {
        let mut editor = Self::as_inserted(plugin, channels, size, scale);
        if !editor.is_on_page("Main") {
            editor.page("Main");
        }
        editor
    }

    /// On the page that the plugin opens on. The others start on the main one.
    pub fn as_inserted(
        plugin: impl Into<Plugin>,
        channels: usize,
        size: [u32; 2],
        scale: f32,
    ) -> Self {
        let _turn = TURN.lock();
        let plugin = plugin.into();
        let instance = Instance::new(plugin, Widths::on_track(plugin, channels));
        instance.activate(48_000.0).unwrap();
        let presets = TempDir::new().unwrap();
        let editor = Editor::with_preset_folder(instance.clone(), presets.path().to_owned());
        let show = |ui: &mut egui::Ui, editor: &mut Editor| {
            let whole = egui::UiBuilder::new().max_rect(ui.ctx().content_rect());
            let mut ui = ui.new_child(whole);
            ui.set_clip_rect(ui.max_rect());
            editor.show(&mut ui);
        };
        let builder = Harness::builder().with_size(size.map(|length| length as f32));
        let builder =
            builder.with_pixels_per_point(scale).with_step_dt(1.0 / 60.0).with_max_steps(60);
        let harness = builder.build_ui_state(show, editor);
        Self { harness, instance, presets, random: fastrand::Rng::with_seed(5), _turn }
    }

    /// Sets parameters as a host would, from text such as `Design A = Cap; Morph = 40`.
    pub fn set(&mut self, values: &str) -> &mut Self {
        for (name, value) in values.split(';').filter_map(|each| each.split_once('=')) {
            let param = self.instance.settings().plugin().param_named(name).unwrap();
            self.instance.set(param, param.parse(value).unwrap());
        }
        self.settle()
    }

    pub fn get(&self, param: Param) -> f64 {
        self.instance.settings().get(param)
    }

    /// What the host has been told since the last call.
    pub fn edits(&self) -> Vec<(Param, Edit)> {
        std::iter::from_fn(|| self.instance.take_edit()).collect()
    }

    /// Runs frames until work in the background has finished.
    pub fn settle(&mut self) -> &mut Self {
        self.harness.run_steps(3);
        while self.harness.state().is_busy() {
            std::thread::sleep(std::time::Duration::from_millis(5));
            self.harness.run_steps(2);
        }
        self.harness.run_steps(2);
        self
    }

    pub fn rect(&self, label: &str) -> Rect {
        self.harness.get_by_label(label).rect()
    }

    pub fn send(&mut self, event: Event) -> &mut Self {
        self.harness.input_mut().events.push(event);
        self.harness.step();
        self
    }

    pub fn press(&mut self, key: Key) -> &mut Self {
        self.harness.key_press(key);
        self.settle()
    }

    pub fn enter(&mut self, text: &str) -> &mut Self {
        self.send(Event::Text(text.to_owned())).settle().press(Key::Enter)
    }

    /// Turns the wheel up over a control.
    pub fn wheel(&mut self, label: &str, notches: f32) -> &mut Self {
        self.send(Event::PointerMoved(self.rect(label).center())).send(Event::MouseWheel {
            unit: egui::MouseWheelUnit::Line,
            delta: egui::vec2(0.0, notches),
            modifiers: Modifiers::NONE,
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
        })
    }

    pub fn right_click(&mut self, pos: Pos2) -> &mut Self {
        let button = PointerButton::Secondary;
        self.use_button(button, pos, true).use_button(button, pos, false).pause()
    }

    pub fn button(&mut self, pos: Pos2, pressed: bool) -> &mut Self {
        self.use_button(PointerButton::Primary, pos, pressed)
    }

    /// Waits until a turn of the wheel is over, and another click is no double-click.
    pub fn pause(&mut self) -> &mut Self {
        self.harness.run_steps(40);
        self.settle()
    }

    fn use_button(&mut self, button: PointerButton, pos: Pos2, pressed: bool) -> &mut Self {
        let modifiers = Modifiers::NONE;
        self.send(Event::PointerMoved(pos)).send(Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        })
    }

    pub fn click(&mut self, label: &str) -> &mut Self {
        let centre = self.rect(label).center();
        self.button(centre, true).button(centre, false).pause()
    }

    pub fn page(&mut self, name: &str) -> &mut Self {
        self.settle().click(&format!("{name} page"))
    }

    pub fn is_on_page(&self, name: &str) -> bool {
        let label = format!("{name} page");
        let tab = self.harness.get_by_label(&label).accesskit_node();
        tab.is_selected() == Some(true) || tab.toggled() == Some(true.into())
    }

    /// Presses at the first point, moves through the others, and lets go.
    pub fn drag(&mut self, path: &[Pos2]) -> &mut Self {
        self.button(path[0], true);
        for &point in path {
            self.send(Event::PointerMoved(point));
        }
        self.button(path[path.len() - 1], false).settle()
    }

    /// Plays a frame's worth of noise: on each source, or from `directions` in an AmbiX stream.
    pub fn play(&mut self, directions: &[Direction]) -> Vec<Vec<f32>> {
        self.play_at_order(7, directions)
    }

    /// Plays the same noise at every call, from the left.
    pub fn play_the_same(&mut self) {
        self.random.seed(5);
        self.play(&[Direction::from_degrees(90.0, 0.0)]);
    }

    /// Like [`play`](Self::play), with the stream silent above `order`.
    pub fn play_at_order(&mut self, order: usize, directions: &[Direction]) -> Vec<Vec<f32>> {
        const FRAMES: usize = 800;
        let widths = self.instance.widths();
        let product = self.instance.settings().product();
        let mut inputs = vec![vec![0.0; FRAMES]; widths.inputs];
        let mut noise =
            |level: f32| (0..FRAMES).map(|_| level * (self.random.f32() - 0.5)).collect::<Vec<_>>();
        if product.encodes() {
            inputs.fill_with(|| noise(0.6 / widths.inputs as f32));
        }
        for &direction in directions.iter().filter(|_| !product.encodes()) {
            let mut gains = [0.0; MAX_CHANNELS];
            let signal = noise(0.2);
            zonal_core::harmonics::spherical(direction, &mut gains);
            for (input, gain) in inputs.iter_mut().zip(gains).take((order + 1).pow(2)) {
                for (sum, sample) in input.iter_mut().zip(&signal) {
                    *sum += gain as f32 * sample;
                }
            }
        }
        self.play_inputs(&inputs)
    }

    /// One channel for each input, all of one length.
    pub fn play_inputs(&mut self, inputs: &[Vec<f32>]) -> Vec<Vec<f32>> {
        let frames = inputs[0].len();
        let mut outputs = vec![vec![0.0; frames]; self.instance.widths().outputs];
        let sources: Vec<_> = inputs.iter().map(|channel| channel.as_ptr()).collect();
        let sinks: Vec<_> = outputs.iter_mut().map(|channel| channel.as_mut_ptr()).collect();
        // SAFETY: every channel has that many frames, and nothing else uses them meanwhile.
        unsafe { self.instance.audio().render(&sources, &sinks, 0..frames) };
        outputs
    }

    /// A point of a view, from -1 to 1 to the left and upwards.
    pub fn on(&self, view: &str, left: f32, up: f32) -> Pos2 {
        let rect = self.rect(view).shrink(9.0);
        rect.center() - vec2(left, up) * rect.size() / 2.0
    }

    pub fn says(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    pub fn fault(&self) -> &str {
        let Some(Notice::Fault(text)) = self.harness.state().notice() else {
            panic!("no fault is shown")
        };
        text
    }

    /// The values that the host has been told for `param`, after checking that they are one gesture.
    #[track_caller]
    pub fn gesture(edits: &[(Param, Edit)], param: Param) -> Vec<f64> {
        let edits: Vec<Edit> =
            edits.iter().filter(|edit| edit.0 == param).map(|edit| edit.1).collect();
        let [Edit::Begin, steps @ .., Edit::End] = &edits[..] else { panic!("{edits:?}") };
        steps
            .iter()
            .map(|step| if let Edit::Set(value) = step { *value } else { panic!("{edits:?}") })
            .collect()
    }
}

/// An active plugin with no editor, on a track of this name.
pub fn track(product: Product, name: &str, values: &[(Param, f64)]) -> Arc<Instance> {
    let instance = Instance::new(product, Widths::on_track(product, 16));
    instance.set_track(Tag::new(name, None));
    for &(param, value) in values {
        instance.set(param, value);
    }
    instance.activate(48_000.0).unwrap();
    instance
}

/// A Multi with 64 sources and 100 Panners, all over the sphere.
pub fn crowd() -> Vec<Arc<Instance>> {
    let mut directions = Direction::spiral(164);
    fastrand::Rng::with_seed(1).shuffle(&mut directions);
    let mut tracks = vec![track(Product::Multi, "Choir", &[(Param::Sources, 64.0)])];
    for (index, direction) in (0..).zip(directions) {
        let angles = [direction.azimuth_degrees(), direction.elevation_degrees()];
        if index < 64 {
            tracks[0].set(Param::Source(index, Field::Azimuth), angles[0]);
            tracks[0].set(Param::Source(index, Field::Elevation), angles[1]);
        } else {
            let values = [(Param::Azimuth, angles[0]), (Param::Elevation, angles[1])];
            tracks.push(track(Product::Panner, &format!("Track {}", index - 63), &values));
        }
    }
    tracks
}
