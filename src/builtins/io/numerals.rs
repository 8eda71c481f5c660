//! Numbers as the directives of `format/2` write them.

/// A double has no digit but 0 beyond this many decimals.
const EXACT_DECIMALS: usize = 1100;

/// An integer with a point before its last `decimals` digits, and perhaps a mark between thousands.
pub fn scaled(signed: String, decimals: usize, separator: Option<char>) -> String {
    if decimals == 0 && separator.is_none() {
        return signed;
    }
    let digits = signed.trim_start_matches('-');
    let mut text = signed[..signed.len() - digits.len()].to_owned();
    let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    for (index, digit) in whole.char_indices() {
        text.extend(separator.filter(|_| index > 0 && (whole.len() - index) % 3 == 0));
        text.push(digit);
    }
    if decimals > 0 {
        text + "." + fraction
    } else {
        text
    }
}

/// As `%f` in C.
pub fn fixed(value: f64, decimals: usize) -> String {
    match value.is_finite() {
        true => format!("{value:.0$}", decimals.min(EXACT_DECIMALS)) + &further_zeros(decimals),
        false => not_finite(value),
    }
}

fn not_finite(value: f64) -> String {
    value.to_string().to_lowercase()
}

/// As `%e` in C.
pub fn exponential(value: f64, decimals: usize) -> String {
    match mantissa_and_exponent(value, decimals) {
        Some((mantissa, exponent)) => {
            format!("{mantissa}{}e{exponent:+03}", further_zeros(decimals))
        }
        None => not_finite(value),
    }
}

/// As `%g` in C.
pub fn general(value: f64, digits: usize) -> String {
    let decimals = digits.clamp(1, EXACT_DECIMALS) - 1;
    let trim = |text: &str| {
        if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        } else {
            text.to_owned()
        }
    };
    match mantissa_and_exponent(value, decimals) {
        Some((_, exponent)) if (-4..=decimals as isize).contains(&exponent) => trim(&format!(
            "{value:.0$}",
            (decimals as isize - exponent) as usize
        )),
        Some((mantissa, exponent)) => format!("{}e{exponent:+03}", trim(&mantissa)),
        None => not_finite(value),
    }
}

fn mantissa_and_exponent(value: f64, decimals: usize) -> Option<(String, isize)> {
    let text = format!("{value:.0$e}", decimals.min(EXACT_DECIMALS));
    let (mantissa, exponent) = text.split_once('e')?;
    Some((mantissa.into(), exponent.parse().ok()?))
}

fn further_zeros(decimals: usize) -> String {
    "0".repeat(decimals.saturating_sub(EXACT_DECIMALS))
}
