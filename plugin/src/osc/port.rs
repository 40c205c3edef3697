//! The ports that this process listens on. Each has one thread, which all its instances share.

use super::inlet::Inlet;
use super::packet::{self, LONGEST_PACKET};
use parking_lot::Mutex;
use rosc::OscPacket;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use zonal_core::{Error, Result};

/// How often edits go on to the host, and the longest wait for the thread to end.
const TICK: Duration = Duration::from_millis(10);
/// After this many bytes in a tick the thread rests, and the system drops the rest of a flood.
const BYTES_A_TICK: usize = 4 * LONGEST_PACKET;
/// What even an empty packet counts as.
const LEAST_BYTES: usize = 64;
/// Where ADM-OSC wants the answer to a query.
const REPLY_PORT: u16 = 4002;

static PORTS: Mutex<Vec<Port>> = Mutex::new(Vec::new());

/// Where an instance listens.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Binding {
    pub port: u16,
    pub allows_other_machines: bool,
}

impl Binding {
    fn takes_from(self, sender: SocketAddr) -> bool {
        self.allows_other_machines || sender.ip().is_loopback()
    }
}

/// The thread holds this lock while it uses any of them.
type Members = Arc<Mutex<Vec<(Arc<Inlet>, Binding)>>>;

struct Port {
    number: u16,
    members: Members,
    listener: Option<Listener>,
}

impl Port {
    /// Listens as widely as the members need, or not at all.
    fn rebind(&mut self) -> Result<()> {
        let bindings: Vec<Binding> = self.members.lock().iter().map(|member| member.1).collect();
        let wanted = bindings.into_iter().max_by_key(|binding| binding.allows_other_machines);
        if self.listener.as_ref().map(|listener| listener.binding) != wanted {
            self.listener = None;
            let start = |binding| Listener::start(binding, self.members.clone());
            self.listener = wanted.map(start).transpose().map_err(|error| match error.kind() {
                ErrorKind::AddrInUse => {
                    Error::new(format!("Port {} is in use by another program", self.number))
                }
                _ => Error::new(format!("Port {} cannot be opened: {error}", self.number)),
            })?;
        }
        Ok(())
    }
}

pub(super) fn join(inlet: &Arc<Inlet>, binding: Binding) -> Result<()> {
    let mut ports = PORTS.lock();
    let place = ports.iter().position(|port| port.number == binding.port).unwrap_or_else(|| {
        ports.push(Port { number: binding.port, members: Members::default(), listener: None });
        ports.len() - 1
    });
    ports[place].members.lock().push((inlet.clone(), binding));
    ports[place].rebind().inspect_err(|_| remove(&mut ports, inlet))
}

/// Afterwards no thread of a port uses the inlet.
pub(super) fn leave(inlet: &Arc<Inlet>) {
    remove(&mut PORTS.lock(), inlet);
}

/// The object numbers of each other instance on the inlet's port.
pub(super) fn objects_beside(inlet: &Arc<Inlet>) -> Vec<Range<usize>> {
    for port in PORTS.lock().iter() {
        let members = port.members.lock();
        let (own, others): (Vec<_>, Vec<_>) =
            members.iter().partition(|(member, _)| Arc::ptr_eq(member, inlet));
        if !own.is_empty() {
            return others.iter().map(|(member, _)| member.objects()).collect();
        }
    }
    Vec::new()
}

fn remove(ports: &mut Vec<Port>, inlet: &Arc<Inlet>) {
    for port in ports.iter_mut() {
        port.members.lock().retain(|(member, _)| !Arc::ptr_eq(member, inlet));
        if let Err(error) = port.rebind() {
            for (member, _) in port.members.lock().iter() {
                member.report(Some(error.clone()));
            }
        }
    }
    ports.retain(|port| !port.members.lock().is_empty());
    ports.shrink_to_fit();
}

struct Listener {
    binding: Binding,
    is_stopped: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Listener {
    fn start(binding: Binding, members: Members) -> std::io::Result<Self> {
        let address =
            if binding.allows_other_machines { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST };
        let socket = UdpSocket::bind((address, binding.port))?;
        socket.set_nonblocking(true)?;
        let is_stopped = Arc::new(AtomicBool::new(false));
        let flag = is_stopped.clone();
        let builder = thread::Builder::new().name("Zonal OSC".to_owned());
        let thread = builder.spawn(move || listen(&socket, &members, &flag))?;
        Ok(Self { binding, is_stopped, thread: Some(thread) })
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.is_stopped.store(true, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

fn listen(socket: &UdpSocket, members: &Members, is_stopped: &AtomicBool) {
    // One more, so that a packet that was cut off is seen to be too long.
    let mut buffer = vec![0; LONGEST_PACKET + 1];
    while !is_stopped.load(Ordering::Relaxed) {
        let end = Instant::now() + TICK;
        let mut bytes = 0;
        while Instant::now() < end && bytes < BYTES_A_TICK {
            wait_for_packet(socket, end);
            // Windows reports a long packet, or a reply that nobody took, as an error. None lasts.
            let received = socket.recv_from(&mut buffer).ok();
            bytes += received.map_or(0, |(length, _)| length).max(LEAST_BYTES);
            if let Some((length, sender)) = received {
                deliver(socket, members, &buffer[..length], sender);
            }
        }
        thread::sleep(end.saturating_duration_since(Instant::now()));
        for (member, _) in members.lock().iter() {
            member.tick();
        }
    }
}

/// A read with a timeout would be simpler, but Windows can lose a packet that comes as it expires.
fn wait_for_packet(socket: &UdpSocket, end: Instant) {
    let left = Timespec::try_from(end.saturating_duration_since(Instant::now()));
    // A wait that fails only ends early.
    let _ = poll(&mut [PollFd::new(socket, PollFlags::IN)], Some(&left.unwrap_or_default()));
}

fn deliver(socket: &UdpSocket, members: &Members, packet: &[u8], sender: SocketAddr) {
    let Some(messages) = packet::messages(packet) else { return };
    for (member, binding) in members.lock().iter() {
        if !binding.takes_from(sender) {
            continue;
        }
        let replies = member.receive(&messages).into_iter();
        for bytes in replies.flat_map(|reply| rosc::encoder::encode(&OscPacket::Message(reply))) {
            // UDP promises no delivery, so a failure here is no news.
            let _ = socket.send_to(&bytes, (sender.ip(), REPLY_PORT));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instance_on_a_shared_port_hears_other_machines_only_if_it_allows_them() {
        let takes = |allows_other_machines, sender: &str| {
            Binding { port: 1, allows_other_machines }.takes_from(sender.parse().unwrap())
        };
        assert!(takes(false, "127.0.0.1:1") && takes(true, "192.0.2.1:1"));
        assert!(!takes(false, "192.0.2.1:1"));
    }
}
