//! Finds room on a map for the sources' names, so that none covers a source or another name.

use super::{Key, Source};
use crate::editor::sphere::Projection;
use crate::editor::theme;
use egui::{Align2, Painter, Pos2, Rect, Vec2, vec2};

const LONGEST: usize = 16;
/// From the middle of a source to its name, and from one line of names to the next.
const GAP: f32 = 9.0;
const LINE: f32 = 15.0;
/// How many lines below its source a name may stand, in the order in which they are tried.
const SHIFTS: [f32; 9] = [0.0, -1.0, 1.0, -2.0, 2.0, -3.0, 3.0, -4.0, 4.0];

/// Where the names stood in the last frame.
#[derive(Default)]
pub(super) struct Names(Vec<(Key, Rect)>);

impl Names {
    pub fn under(&self, pointer: Pos2) -> Option<Key> {
        self.0.iter().find(|(_, rect)| rect.contains(pointer)).map(|(key, _)| *key)
    }

    pub fn shows_whole(&self, source: &Source) -> bool {
        source.name.chars().count() <= LONGEST && self.0.iter().any(|(key, _)| *key == source.key)
    }

    /// A name that finds no room is left out. The selected source chooses first.
    pub fn paint(
        &mut self,
        painter: &Painter,
        view: &Projection,
        sources: &[Source],
        places: &[Pos2],
        selected: Option<Key>,
    ) {
        let bounds = view.area().expand2(vec2(36.0, 12.0));
        let dots = places.iter().map(|&place| Rect::from_center_size(place, Vec2::splat(12.0)));
        let mut taken: Vec<Rect> = dots.chain(view.tag_rects()).collect();
        let mut order: Vec<_> = sources.iter().zip(places).collect();
        order.sort_by_key(|(source, _)| Some(source.key) != selected);
        self.0.clear();
        let mut texts = Vec::new();
        for (source, &place) in order {
            let galley =
                painter.layout_no_wrap(shortened(&source.name, LONGEST), theme::SMALL, theme::TEXT);
            let size = vec2(galley.size().x + 4.0, LINE - 1.0);
            let reach = Rect::from_center_size(place, 2.0 * vec2(size.x + GAP, 5.0 * LINE));
            let near: Vec<Rect> =
                taken.iter().copied().filter(|each| each.intersects(reach)).collect();
            let is_free = |rect: &Rect| {
                bounds.contains_rect(*rect) && near.iter().all(|other| !other.intersects(*rect))
            };
            let Some(rect) = candidates(place, size).find(is_free) else { continue };
            if rect.distance_to_pos(place) > GAP + 4.0 {
                painter.line_segment([place, rect.clamp(place)], theme::line(source.colour));
            }
            taken.push(rect);
            self.0.push((source.key, rect));
            texts.push((rect, galley));
        }
        for (rect, galley) in texts {
            painter.rect_filled(rect, theme::ROUNDING, theme::WELL.gamma_multiply(0.8));
            painter.galley(rect.center() - galley.size() / 2.0, galley, theme::TEXT);
        }
    }
}

fn candidates(place: Pos2, size: Vec2) -> impl Iterator<Item = Rect> {
    let sides =
        [(GAP, Align2::LEFT_CENTER), (-GAP, Align2::RIGHT_CENTER), (0.0, Align2::CENTER_CENTER)];
    SHIFTS.into_iter().flat_map(move |lines| {
        sides.map(|(gap, anchor)| anchor.anchor_size(place + vec2(gap, lines * LINE), size))
    })
}

/// The end stays, since that is where a Multi's sources differ.
pub(super) fn shortened(name: &str, longest: usize) -> String {
    let letters: Vec<char> = name.chars().collect();
    if letters.len() <= longest {
        return name.to_owned();
    }
    letters[..longest - 4].iter().chain(&['…']).chain(&letters[letters.len() - 3..]).collect()
}
