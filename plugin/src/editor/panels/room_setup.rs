//! Setting a room up: its alignment, its subwoofers, and a table of its loudspeakers.

use super::room_draft::{Draft, HEADINGS, Row};
use super::room_menu::RoomMenu;
use crate::editor::controls::Controls;
use crate::editor::theme;
use crate::editor::widgets::{
    Slider, button, caption, choice, columns, cut_bottom, cut_top, hint, region, select_on_focus,
    switch,
};
use egui::{
    Align, Align2, Button, Checkbox, Rect, Role, ScrollArea, Sense, TextEdit, Ui, WidgetInfo, vec2,
};
use zonal_core::decoder::{Method, Room};
use zonal_core::layout::Layout;
use zonal_core::params::{Param, idle_switches};

/// The row's number, its cells, the two boxes and the button that removes it.
const SHARES: [f32; 9] = [0.4, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.1, 1.0];
/// Of the cells under [`HEADINGS`].
const TIPS: [&str; 5] = [
    "The output, counted from 1",
    "In degrees, positive to the left",
    "In degrees, positive up",
    "The distance from the listener, in metres",
    "A factor, or a level with dB",
];

#[derive(Default)]
pub(super) struct RoomSetup {
    draft: Draft,
    /// The draft when an entry was last finished. One that is half typed is not played.
    entered: Draft,
    /// The layout that was playing in the last frame, and the last one that came from here.
    playing: Option<Layout>,
    sent: Option<Layout>,
    has_new_row: bool,
}

/// Why a switch that is on does nothing.
pub(super) fn idle_switch(controls: &Controls, room: &Room) -> Option<String> {
    let (param, fault) = idle_switches(&controls.settings, room).into_iter().next()?;
    Some(format!("{} does nothing: {fault}.", param.name()))
}

impl RoomSetup {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        controls: &mut Controls,
        room: &Room,
        menu: &mut RoomMenu,
    ) {
        switches(ui, &mut rect, controls, room);
        let (Some(layout), None) = (room.layout(), room.imported()) else {
            let text = "An imported matrix has no loudspeakers to change. Choose a room first.";
            return hint(ui, rect, text, theme::DIM);
        };
        let order = controls.settings.channel_order();
        self.follow(layout.in_order(order, controls.setup.host_speakers()));

        let [add, note] = columns(cut_bottom(&mut rect, theme::ROW), [1.0, 3.2]);
        let mut is_entered = self.table(ui, rect);
        if button(ui, add, Button::new("Add a loudspeaker"), "On the first free channel").clicked()
        {
            self.draft.add();
            self.has_new_row = true;
            is_entered = true;
        }
        let playable = self.draft.layout().and_then(|layout| {
            Room::new(layout.clone())?.check_fits(controls.setup.outputs()).map(|()| layout)
        });
        match playable {
            Err(fault) => {
                hint(ui, note, &format!("Not playing this yet. {fault}."), theme::WARNING);
            }
            Ok(layout) => {
                let text = "Angles in degrees, positive to the left and up. Radii in metres. Gains as factors, or with dB.";
                hint(ui, note, text, theme::DIM);
                if is_entered && self.draft != self.entered {
                    self.entered = self.draft.clone();
                    self.sent = Some(layout.clone());
                    menu.play_typed(layout);
                }
            }
        }
    }

    /// Takes over a room that came from elsewhere: the menu, a file or an undo.
    fn follow(&mut self, layout: Layout) {
        if self.playing.as_ref() == Some(&layout) {
            return;
        }
        if self.sent.take_if(|sent| *sent == layout).is_none() && self.sent.is_none() {
            self.draft = Draft::of(&layout);
            self.entered = self.draft.clone();
        }
        self.playing = Some(layout);
    }

    /// Ends the wait for a typed room, so that the table follows whatever plays next.
    pub fn stop_waiting(&mut self, room: &Room) {
        if self.sent.take_if(|sent| Some(&*sent) != room.layout()).is_some() {
            self.playing = None;
        }
    }

    /// Returns whether an entry was finished.
    fn table(&mut self, ui: &mut Ui, mut rect: Rect) -> bool {
        let width = rect.width() - theme::SCROLL_BAR;
        let head = cut_top(&mut rect, 10.0).with_max_x(rect.left() + width);
        let headings = HEADINGS.into_iter().chain(["Imaginary", "Subwoofer"]);
        for (place, heading) in columns(head, SHARES)[1..].iter().zip(headings) {
            caption(ui.painter(), place.center(), Align2::CENTER_CENTER, heading);
        }
        let mut is_entered = false;
        let mut removed = None;
        let rows = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for (place, each) in self.draft.rows.iter_mut().enumerate() {
                let (line, _) = ui.allocate_exact_size(vec2(width, theme::ROW), Sense::hover());
                let [number, cells @ .., remove] = columns(line, SHARES);
                caption(ui.painter(), number.center(), Align2::CENTER_CENTER, place + 1);
                is_entered |= row(ui, cells, each, place + 1);
                let response =
                    button(ui, remove, Button::new("Remove"), "Takes this loudspeaker out");
                let name = || format!("Remove row {}", place + 1);
                response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name()));
                removed = response.clicked().then_some(place).or(removed);
            }
            if std::mem::take(&mut self.has_new_row) {
                ui.scroll_to_cursor(Some(Align::Max));
            }
        };
        region(ui, rect, |ui| {
            ScrollArea::vertical().id_salt("room").auto_shrink(false).show(ui, rows)
        });
        removed.map(|place| self.draft.rows.remove(place)).is_some() || is_entered
    }
}

