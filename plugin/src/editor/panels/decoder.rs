//! The Decoder's panel: the output, its room or head, and a meter for each channel.

use super::angles::{angle_sliders, rotation_of};
use super::room_map::RoomMap;
use super::room_menu::{RoomMenu, suited_dimension};
use super::room_setup::{RoomSetup, idle_switch};
use super::{Panel, View};
use crate::Instance;
use crate::editor::controls::Controls;
use crate::editor::memo::Memo;
use crate::editor::scene::Scene;
use crate::editor::sphere::{self, Incoming, Projection};
use crate::editor::theme;
use crate::editor::widgets::{
    caption, columns, cut_bottom, cut_top, hint, meter, pick, switch, title,
};
use crate::shared::decoder_loader::RoomAndHead;
use crate::shared::level::Level;
use egui::{Align2, Id, Rect, Role, Sense, StrokeKind, Ui, Vec2, WidgetInfo, pos2, vec2};
use std::sync::Arc;
use zonal_core::head::Head;
use zonal_core::hold::Powers;
use zonal_core::layout::Surround;
use zonal_core::params::{Output, Param};
use zonal_core::{Basis, Rotation};

pub(super) struct Decoder {
    instance: Arc<Instance>,
    menu: RoomMenu,
    map: RoomMap,
    setup: RoomSetup,
    incoming: Incoming,
    scene: Scene,
    head_powers: Memo<(Arc<Head>, Basis), Powers>,
}

impl Panel for Decoder {
    fn show(&mut self, ui: &mut Ui, mut room: Rect, controls: &mut Controls, view: View) {
        self.show_beside_tabs(ui, cut_top(&mut room, theme::ROW), controls);
        let chosen = self.instance.room_and_head();
        let output = controls.settings.output();
        let misfit = chosen.room.check_fits(controls.setup.outputs()).err();
        let fault = match output {
            Output::Loudspeakers => misfit
                .map(|fault| format!("{fault}."))
                .or_else(|| idle_switch(controls, &chosen.room)),
            _ => None,
        };
        let note = cut_bottom(&mut room, if fault.is_some() { 26.0 } else { 12.0 });
        let meters = cut_bottom(&mut room, 44.0);

        let (channels, advice) = if output == Output::Loudspeakers {
            self.loudspeakers(ui, room, controls, &chosen, view);
            (chosen.room.channels(), "Click a loudspeaker or its meter for test noise.")
        } else {
            let view = Projection::fit(sphere::kind(controls), room);
            self.scene.refresh(controls);
            self.paint_behind_sources(ui, (room, &view), controls, self.scene.is_empty());
            self.scene.show(ui, &view);
            let advice = match output {
                Output::Headphones => "Headphones come out on channels 1 and 2.",
                _ => "Left and right, as two cardioid microphones would hear the mix.",
            };
            (2, advice)
        };
        let labels = match output {
            Output::Loudspeakers => {
                surround(controls, &chosen).map_or(Vec::new(), |each| each.labels)
            }
            _ => vec!["L", "R"],
        };
        self.meters(ui, meters, &view.levels.outputs.levels[..channels], &labels);
        match fault {
            Some(fault) => hint(ui, note, &fault, theme::WARNING),
            None => hint(ui, note, advice, theme::DIM),
        }
    }

    /// The output, and its room or head.
    fn show_beside_tabs(&mut self, ui: &mut Ui, row: Rect, controls: &mut Controls) {
        self.menu.update(ui, controls);
        let chosen = self.instance.room_and_head();
        let output = controls.settings.output();
        let [first, second] = columns(row, [1.0, 1.1]);
        if let Some(picked) = pick(ui, first, controls, Param::Output) {
            let starts_room = Output::ALL[picked as usize] == Output::Loudspeakers
                && output != Output::Loudspeakers;
            let dimension =
                if starts_room { suited_dimension(controls, &chosen.room) } else { None };
            controls.set_all([(Param::Output, picked)].into_iter().chain(dimension));
        }
        match output {
            Output::Loudspeakers => self.menu.rooms(ui, second, controls, &chosen),
            Output::Headphones => self.menu.heads(ui, second, controls, &chosen),
            Output::Stereo => {}
        }
    }

    /// The sound that comes in.
    fn paint_behind_sources(
        &mut self,
        ui: &Ui,
        (room, view): (Rect, &Projection),
        controls: &Controls,
        is_bare: bool,
    ) {
        self.incoming.is_backdrop = !is_bare;
        self.incoming.paint(ui, view, controls);
        sphere::paint_frame(ui.painter(), view);
        let pose = rotation_of(controls, Param::HEAD_ANGLES).after(self.instance.osc.pose());
        if controls.settings.output() == Output::Headphones && pose != Rotation::default() {
            sphere::paint_pose(ui.painter(), view, pose);
        }
        caption(ui.painter(), room.left_top(), Align2::LEFT_TOP, "Incoming sound");
    }

    fn show_set_up(&mut self, ui: &mut Ui, mut rect: Rect, controls: &mut Controls) {
        let room = &self.instance.room_and_head().room;
        match controls.settings.output() {
            Output::Loudspeakers => {
                if !self.menu.is_busy() {
                    self.setup.stop_waiting(room);
                }
                self.setup.show(ui, rect, controls, room, &mut self.menu);
            }
            Output::Headphones => {
                let row = cut_top(&mut rect, theme::ROW);
                let text = "Let the design shape the whole mix (Weight Headphones)";
                switch(ui, row, controls, Param::WeightHeadphones, text);
                title(ui, cut_top(&mut rect, theme::ROW), "Turn your head, as a tracker would");
                angle_sliders(ui, cut_top(&mut rect, theme::ROW), controls, Param::HEAD_ANGLES);
            }
            Output::Stereo => {}
        }
    }

