//! The control structure of a clause body.

use crate::term::{Atom, Symbol, Term};

/// Control constructs may nest this deep, so code may recurse over a [`Body`].
const MAX_NESTING: usize = 200;

#[derive(Clone, Debug)]
pub enum Body<'a> {
    /// An atom, a compound term or a variable.
    Goal(Term<'a>),
    Cut(Term<'a>),
    /// A flat conjunction.
    And(Vec<Body<'a>>),
    Or(Box<Body<'a>>, Box<Body<'a>>),
    /// `->`, or `*->` when `soft`. Without `otherwise` it fails when the condition does.
    If {
        condition: Box<Body<'a>>,
        then: Box<Body<'a>>,
        otherwise: Option<Box<Body<'a>>>,
        soft: bool,
    },
    /// `\+`: the whole term, and its argument.
    Not(Term<'a>, Box<Body<'a>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BodyError {
    #[error("a goal is not callable")]
    NotCallable,
    #[error("control constructs are nested too deeply")]
    TooDeep,
}

impl<'a> Body<'a> {
    pub fn new(term: Term<'a>) -> Result<Body<'a>, BodyError> {
        Body::nested(term, 0)
    }

    fn nested(term: Term<'a>, depth: usize) -> Result<Body<'a>, BodyError> {
        if depth > MAX_NESTING {
            return Err(BodyError::TooDeep);
        }
        let part = |term| Body::nested(term, depth + 1).map(Box::new);
        let conditional = |term: Term<'a>, otherwise| {
            let hard = term.split(Atom::ARROW);
            let [condition, then] = hard.or_else(|| term.split(Atom::SOFT_ARROW))?;
            Some((|| {
                Ok(Body::If {
                    condition: part(condition)?,
                    then: part(then)?,
                    otherwise: Option::map(otherwise, part).transpose()?,
                    soft: hard.is_none(),
                })
            })())
        };
        if term.split::<2>(Atom::COMMA).is_some() {
            let (mut goals, mut pending) = (Vec::new(), vec![term]);
            while let Some(next) = pending.pop() {
                match next.split(Atom::COMMA) {
                    Some([left, right]) => pending.extend([right, left]),
                    None => goals.push(Body::nested(next, depth + 1)?),
                }
            }
            return Ok(Body::And(goals));
        }
        if let Some([left, right]) = term.split(Atom::SEMICOLON).or(term.split(Atom::BAR)) {
            return conditional(left, Some(right))
                .unwrap_or_else(|| Ok(Body::Or(part(left)?, part(right)?)));
        }
        if let Some(body) = conditional(term, None) {
            return body;
        }
        if let Some([goal]) = term.split(Atom::NOT) {
            // `\+` is a predicate: an argument that is no body is an error only when it is called.
            return match part(goal) {
                Err(BodyError::NotCallable) => Ok(Body::Goal(term)),
                inner => Ok(Body::Not(term, inner?)),
            };
        }
        match term.root() {
            Symbol::Atom(Atom::CUT) => Ok(Body::Cut(term)),
            Symbol::Atom(_) | Symbol::Struct { .. } | Symbol::Var(_) => Ok(Body::Goal(term)),
            _ => Err(BodyError::NotCallable),
        }
    }

    /// The bodies directly inside this one, from left to right.
    pub fn parts(&self) -> Vec<&Body<'a>> {
        match self {
            Body::Goal(_) | Body::Cut(_) => Vec::new(),
            Body::And(goals) => goals.iter().collect(),
            Body::Or(left, right) => vec![left, right],
            Body::If {
                condition,
                then,
                otherwise,
                ..
            } => [&**condition, then]
                .into_iter()
                .chain(otherwise.as_deref())
                .collect(),
            Body::Not(_, inner) => vec![inner],
        }
    }

    /// Every goal and cut, from left to right, those under a negation included.
    pub fn goals(&self) -> Vec<Term<'a>> {
        match self {
            Body::Goal(goal) | Body::Cut(goal) => vec![*goal],
            _ => self.parts().into_iter().flat_map(Body::goals).collect(),
        }
    }
}