/// Returns whether an entry was finished.
fn row(ui: &mut Ui, places: [Rect; 7], row: &mut Row, number: usize) -> bool {
    let mut is_entered = false;
    for (((text, heading), tip), place) in row.cells.iter_mut().zip(HEADINGS).zip(TIPS).zip(places)
    {
        let name = format!("{heading} of row {number}");
        let field = TextEdit::singleline(text).id_salt(&name).char_limit(24);
        let response = region(ui, place, |ui| ui.put(place, field)).on_hover_text(tip);
        response.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, &name));
        select_on_focus(ui, &response, text);
        is_entered |= response.lost_focus();
    }
    let mut tick = |place: Rect, value: &mut bool, heading: &str, tip: &str| {
        let response =
            region(ui, place, |ui| ui.put(place, Checkbox::without_text(value))).on_hover_text(tip);
        let name = format!("{heading} in row {number}");
        response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, *value, &name));
        response.changed()
    };
    let square = |place: Rect| Rect::from_center_size(place.center(), vec2(16.0, place.height()));
    if tick(square(places[5]), &mut row.is_imaginary, "Imaginary", "Fills a gap, and has no output")
    {
        row.is_subwoofer = false;
        is_entered = true;
    }
    if tick(square(places[6]), &mut row.is_subwoofer, "Subwoofer", "Plays the bass alone") {
        row.is_imaginary = false;
        is_entered = true;
    }
    is_entered
}

fn switches(ui: &mut Ui, rect: &mut Rect, controls: &mut Controls, room: &Room) {
    let [method, sharpness, level] = columns(cut_top(rect, theme::ROW), [1.1, 0.9, 1.0]);
    if let Some(imported) = room.imported() {
        let text = imported.crossover().map_or("An imported matrix".to_owned(), |crossover| {
            format!("Two matrices, split at {crossover:.0} Hz")
        });
        caption(ui.painter(), method.left_center(), Align2::LEFT_CENTER, text);
    } else {
        choice(ui, method, controls, Param::Method);
        if controls.settings.method() == Method::Optimised {
            Slider::new(Param::Sharpness, "Sharpness").marks(&[50.0]).show(ui, sharpness, controls);
        }
    }
    switch(ui, level, controls, Param::LevelCompensation, "Level compensation");
    let [delay, near, order] = columns(cut_top(rect, theme::ROW), [1.0, 1.0, 1.0]);
    switch(ui, delay, controls, Param::DelayCompensation, "Delay compensation");
    switch(ui, near, controls, Param::NearField, "Near field");
    if room.surround(controls.settings.channel_order(), 0).is_some() {
        choice(ui, order, controls, Param::ChannelOrder);
    }
    let [subwoofer, frequency, gain] = columns(cut_top(rect, theme::ROW), [1.0, 1.0, 1.0]);
    switch(ui, subwoofer, controls, Param::Subwoofer, "Subwoofer");
    if controls.settings.is_on(Param::Subwoofer) {
        Slider::new(Param::SubwooferFrequency, "Crossover")
            .marks(&[80.0])
            .show(ui, frequency, controls);
        Slider::new(Param::SubwooferGain, "Bass gain").marks(&[0.0]).show(ui, gain, controls);
    }
}
