//! Work that is not done on every frame.

use std::cell::Cell;
use std::thread::JoinHandle;

thread_local! {
    static COMPUTATIONS: Cell<u64> = const { Cell::new(0) };
}

/// How often this thread has computed the data of a plot.
pub fn computations() -> u64 {
    COMPUTATIONS.get()
}

/// A value that is computed again only when its key changes.
pub(super) struct Memo<K, V>(Option<(K, V)>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V> Memo<K, V> {
    pub fn get(&mut self, key: K, compute: impl FnOnce(&K) -> V) -> &V {
        self.0.take_if(|(old, _)| *old != key);
        let compute = || {
            COMPUTATIONS.set(computations() + 1);
            let value = compute(&key);
            (key, value)
        };
        &self.0.get_or_insert_with(compute).1
    }
}

/// Work on a thread of its own. Dropping it waits, so that no thread outlives the library.
pub(super) struct Job<T>(Option<JoinHandle<T>>);

impl<T> Default for Job<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce() -> T + Send + 'static) -> Self {
        Self(Some(std::thread::spawn(work)))
    }

    pub fn is_running(&self) -> bool {
        self.0.is_some()
    }

    /// The result, once. Until then it keeps frames coming.
    pub fn poll(&mut self, context: &egui::Context) -> Option<std::thread::Result<T>> {
        if self.is_running() {
            context.request_repaint_after(std::time::Duration::from_millis(30));
        }
        self.0.take_if(|thread| thread.is_finished()).map(JoinHandle::join)
    }

    /// The result, if there is still one to come.
    pub fn wait(&mut self) -> Option<std::thread::Result<T>> {
        self.0.take().map(JoinHandle::join)
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.0.take().map(JoinHandle::join);
    }
}
