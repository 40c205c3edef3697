//! Names that programs were released against.

use crate::{Instance, RoomAndHead};
use std::sync::Arc;

#[doc(hidden)]
pub type Venue = RoomAndHead;

#[doc(hidden)]
impl Instance {
    pub fn venue(&self) -> Arc<Venue> {
        self.room_and_head()
    }

    pub fn change_venue(&self, change: impl FnOnce(&mut Venue)) {
        self.change_room_or_head(change);
    }
}
