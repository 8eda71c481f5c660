//! Placing the nodes of a tree: subtrees are pushed together until their outlines touch, and each
//! parent is centred over its children (Reingold and Tilford, 1981).

/// The left and right edge of a subtree on each level, from the top, relative to its root.
type Outline = Vec<(f64, f64)>;

/// The centre of each node, with the leftmost edge at zero. A parent comes before its children.
pub fn centres(children: &[Vec<usize>], widths: &[f64]) -> Vec<f64> {
    let (mut offsets, mut outlines) = (vec![0.0; widths.len()], vec![Outline::new(); widths.len()]);
    for node in (0..widths.len()).rev() {
        let mut below = Outline::new();
        for &child in &children[node] {
            let outline = std::mem::take(&mut outlines[child]);
            let overlaps = below
                .iter()
                .zip(&outline)
                .map(|(placed, new)| placed.1 - new.0);
            offsets[child] = overlaps.reduce(f64::max).unwrap_or(0.0);
            for (level, (left, right)) in outline.into_iter().enumerate() {
                match below.get_mut(level) {
                    Some(placed) => placed.1 = right + offsets[child],
                    None => below.push((left + offsets[child], right + offsets[child])),
                }
            }
        }
        let middle = children[node]
            .last()
            .map_or(0.0, |&last| offsets[last] / 2.0);
        children[node]
            .iter()
            .for_each(|&child| offsets[child] -= middle);
        let shifted = below
            .into_iter()
            .map(|(left, right)| (left - middle, right - middle));
        outlines[node] = [(-widths[node] / 2.0, widths[node] / 2.0)]
            .into_iter()
            .chain(shifted)
            .collect();
    }
    if let Some(whole) = outlines.first() {
        offsets[0] = whole.iter().map(|(left, _)| -left).fold(0.0, f64::max);
    }
    for (node, children) in children.iter().enumerate() {
        children
            .iter()
            .for_each(|&child| offsets[child] += offsets[node]);
    }
    offsets
}
