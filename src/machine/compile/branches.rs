//! Disjunctions and if-then-else: the choice between two branches, and their meeting again.

use super::clause::{Compiler, State};
use super::lower::{Goal, Place};
use super::registers::Operand::Read;
use super::registers::{Action, Label};
use super::var_set::VarSet;
use crate::machine::instr::{Instr, Kinds};
use crate::machine::{Observer, SiteId};

impl Compiler<'_> {
    /// A disjunction or an if-then-else.
    pub fn branches(&mut self, whole: &Goal, later: VarSet, last: bool) {
        let [otherwise, refuted, end] = [(); 3].map(|()| self.label());
        let [.., first, second] = whole.parts() else {
            return;
        };
        let (before, alternative) = self.choose(whole, [otherwise, refuted], later);
        // Where the branches meet, each variable must be in the same place.
        let meeting = (self.available(&before) | whole.vars()) & later;
        let in_frame = whole.loses_registers();
        let fresh = meeting
            .iter()
            .filter(|&var| !in_frame && !self.available(&before).contains(var))
            .collect::<Vec<_>>();
        let joined: Vec<_> = fresh.into_iter().map(|var| (var, self.temp())).collect();
        let (mut has_bound, mut has_posted) = (false, false);
        for (index, branch) in [first, second].into_iter().enumerate() {
            self.goal(branch, later, last);
            has_bound |= self.state.has_bound;
            has_posted |= self.state.has_posted;
            if !last && !matches!(branch, Goal::Fail) {
                for &(var, temp) in &joined {
                    let value = self.value(var);
                    self.copy(temp, value);
                }
                if in_frame {
                    let unset: Vec<_> = meeting.iter().filter(|&var| !self.is_set(var)).collect();
                    unset.into_iter().for_each(|var| _ = self.value(var));
                    self.save(meeting);
                }
            }
            if index == 0 {
                if !last {
                    self.leave(&[], Some(end), |_, target| Instr::Jump { target });
                }
                self.state = before.clone();
                self.place_label(otherwise);
                if let Some((site, loses_registers)) = alternative {
                    self.emit(&[], move |_| Instr::Else { site });
                    if loses_registers {
                        self.lose_registers();
                    }
                    self.place_label(refuted);
                }
            }
        }
        self.state = before;
        (self.state.has_bound, self.state.has_posted) = (has_bound, has_posted);
        self.place_label(end);
        joined
            .into_iter()
            .for_each(|(var, temp)| self.state.temps[var as usize] = Some(temp));
        if in_frame {
            (self.state.saved, self.state.has_frame) = (meeting, true);
            self.lose_registers();
        }
    }

    /// Compiles what comes before the first branch. Returns the state in which the second begins;
    /// and if backtracking leads there, its site and whether the registers are lost by then.
    /// The label `refuted` comes after the choice point is taken away.
    fn choose(
        &mut self,
        whole: &Goal,
        [otherwise, refuted]: [Label; 2],
        later: VarSet,
    ) -> (State, Option<(SiteId, bool)>) {
        let (condition, second) = match whole {
            Goal::If { parts, soft, level } => {
                (Some((&parts[0], &parts[1], *soft, *level)), &parts[2])
            }
            _ => (None, &whole.parts()[1]),
        };
        if let Some((test, ..)) = condition.filter(|&(test, _, soft, _)| !soft && test.is_test()) {
            test.vars().iter().for_each(|var| _ = self.value(var));
            let before = self.state.clone();
            self.test(test, otherwise);
            self.begin_block();
            return (before, None);
        }
        let loses_registers =
            condition.is_none_or(|(test, _, soft, _)| soft || test.loses_registers());
        let needed = later | second.vars();
        if loses_registers {
            self.save(needed);
        }
        let shortcut = (condition.filter(|_| !loses_registers))
            .and_then(|(test, ..)| self.shortcut(test, refuted));
        let before = self.state.clone();
        let place = Place {
            goal: self.clause.body_term(),
            observer: Observer::Nothing,
            negated: false,
        };
        let site = self.site(first_place(whole).unwrap_or(place), needed);
        condition.inspect(|&(.., level)| self.mark(level));
        self.emit_to(&[], Some(otherwise), |_, otherwise| Instr::TryElse {
            otherwise,
        });
        if let Some((test, then, soft, level)) = condition {
            let later = (later | then.vars()).with(level);
            self.goal(test, later, false);
            self.wake_point(later);
            self.push(Action::Nothing, &[], Some(otherwise), true);
            let level = self.value(level);
            self.emit(&[Read(level)], move |r| {
                if soft {
                    Instr::SoftCut { level: r[0] }
                } else {
                    Instr::Cut { level: r[0] }
                }
            });
        }
        shortcut.inspect(|&confirmed| self.place_label(confirmed));
        (before, Some((site, loses_registers)))
    }

    /// Where the variables of a condition's constraints are integers, decides it as a test. Gives the
    /// label for its success.
    fn shortcut(&mut self, condition: &Goal, refuted: Label) -> Option<Label> {
        let (integers, kinds) = (condition.integers_needed()?, Kinds::of("integer")?);
        integers.iter().all(|var| self.is_set(var)).then_some(())?;
        condition.vars().iter().for_each(|var| _ = self.value(var));
        let (general, confirmed) = (self.label(), self.label());
        for var in integers.iter() {
            let value = Read(self.value(var));
            self.emit_to(&[value], Some(general), move |r, otherwise| {
                Instr::TypeTest {
                    kinds,
                    reg: r[0],
                    otherwise,
                }
            });
        }
        self.test(condition, refuted);
        self.leave(&[], Some(confirmed), |_, target| Instr::Jump { target });
        self.place_label(general);
        Some(confirmed)
    }

    /// Compiles a test that jumps to `otherwise` when it fails. Its variables are in temporaries.
    fn test(&mut self, test: &Goal, otherwise: Label) {
        match test {
            Goal::Inline(inline, args, place) => {
                self.inline(*inline, args, *place, Some(otherwise))
            }
            Goal::And(tests) => tests.iter().for_each(|test| self.test(test, otherwise)),
            Goal::Or(_) | Goal::If { .. } => {
                let (second, end) = (self.label(), self.label());
                let parts = test.parts();
                self.test(&parts[0], second);
                parts[1..parts.len() - 1]
                    .iter()
                    .for_each(|then| self.test(then, otherwise));
                self.leave(&[], Some(end), |_, target| Instr::Jump { target });
                self.place_label(second);
                self.test(&parts[parts.len() - 1], otherwise);
                self.place_label(end);
            }
            _ => self.leave(&[], Some(otherwise), |_, target| Instr::Jump { target }),
        }
    }
}

fn first_place<'a>(goal: &Goal<'a>) -> Option<Place<'a>> {
    match goal {
        Goal::Inline(.., place) | Goal::Call(.., place) => Some(*place),
        _ => goal.parts().iter().find_map(first_place),
    }
}
