//! The part of an instance that a port's thread holds. It is kept apart, so that the instance
//! itself always ends on its owner's thread.

use super::receiver::Receiver;
use crate::shared::outbox::Outbox;
use crate::shared::parameters::Parameters;
use parking_lot::Mutex;
use rosc::OscMessage;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};
use try_lock::TryLock;
use zonal_core::files::osc::OscSettings;
use zonal_core::{Error, Rotation};

type Waker = Box<dyn Fn() + Send + Sync>;

pub(crate) struct Inlet {
    parameters: Arc<Parameters>,
    outbox: Arc<Outbox>,
    receiver: Mutex<Receiver>,
    /// Why nothing is heard.
    fault: Mutex<Option<Error>>,
    /// Counts the packets that held something for this instance.
    arrivals: AtomicU32,
    /// The audio thread only ever tries this lock, and only after the count has moved.
    pose: TryLock<Rotation>,
    pose_changes: AtomicU32,
    /// Has the host collect the outbox.
    waker: OnceLock<Waker>,
}

impl Inlet {
    pub(super) fn new(parameters: Arc<Parameters>, outbox: Arc<Outbox>) -> Self {
        Self {
            parameters,
            outbox,
            receiver: Mutex::default(),
            fault: Mutex::new(None),
            arrivals: AtomicU32::new(0),
            pose: TryLock::default(),
            pose_changes: AtomicU32::new(0),
            waker: OnceLock::new(),
        }
    }

    pub(super) fn set_settings(&self, settings: OscSettings) {
        let mut receiver = self.receiver.lock();
        receiver.settings = settings;
        self.publish_pose(&receiver);
    }

    /// Ends what came over a port that has been left.
    pub(super) fn forget_port(&self) {
        let mut receiver = self.receiver.lock();
        receiver.tracker = Default::default();
        receiver.gestures.end_all(&self.outbox);
        self.publish_pose(&receiver);
    }

    /// Only the first is kept.
    pub fn wake_with(&self, waker: impl Fn() + Send + Sync + 'static) {
        self.waker.get_or_init(|| Box::new(waker));
    }

    pub fn settings(&self) -> OscSettings {
        self.receiver.lock().settings.clone()
    }

    pub fn is_on(&self) -> bool {
        self.receiver.lock().settings.is_on
    }

    pub fn fault(&self) -> Option<Error> {
        self.fault.lock().clone()
    }

    pub(super) fn report(&self, fault: Option<Error>) {
        if std::mem::replace(&mut *self.fault.lock(), fault.clone()) != fault {
            crate::log::logged(fault.map_or(Ok(()), Err));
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
        receiver.recentre();
        self.publish_pose(&receiver);
        self.outbox.mark_state_changed();
    }

    /// The numbers of its ADM objects.
    pub(super) fn objects(&self) -> std::ops::Range<usize> {
        self.receiver.lock().objects(&self.parameters)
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

    /// Takes the messages of one packet, and returns the replies to its queries.
    pub(super) fn receive(&self, messages: &[OscMessage]) -> Vec<OscMessage> {
        let mut receiver = self.receiver.lock();
        let mut replies = Vec::new();
        let centre = receiver.settings.centre;
        let taken =
            messages.iter().filter_map(|each| receiver.take(&self.parameters, each, &mut replies));
        if taken.count() > 0 {
            self.publish_pose(&receiver);
            self.arrivals.fetch_add(1, Ordering::Release);
            self.parameters.request_repaint();
        }
        if receiver.settings.centre != centre {
            self.outbox.mark_state_changed();
        }
        replies
    }

    pub(super) fn tick(&self) {
        let has_news = self.receiver.lock().gestures.tell(&self.outbox);
        if has_news && let Some(wake) = self.waker.get() {
            wake();
        }
    }
}
