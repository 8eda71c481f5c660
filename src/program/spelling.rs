//! Guessing what a misspelt name meant.

/// The name that is fewest edits away, if it is near enough to be a likely slip.
pub fn nearest<'a>(wrong: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (wrong, length) = (wrong.to_lowercase(), wrong.chars().count());
    let tolerance = (length / 3).clamp(1, 3);
    let plausible = names
        .into_iter()
        .filter(|name| length < 100 && name.chars().count().abs_diff(length) <= tolerance);
    let scored = plausible.map(|name| (strsim::osa_distance(&wrong, &name.to_lowercase()), name));
    let (distance, name) = scored.min_by_key(|&(distance, _)| distance)?;
    (distance <= tolerance && distance < length).then_some(name)
}
