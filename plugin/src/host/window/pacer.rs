//! Decides when the editor draws. Every wish for a frame comes here, and stands until a frame has
//! begun. So a request that the window system loses is made again, and none is made too early.

use super::system::Sight;
use crate::Instance;
use crate::editor::pages::Page;
use crate::shared::level::METER_FRAME;
use egui::{Context, RawInput};
use egui_baseview::baseview::WindowWaker;
use parking_lot::{Condvar, Mutex};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use zonal_core::params::{Param, Product};

/// How often to look for what the audio thread has changed, as it cannot wake anyone.
const TICK: Duration = Duration::from_millis(16);
/// How often to ask whether the window can be seen.
const SLOW_TICK: Duration = Duration::from_millis(250);
/// A window that owes a frame for this long is hidden too, whatever the system says.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Default)]
struct State {
    due: Option<Instant>,
    last_frame: Option<Instant>,
    /// Whether the window has been hidden since the last frame.
    was_hidden: bool,
    is_closed: bool,
}

impl State {
    fn want_frame_at(&mut self, time: Instant) {
        self.due = Some(self.due.map_or(time, |due| due.min(time)));
    }
}

/// What the frames and the pacer's thread both see.
#[derive(Clone, Default)]
pub(super) struct Schedule(Arc<(Mutex<State>, Condvar)>);

impl Schedule {
    /// Takes over the repaints that `context` asks for.
    pub fn serve(&self, context: &Context) {
        let schedule = self.clone();
        context.set_request_repaint_callback(move |request| {
            let (state, bell) = &*schedule.0;
            if request.delay.is_zero() {
                state.lock().want_frame_at(Instant::now());
                bell.notify_one();
            } else if let Some(time) = Instant::now().checked_add(request.delay.max(METER_FRAME)) {
                state.lock().want_frame_at(time);
            }
        });
        context.add_plugin(self.clone());
    }
}

impl egui::Plugin for Schedule {
    fn debug_name(&self) -> &'static str {
        "Schedule"
    }

    /// Comes before all else in a frame.
    fn input_hook(&mut self, context: &Context, _: &mut RawInput) {
        let mut state = self.0.0.lock();
        state.due = None;
        state.last_frame = Some(Instant::now());
        let was_hidden = std::mem::take(&mut state.was_hidden);
        drop(state);
        if was_hidden {
            // A hidden window is never told that the button went up, and its drag would not end.
            context.input_mut(|input| input.pointer = Default::default());
            context.stop_dragging();
        }
    }
}

/// Runs until it is dropped.
pub(super) struct Pacer {
    schedule: Schedule,
    thread: Option<JoinHandle<()>>,
}

impl Pacer {
    pub fn start(
        instance: Arc<Instance>,
        schedule: Schedule,
        waker: WindowWaker,
        sight: Sight,
    ) -> std::io::Result<Self> {
        let shared = schedule.clone();
        let builder = thread::Builder::new().name("Zonal frames".to_owned());
        let thread = builder.spawn(move || pace(&instance, &shared, &waker, &sight))?;
        Ok(Self { schedule, thread: Some(thread) })
    }
}

impl Drop for Pacer {
    fn drop(&mut self) {
        let (state, bell) = &*self.schedule.0;
        state.lock().is_closed = true;
        bell.notify_one();
        self.thread.take().map(JoinHandle::join);
    }
}

/// Other plugins know nothing of this editor, so it looks for their changes.
struct SceneWatch {
    fingerprint: u64,
    due: Instant,
}

impl SceneWatch {
    fn has_changed(&mut self, instance: &Instance, now: Instant) -> bool {
        let shows_levels = instance.plugin.has(Param::Output) || instance.page() == Page::Scene;
        if !(shows_levels || instance.plugin.product() == Product::Panner) || now < self.due {
            return false;
        }
        self.due = now + METER_FRAME;
        let fingerprint = crate::scene::fingerprint(&instance.member, shows_levels);
        std::mem::replace(&mut self.fingerprint, fingerprint) != fingerprint
    }
}

fn pace(instance: &Instance, schedule: &Schedule, waker: &WindowWaker, sight: &Sight) {
    let (state, bell) = &*schedule.0;
    let mut is_visible = true;
    let mut looked_at = Instant::now();
    let mut stretch_start = looked_at;
    let mut scene = SceneWatch { fingerprint: 0, due: looked_at };
    loop {
        let now = Instant::now();
        let was_visible = is_visible;
        if now >= looked_at + SLOW_TICK {
            looked_at = now;
            is_visible = sight.is_visible();
        }
        let has_scene_changed = is_visible && scene.has_changed(instance, now);
        let mut state = state.lock();
        if state.is_closed {
            return;
        }
        let Some(last_frame) = state.last_frame else {
            sight.prompt_first_frame(waker);
            bell.wait_for(&mut state, SLOW_TICK);
            continue;
        };

        let is_hiding = was_visible && !is_visible;
        // macOS does not say that a window is hidden, but gives it no frames.
        let is_starved =
            cfg!(target_os = "macos") && state.due.is_some_and(|due| now >= due + PATIENCE);
        if is_hiding || is_starved {
            state.was_hidden = true;
            instance.stop_listening_aids();
            instance.end_gestures();
        }
        if instance.parameters.take_repaint_request() || is_visible != was_visible {
            state.want_frame_at(now);
        }
        if instance.meters.have_moved(now, last_frame, &mut stretch_start) || has_scene_changed {
            state.want_frame_at(now.max(last_frame + METER_FRAME));
        }

        let overdue = state.due.and_then(|due| now.checked_duration_since(due));
        if overdue.is_some() && (is_visible || is_hiding) {
            waker.request_redraw();
        }
        let is_watched = is_visible && overdue.is_none_or(|time| time < PATIENCE);
        instance.set_watched(is_watched);
        let wait = match state.due {
            _ if !is_watched => SLOW_TICK,
            Some(due) if due > now => TICK.min(due - now),
            _ => TICK,
        };
        bell.wait_for(&mut state, wait);
    }
}
