//! One linear measure for each place of a cycle, by linear programming over the generators of its
//! transitions.

use std::collections::{BTreeMap, BTreeSet};

use super::Effort;
use super::polyhedron::{Polyhedron, Vector};
use super::ranking::Place;
use crate::analysis::termination::semantics::{Implication, Obstacle};
use crate::analysis::termination::solver::{Row, System};

/// How many transitions are tried alone as the one that falls.
const MAX_TARGETS: usize = 32;

/// For each place, a constant and then one coefficient for each of its dimensions.
pub type Measures = BTreeMap<Place, Vector>;

pub struct Transition<'a> {
    pub rule: &'a Implication,
    pub from: Place,
    pub to: Place,
    /// Over the dimensions of the caller and then those of the callee.
    pub steps: Polyhedron,
}

impl Transition<'_> {
    /// Whether the measure is at least zero before this transition and lower after it.
    pub fn falls(&self, measures: &Measures) -> bool {
        self.steps.keeps_positive(&self.fall(measures))
            && self.steps.keeps_non_negative(&measures[&self.from])
    }

    fn fall(&self, measures: &Measures) -> Vector {
        let (before, after) = (&measures[&self.from], &measures[&self.to]);
        let mut fall = before.clone();
        fall[0] -= after[0];
        fall.extend(after[1..].iter().map(|factor| -factor));
        fall
    }
}

/// Small measures that no transition raises and at least one lowers. Sizes are bounded everywhere,
/// but a value only where a guard says so: with `has_values`, each transition is also tried alone.
pub fn synthesize(
    widths: impl Iterator<Item = (Place, usize)>,
    cycle: &[Transition],
    has_values: bool,
    effort: &Effort,
) -> Result<Option<Measures>, Obstacle> {
    let mut base = System::default();
    let mut unknowns = |width| {
        // Constants are nearly free, and a measure reads better without negative factors.
        let constant = base.signed(1e-4, 2e-4);
        [constant]
            .into_iter()
            .chain((0..width).map(|_| base.signed(1.0, 1.5)))
            .collect()
    };
    let layout = Layout(
        widths
            .map(|(place, width)| (place, unknowns(width)))
            .collect(),
    );
    let attempt = |targets: &[Transition], all_must_fall: bool| {
        let mut system = base.clone();
        layout.constrain(&mut system, cycle, targets, all_must_fall);
        effort.spend(system.work())?;
        let measures = system
            .solve(effort.budget)
            .map(|values| layout.read(&values));
        Ok(measures.filter(|found| {
            cycle
                .iter()
                .all(|it| it.steps.keeps_non_negative(&it.fall(found)))
                && cycle.iter().any(|it| it.falls(found))
        }))
    };
    let mut found = attempt(cycle, false)?;
    for target in cycle
        .chunks(1)
        .take(if has_values { MAX_TARGETS } else { 0 })
    {
        if found.is_none() {
            found = attempt(target, true)?;
        }
    }
    Ok(found)
}

/// The system's unknown for each entry of each place's measure.
struct Layout(BTreeMap<Place, Vec<usize>>);

impl Layout {
    /// No transition rises, and the targets are bounded and fall: all of them, or as many as can.
    fn constrain(
        &self,
        system: &mut System,
        cycle: &[Transition],
        targets: &[Transition],
        all_must_fall: bool,
    ) {
        let mut rows = BTreeSet::new();
        let mut require = |row: Row, is_line: bool, least: i64| rows.insert((row, is_line, least));
        for transition in cycle {
            for (generator, is_line) in generators(&transition.steps) {
                require(self.fall(transition, generator), is_line, 0);
            }
        }
        for transition in targets {
            let progress = (!all_must_fall).then(|| system.fraction(1000.0));
            for (generator, is_line) in generators(&transition.steps) {
                require(self.before(transition, generator), is_line, 0);
                if generator[0] > 0 {
                    let mut fall = self.fall(transition, generator);
                    fall.extend(progress.map(|unknown| (unknown, -generator[0])));
                    require(fall, false, if all_must_fall { generator[0] } else { 0 });
                }
            }
        }
        for (row, is_line, least) in rows {
            system.require(row, is_line, least);
        }
    }

    fn before(&self, transition: &Transition, generator: &[i64]) -> Row {
        let entries = self.0[&transition.from]
            .iter()
            .copied()
            .zip(generator.iter().copied());
        entries.filter(|entry| entry.1 != 0).collect()
    }

    fn fall(&self, transition: &Transition, generator: &[i64]) -> Row {
        let mut row = self.before(transition, generator);
        let after = generator[..1]
            .iter()
            .chain(&generator[self.0[&transition.from].len()..]);
        for (&unknown, &factor) in self.0[&transition.to].iter().zip(after) {
            let sum = row.entry(unknown).or_default();
            *sum = sum.wrapping_sub(factor);
        }
        row.retain(|_, factor| *factor != 0);
        row
    }

    fn read(&self, values: &[i64]) -> Measures {
        let measure =
            |unknowns: &Vec<usize>| unknowns.iter().map(|&unknown| values[unknown]).collect();
        self.0
            .iter()
            .map(|(&place, unknowns)| (place, measure(unknowns)))
            .collect()
    }
}

/// Each generator, and whether it is a line.
fn generators(polyhedron: &Polyhedron) -> impl Iterator<Item = (&Vector, bool)> {
    let lines = polyhedron.lines.iter().map(|line| (line, true));
    lines.chain(polyhedron.rays.iter().map(|ray| (ray, false)))
}
