//! Convex polyhedra by the double description method (Motzkin, Raiffa, Thompson and Thrall;
//! Chernikova). Arithmetic wraps: an overflow can only cost a proof, since the checker redoes it.

use std::collections::BTreeSet;

use crate::analysis::termination::measure::{Constraint, Dimension, Linear, Norm};
use crate::arrange::Arrange;

const MAX_RAYS: usize = 160;

/// Homogeneous coordinates: entry 0 is a point's divisor, or an expression's constant.
pub type Vector = Vec<i64>;

/// The sums of any multiples of the lines and non-negative multiples of the rays.
/// A ray whose entry 0 is positive is a vertex.
#[derive(Clone, Debug, Default)]
pub struct Polyhedron {
    pub lines: Vec<Vector>,
    pub rays: Vec<Vector>,
}

impl Polyhedron {
    /// The values that `outputs` take together under the constraints, or more if that is too hard.
    /// `space` holds every dimension that they mention.
    pub fn image(
        constraints: &[Constraint],
        outputs: &[Linear],
        space: &[Dimension],
    ) -> Polyhedron {
        let width = space.len() + 1;
        let mut cone = Cone::whole(width);
        let cut_by = |equations: bool, cone: &mut Cone| {
            for constraint in constraints.iter().filter(|it| it.is_equation == equations) {
                if let Some(normal) = to_vector(&constraint.linear, space) {
                    cone.cut(&normal, equations);
                }
            }
        };
        cut_by(true, &mut cone);
        for index in (0..width).filter(|&at| at == 0 || space[at - 1].norm != Norm::Value) {
            cone.cut(&unit(width, index), false);
        }
        cut_by(false, &mut cone);
        let mut rows = vec![unit(width, 0)];
        rows.extend(
            outputs
                .iter()
                .map(|it| to_vector(it, space).unwrap_or(vec![0; width])),
        );
        let whole = cone.into_polyhedron();
        if whole.is_empty() {
            return Polyhedron::default();
        }
        let project = |vectors: &[Vector]| {
            let images = vectors
                .iter()
                .map(|it| rows.iter().map(|row| dot(row, it)).collect());
            let images: BTreeSet<_> = images.map(reduced).collect();
            images
                .into_iter()
                .filter(|it| it.iter().any(|&entry| entry != 0))
                .collect()
        };
        Polyhedron {
            lines: project(&whole.lines),
            rays: project(&whole.rays),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rays.iter().all(|ray| ray[0] == 0)
    }

    /// Grows to the convex hull of the two.
    pub fn absorb(&mut self, other: Polyhedron) {
        self.lines.extend(other.lines);
        self.rays.extend(other.rays);
        for vectors in [&mut self.lines, &mut self.rays] {
            vectors.arrange();
            vectors.dedup();
        }
    }

    /// Whether the expression is at least zero everywhere.
    pub fn keeps_non_negative(&self, expression: &[i64]) -> bool {
        self.lines.iter().all(|line| dot(expression, line) == 0)
            && self.rays.iter().all(|ray| dot(expression, ray) >= 0)
    }

    /// Whether the expression is above zero everywhere.
    pub fn keeps_positive(&self, expression: &[i64]) -> bool {
        let mut vertices = self.rays.iter().filter(|ray| ray[0] > 0);
        self.keeps_non_negative(expression) && vertices.all(|vertex| dot(expression, vertex) > 0)
    }

    /// Whether its integer points do, as far as rounding shows.
    pub fn satisfies(&self, constraint: &Constraint, space: &[Dimension]) -> bool {
        let holds = |sign: i64| {
            let expression = to_vector(&constraint.linear.times(sign).plus(1), space);
            expression.is_some_and(|expression| self.keeps_positive(&expression))
        };
        holds(1) && (!constraint.is_equation || holds(-1))
    }

    /// The same polyhedron as constraints, unless they are too many.
    pub fn constraints(&self, space: &[Dimension]) -> Option<Vec<Constraint>> {
        if self.is_empty() {
            return Some(vec![Constraint::contradiction()]);
        }
        let mut dual = Cone::whole(space.len() + 1);
        let is_exact = self.lines.iter().all(|line| dual.cut(line, true))
            && self.rays.iter().all(|ray| dual.cut(ray, false));
        if !is_exact {
            return None;
        }
        let Polyhedron { lines, rays } = dual.into_polyhedron();
        let normals = lines
            .iter()
            .map(|it| (it, true))
            .chain(rays.iter().map(|it| (it, false)));
        let all = normals
            .map(|(normal, is_equation)| Constraint::new(to_linear(normal, space), is_equation));
        Some(
            all.filter(|constraint| constraint.truth().is_none())
                .collect(),
        )
    }
}

/// A cone under construction. Each ray carries the set of inequalities on whose border it lies.
struct Cone {
    lines: Vec<Vector>,
    rays: Vec<(Vector, u128)>,
    inequalities: u32,
}

impl Cone {
    fn whole(width: usize) -> Cone {
        Cone {
            lines: (0..width).map(|index| unit(width, index)).collect(),
            rays: Vec::new(),
            inequalities: 0,
        }
    }

