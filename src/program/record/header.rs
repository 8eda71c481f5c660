//! Reading a header, such as `between(+Low, +High, ?Value) is pure moded endless(Value) grounds`.
//!
//! The signature is in functional notation, and ends with `//` for a grammar rule. An argument
//! marked `:` is called. No word holds a space.
//!
//! | Words | State |
//! | --- | --- |
//! | `pure`, `output`, `inspects`, `reads`, `changes`, `edits` | The [`Effect`] |
//! | `logical`, `moded`, `sensitive`, `meta` | The [`Logic`] |
//! | `fails`, `det`, `finite`, `endless`, `endless(List,Length)` | The [`Solutions`]; `det` is at most one |
//! | `calls(2,//)` | For each `:` argument a [`GoalUse`]: a number (0 if unstated), `^`, `//`, `>>`, `list` or `~` |
//! | `grounds`, `grounds(Name,Arity)` | That all arguments, or these, are ground afterwards |
//! | `test` | `pure det`, and that it binds nothing |
//! | `passes` | `logical det`, and that it binds nothing and never fails |
//! | `errorless`, `evaluates`, `self_reporting`, `constrains`, `names`, `iso`, `declares`, `opaque` | The [`Traits`](super::Traits) |

use super::{Arguments, Behaviour, Effect, GoalUse, Logic, Record, Solutions};
use crate::term::{Atom, Indicator};

impl Record {
    /// Headers are part of the binary, so a wrong one is a panic that any test meets.
    pub(in crate::program) fn new(
        header: &'static str,
        comment: &'static str,
        topic: &'static str,
        is_native: bool,
    ) -> Record {
        let (signature, words) = header.split_once(" is ").unwrap_or((header, ""));
        let (indicator, arguments) = parts(signature);
        let called = (0..).zip(&arguments).filter(|it| it.1.starts_with(':'));
        let mut record = Record {
            indicator,
            signature,
            topic,
            comment,
            is_native,
            goals: called.map(|it| (it.0, GoalUse::Closure(0))).collect(),
            grounds: Arguments::default(),
            traits: Default::default(),
            stated: Behaviour::default(),
            derived: Default::default(),
        };
        for word in words.split_ascii_whitespace() {
            let is_known = record.state(word, &arguments).is_some();
            assert!(is_known, "the header of {indicator} cannot say `{word}`");
        }
        record
    }

    /// The name and arity in a header.
    pub fn named(header: &str) -> Indicator {
        parts(header.split_once(" is ").map_or(header, |it| it.0)).0
    }

    fn state(&mut self, word: &str, arguments: &[&str]) -> Option<()> {
        let (word, list) = word.split_once('(').unwrap_or((word, ""));
        let items = || list.trim_end_matches(')').split_terminator(',');
        let named = || {
            let position = |name| arguments.iter().position(|it| it.get(1..) == Some(name));
            let bits = items().map(|name| Some(1 << position(name)?));
            bits.sum::<Option<u32>>().map(Arguments)
        };
        let (stated, traits) = (&mut self.stated, &mut self.traits);
        match word {
            "pure" => stated.effect = Some(Effect::None),
            "output" => stated.effect = Some(Effect::Output),
            "inspects" => stated.effect = Some(Effect::Inspects),
            "reads" => stated.effect = Some(Effect::Reads),
            "changes" => stated.effect = Some(Effect::Changes),
            "edits" => stated.effect = Some(Effect::Edits),
            "logical" => stated.logic = Some(Logic::Logical),
            "moded" => stated.logic = Some(Logic::Moded),
            "sensitive" => stated.logic = Some(Logic::Sensitive),
            "meta" => stated.logic = Some(Logic::Meta),
            "fails" => stated.solutions = Some(Solutions::None),
            "det" => stated.solutions = Some(Solutions::AtMostOne),
            "finite" => stated.solutions = Some(Solutions::Finite),
            "endless" => stated.solutions = Some(Solutions::Endless { unless: named()? }),
            "grounds" if list.is_empty() => self.grounds = Arguments(u32::MAX),
            "grounds" => self.grounds = named()?,
            "calls" if items().count() == self.goals.len() => {
                for ((_, usage), item) in self.goals.iter_mut().zip(items()) {
                    *usage = GoalUse::named(item)?;
                }
            }
            "test" => {
                (stated.effect, traits.binds_nothing) = (Some(Effect::None), true);
                stated.solutions = Some(Solutions::AtMostOne);
            }
            "passes" => {
                (traits.binds_nothing, traits.never_fails) = (true, true);
                stated.logic = Some(Logic::Logical);
                stated.solutions = Some(Solutions::AtMostOne);
            }
            "errorless" => traits.errorless = true,
            "constrains" => traits.constrains = true,
            "names" => traits.names_predicates = true,
            "evaluates" => traits.evaluates = true,
            "self_reporting" => traits.self_reporting = true,
            "iso" => traits.is_standard = true,
            "declares" => traits.declares = true,
            "opaque" => traits.is_opaque = true,
            _ => return None,
        }
        Some(())
    }
}

/// The predicate of a signature, and the arguments that are written.
fn parts(signature: &str) -> (Indicator, Vec<&str>) {
    let (head, hidden) = (signature.strip_suffix("//")).map_or((signature, 0), |head| (head, 2));
    let quoted = head.strip_prefix('\'').and_then(|it| it.split_once('\''));
    let (name, list) =
        quoted.unwrap_or_else(|| head.split_at(head.find('(').unwrap_or(head.len())));
    let list = list.get(1..list.len().saturating_sub(1)).unwrap_or("");
    let arguments: Vec<&str> = list.split_terminator(',').map(str::trim_start).collect();
    let arity = arguments.len() as u32 + hidden;
    (Indicator::new(Atom::new(name), arity), arguments)
}
