//! Solo in the scene. It is for listening alone, so it is no parameter and is never saved.

use super::{Key, members};
use parking_lot::Mutex;
use std::collections::LinkedList;

/// Each soloed source, after the number of the plugin in whose editor that was done.
static SOLOS: Mutex<LinkedList<(u32, Key)>> = Mutex::new(LinkedList::new());

pub(crate) fn is_on(source: Key) -> bool {
    SOLOS.lock().iter().any(|&(_, each)| each == source)
}

pub(crate) fn is_any_on() -> bool {
    !SOLOS.lock().is_empty()
}

pub(crate) fn set(owner: u32, source: Key, is_on: bool) {
    end_where(|_, each| each == source);
    if is_on {
        SOLOS.lock().push_back((owner, source));
        spread();
    }
}

pub(crate) fn end_all() {
    end_where(|_, _| true);
}

/// Ends each solo for whose owner and source `ends` holds.
pub(crate) fn end_where(ends: impl Fn(u32, Key) -> bool) {
    let ended = SOLOS.lock().extract_if(|&mut (owner, source)| ends(owner, source)).count();
    if ended > 0 {
        spread();
    }
}

/// Tells every member which of its sources are silenced.
pub(super) fn spread() {
    let solos = SOLOS.lock();
    let members = members();
    let soloed_in = |number: u32| {
        let own = solos.iter().filter(|(_, source)| source.0 == number);
        own.fold(0u64, |all, (_, source)| all | 1 << source.1)
    };
    // The solo of a plugin that is not active would leave nothing to hear.
    let is_any_heard = members.iter().any(|member| soloed_in(member.number) != 0);
    for member in members {
        member.silence(if is_any_heard { !soloed_in(member.number) } else { 0 });
    }
}
