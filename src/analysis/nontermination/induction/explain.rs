//! Lemmas in a line of English each.

use dashu_int::IBig;
use dashu_int::ops::{Abs, RemEuclid};

use super::lemma::{Form, Lemma, Reach, Relation, Sort};
use super::polynomial::Polynomial;
use crate::analysis::nontermination::explain::UNBOUNDED;
use crate::arrange::Arrange;
use crate::syntax::{Operators, WriteOptions, letter_name, write_term};
use crate::term::{Atom, Term};

/// Larger terms are cut short.
const MAX_SYMBOLS: usize = 40;

pub fn lemmas(lemmas: &[Lemma], operators: &Operators) -> Vec<String> {
    let (mut lines, mut lemmas) = (Vec::new(), Vec::from_iter(&lemmas[1..]));
    lemmas.arrange_by_key(|it| {
        it.failure.is_some() || !it.answers.is_empty() && it.reach != Reach::Endless
    });
    for line in lemmas.iter().map(|&it| lemma(it.clone(), operators)) {
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    let sorts = || lemmas.iter().flat_map(|it| it.goal.sorts.iter().flatten());
    if sorts().any(|it| matches!(it, Sort::Tower(_))) {
        lines.push(
            "^ repeats: s^2(0) is s(s(0)), [a]^2 is [a, a], and _ is any ground term or count"
                .into(),
        );
    }
    lines.extend(
        sorts()
            .any(|it| *it == Sort::Integer)
            .then(|| UNBOUNDED.into()),
    );
    lines
}

fn lemma(mut lemma: Lemma, operators: &Operators) -> String {
    let values: Vec<_> = (0..lemma.answers.len())
        .map(|it| take_values(&mut lemma.answers[it], lemma.goal.sorts.len()))
        .collect();
    let goal = &lemma.goal;
    let write = |term: Term, form: &Form, values: &[(u32, Polynomial)]| {
        let name = |var: u32| {
            let value = values.iter().find(|it| it.0 == var);
            let size = value.map_or_else(|| letter(var), |it| sum(&it.1));
            match goal.sorts.iter().chain(&form.sorts).nth(var as usize) {
                Some(Some(sort @ Sort::Tower(_))) if size.contains([' ', '*']) => {
                    describe(sort, &format!("({size})"), operators)
                }
                Some(Some(sort @ Sort::Tower(_))) => describe(sort, &size, operators),
                Some(Some(sort @ Sort::OneOf(_))) => {
                    format!("{size}: {}", describe(sort, "", operators))
                }
                _ => size,
            }
        };
        write(term, &name, operators)
    };
    let mut outcomes = Vec::new();
    for (form, sizes) in lemma.answers.iter().zip(&values) {
        let unbound = (0..).zip(&goal.sorts).filter(|it| it.1.is_none());
        let values = unbound.zip(form.term.view().args());
        let values: Vec<_> = values
            .map(|((var, _), value)| format!("{} = {}", letter(var), write(value, form, sizes)))
            .collect();
        outcomes.push(format!(
            "succeeds{}{}",
            list(" with ", values),
            relations(" where ", form)
        ));
    }
    outcomes.extend(
        lemma
            .failure
            .iter()
            .map(|form| format!("fails{}", relations(" where ", form))),
    );
    let claim = match lemma.reach {
        _ if outcomes.is_empty() => "never ends".into(),
        Reach::Endless => "may answer, but never ends".into(),
        _ => outcomes.join(", or "),
    };
    let condition = relations(", if ", goal);
    let comma = if condition.is_empty() { "" } else { "," };
    format!(
        "{}{condition}{comma} {claim}",
        write(goal.term.view(), goal, &[])
    )
}

/// Takes out the equations that give a size of an answer, where no other relation needs its name.
fn take_values(form: &mut Form, given: usize) -> Vec<(u32, Polynomial)> {
    let all = form.relations.clone();
    let uses = |var| {
        all.iter()
            .filter(|it| it.polynomial().mentions(var))
            .count()
    };
    let value = |relation: &Relation| match relation {
        Relation::Zero(it) => it
            .solved()
            .filter(|it| it.0 as usize >= given && uses(it.0) == 1),
        _ => None,
    };
    form.relations.retain(|it| value(it).is_none());
    all.iter().filter_map(value).collect()
}

fn letter(var: u32) -> String {
    letter_name(var.into())
}

fn write(term: Term, name: &dyn Fn(u32) -> String, operators: &Operators) -> String {
    let options = WriteOptions {
        var_name: Some(name),
        max_length: Some(MAX_SYMBOLS),
        ..WriteOptions::SPACED
    };
    write_term(term, operators, &options)
}

fn describe(sort: &Sort, size: &str, operators: &Operators) -> String {
    let tower = match sort {
        Sort::Any => return "_".into(),
        Sort::Integer => return "integer".into(),
        Sort::Nested => return "tree".into(),
        Sort::OneOf(terms) => {
            let terms: Vec<_> = terms
                .iter()
                .map(|it| write(it.view(), &letter, operators))
                .collect();
            return terms.join(" or ");
        }
        Sort::Tower(tower) => tower,
    };
    let part = |var: u32| match var.checked_sub(1) {
        Some(element) => describe(&tower.elements[element as usize], "_", operators),
        None => "*".into(),
    };
    let (layer, base) = (
        tower.layer.view(),
        write(tower.base.view(), &letter, operators),
    );
    let text = write(layer, &part, operators);
    match (layer.split(Atom::DOT), text.strip_suffix("(*)")) {
        (Some([head, tail]), _) if tail.as_var() == Some(0) && base == "[]" => {
            format!("[{}]^{size}", write(head, &part, operators))
        }
        (_, Some(functor)) => format!("{functor}^{size}({base})"),
        _ => format!("({text})^{size}({base})"),
    }
}

fn list(opening: &str, items: Vec<String>) -> String {
    match items.is_empty() {
        true => String::new(),
        false => format!("{opening}{}", items.join(" and ")),
    }
}

fn relations(opening: &str, form: &Form) -> String {
    list(opening, form.relations.iter().map(relation).collect())
}

fn relation(relation: &Relation) -> String {
    match relation {
        Relation::Zero(it) => match it.solved() {
            Some((var, value)) => format!("{} = {}", letter(var), sum(&value)),
            None => sides(it, "="),
        },
        Relation::AtLeastZero(it) if it.slope().iter().all(|it| it.1 < IBig::ZERO) => {
            sides(&it.scaled(-1), "=<")
        }
        Relation::AtLeastZero(it) => sides(it, ">="),
        Relation::Multiple(it, modulus) => {
            let (rest, text) = (
                (-it.offset()).rem_euclid(IBig::from(*modulus)),
                sum(&it.plus(-it.offset())),
            );
            match it.slope().len() {
                1 => format!("{text} mod {modulus} = {rest}"),
                _ => format!("({text}) mod {modulus} = {rest}"),
            }
        }
    }
}

/// The comparison of a polynomial with zero, with what it subtracts on the right.
fn sides(polynomial: &Polynomial, operator: &str) -> String {
    let left = Polynomial::new(
        polynomial
            .slope()
            .iter()
            .filter(|it| it.1 > IBig::ZERO)
            .cloned(),
    );
    format!("{} {operator} {}", sum(&left), sum(&left.minus(polynomial)))
}

fn sum(polynomial: &Polynomial) -> String {
    let offset = (Default::default(), polynomial.offset().clone());
    let mut terms: Vec<_> = polynomial
        .slope()
        .iter()
        .chain([&offset])
        .filter(|it| !it.1.is_zero())
        .collect();
    terms.arrange_by_key(|it| it.1 < IBig::ZERO);
    let mut text = String::new();
    for (monomial, coefficient) in terms {
        text += match (text.is_empty(), *coefficient < IBig::ZERO) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let factor = Some(coefficient.abs()).filter(|it| !it.is_one() || monomial.is_empty());
        let factors = factor
            .iter()
            .map(IBig::to_string)
            .chain(monomial.iter().map(|&it| letter(it)));
        text += &factors.collect::<Vec<_>>().join("*");
    }
    if text.is_empty() { "0".into() } else { text }
}
