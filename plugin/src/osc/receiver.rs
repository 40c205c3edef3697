//! What a message does to one instance. It can set parameters, the pose and its centre, and no more.

use super::gestures::Gestures;
use super::objects::{self, Object, Position};
use super::packet::numbers;
use super::pattern::{is_pattern, matches};
use super::tracker::Tracker;
use crate::shared::parameters::{Parameters, number_of};
use rosc::{OscMessage, OscType};
use std::ops::Range;
use zonal_core::files::osc::OscSettings;
use zonal_core::params::{MAX_SOURCES, Param, Product};

/// The most replies to one packet.
const MOST_REPLIES: usize = 2 * MAX_SOURCES;

#[derive(Default)]
pub(super) struct Receiver {
    pub settings: OscSettings,
    pub tracker: Tracker,
    pub gestures: Gestures,
    /// One for each source, once any has been spoken to.
    positions: Vec<Position>,
}

impl Receiver {
    /// `None` if the message is not for this instance.
    pub fn take(
        &mut self,
        parameters: &Parameters,
        OscMessage { addr, args }: &OscMessage,
        replies: &mut Vec<OscMessage>,
    ) -> Option<()> {
        let address: Vec<&str> = addr.split('/').skip(1).collect();
        let own_name = &self.settings.name;
        match address[..] {
            [root, id] if own_name.is_empty() && matches(root, "zonal") => {
                self.take_own(parameters, id, args)
            }
            [root, name, id]
                if !own_name.is_empty() && matches(root, "zonal") && matches(name, own_name) =>
            {
                self.take_own(parameters, id, args)
            }
            [root, kind, number, name] if matches(root, "adm") && matches(kind, "obj") => {
                self.steer_objects(parameters, number, name, args, replies)
            }
            _ if parameters.plugin.product() != Product::Decoder => None,
            ["adm", "lis", "ypr"] if args.is_empty() => {
                let angles = self.tracker.pose(&self.settings).degrees();
                let args = angles.map(|angle| OscType::Float(angle as f32)).to_vec();
                (replies.len() < MOST_REPLIES)
                    .then(|| replies.push(OscMessage { addr: addr.clone(), args }))
            }
            _ => self.tracker.read(&address, args),
        }
    }

    /// Takes the head to be level and facing the front. Until a pose has come, the centre stays.
    pub fn recentre(&mut self) {
        self.settings.centre = self.tracker.reading.unwrap_or(self.settings.centre);
    }

    /// The numbers of the objects that sound.
    pub fn objects(&self, parameters: &Parameters) -> Range<usize> {
        let own = usize::from(self.settings.object);
        match parameters.plugin.product() {
            Product::Panner => own..own + 1,
            Product::Multi => 1..1 + parameters.value(Param::Sources) as usize,
            _ => 0..0,
        }
    }

    /// An address below `/zonal`.
    fn take_own(&mut self, parameters: &Parameters, id: &str, arguments: &[OscType]) -> Option<()> {
        let id = id.to_ascii_lowercase();
        if id == "recentre" {
            return (parameters.plugin.product() == Product::Decoder).then(|| self.recentre());
        }
        let candidates = match is_pattern(&id) {
            true => parameters.entries(),
            false => std::slice::from_ref(parameters.with_id(number_of(&id))?),
        };
        let mut taken = None;
        for entry in candidates.iter().filter(|entry| matches(&id, &entry.key)) {
            taken = self.set_parameter(parameters, entry.param, arguments).or(taken);
        }
        taken
    }

    fn set_parameter(
        &mut self,
        parameters: &Parameters,
        param: Param,
        arguments: &[OscType],
    ) -> Option<()> {
        let value = match arguments {
            [OscType::String(text)] => param.read(text).ok()?,
            _ => numbers(arguments).map(|[value]| value)?,
        };
        self.gestures.set(parameters, param, value);
        Some(())
    }

    /// `number` counts from 1. A pattern reaches the objects that sound, and a plain number any.
    fn steer_objects(
        &mut self,
        parameters: &Parameters,
        number: &str,
        name: &str,
        arguments: &[OscType],
        replies: &mut Vec<OscMessage>,
    ) -> Option<()> {
        let is_multi = parameters.plugin.product() == Product::Multi;
        let sounding = self.objects(parameters);
        let numbers: Vec<usize> = if is_pattern(number) {
            sounding.clone().filter(|each| matches(number, &each.to_string())).collect()
        } else {
            let known = if is_multi { 1..MAX_SOURCES + 1 } else { sounding.clone() };
            vec![number.parse().ok().filter(|number| known.contains(number))?]
        };
        self.positions.resize(MAX_SOURCES, Position::default());
        let mut taken = None;
        for name in objects::NAMES.into_iter().filter(|each| matches(name, each)) {
            for &number in &numbers {
                let place = number - sounding.start;
                let object = if is_multi { Object::source(place as u8) } else { Object::PANNER };
                let position = &mut self.positions[place];
                if !arguments.is_empty() {
                    let gestures = &mut self.gestures;
                    taken = objects::set(parameters, gestures, (object, position), name, arguments)
                        .or(taken);
                } else if replies.len() < MOST_REPLIES {
                    let args = objects::query(parameters, (object, position), name)?;
                    replies.push(OscMessage { addr: format!("/adm/obj/{number}/{name}"), args });
                    taken = Some(());
                }
            }
        }
        taken
    }
}
