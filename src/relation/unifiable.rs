//! Whether two terms unify, by union-find over their nodes (Huet). There is no occurs check.

use rustc_hash::FxHashMap;

use crate::term::{Symbol, Term};

/// The two share no variables.
pub fn are_unifiable(left: Term, right: Term) -> bool {
    let symbols: Vec<&Symbol> = left.symbols().iter().chain(right.symbols()).collect();
    let mut first_occurrences = FxHashMap::default();
    let mut classes: Vec<usize> = (symbols.iter().enumerate())
        .map(|(node, symbol)| match symbol {
            Symbol::Var(var) => *first_occurrences
                .entry((node < left.size(), var))
                .or_insert(node),
            Symbol::Back(distance) => node - *distance as usize,
            _ => node,
        })
        .collect();
    let mut pending = vec![(0, left.size())];
    while let Some((a, b)) = pending.pop() {
        let (a, b) = (find(&mut classes, a), find(&mut classes, b));
        match (symbols[a], symbols[b]) {
            _ if a == b => {}
            (Symbol::Var(_), _) => classes[a] = b,
            (_, Symbol::Var(_)) => classes[b] = a,
            (first, second) if first.same_label(second) => {
                classes[a] = b;
                let (mut x, mut y) = (a + 1, b + 1);
                while x < a + first.extent() {
                    pending.push((x, y));
                    (x, y) = (x + symbols[x].extent(), y + symbols[y].extent());
                }
            }
            _ => return false,
        }
    }
    true
}

fn find(classes: &mut [usize], mut node: usize) -> usize {
    while classes[node] != node {
        classes[node] = classes[classes[node]];
        node = classes[node];
    }
    node
}