    /// Keeps the part where `normal` is zero, or at least zero. Equations come before inequalities.
    /// If the result would be too large, it returns false and cuts nothing.
    fn cut(&mut self, normal: &[i64], is_equation: bool) -> bool {
        let Some(border) = 1u128.checked_shl(self.inequalities) else {
            return false;
        };
        if let Some(position) = self.lines.iter().position(|line| dot(normal, line) != 0) {
            let mut pivot = self.lines.remove(position);
            if dot(normal, &pivot) < 0 {
                pivot
                    .iter_mut()
                    .for_each(|entry| *entry = entry.wrapping_neg());
            }
            for vector in self
                .lines
                .iter_mut()
                .chain(self.rays.iter_mut().map(|ray| &mut ray.0))
            {
                if dot(normal, vector) != 0 {
                    *vector = crossing(normal, &pivot, vector);
                }
            }
            if !is_equation {
                self.rays.iter_mut().for_each(|ray| ray.1 |= border);
                self.rays.push((pivot, border - 1));
                self.inequalities += 1;
            }
            return true;
        }
        self.cut_rays(normal, border)
    }

    fn cut_rays(&mut self, normal: &[i64], border: u128) -> bool {
        let sides: Vec<_> = self
            .rays
            .iter()
            .map(|ray| dot(normal, &ray.0).signum())
            .collect();
        if !sides.contains(&-1) {
            return true;
        }
        let on_side = |side| self.rays.iter().zip(&sides).filter(move |it| *it.1 == side);
        let mut rays = Vec::new();
        for (inside, _) in on_side(1) {
            for (outside, _) in on_side(-1) {
                let shared = inside.1 & outside.1;
                let mut on_face = self.rays.iter().filter(|ray| ray.1 & shared == shared);
                if on_face.nth(2).is_none() {
                    rays.push((crossing(normal, &inside.0, &outside.0), shared | border));
                }
            }
        }
        rays.extend(on_side(1).map(|(ray, _)| ray.clone()));
        rays.extend(on_side(0).map(|(ray, _)| (ray.0.clone(), ray.1 | border)));
        if rays.len() > MAX_RAYS {
            return false;
        }
        self.rays = rays;
        self.inequalities += 1;
        true
    }

    fn into_polyhedron(self) -> Polyhedron {
        Polyhedron {
            lines: self.lines,
            rays: self.rays.into_iter().map(|ray| ray.0).collect(),
        }
    }
}

/// The combination of the two on which `normal` is zero. It is positive on `inside`.
fn crossing(normal: &[i64], inside: &[i64], other: &[i64]) -> Vector {
    let (height, other_height) = (dot(normal, inside), dot(normal, other));
    let entry = |(&a, &b): (&i64, &i64)| {
        height
            .wrapping_mul(b)
            .wrapping_sub(other_height.wrapping_mul(a))
    };
    reduced(inside.iter().zip(other).map(entry).collect())
}

fn dot(left: &[i64], right: &[i64]) -> i64 {
    let products = left.iter().zip(right).map(|(a, &b)| a.wrapping_mul(b));
    products.fold(0, i64::wrapping_add)
}

fn reduced(mut vector: Vector) -> Vector {
    let mut divisor = 0;
    for entry in &vector {
        let mut rest = entry.unsigned_abs();
        while rest != 0 && divisor != 1 {
            (divisor, rest) = (rest, divisor % rest);
        }
    }
    if let Ok(divisor @ 2..) = i64::try_from(divisor) {
        vector.iter_mut().for_each(|entry| *entry /= divisor);
    }
    vector
}

fn unit(width: usize, index: usize) -> Vector {
    (0..width).map(|at| i64::from(at == index)).collect()
}

fn to_vector(linear: &Linear, space: &[Dimension]) -> Option<Vector> {
    let mut vector = vec![0; space.len() + 1];
    vector[0] = i64::try_from(&linear.constant).ok()?;
    for (dimension, coefficient) in linear.terms() {
        let index = space.iter().position(|&other| other == dimension)?;
        vector[index + 1] = i64::try_from(coefficient).ok()?;
    }
    Some(vector)
}

pub fn to_linear(vector: &[i64], space: &[Dimension]) -> Linear {
    let terms = space.iter().zip(&vector[1..]);
    terms.fold(Linear::constant(vector[0]), |sum, (dimension, &factor)| {
        sum.plus_times(factor, &Linear::unknown(dimension.norm, dimension.var))
    })
}
