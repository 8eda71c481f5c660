//! Drawing the moded tree while it is walked. Input variables are named `I1`, `I2`, ...

use rustc_hash::FxHashMap;

use super::task::Task;
use crate::analysis::store::{Cell, Id, Mark, Store, TooLarge};
use crate::loops::tree::{Content, Node, Tree};
use crate::syntax::{Location, Operators, WriteOptions, write_term};

const MAX_NODES: usize = 500;
/// The most goals shown in a node, and the most symbols in each.
const MAX_GOALS: usize = 6;
const MAX_SYMBOLS: usize = 30;

pub struct Sketch<'a> {
    operators: &'a Operators,
    tree: Tree,
    /// The arc that leads to the next node.
    arc: Node,
    /// The node of each call on the branch.
    calls: Vec<usize>,
    numbers: FxHashMap<Id, usize>,
}

impl<'a> Sketch<'a> {
    pub fn new(operators: &'a Operators) -> Sketch<'a> {
        Sketch {
            operators,
            tree: Tree::default(),
            arc: Node::default(),
            calls: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    pub fn position(&self) -> Option<usize> {
        self.arc.parent
    }

    pub fn return_to(&mut self, parent: Option<usize>) {
        self.arc = Node {
            parent,
            ..Node::default()
        };
    }

    pub fn add(&mut self, content: Content) {
        let arc = std::mem::take(&mut self.arc);
        self.arc.parent = Some(self.tree.add(Node { content, ..arc }));
    }

    pub fn mark_loop(&mut self, calls: &[usize]) {
        let nodes: Vec<_> = calls.iter().map(|&call| self.calls[call]).collect();
        self.tree.mark_loop(&nodes);
        self.add(Content::Loop);
    }

    /// Gives a leaf to each goal that led nowhere.
    pub fn finish(mut self, is_cut: bool) -> Tree {
        let last = self.tree.nodes.len().saturating_sub(1);
        for (node, children) in self.tree.children().into_iter().enumerate() {
            let is_continued = children
                .iter()
                .any(|&it| !self.tree.nodes[it].is_subsidiary);
            if !is_continued && matches!(self.tree.nodes[node].content, Content::Goals(..)) {
                self.return_to(Some(node));
                self.add(if is_cut && node == last {
                    Content::Unexplored
                } else {
                    Content::Failure
                });
            }
        }
        Tree {
            is_cut,
            ..self.tree
        }
    }

    fn name(&mut self, var: Id, cell: &Cell) -> String {
        let next = self.numbers.len() + 1;
        let letter = if matches!(cell, Cell::Input(_)) {
            'I'
        } else {
            'V'
        };
        format!("{letter}{}", self.numbers.entry(var).or_insert(next))
    }

    fn text(&mut self, store: &mut Store, term: Id) -> Result<String, TooLarge> {
        let (term, cells) = store.export(term)?;
        let names: Vec<String> = cells
            .iter()
            .map(|&it| self.name(it, store.get(it).1))
            .collect();
        let options = WriteOptions {
            var_name: Some(&|var| names[var as usize].clone()),
            max_length: Some(MAX_SYMBOLS),
            ..WriteOptions::SPACED
        };
        Ok(write_term(term.view(), self.operators, &options))
    }

    /// Draws a selected goal, which is to be this call, with the goals that wait for it.
    pub fn visit<'t>(
        &mut self,
        store: &mut Store,
        (goal, call): (Id, usize),
        waiting: impl Iterator<Item = Task<'t>>,
    ) -> Result<(), TooLarge> {
        if self.tree.nodes.len() >= MAX_NODES {
            return Err(TooLarge);
        }
        let (selected, mut rest) = (self.text(store, goal)?, Vec::new());
        for task in waiting {
            match task {
                Task::Solve(_) if rest.len() == MAX_GOALS => rest.push("...".into()),
                Task::Solve(goal) => rest.push(self.text(store, goal.term)?),
                Task::Discard | Task::Collect(_) => break,
                _ => {}
            }
            if rest.len() > MAX_GOALS {
                break;
            }
        }
        self.calls.resize(call, 0);
        self.calls.push(self.tree.nodes.len());
        self.add(Content::Goals(selected, rest));
        Ok(())
    }

    /// Labels the next arc with a clause, and with what its head has bound since the selection.
    pub fn label(
        &mut self,
        store: &mut Store,
        (clause, source): (usize, &Option<Location>),
        selected: Mark,
    ) -> Result<(), TooLarge> {
        let mut bindings = Vec::new();
        let changes = store.changes(selected).to_vec();
        for (place, (var, old)) in changes.iter().enumerate().take(8 * MAX_GOALS) {
            let is_first = changes[..place].iter().all(|it| it.0 != *var);
            if is_first && *var < selected.cells && store.get(*var).0 != *var {
                let name = self.name(*var, old);
                bindings.push(format!("{name} = {}", self.text(store, *var)?));
            }
        }
        self.arc.clause = format!("clause {}", clause + 1);
        self.arc.source.clone_from(source);
        self.arc.bindings = bindings.join(", ");
        Ok(())
    }

    /// The next node begins the tree under a negation or an all-solutions call.
    pub fn descend(&mut self) {
        self.arc.is_subsidiary = true;
    }
}
