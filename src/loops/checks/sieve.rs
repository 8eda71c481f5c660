//! Passes over the ancestors that are too large to be repeated by a goal, many at a time.
//!
//! An *order* gives each goal a key that cannot fall from an ancestor to a goal that repeats it. An
//! ancestor with a higher key is ruled out, and so are all above it up to the next with a lower one.
//! Each ancestor remembers that next one, so a recursion that descends takes one step for each call.

use super::Scene;
use super::notes::Notes;
use crate::machine::CallId;

/// What must hold of an ancestor that a goal repeats.
#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Any,
    /// It has no more symbols.
    Size,
    /// It is more general.
    Instance,
    /// Each of its arguments is embedded in the goal's.
    Embedding,
    /// Its symbols are a subsequence of the goal's.
    Subsequence,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Order {
    #[default]
    Size,
    Argument(u8),
    /// An argument of goals of one size, whose symbols must match one by one.
    Aligned(u8),
    /// The arguments up to one that ends with `[]`, from the last that did. If two goals have as many
    /// `[]`s, the nth must match the nth.
    Stretch(u8),
    /// The symbols of one class.
    Census(u8),
}

/// Two keys can be compared only if they are of one kind. The floor must not fall either.
#[derive(Clone, Copy, Default)]
struct Key {
    kind: u64,
    floor: u32,
    value: u64,
}

impl Key {
    #[inline]
    fn is_at_least(self, other: Key) -> bool {
        self.kind == other.kind && self.floor >= other.floor && self.value >= other.value
    }

    #[inline]
    fn is_above(self, other: Key) -> bool {
        self.is_at_least(other) && self.value > other.value
    }
}

/// A goal's key is the least of all from there up to `beyond`, which is not among them.
#[derive(Clone, Copy, Default)]
struct Stride {
    order: Order,
    key: Key,
    beyond: Option<CallId>,
}

pub struct Sieve {
    relation: Relation,
    strides: Notes<Stride>,
}

impl Sieve {
    pub fn new(relation: Relation) -> Sieve {
        let strides = Notes::default();
        Sieve { relation, strides }
    }

    /// The next ancestor, after the one given or the goal itself, that the goal may repeat. It is one
    /// of the same predicate, and in the library a variant.
    #[inline]
    pub fn next(&mut self, scene: &mut Scene, goal: CallId, after: CallId) -> Option<CallId> {
        let mut ancestor = scene.call(after).kin?;
        if scene.call(goal).is_library {
            return scene.twin(after).inspect(|_| scene.comparisons += 1);
        }
        // No ancestor is smaller than such a goal, so one that matches has the very same constants.
        if matches!(self.relation, Relation::Embedding | Relation::Subsequence)
            && scene.is_flat_and_written(goal)
        {
            return scene.lookalike(after).inspect(|_| scene.comparisons += 1);
        }
        let (mut own, mut is_first): (Option<Stride>, _) = (None, after == goal);
        let next = loop {
            scene.comparisons += 1;
            let Some(stride) = self.stride(scene, goal, ancestor) else {
                break Some(ancestor);
            };
            is_first &= own.is_none_or(|own| own.order == stride.order);
            own = if is_first { Some(stride) } else { own };
            match stride.beyond {
                Some(beyond) => ancestor = beyond,
                None => break None,
            }
        };
        own.inspect(|&own| self.strides.set(scene.machine, goal, own));
        next
    }

    /// If an order rules an ancestor out: that order, the goal's key, and the next ancestor to look at.
    #[inline]
    fn stride(&mut self, scene: &mut Scene, goal: CallId, ancestor: CallId) -> Option<Stride> {
        if let Some(&known) = self.strides.get(scene.machine, ancestor)
            && let Some(key) = known.order.key(scene, goal)
            && known.key.is_above(key)
        {
            return Some(Stride { key, ..known });
        }
        self.new_stride(scene, goal, ancestor)
    }

