//! Answers that are completed later, as a difference list is once its tail is bound.

use super::state::{Ref, State};
use super::{Kind, Obstacle};

/// From an answer on, whenever all of `given` have the kind, so has `then`. In a table these are
/// the numbers of the answer's variables, and in a state they are terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dependency<T = usize> {
    pub kind: Kind,
    pub given: Vec<T>,
    pub then: T,
}

impl Dependency {
    pub fn on<'t>(&self, terms: &[Ref<'t>]) -> Dependency<Ref<'t>> {
        Dependency {
            kind: self.kind,
            given: self.given.iter().map(|&var| terms[var]).collect(),
            then: terms[self.then],
        }
    }
}

impl State<'_> {
    /// Draws the conclusion of each dependency whose condition has come true.
    pub fn follow_dependencies(&mut self) -> Result<(), Obstacle> {
        let mut index = 0;
        while let Some(Dependency { kind, given, then }) = self.dependencies.get(index) {
            let (kind, then) = (*kind, *then);
            let kinds: Vec<_> = given
                .iter()
                .map(|&term| self.kind(term))
                .collect::<Result<_, _>>()?;
            if kinds.iter().all(|&found| found >= kind) {
                self.dependencies.swap_remove(index);
                self.impose(kind, then)?;
                index = 0;
            } else {
                index += 1;
            }
        }
        Ok(())
    }

    pub fn implies(&self, dependency: &Dependency<Ref>) -> Result<bool, Obstacle> {
        let mut supposed = self.clone();
        for &term in &dependency.given {
            supposed.impose(dependency.kind, term)?;
        }
        supposed.follow_dependencies()?;
        Ok(supposed.kind(dependency.then)? >= dependency.kind)
    }
}
