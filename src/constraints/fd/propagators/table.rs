//! `tuples_in/2`, by Ullmann's simple tabular reduction (2007): the rows that still fit are kept at
//! the front, and backtracking restores only their number.

use super::{Kind, Rule, Scratch};
use crate::constraints::fd::int::Int;
use crate::constraints::fd::store::{Priority, Propagator, Status, Step, Store, require};
use crate::constraints::fd::variable::{Event, Var};
use crate::machine::{Block, Cell};

pub const RULE: Rule = Rule {
    priority: Priority::Linear,
    run: |s, p| s.with_scratch(|s, scratch| run(s, p, scratch)),
    goal,
};

const WIDTH: usize = 0;
/// Where the rows that still fit end. They follow the variables, and each is a block of integers.
const END: usize = 1;
const VARIABLES: usize = 2;

fn rows(s: &mut Store, relation: Cell) -> Step<Vec<Block>> {
    let rows = s.list(relation)?.into_iter().map(|row| {
        let values = s.list(row)?;
        values
            .iter()
            .try_for_each(|&value| s.integer(value).map(drop))?;
        Ok(s.m.new_block(&values))
    });
    rows.collect()
}

pub fn post(s: &mut Store, tuples: Cell, relation: Cell) -> Step {
    let rows = rows(s, relation)?;
    for tuple in s.list(tuples)? {
        let vars = s.variables(tuple)?;
        let firsts: Vec<_> = vars
            .iter()
            .map(|x| vars.iter().position(|y| x == y).unwrap_or(0))
            .collect();
        let fits = |&&row: &&Block| {
            let row = s.m.fields(row);
            let agrees = |(column, &first): (usize, &usize)| {
                column == first || s.m.identical(row[column], row[first])
            };
            row.len() == vars.len() && firsts.iter().enumerate().all(agrees)
        };
        let mut fields = vec![Cell::small(vars.len() as i64), Cell::NIL];
        fields.extend(vars.iter().map(|x| x.cell()));
        fields.extend(rows.iter().filter(fits).map(|row| row.cell()));
        fields[END] = Cell::small(fields.len() as i64);
        s.work(fields.len())?;
        let p = s.spawn(Kind::Table, fields);
        vars.iter().for_each(|&x| s.watch(x, Event::Domain, p));
        s.start(p)?;
    }
    Ok(())
}

/// The same constraint made of comparisons and connectives, to be reified.
pub fn formula(s: &mut Store, tuples: Cell, relation: Cell) -> Step<Cell> {
    let (rows, mut all) = (rows(s, relation)?, Cell::small(1));
    for tuple in s.list(tuples)? {
        let (vars, mut any) = (s.variables(tuple)?, Cell::small(0));
        for &row in &rows {
            let (values, mut each) = (s.m.fields(row).to_vec(), Cell::small(1));
            if values.len() == vars.len() {
                for (&x, value) in vars.iter().zip(values) {
                    let sides = [s.term(x), value];
                    let equal = s.compound("#=", &sides);
                    each = s.compound("#/\\", &[each, equal]);
                }
                any = s.compound("#\\/", &[any, each]);
            }
            s.work(vars.len())?;
        }
        all = s.compound("#/\\", &[all, any]);
    }
    Ok(all)
}

fn run(s: &mut Store, p: Propagator, Scratch { vars, support, .. }: &mut Scratch) -> Step<Status> {
    let (first, mut end) = (
        VARIABLES + s.word(p, WIDTH) as usize,
        s.word(p, END) as usize,
    );
    vars.extend((VARIABLES..first).map(|field| s.var(p, field)));
    let entry =
        |s: &Store, field, column| Int::stored(s.m, s.m.field(Block::of(s.get(p, field)), column));
    s.m.charge((end - first) / 4);
    for field in (first..end).rev() {
        if !vars
            .iter()
            .enumerate()
            .all(|(column, &x)| s.contains(x, &entry(s, field, column)))
        {
            end -= 1;
            s.swap(p, field, end);
        }
    }
    require(end > first)?;
    s.set(p, END, Cell::small(end as i64));
    for (column, &x) in vars.iter().enumerate() {
        if !s.is_fixed(x) {
            support.begin(s, x);
            (first..end).for_each(|field| support.add(entry(s, field, column)));
            support.apply(s, x)?;
        }
    }
    let waits = vars.iter().filter(|&&x| !s.is_fixed(x)).nth(1).is_some();
    Ok(if waits {
        Status::Stable
    } else {
        Status::Entailed
    })
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let (width, end) = (s.word(p, WIDTH) as usize, s.word(p, END) as usize);
    let vars: Vec<Var> = s.each_var(p, VARIABLES).take(width).collect();
    let mut rows: Vec<_> = (VARIABLES + width..end)
        .map(|it| Block::of(s.get(p, it)))
        .collect();
    rows.sort_unstable();
    let rows: Vec<_> = rows
        .into_iter()
        .map(|row| s.m.new_list(s.m.fields(row).to_vec()))
        .collect();
    let tuple = s.terms(&vars);
    let args = [s.m.new_list([tuple]), s.m.new_list(rows)];
    Some(s.compound("tuples_in", &args))
}
