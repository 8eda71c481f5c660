//! Reading and writing the values of settings. A value that is refused comes with the reason.

use std::time::Duration;

use crate::program::{declarations, nearest};
use crate::syntax::parse;
use crate::term::Indicator;

const UNITS: [(char, u32); 3] = [('g', 30), ('m', 20), ('k', 10)];

/// The predicates in a text such as `path/2, word//1`.
pub fn indicators(text: &str) -> Result<Vec<Indicator>, String> {
    let term = parse(text).map_err(|_| format!("`{text}` is not of the form Name/Arity"))?;
    declarations::indicators(term.view()).map_err(|error| error.to_string())
}

pub fn suggestion<'a>(wrong: &str, names: impl Iterator<Item = &'a str> + Clone) -> String {
    match nearest(wrong, names.clone()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("choose from {}", names.collect::<Vec<_>>().join(", ")),
    }
}

pub fn choose<T: Copy>(value: &str, options: &[(&str, T)]) -> Result<T, String> {
    let found = options
        .iter()
        .find(|(name, _)| *name == value)
        .map(|&(_, option)| option);
    found.ok_or_else(|| {
        format!(
            "`{value}` is not a value of this setting; {}",
            suggestion(value, options.iter().map(|&(name, _)| name))
        )
    })
}

pub fn name_of<T: PartialEq>(value: T, options: &[(&str, T)]) -> String {
    options
        .iter()
        .filter(|(_, option)| *option == value)
        .map(|&(name, _)| name)
        .collect()
}

pub fn at_least_two(value: &str, name: &str, reason: &str) -> Result<usize, String> {
    match value.parse::<i32>() {
        Ok(number @ 2..) => Ok(number as usize),
        Ok(_) => Err(format!("{name} must be at least 2, because {reason}")),
        Err(_) => Err(format!(
            "{name} must be a whole number from 2 up, not `{value}`"
        )),
    }
}

pub fn seconds(value: &str) -> Result<Option<Duration>, String> {
    const LONGEST: f64 = 1e9;
    match value.parse::<f64>() {
        _ if value == "none" => Ok(None),
        Ok(seconds) if seconds >= 0.0 => {
            Ok((seconds > 0.0 && seconds < LONGEST).then(|| Duration::from_secs_f64(seconds)))
        }
        _ => Err(format!("`{value}` is not a number of seconds")),
    }
}

pub fn size(bytes: usize) -> String {
    match UNITS
        .iter()
        .find(|(_, bits)| bytes.trailing_zeros() >= *bits)
    {
        Some((unit, bits)) => format!("{}{unit}", bytes >> bits),
        None => bytes.to_string(),
    }
}

pub fn bytes(value: &str) -> Result<usize, String> {
    const SMALLEST: f64 = (64 << 10) as f64;
    let text = value.to_ascii_lowercase();
    let text = text.strip_suffix('b').unwrap_or(&text);
    let (number, bits) = UNITS
        .iter()
        .find_map(|&(unit, bits)| Some((text.strip_suffix(unit)?, bits)))
        .unwrap_or((text, 0));
    match number
        .parse::<f64>()
        .map(|number| number * f64::from(1 << bits))
    {
        Ok(bytes) if bytes >= SMALLEST && bytes.is_finite() => Ok(bytes as usize),
        Ok(_) => Err("a limit on memory must be at least 64k".into()),
        Err(_) => Err(format!("`{value}` is not a size such as 512m or 2g")),
    }
}
