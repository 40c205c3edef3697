//! Control over OSC. A port's thread sets parameters as the editor does, and leaves a tracker's pose
//! where the audio thread finds it without waiting.

mod gestures;
mod objects;
mod packet;
mod port;
mod receiver;
mod tracker;

use crate::Instance;
use crate::shared::parameters::Entry;
use gestures::Echoes;
use parking_lot::Mutex;
use port::Binding;
use receiver::Receiver;
use rosc::OscMessage;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{OnceLock, Weak};
use try_lock::TryLock;
use zonal_core::files::osc::OscSettings;
use zonal_core::{Error, Rotation};

type Waker = Box<dyn Fn() + Send + Sync>;

pub(crate) struct Osc {
    instance: Weak<Instance>,
    /// Held for the whole of a change, and never by a port's thread.
    binding: Mutex<Option<Binding>>,
    receiver: Box<Mutex<Receiver>>,
    /// Why nothing is heard.
    fault: Mutex<Option<Error>>,
    /// Counts the packets that held something for this instance.
    arrivals: AtomicU32,
    /// The audio thread only ever tries this lock, and only after the count has moved.
    pose: TryLock<Rotation>,
    pose_changes: AtomicU32,
    echoes: Echoes,
    /// Has the host collect the outbox.
    waker: OnceLock<Waker>,
}

impl Osc {
    pub fn new(instance: Weak<Instance>) -> Self {
        Self {
            instance,
            binding: Mutex::new(None),
            receiver: Box::default(),
            fault: Mutex::new(None),
            arrivals: AtomicU32::new(0),
            pose: TryLock::default(),
            pose_changes: AtomicU32::new(0),
            echoes: Echoes::default(),
            waker: OnceLock::new(),
        }
    }

    /// Only the first is kept.
    pub fn wake_with(&self, waker: impl Fn() + Send + Sync + 'static) {
        self.waker.get_or_init(|| Box::new(waker));
    }

    pub fn settings(&self) -> OscSettings {
        self.receiver.lock().settings.clone()
    }

    /// Opens, moves or closes the port. One that was busy is tried again.
    pub fn configure(&self, instance: &Instance, settings: OscSettings) {
        let mut binding = self.binding.lock();
        let wanted = settings.is_on.then_some(Binding {
            port: settings.port,
            allows_other_machines: settings.allows_other_machines,
        });
        let moves = *binding != wanted || self.fault().is_some();
        if moves && binding.take().is_some() {
            port::leave(&self.instance);
        }
        let mut receiver = self.receiver.lock();
        receiver.settings = settings;
        if moves {
            receiver.tracker = Default::default();
            receiver.gestures.tell(instance, &self.echoes, true);
        }
        self.publish_pose(&receiver);
        drop(receiver);
        if moves {
            let joined = wanted.map(|wanted| port::join(&self.instance, wanted).map(|()| wanted));
            *binding = joined.clone().and_then(Result::ok);
            self.report(joined.and_then(Result::err));
        }
    }

    /// Tries a port again that was busy.
    pub fn retry(&self, instance: &Instance) {
        if self.fault().is_some() {
            self.configure(instance, self.settings());
        }
    }

    /// Frees the port. Afterwards the waker is not called.
    pub fn close(&self) {
        if self.binding.lock().take().is_some() {
            port::leave(&self.instance);
        }
    }

    pub fn fault(&self) -> Option<Error> {
        self.fault.lock().clone()
    }

    fn report(&self, fault: Option<Error>) {
        if std::mem::replace(&mut *self.fault.lock(), fault.clone()) != fault {
            crate::host::logged(fault.map_or(Ok(()), Err));
        }
    }

    pub fn arrivals(&self) -> u32 {
        self.arrivals.load(Ordering::Acquire)
    }

    /// The tracker's, after flips and recentring. Not for the audio thread.
    pub fn pose(&self) -> Rotation {
        let receiver = self.receiver.lock();
        receiver.tracker.pose(&receiver.settings)
    }

    pub fn recentre(&self) {
        let mut receiver = self.receiver.lock();
        receiver.tracker.recentre();
        self.publish_pose(&receiver);
    }

    fn publish_pose(&self, receiver: &Receiver) {
        let pose = receiver.tracker.pose(&receiver.settings);
        loop {
            match self.pose.try_lock() {
                Some(mut published) => break *published = pose,
                None => std::thread::yield_now(),
            }
        }
        self.pose_changes.fetch_add(1, Ordering::Release);
    }

    /// For the audio thread: the pose, if it is newer than `seen`, which is then moved on.
    #[inline]
    pub fn new_pose(&self, seen: &mut Option<u32>) -> Option<Rotation> {
        let changes = Some(self.pose_changes.load(Ordering::Acquire))
            .filter(|&count| Some(count) != *seen)?;
        let pose = *self.pose.try_lock()?;
        *seen = Some(changes);
        Some(pose)
    }

    /// Whether a VST3 host is only sending back a value that came over OSC.
    #[inline]
    pub fn is_echo(&self, entry: &Entry, position: f64) -> bool {
        self.echoes.holds(entry, position)
    }

    /// Takes the messages of one packet, and returns the replies to its queries.
    fn receive(&self, instance: &Instance, messages: &[OscMessage]) -> Vec<OscMessage> {
        let mut receiver = self.receiver.lock();
        let mut replies = Vec::new();
        let taken = messages.iter().filter_map(|each| receiver.take(instance, each, &mut replies));
        if taken.count() > 0 {
            self.publish_pose(&receiver);
            self.arrivals.fetch_add(1, Ordering::Release);
            instance.repaint.request_repaint();
        }
        replies
    }

    fn tick(&self, instance: &Instance) {
        let has_news = self.receiver.lock().gestures.tell(instance, &self.echoes, false);
        if let Some(wake) = self.waker.get().filter(|_| has_news) {
            wake();
        }
    }
}

impl Drop for Osc {
    fn drop(&mut self) {
        self.close();
    }
}
