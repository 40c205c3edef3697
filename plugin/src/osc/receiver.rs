//! What a message does to one instance. It can set parameters and the pose, and nothing else.

use super::gestures::Gestures;
use super::objects::{self, Object, Position};
use super::packet::numbers;
use super::tracker::Tracker;
use crate::shared::parameters::{Parameters, number_of};
use rosc::{OscMessage, OscType};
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
            ["zonal", id] if own_name.is_empty() => self.set_parameter(parameters, id, args),
            ["zonal", name, id] if !name.is_empty() && name.eq_ignore_ascii_case(own_name) => {
                self.set_parameter(parameters, id, args)
            }
            ["adm", "obj", number, name] => {
                self.steer_objects(parameters, number, name, args, replies)
            }
            _ if parameters.product != Product::Decoder => None,
            ["adm", "lis", "ypr"] if args.is_empty() => {
                let angles = self.tracker.pose(&self.settings).degrees();
                let args = angles.map(|angle| OscType::Float(angle as f32)).to_vec();
                (replies.len() < MOST_REPLIES)
                    .then(|| replies.push(OscMessage { addr: addr.clone(), args }))
            }
            _ => self.tracker.read(&address, args),
        }
    }

    fn set_parameter(
        &mut self,
        parameters: &Parameters,
        id: &str,
        arguments: &[OscType],
    ) -> Option<()> {
        let id = id.to_ascii_lowercase();
        let param =
            parameters.with_id(number_of(&id)).filter(|entry| entry.param.id() == id)?.param;
        let value = match arguments {
            [OscType::String(text)] => param.read(text).ok()?,
            _ => numbers(arguments).map(|[value]| value)?,
        };
        self.gestures.set(parameters, param, value);
        Some(())
    }

    /// `number` counts from 1, or is `*` for all.
    fn steer_objects(
        &mut self,
        parameters: &Parameters,
        number: &str,
        name: &str,
        arguments: &[OscType],
        replies: &mut Vec<OscMessage>,
    ) -> Option<()> {
        let (first, count) = match parameters.product {
            Product::Panner => (usize::from(self.settings.object), 1),
            Product::Multi if number == "*" => (1, parameters.value(Param::Sources) as usize),
            Product::Multi => (1, MAX_SOURCES),
            _ => return None,
        };
        let places = match number {
            "*" => 0..count,
            _ => {
                let place = number
                    .parse::<usize>()
                    .ok()?
                    .checked_sub(first)
                    .filter(|&place| place < count)?;
                place..place + 1
            }
        };
        self.positions.resize(MAX_SOURCES, Position::default());
        for place in places {
            let is_multi = parameters.product == Product::Multi;
            let object = if is_multi { Object::source(place as u8) } else { Object::PANNER };
            let position = &mut self.positions[place];
            if !arguments.is_empty() {
                objects::set(parameters, &mut self.gestures, (object, position), name, arguments)?;
            } else if replies.len() < MOST_REPLIES {
                let args = objects::query(parameters, (object, position), name)?;
                replies
                    .push(OscMessage { addr: format!("/adm/obj/{}/{name}", first + place), args });
            }
        }
        Some(())
    }
}
