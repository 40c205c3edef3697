//! The keys that a VST3 host offers, as the editor's events.

use egui::{Event, Key, Modifiers};
use vst3::Steinberg::KeyModifier_::{kCommandKey, kControlKey, kShiftKey};
use vst3::Steinberg::VirtualKeyCodes_::*;
use vst3::Steinberg::{KeyModifier, VirtualKeyCodes, char16, int16};

/// Empty for a key that is no part of typing, such as the host's shortcuts.
pub(super) fn events(letter: char16, code: int16, modifiers: int16) -> Vec<Event> {
    let has = |modifier: KeyModifier| modifiers as KeyModifier & modifier != 0;
    if has(kCommandKey) || has(kControlKey) {
        return Vec::new();
    }
    let key = match code as VirtualKeyCodes {
        KEY_BACK => Key::Backspace,
        KEY_TAB => Key::Tab,
        KEY_RETURN | KEY_ENTER => Key::Enter,
        KEY_ESCAPE => Key::Escape,
        KEY_END => Key::End,
        KEY_HOME => Key::Home,
        KEY_LEFT => Key::ArrowLeft,
        KEY_UP => Key::ArrowUp,
        KEY_RIGHT => Key::ArrowRight,
        KEY_DOWN => Key::ArrowDown,
        KEY_DELETE => Key::Delete,
        code => return text(letter, code, has(kShiftKey)).map(Event::Text).into_iter().collect(),
    };
    let modifiers = Modifiers { shift: has(kShiftKey), ..Modifiers::NONE };
    let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
    vec![event(true), event(false)]
}

fn text(letter: char16, code: VirtualKeyCodes, is_shifted: bool) -> Option<String> {
    let letter = match code {
        KEY_SPACE => ' ',
        KEY_NUMPAD0..=KEY_NUMPAD9 => char::from_digit((code - KEY_NUMPAD0) as u32, 10)?,
        KEY_ADD => '+',
        KEY_SUBTRACT => '-',
        KEY_DECIMAL => '.',
        _ => char::from_u32(letter as u32).filter(|letter| !letter.is_control())?,
    };
    Some(if is_shifted { letter.to_uppercase().collect() } else { letter.into() })
}
