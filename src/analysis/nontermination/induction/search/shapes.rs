//! The sorts and forms that sample terms suggest.

use rustc_hash::FxHashMap;

use crate::analysis::nontermination::induction::lemma::{Form, Sort, Tower};
use crate::term::{Builder, FlatTerm, Symbol, Term};

const MAX_TOWERS: usize = 12;
/// A layer may be this deep, and towers of towers may nest this deep.
const MAX_LAYER: usize = 2;
const MAX_NESTING: usize = 2;
/// More constants than this in one place are not listed.
const MAX_CONSTANTS: usize = 3;
/// Larger integers tell nothing about relations.
const LARGEST: i64 = 1 << 40;

/// One part of each sample.
pub type Column<'a> = Vec<Term<'a>>;

/// The layers that the samples repeat, each with a base.
#[derive(Default)]
pub struct Towers(Vec<(FlatTerm, FlatTerm)>);

/// A variable of a form: what it is in each sample, and the sizes of that if it has any.
pub struct Variable<'a> {
    pub column: Column<'a>,
    pub sort: Option<Sort>,
    pub sizes: Option<Vec<Option<i64>>>,
}

impl Towers {
    pub fn learn(&mut self, sample: Term) {
        let mut pending: Column = sample.args().collect();
        while let Some(term) = pending.pop() {
            let Some(layer) = layer(term) else {
                pending.extend(term.args());
                continue;
            };
            let mut elements = Vec::new();
            let base = peel(term, layer.view(), &mut elements).1;
            pending.extend(elements.into_iter().take(4).chain([base]));
            let tower = (layer, base.to_flat());
            if base.is_ground() && self.0.len() < MAX_TOWERS && !self.0.contains(&tower) {
                self.0.push(tower);
            }
        }
    }

    /// What sets a sample apart from those that need another form: all but its towers, its integers,
    /// and the ground parts that lie deeper than this.
    pub fn skeleton(&self, sample: Term, depth: usize) -> Vec<Option<Symbol>> {
        let (mut skeleton, mut pending) =
            (Vec::new(), Vec::from_iter(sample.args().map(|it| (it, 0))));
        while let Some((term, level)) = pending.pop() {
            let is_tower = |it: &(FlatTerm, FlatTerm)| {
                peel(term, it.0.view(), &mut Vec::new()).1 == it.1.view()
            };
            if term.is_ground()
                && (level >= depth || is_integer(term) || self.0.iter().any(is_tower))
            {
                skeleton.push(None);
                continue;
            }
            skeleton.push(Some(match *term.root() {
                Symbol::Struct { name, arity, .. } => Symbol::Struct {
                    name,
                    arity,
                    len: 0,
                },
                ref leaf => leaf.clone(),
            }));
            pending.extend(term.args().map(|it| (it, level + 1)));
        }
        skeleton
    }

    /// The form of samples that have one skeleton, with no relations. Its variables join the others.
    pub fn generalize<'a>(&self, samples: Column<'a>, variables: &mut Vec<Variable<'a>>) -> Form {
        let (mut builder, mut pending, known) = (Builder::new(), vec![samples], variables.len());
        let mut unbound = FxHashMap::default();
        while let Some(column) = pending.pop() {
            let (first, is_root) = (column[0], builder.position() == 0);
            let is_ground = !is_root && first.is_ground();
            let (mut sort, sizes) = is_ground
                .then(|| self.measure(&column, MAX_NESTING))
                .flatten()
                .unzip();
            if sort.as_ref().is_none_or(|it| !it.is_fixed_by_size())
                && is_ground
                && is_uniform(&column)
            {
                builder.term(first);
                continue;
            }
            if sort.is_none() && first.as_var().is_none() {
                if column.iter().all(|it| it.root().same_label(first.root())) {
                    first
                        .indicator()
                        .inspect(|it| builder.open(it.name, it.arity));
                    let mut args: Vec<_> = column.iter().map(|it| it.args()).collect();
                    let parts = first
                        .args()
                        .map(|_| args.iter_mut().flat_map(Iterator::next).collect());
                    pending.extend(parts.collect::<Vec<Column>>().into_iter().rev());
                    continue;
                }
                sort = Some(few(&column).unwrap_or(Sort::Any));
            }
            // Where a size does not fix the term, only a shared variable can say that two are equal.
            let shared = match (&sort, first.as_var()) {
                (_, Some(var)) => Some(*unbound.entry(var).or_insert(variables.len())),
                (Some(sort), _) if sort.is_fixed_by_size() => None,
                _ => variables.iter().position(|it| it.column == column),
            };
            let number = shared.unwrap_or(variables.len());
            if number == variables.len() {
                variables.push(Variable {
                    column,
                    sort,
                    sizes,
                });
            }
            builder.leaf(Symbol::Var(number as u32));
        }
        Form {
            term: builder.finish(),
            sorts: variables[known..]
                .iter()
                .map(|it| it.sort.clone())
                .collect(),
            relations: Vec::new(),
        }
    }

    /// A tower that holds all the ground terms, or else the integers, with each term's size.
    fn measure(&self, column: &[Term], nesting: usize) -> Option<(Sort, Vec<Option<i64>>)> {
        let fitting = self.0.iter().filter_map(|it| Stack::new(column, it));
        // Any way down a tree would do, so all places must agree on the first.
        let rank = |it: &Stack| {
            if it.is_nested.contains(&true) {
                i64::MIN
            } else {
                -it.heights.iter().sum::<i64>()
            }
        };
        let Some(Stack {
            tower: (layer, base),
            heights,
            elements,
            is_nested,
        }) = fitting.min_by_key(rank)
        else {
            let values = column
                .iter()
                .map(|it| it.as_int().filter(|it| (-LARGEST..LARGEST).contains(it)));
            return column
                .iter()
                .all(|&it| is_integer(it))
                .then(|| (Sort::Integer, values.collect()));
        };
        let element = |place| {
            let column: Column = elements
                .iter()
                .copied()
                .skip(place)
                .step_by(is_nested.len())
                .collect();
            let measured = || Some(self.measure(&column, nesting.checked_sub(1)?)?.0);
            match is_nested[place] {
                true => Some(Sort::Nested),
                false => few(&column).or_else(|| column.first().and_then(|_| measured())),
            }
        };
        let tower = Tower {
            layer: layer.clone(),
            elements: (0..is_nested.len())
                .map(|it| element(it).unwrap_or(Sort::Any))
                .collect(),
            base: base.clone(),
        };
        Some((Sort::Tower(tower), heights.into_iter().map(Some).collect()))
    }
}

