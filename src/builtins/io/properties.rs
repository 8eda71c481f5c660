//! What a program can learn about a stream, and its position.

use super::Streams;
use super::access::{Reading, as_stream, expect_stream, stream_term, with_stream};
use super::stream::{Channel, Content, EofAction, Stream};
use crate::builtins::choices::{Setting, each_row};
use crate::machine::{Builtin, Cell, Domain, Machine, Operation, Protected, Result, builtins};
use crate::term::{Atom, Indicator, atom};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Property is input, output, or one of file_name/1, mode/1, alias/1, position/1, end_of_stream/1,
    /// eof_action/1, reposition/1 and type/1.
    generator "stream_property(?Stream, ?Property) is reads finite grounds iso" =>
        |m, a, state| each_row(m, a, state, |m| stream_properties(m, a[0], a[1]));
    /// Goes back to a position that stream_property/2 gave.
    "set_stream_position(+Stream, +Position) is changes det iso" => |m, a| set_position(m, a[0], a[1]);
    /// Gives Stream an alias(Name), or sets its eof_action/1 or type/1. Any other Property is ignored.
    "set_stream(+Stream, +Property) is changes det" => |m, a| set_property(m, a[0], a[1]);
    "$place(+Stream, -Line, -Column, -Count) is reads det" => |m, a| {
        let id = expect_stream(m, a[0])?;
        let (counts, work) = with_stream(m, id, |stream| Ok((stream.place(), stream.position())))?;
        m.charge(work as usize / 64);
        Ok((1..).zip(counts).all(|(index, count)| m.unify(a[index], Cell::small(count as i64))))
    };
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
    let is_alias = m.is_swi() && m.terms().as_atom(stream).is_some();
    let wanted = if is_alias {
        Some(expect_stream(m, stream)?)
    } else {
        as_stream(m, stream)
    };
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
    if !is_known && !m.terms().is_var(property) && !m.is_swi() {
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
    let row = |(id, property)| {
        vec![
            if is_alias { stream } else { stream_term(m, id) },
            property_term(m, property),
        ]
    };
    Ok(all.into_iter().map(row).collect())
}

fn set_property(m: &mut Machine, stream: Cell, property: Cell) -> Result<bool> {
    let (id, list) = (expect_stream(m, stream)?, m.new_list([property]));
    let option = Setting::list(m, list, Domain::StreamProperty)?[0];
    match option.name {
        "alias" => {
            let alias = m.expect_atom(option.value)?;
            for stream in m.state::<Streams>().open.values_mut() {
                stream.aliases.retain(|&other| other != alias);
            }
            with_stream(m, id, |stream| {
                stream.aliases.push(alias);
                Ok(true)
            })
        }
        "eof_action" => {
            let action = option.choose(m, &EofAction::NAMES)?;
            with_stream(m, id, |stream| {
                stream.eof_action = action;
                Ok(true)
            })
        }
        "type" => {
            let content =
                option.choose(m, &[("text", Content::Text), ("binary", Content::Binary)])?;
            with_stream(m, id, |stream| {
                (stream.content, stream.coding) = (content, content);
                Ok(true)
            })
        }
        _ => Ok(true),
    }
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
