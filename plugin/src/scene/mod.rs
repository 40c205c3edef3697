//! The scene: every active Panner and Multi in this process, for the editors that show them.

mod member;
pub(crate) mod solo;

pub(crate) use member::{Member, Steering};

use parking_lot::Mutex;
use std::collections::LinkedList;
use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// A member's number, and the place of one of its sources.
pub(crate) type Key = (u32, usize);

/// The audio thread never touches this. Nothing frees a static when the library is unloaded, and an
/// empty list of this kind holds no memory.
static MEMBERS: Mutex<LinkedList<Arc<Member>>> = Mutex::new(LinkedList::new());
/// How many editors show the scene.
static WATCHERS: AtomicU32 = AtomicU32::new(0);

/// The oldest first.
pub(crate) fn members() -> Vec<Arc<Member>> {
    let mut members: Vec<_> = MEMBERS.lock().iter().cloned().collect();
    members.sort_by_key(|member| member.number);
    members
}

pub(crate) fn has(member: &Member) -> bool {
    MEMBERS.lock().iter().any(|each| each.number == member.number)
}

pub(crate) fn join(member: &Arc<Member>) {
    if !has(member) {
        MEMBERS.lock().push_back(member.clone());
        solo::spread();
    }
}

pub(crate) fn leave(member: &Member) {
    MEMBERS.lock().extract_if(|each| each.number == member.number).next();
    solo::spread();
}

pub(crate) fn count_watcher(has_come: bool) {
    if has_come {
        WATCHERS.fetch_add(1, Relaxed)
    } else {
        WATCHERS.fetch_sub(1, Relaxed)
    };
}

/// While it is not, members measure nothing.
#[inline]
pub(crate) fn is_watched() -> bool {
    WATCHERS.load(Relaxed) > 0
}

/// A number that changes whenever `viewer` would draw the scene in another way.
pub(crate) fn fingerprint(viewer: &Member, shows_levels: bool) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write_u8(solo::is_any_on().into());
    for member in members().iter().filter(|each| each.number != viewer.number) {
        member.hash_looks(&mut hasher, shows_levels);
    }
    hasher.finish()
}
