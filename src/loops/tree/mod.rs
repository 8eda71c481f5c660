//! The generalized SLDNF tree of a query (Shen, Yuan and You, section 2), as data.
//!
//! The tree under a negation hangs from the negative goal by a subsidiary arc. Beyond the paper, so
//! does the tree under an all-solutions call or a tabled call.

mod names;
mod recorder;
mod rounds;
mod waits;

use crate::syntax::Location;
pub use recorder::Recorder;

/// The kinds of file that a tree can be written as, in words.
pub const FILE_KINDS: &str = ".txt, .dot, .svg or .html";

pub fn is_file_name(name: &str) -> bool {
    let mut endings = FILE_KINDS
        .split([',', ' '])
        .filter(|it| it.starts_with('.'));
    endings.any(|ending| name.ends_with(ending))
}

/// Node 0 is the root, and a parent comes before its children.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// Whether there was more than its size allows.
    pub is_cut: bool,
    /// The first goal of the loop at which it was then cut shorter, and after how many rounds.
    pub cut_loop: Option<(usize, usize)>,
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub parent: Option<usize>,
    /// Whether it is the root of a tree under its parent's selected goal.
    pub is_subsidiary: bool,
    /// The clause that leads here, such as `clause 2`, if one does.
    pub clause: String,
    /// Where that clause is written.
    pub source: Option<Location>,
    /// The bindings made on the way, such as `X = a, Y = b`.
    pub bindings: String,
    pub content: Content,
    /// Whether a check matched its selected goal.
    pub repeats: bool,
    /// The earlier node that it was matched with.
    pub repeated: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Content {
    /// The selected goal, and the goals after it.
    Goals(String, Vec<String>),
    Success,
    /// A success that is neither true nor false in the well-founded model.
    Undefined,
    #[default]
    Failure,
    Exception,
    /// A call of a table that is still being filled.
    Suspended,
    /// A check stopped the derivation.
    Loop,
    Pruned,
    /// The derivation was not followed further.
    Unexplored,
}

impl Tree {
    pub fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The children of each node, in order.
    pub fn children(&self) -> Vec<Vec<usize>> {
        let mut children = vec![Vec::new(); self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate() {
            node.parent
                .into_iter()
                .for_each(|parent| children[parent].push(id));
        }
        children
    }
}
