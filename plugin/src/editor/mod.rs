use crate::Instance;
use std::sync::Arc;
pub const DEFAULT_SIZE: [u32; 2] = [1180, 760];
pub const MIN_SIZE: [u32; 2] = [960, 640];
pub const MAX_SIZE: [u32; 2] = [4096, 2560];
pub struct Editor(Arc<Instance>);
impl Editor {
    pub fn new(i: Arc<Instance>) -> Self {
        Self(i)
    }
    pub fn show(&mut self, _ui: &mut egui::Ui) {}
}
