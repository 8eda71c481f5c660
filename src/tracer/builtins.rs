//! The predicates that control the tracer.

use super::trace::Mode;
use super::{Options, Tracer, with_trace};
use crate::machine::{Builtin, Cell, Domain, Machine, Port, Result, builtins};
use crate::program::{Diagnostic, Record};
use crate::term::{Atom, Indicator};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Starts the tracer, for the rest of this query and for the next ones.
    "trace is output passes errorless" => |m, _| switch(m, |it| it.is_tracing = true);
    /// Stops the tracer. Spy points still start it.
    "notrace is output passes errorless" => |m, _| switch(m, |it| it.is_tracing = false);
    /// True while the tracer is on.
    "tracing is reads det" => |m, _| {
        let is_on = with_trace(m, |trace, _, _| !matches!(trace.mode, Mode::Off | Mode::Leap));
        Ok(is_on == Some(true))
    };
    /// Has spy points start the tracer, and keeps track of goals so that it can show their exits.
    "debug is output passes errorless" => |m, _| {
        options(m).is_debugging = true;
        heed_spy_points(m)
    };
    /// Stops the tracer, and ignores spy points until debug/0.
    "nodebug is output passes errorless" =>
        |m, _| switch(m, |it| (it.is_tracing, it.is_debugging) = (false, false));
    /// Tells whether the tracer is on, where it asks, and which spy points there are.
    "debugging is output passes errorless" => debugging;
    /// Starts the tracer at every port of Predicates: Name, Name/Arity, or a list of these.
    "spy(+Predicates) is changes det" => |m, a| spy(m, a[0], true);
    /// Removes spy points.
    "nospy(+Predicates) is changes det" => |m, a| spy(m, a[0], false);
    /// Removes all spy points.
    "nospyall is changes det" => |m, _| {
        options(m).spied.clear();
        Ok(true)
    };
    /// Chooses the ports at which the tracer waits for a key. Ports is a name, +Name to add, -Name to take
    /// away, or a list of these. The names are call, exit, redo, fail, exception, all, full, tight, half,
    /// loose and none.
    "leash(+Ports) is changes det" => leash;
};

const PORTS: [Port; 5] = [
    Port::Call,
    Port::Exit,
    Port::Redo,
    Port::Fail,
    Port::Exception,
];

fn options(m: &mut Machine) -> &mut Options {
    &mut m.state::<Tracer>().options
}

fn say(m: &mut Machine, text: &str) {
    if let Some(screen) = m.state::<Tracer>().screen.clone() {
        screen.say(m, text);
    }
}

fn switch(m: &mut Machine, change: fn(&mut Options)) -> Result<bool> {
    change(options(m));
    with_trace(m, |trace, options, _| match trace.mode {
        Mode::Off | Mode::Leap if options.is_tracing => trace.mode = Mode::Creep,
        Mode::Creep | Mode::Leap if !options.is_tracing => trace.mode = options.untraced(),
        // A skip or a round goes on to its end.
        _ => {}
    });
    Ok(true)
}

fn heed_spy_points(m: &mut Machine) -> Result<bool> {
    with_trace(m, |trace, options, _| {
        if matches!(trace.mode, Mode::Off) {
            trace.mode = options.untraced();
        }
    });
    Ok(true)
}

fn debugging(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    let options = options(m);
    let state = |is_on| if is_on { "on" } else { "off" };
    let list = |items: Vec<String>| match items.is_empty() {
        true => "none".into(),
        false => items.join(", "),
    };
    let leashed = PORTS.into_iter().filter(|&port| options.is_leashed(port));
    let spied = options.spied.iter().map(Indicator::to_string);
    let lines = [
        format!("% The tracer is {}", state(options.is_tracing)),
        format!("% Debug mode is {}", state(options.is_debugging)),
        format!("% Leashed ports: {}", list(leashed.map(name).collect())),
        format!("% Spy points: {}", list(spied.collect())),
    ];
    lines.iter().for_each(|line| say(m, line));
    Ok(true)
}

fn name(port: Port) -> String {
    format!("{port:?}").to_lowercase()
}

/// The items of a list, or else the term itself.
fn items(m: &mut Machine, term: Cell) -> Result<Vec<Cell>> {
    match term == Cell::NIL || m.terms().split::<2>(term, Atom::DOT).is_some() {
        true => m.expect_list(term),
        false => Ok(vec![term]),
    }
}

fn spy(m: &mut Machine, specs: Cell, is_spied: bool) -> Result<bool> {
    for spec in items(m, specs)? {
        for predicate in predicates(m, spec)? {
            if is_spied || options(m).spied.contains(&predicate) {
                let news = options(m).set_spied(predicate, is_spied);
                say(m, &news);
            }
        }
    }
    heed_spy_points(m)
}

/// With an arity, a predicate may be named before it is defined.
fn predicates(m: &mut Machine, spec: Cell) -> Result<Vec<Indicator>> {
    let (plain, module) = m.strip_module(spec);
    let Some(name) = m.terms().as_atom(plain) else {
        return Ok(vec![m.expect_indicator(spec)?]);
    };
    let is_meant = |&flat: &Indicator| {
        let written = m.modules().written(flat);
        written.name == name && module.is_none_or(|it| m.modules().resolve(it, written) == flat)
    };
    let own = m.user_procedures().map(|id| m.procedure(id).indicator);
    let mut found: Vec<_> = own.filter(is_meant).collect();
    if found.is_empty() {
        found.extend(Record::public().map(|it| it.indicator).filter(is_meant));
    }
    if found.is_empty() {
        let message = format!("no predicate is called {name}");
        m.warn(Diagnostic::warning("spy", message).at(m.user_location()));
    }
    Ok(found)
}

fn leash(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut leashed: Vec<_> = PORTS.to_vec();
    leashed.retain(|&port| options(m).is_leashed(port));
    let items = items(m, args[0])?;
    let sign = |m: &Machine, item, sign| m.terms().split(item, sign).map(|[port]| port);
    // Names with no sign say which ports are leashed, and no others are.
    if items.is_empty() || items.iter().any(|&it| m.terms().as_atom(it).is_some()) {
        leashed.clear();
    }
    for item in items {
        let removed = sign(m, item, Atom::MINUS);
        let word = removed.or(sign(m, item, Atom::PLUS)).unwrap_or(item);
        let ports = match m.expect_atom(word)?.as_str() {
            "all" | "full" => PORTS.to_vec(),
            "tight" => vec![Port::Call, Port::Redo, Port::Fail, Port::Exception],
            "half" => vec![Port::Call, Port::Redo],
            "loose" => vec![Port::Call],
            // SWI-Prolog has a port `unify`, which is not shown here.
            "none" | "off" | "unify" => Vec::new(),
            word_text => match PORTS.into_iter().find(|&port| name(port) == word_text) {
                Some(port) => vec![port],
                None => return Err(m.domain_error(Domain::Port, word)),
            },
        };
        leashed.retain(|port| !ports.contains(port));
        leashed.extend(ports.into_iter().filter(|_| removed.is_none()));
    }
    options(m).unleashed = Vec::from_iter(PORTS.into_iter().filter(|it| !leashed.contains(it)));
    Ok(true)
}