    #[inline(never)]
    fn new_stride(&mut self, scene: &mut Scene, goal: CallId, ancestor: CallId) -> Option<Stride> {
        let order = self.relation.order(scene, ancestor, goal)?;
        let (above, key) = (order.key(scene, ancestor)?, order.key(scene, goal)?);
        let mut beyond = scene.call(ancestor).kin;
        while let Some(id) = beyond {
            let known = self.strides.get(scene.machine, id);
            let (key, next) = match known.filter(|known| known.order == order) {
                Some(known) => (Some(known.key), known.beyond),
                None => (order.key(scene, id), scene.call(id).kin),
            };
            if key.is_none_or(|key| !key.is_at_least(above)) {
                break;
            }
            scene.machine.charge(1);
            beyond = next;
        }
        let stride = Stride { order, key, beyond };
        (self.strides).set(
            scene.machine,
            ancestor,
            Stride {
                key: above,
                ..stride
            },
        );
        Some(stride)
    }

    pub fn bytes(&self) -> usize {
        self.strides.bytes()
    }
}

impl Relation {
    /// An order that rules an ancestor out. Those come first that may hold all down a long list.
    fn order(self, scene: &mut Scene, ancestor: CallId, goal: CallId) -> Option<Order> {
        let by_argument = |scene: &mut Scene, order: fn(u8) -> Order| {
            (0..scene.arity(goal) as u8).map(order).find(|order| {
                let keys = order.key(scene, ancestor).zip(order.key(scene, goal));
                keys.is_some_and(|(above, key)| above.is_above(key))
            })
        };
        match self {
            Relation::Any => return None,
            Relation::Instance => return by_argument(scene, Order::Argument),
            Relation::Embedding if let Some(order) = by_argument(scene, Order::Argument) => {
                return Some(order);
            }
            _ => {}
        }
        let (earlier, later) = (scene.profile(ancestor), scene.profile(goal));
        let (size, is_subsequence) = (later.all.size, self == Relation::Subsequence);
        if !earlier.all.is_regular() || !later.all.is_regular() {
            return None;
        }
        if earlier.all.size > size || self == Relation::Size {
            return (earlier.all.size > size).then_some(Order::Size);
        }
        let mut tried = |applies: bool, order| applies.then(|| by_argument(scene, order))?;
        (tried(is_subsequence && earlier.all.size == size, Order::Aligned))
            .or_else(|| tried(is_subsequence && earlier.nils == later.nils, Order::Stretch))
            .or_else(|| Some(Order::Census(earlier.all.surplus(&later.all)? as u8)))
    }
}

impl Order {
    /// A goal with a cyclic term has none.
    #[inline(always)]
    fn key(self, scene: &mut Scene, id: CallId) -> Option<Key> {
        let rank = |scene: &mut Scene, index: u8| {
            let (term, measure) = scene.argument(id, index.into());
            measure.is_regular().then(|| measure.rank(term))
        };
        let profile = |scene: &mut Scene| Some(scene.profile(id)).filter(|it| it.all.is_regular());
        let (kind, floor, value) = match self {
            Order::Size => (0, 0, profile(scene)?.all.size.into()),
            Order::Census(class) => (0, 0, profile(scene)?.all.census[usize::from(class)].into()),
            Order::Argument(index) => (0, 0, rank(scene, index)?),
            Order::Aligned(index) => (0, profile(scene)?.all.size, rank(scene, index)?),
            Order::Stretch(last) => (profile(scene)?.nils, 0, stretch(scene, id, last.into())?),
        };
        Some(Key { kind, floor, value })
    }
}

fn stretch(scene: &mut Scene, id: CallId, last: usize) -> Option<u64> {
    let (_, end) = scene.argument(id, last);
    if !end.ends_with_nil && last + 1 < scene.arity(id) {
        return None;
    }
    let before = (0..last).rev().map(|index| scene.argument(id, index).1);
    let sizes = before.take_while(|it| !it.ends_with_nil).chain([end]);
    Some(sizes.map(|measure| u64::from(measure.size)).sum())
}