/// Some terms, taken apart as towers of one layer and base.
struct Stack<'a> {
    tower: &'a (FlatTerm, FlatTerm),
    heights: Vec<i64>,
    /// Those of one layer after another.
    elements: Column<'a>,
    /// For each element of a layer, whether it is such a tower too.
    is_nested: Vec<bool>,
}

impl<'a> Stack<'a> {
    fn new(column: &[Term<'a>], tower: &'a (FlatTerm, FlatTerm)) -> Option<Stack<'a>> {
        let height = |term, elements: &mut Column<'a>| {
            let (height, base) = peel(term, tower.0.view(), elements);
            (base == tower.1.view()).then_some(height)
        };
        let (mut elements, count) = (Vec::new(), tower.0.view().var_bound() as usize - 1);
        let heights = column
            .iter()
            .map(|&it| height(it, &mut elements))
            .collect::<Option<_>>()?;
        let is_nested = |place| {
            let mut column = elements.iter().skip(place).step_by(count);
            column.any(|&it| height(it, &mut Vec::new()) > Some(0))
        };
        let (mut is_nested, mut next): (Vec<bool>, _) = ((0..count).map(is_nested).collect(), 0);
        let own = elements.len();
        while let Some(&element) = elements.get(next) {
            if is_nested[next % count] && height(element, &mut elements).is_none() {
                elements.truncate(own);
                is_nested.fill(false);
            }
            next += 1;
        }
        Some(Stack {
            tower,
            heights,
            elements,
            is_nested,
        })
    }
}

fn is_integer(term: Term) -> bool {
    matches!(term.root(), Symbol::Int(_) | Symbol::Big(_))
}

/// The sort of one term, or of a few constants.
fn few(column: &[Term]) -> Option<Sort> {
    let mut terms = Vec::new();
    for &term in column {
        if !terms.contains(&term) {
            terms.push(term);
            (terms.len() <= MAX_CONSTANTS).then_some(())?;
        }
    }
    let is_listed = terms.len() == 1 || terms.len() > 1 && terms.iter().all(|it| it.size() == 1);
    is_listed.then(|| Sort::OneOf(terms.into_iter().map(Term::to_flat).collect()))
}

fn is_uniform(column: &[Term]) -> bool {
    column.iter().all(|&it| it == column[0])
}

/// What a term wraps around the nearest part that has the same functor. The rest are elements.
fn layer(term: Term) -> Option<FlatTerm> {
    let (mut level, mut found) = (vec![term], None);
    for _ in 0..MAX_LAYER {
        level = level.iter().flat_map(|it| it.args()).collect();
        found = found.or(level
            .iter()
            .copied()
            .rfind(|it| it.root().same_label(term.root())));
    }
    let (inner, mut builder) = (found?, Builder::new());
    let (hole, mut position, mut elements) = (term.position_of(inner)?, 0, 1..);
    while position < term.size() {
        let part = term.at(position);
        if position < hole && hole < position + part.size() {
            part.indicator()
                .inspect(|it| builder.open(it.name, it.arity));
            position += 1;
        } else {
            builder.leaf(Symbol::Var(if part == inner {
                0
            } else {
                elements.next()?
            }));
            position += part.size();
        }
    }
    Some(builder.finish())
}

/// The number of layers and what they wrap. Their elements are added to the others.
fn peel<'a>(mut term: Term<'a>, layer: Term, elements: &mut Column<'a>) -> (i64, Term<'a>) {
    for height in 0.. {
        let (mut inner, mut position, before) = (None, 0, elements.len());
        for symbol in layer.symbols() {
            let part = term.at(position);
            let (agrees, size) = match symbol {
                Symbol::Var(0) => (*inner.get_or_insert(part) == part, part.size()),
                Symbol::Var(_) => {
                    elements.push(part);
                    (true, part.size())
                }
                _ => (symbol.same_label(part.root()), 1),
            };
            if !agrees {
                elements.truncate(before);
                return (height, term);
            }
            position += size;
        }
        term = inner.unwrap_or(term);
    }
    (0, term)
}
