//! What a program can learn about a stream, and its position.

use super::Streams;
use super::access::{Reading, as_stream, expect_stream, stream_term, with_stream};
use super::stream::{Channel, Content, EofAction, Stream};
use crate::builtins::choices::each_row;
use crate::machine::{Builtin, Cell, Domain, Machine, Operation, Protected, Result, builtins};
use crate::term::{Atom, Indicator, atom};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Property is input, output, or one of file_name/1, mode/1, alias/1, position/1, end_of_stream/1,
    /// eof_action/1, reposition/1 and type/1.
    generator "stream_property(?Stream, ?Property) is reads finite grounds iso" =>
        |m, a, state| each_row(m, a, state, |m| stream_properties(m, a[0], a[1]));
    /// Goes back to a position that stream_property/2 gave.
    "set_stream_position(+Stream, +Position) is changes det iso" => |m, a| set_position(m, a[0], a[1]);
    /// True if the current input has nothing left.
    "at_end_of_stream is reads det iso" => |m, _| at_end(m, None);
    /// True if Stream has nothing left.
    "at_end_of_stream(+Stream) is reads det iso" => |m, a| at_end(m, Some(a[0]));
};

enum Property {
    Plain(&'static str),
    Named(&'static str, &'static str),
    Position(u64),
}

fn stream_properties(m: &mut Machine, stream: Cell, property: Cell) -> Result<Vec<Vec<Cell>>> {
    let wanted = as_stream(m, stream);
    if wanted.is_none() && !m.terms().is_var(stream) {
        return Err(m.domain_error(Domain::Stream, stream));
    }
    let is_known = matches!(
        m.terms().indicator(property).map(Indicator::parts),
        Some(
            ("input" | "output", 0)
                | (
                    "file_name"
                        | "mode"
                        | "alias"
                        | "position"
                        | "end_of_stream"
                        | "eof_action"
                        | "reposition"
                        | "type",
                    1
                )
        )
    );
    if !is_known && !m.terms().is_var(property) {
        return Err(m.domain_error(Domain::StreamProperty, property));
    }
    let open = m
        .state::<Streams>()
        .open
        .iter()
        .filter(|(id, _)| wanted.is_none_or(|wanted| wanted == **id));
    let all: Vec<_> = open
        .flat_map(|(&id, stream)| {
            properties(stream)
                .into_iter()
                .map(move |property| (id, property))
        })
        .collect();
    Ok(all
        .into_iter()
        .map(|(id, property)| vec![stream_term(m, id), property_term(m, property)])
        .collect())
}

fn properties(stream: &Stream) -> Vec<Property> {
    use Property::{Named, Plain, Position};
    let mut properties: Vec<_> = stream
        .file_name
        .iter()
        .map(|name| Named("file_name", name.as_str()))
        .collect();
    match &stream.channel {
        Channel::Input(input) => {
            let end = match input.unread() {
                _ if input.is_past_end => "past",
                "" if !input.is_device() => "at",
                _ => "not",
            };
            properties.extend([
                Named("mode", "read"),
                Plain("input"),
                Named("end_of_stream", end),
            ]);
        }
        Channel::Output(_) => {
            properties.extend([
                Named("mode", if stream.appends { "append" } else { "write" }),
                Plain("output"),
            ]);
        }
    }
    properties.extend(
        stream
            .aliases
            .iter()
            .map(|alias| Named("alias", alias.as_str())),
    );
    properties.extend(stream.reposition.then(|| Position(stream.position())));
    let eof_action = EofAction::NAMES
        .iter()
        .find(|(_, action)| *action == stream.eof_action);
    properties.extend(eof_action.map(|(name, _)| Named("eof_action", name)));
    properties.push(Named(
        "reposition",
        if stream.reposition { "true" } else { "false" },
    ));
    properties.push(Named(
        "type",
        if stream.content == Content::Text {
            "text"
        } else {
            "binary"
        },
    ));
    properties
}

fn property_term(m: &mut Machine, property: Property) -> Cell {
    match property {
        Property::Plain(name) => Atom::new(name).into(),
        Property::Named(name, value) => m.new_compound(Atom::new(name), &[Atom::new(value).into()]),
        Property::Position(offset) => {
            let offset = m.new_int(offset as i64);
            let position = m.new_compound(atom!("$position"), &[offset]);
            m.new_compound(atom!("position"), &[position])
        }
    }
}

fn set_position(m: &mut Machine, stream: Cell, position: Cell) -> Result<bool> {
    if m.terms().is_var(position) {
        return Err(m.instantiation_error());
    }
    let id = expect_stream(m, stream)?;
    let offset = m
        .terms()
        .split(position, atom!("$position"))
        .and_then(|[offset]| m.terms().as_int(offset));
    let offset = offset.ok_or_else(|| m.domain_error(Domain::StreamPosition, position))?;
    if !with_stream(m, id, |stream| Ok(stream.reposition))? {
        return Err(m.permission_error(Operation::Reposition, Protected::Stream, stream));
    }
    with_stream(m, id, |stream| stream.seek(offset as u64)).and(Ok(true))
}

fn at_end(m: &mut Machine, stream: Option<Cell>) -> Result<bool> {
    let reading = Reading::new(m, stream, None)?;
    let any = |unread: &str, _| (!unread.is_empty()).then_some(1);
    Ok(reading.with(m, |input| input.is_past_end)? || reading.wait_for(m, any)? == 0)
}
