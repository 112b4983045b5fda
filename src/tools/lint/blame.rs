//! Tells the causes of useless statements from their effects.

use petgraph::Graph;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;

use super::usage::Usage;

/// Useless statements, numbered from 0, with what each offers and wants.
pub(super) struct Causes<'u> {
    usage: &'u Usage<'u>,
    statements: usize,
    /// An edge leads up the tree: from a statement to its offer, on to a want, and on to a
    /// statement with that want.
    graph: Graph<(), ()>,
    is_offered: Vec<bool>,
    is_wanted: Vec<bool>,
}

pub(super) struct Blamed {
    /// Statements that are each other's only cause.
    pub roots: Vec<usize>,
    /// The statements that fail because of them.
    pub effects: Vec<usize>,
}

impl<'u> Causes<'u> {
    pub fn new(statements: usize, usage: &'u Usage) -> Self {
        let mut graph = Graph::new();
        for _ in 0..statements + usage.offers.len() + usage.wants.len() {
            graph.add_node(());
        }
        Causes {
            usage,
            statements,
            graph,
            is_offered: vec![false; usage.offers.len()],
            is_wanted: vec![false; usage.wants.len()],
        }
    }

    fn offer_node(&self, offer: usize) -> NodeIndex {
        NodeIndex::new(self.statements + offer)
    }

    fn want_node(&self, want: usize) -> NodeIndex {
        self.offer_node(self.is_offered.len() + want)
    }

    pub fn offers(&mut self, statement: usize, offer: usize) {
        self.is_offered[offer] = true;
        self.graph
            .add_edge(NodeIndex::new(statement), self.offer_node(offer), ());
    }

    pub fn wants(&mut self, statement: usize, want: usize) {
        self.is_wanted[want] = true;
        self.graph
            .add_edge(self.want_node(want), NodeIndex::new(statement), ());
    }

    fn link(&mut self) {
        for (want, offers) in self.usage.fillers.iter().enumerate() {
            if !self.is_wanted[want] {
                continue;
            }
            for &offer in offers.iter().filter(|&&offer| self.is_offered[offer]) {
                self.graph
                    .add_edge(self.offer_node(offer), self.want_node(want), ());
            }
        }
    }

    /// Where a statement fails because of those that could fill its daughters.
    pub fn blame_daughters(mut self) -> Vec<Blamed> {
        self.link();
        self.blame()
    }

    /// Where a statement fails because of those whose daughters it could fill.
    pub fn blame_mothers(mut self) -> Vec<Blamed> {
        self.link();
        self.graph.reverse();
        self.blame()
    }

    fn blame(self) -> Vec<Blamed> {
        let mut is_explained = vec![false; self.graph.node_count()];
        let mut blamed = Vec::new();
        // In this order each cause comes before its effects.
        for mut agenda in kosaraju_scc(&self.graph).into_iter().rev() {
            let mut roots: Vec<usize> = agenda
                .iter()
                .map(|node| node.index())
                .filter(|&n| n < self.statements)
                .collect();
            if roots.first().is_none_or(|&root| is_explained[root]) {
                continue;
            }
            for node in &agenda {
                is_explained[node.index()] = true;
            }
            let mut effects = Vec::new();
            while let Some(node) = agenda.pop() {
                for next in self.graph.neighbors(node) {
                    if std::mem::replace(&mut is_explained[next.index()], true) {
                        continue;
                    }
                    if next.index() < self.statements {
                        effects.push(next.index());
                    }
                    agenda.push(next);
                }
            }
            roots.sort_unstable();
            effects.sort_unstable();
            blamed.push(Blamed { roots, effects });
        }
        blamed.sort_by_key(|blamed| blamed.roots[0]);
        blamed
    }
}