    fn listener(&mut self, controls: &Controls) -> Option<Powers> {
        match controls.settings.output() {
            output if !controls.settings.weighs(output) => None,
            Output::Headphones => {
                let key = (self.instance.room_and_head().head(), controls.basis());
                Some(
                    self.head_powers
                        .get(key, |(head, basis)| Powers::of_head(head, *basis))
                        .clone(),
                )
            }
            _ => self.map.powers.clone(),
        }
    }

    fn finish(&mut self, controls: &mut Controls) {
        self.menu.finish(controls);
    }

    fn is_changing_room(&self) -> bool {
        self.menu.is_busy()
    }

    fn is_busy(&self) -> bool {
        self.menu.is_busy() || self.map.is_busy()
    }
}

impl Decoder {
    pub fn new(instance: Arc<Instance>) -> Self {
        Self {
            instance,
            menu: RoomMenu::new(),
            map: RoomMap::default(),
            setup: RoomSetup::default(),
            incoming: Incoming::default(),
            scene: Scene::default(),
            head_powers: Memo::default(),
        }
    }

    fn loudspeakers(
        &mut self,
        ui: &mut Ui,
        room: Rect,
        controls: &mut Controls,
        chosen: &Arc<RoomAndHead>,
        view: View,
    ) {
        let projection = self.map.show(ui, room, controls, chosen, &view.analysis.weights);
        let surround = surround(controls, chosen);
        let output_of = |channel| surround.as_ref().map_or(channel, |each| each.outputs[channel]);
        let loudspeakers = || chosen.room.layout().into_iter().flat_map(|layout| layout.real());
        for each in loudspeakers() {
            let output = output_of(each.channel);
            let colour = if self.noisy() == Some(output) { theme::WARNING } else { theme::TEXT };
            let number = (output + 1).to_string();
            sphere::paint_marker(ui.painter(), &projection, each.direction(), &number, colour);
        }
        // A source lies on top of a loudspeaker and takes a drag, but a click is for the noise.
        self.scene.refresh(controls);
        self.scene.show(ui, &projection);
        for each in loudspeakers() {
            let place =
                Rect::from_center_size(projection.place(each.direction()), Vec2::splat(18.0));
            let response =
                ui.interact(place, Id::unique(("loudspeaker", each.channel)), Sense::CLICK);
            if response.on_hover_text("Click for test noise").clicked() {
                self.toggle_noise(output_of(each.channel));
            }
        }
    }

    fn meters(&self, ui: &Ui, mut rect: Rect, levels: &[Level], labels: &[&str]) {
        let numbers = cut_bottom(&mut rect, 8.0);
        rect.min.x += meter::SCALE_WIDTH;
        meter::scale(ui.painter(), rect);
        let slot = (rect.width() / levels.len() as f32).min(28.0);
        let has_room_for_labels = slot >= 24.0;
        for (channel, &level) in levels.iter().enumerate() {
            let place = Rect::from_min_size(
                rect.min + vec2(slot * channel as f32, 0.0),
                vec2(slot * 0.8, rect.height()),
            );
            let response = ui.interact(place, Id::unique(("meter", channel)), Sense::click());
            let is_noisy = self.noisy() == Some(channel);
            response.widget_info(|| {
                WidgetInfo::selected(
                    Role::CheckBox,
                    true,
                    is_noisy,
                    format!("Test noise {}", channel + 1),
                )
            });
            meter::paint(ui.painter(), place, level);
            if is_noisy || response.has_focus() || response.hovered() {
                let colour = if is_noisy { theme::WARNING } else { theme::TEXT };
                ui.painter().rect_stroke(place, 1.0, theme::line(colour), StrokeKind::Outside);
            }
            if channel % (16.0 / slot).ceil() as usize == 0 {
                let label = if has_room_for_labels { labels.get(channel) } else { None };
                let name =
                    label.map_or_else(|| (channel + 1).to_string(), |&label| label.to_owned());
                caption(
                    ui.painter(),
                    pos2(place.center().x, numbers.center().y),
                    Align2::CENTER_CENTER,
                    name,
                );
            }
            if response.clicked() {
                self.toggle_noise(channel);
            }
            response.on_hover_ui(|ui| {
                let label =
                    labels.get(channel).map_or(String::new(), |label| format!(" ({label})"));
                let peak = meter::decibels(level.held);
                ui.label(format!("Output {}{label}: {peak}. Click for test noise", channel + 1));
            });
        }
    }

    fn noisy(&self) -> Option<usize> {
        self.instance.loader.as_ref()?.handle().test_channel()
    }

    fn play_noise(&self, channel: Option<usize>) {
        if let Some(loader) = &self.instance.loader {
            loader.handle().set_test_channel(channel);
        }
    }

    fn toggle_noise(&self, channel: usize) {
        self.play_noise(Some(channel).filter(|&channel| self.noisy() != Some(channel)));
    }
}

fn surround(controls: &Controls, chosen: &RoomAndHead) -> Option<Surround> {
    chosen.room.surround(controls.settings.channel_order(), controls.setup.host_speakers())
}
