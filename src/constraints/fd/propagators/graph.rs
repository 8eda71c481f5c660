//! Directed graphs, and their strongly connected components by Tarjan's algorithm.

const UNSEEN: u32 = u32::MAX;

/// It is built a node at a time, and keeps its buffers.
#[derive(Default)]
pub struct Graph {
    /// Where the edges of each node end.
    ends: Vec<u32>,
    targets: Vec<u32>,
    /// For each node the lowest number that it is known to reach, and at last its component.
    lowest: Vec<u32>,
    unplaced: Vec<u32>,
    /// The nodes being searched, each with its number and its next edge.
    path: Vec<[u32; 3]>,
}

impl Graph {
    pub fn clear(&mut self) {
        self.ends.clear();
        self.targets.clear();
    }

    /// Adds an edge from the node that is being built.
    #[inline]
    pub fn edge(&mut self, target: usize) {
        self.targets.push(target as u32);
    }

    #[inline]
    pub fn end_node(&mut self) {
        self.ends.push(self.targets.len() as u32);
    }

    pub fn nodes(&self) -> usize {
        self.ends.len()
    }

    pub fn size(&self) -> usize {
        self.targets.len()
    }

    #[inline]
    fn start(&self, node: usize) -> u32 {
        node.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    #[inline]
    pub fn edges(&self, node: usize) -> &[u32] {
        &self.targets[self.start(node) as usize..self.ends[node] as usize]
    }

    /// For each node, a number that it shares with those of its component.
    pub fn components(&mut self) -> &[u32] {
        let (count, mut numbered) = (self.nodes() as u32, 0);
        self.lowest.clear();
        self.lowest.resize(count as usize, UNSEEN);
        for root in 0..count {
            let mut entering = Some(root).filter(|_| self.lowest[root as usize] == UNSEEN);
            loop {
                if let Some(node) = entering.take() {
                    self.path.push([node, numbered, self.start(node as usize)]);
                    self.unplaced.push(node);
                    self.lowest[node as usize] = numbered;
                    numbered += 1;
                }
                let Some([node, number, edge]) = self.path.last_mut() else {
                    break;
                };
                let (node, mut lowest) = (*node as usize, self.lowest[*node as usize]);
                // An edge to a new node is looked at again when that is finished.
                while *edge < self.ends[node] && entering.is_none() {
                    let target = self.targets[*edge as usize];
                    match self.lowest[target as usize] {
                        UNSEEN => entering = Some(target),
                        reached => (lowest, *edge) = (lowest.min(reached), *edge + 1),
                    }
                }
                self.lowest[node] = lowest;
                if entering.is_some() {
                    continue;
                }
                // Components are numbered above all nodes, so edges into them lower nothing.
                while lowest == *number && self.lowest[node] == lowest {
                    let member = self.unplaced.pop().unwrap_or_default();
                    self.lowest[member as usize] = count + lowest;
                }
                self.path.pop();
            }
        }
        &self.lowest
    }
}
