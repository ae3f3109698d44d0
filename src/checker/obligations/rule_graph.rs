//! Claim: the paths from each class's root in the certificate's graph spell its moves that take letters, and no others.
//!
//! Each move must be a path from its root. Different moves are different paths. So if there are as many paths as moves,
//! every path is a move. Edges or exits out of order can only make a search miss, and the certificate fail.

use crate::checker::format::RuleEdge;
use crate::checker::quotient::Quotient;
use crate::checker::view::Move;
use crate::checker::{Checked, invalid, require};
use crate::run::Control;

/// The rule words as a graph. Its edges lead to earlier nodes.
pub(super) struct RuleGraph<'g> {
    /// For each class, the node at which its rule words begin.
    pub roots: &'g [u32],
    /// The edges out of each node.
    pub nodes: &'g [Vec<RuleEdge>],
    /// For each node, the most moves that one word can complete from it.
    pub heights: Vec<u64>,
}

/// The coming letters must complete at least so many moves from this node.
#[derive(Clone, Copy)]
pub(super) struct Debt {
    pub node: u32,
    pub moves: u64,
}

impl<'g> RuleGraph<'g> {
    pub fn new(quotient: &Quotient<'_>, roots: &'g [u32], nodes: &'g [Vec<RuleEdge>]) -> Checked<Self> {
        // A class's root is looked up by its number.
        require(roots.len() == quotient.moves.len(), "the graph of rule words does not have a root for each class")?;

        let mut heights: Vec<u64> = Vec::new();
        // For each node, the paths from it that complete a move.
        let mut paths: Vec<u64> = Vec::new();
        for (node, edges) in nodes.iter().enumerate() {
            let mut height = 0;
            let mut count = 0u64;
            for edge in edges {
                // The paths from a later node are not yet counted, and those round a loop never are.
                require((edge.next as usize) < node, "an edge of the rule words leads to a later node")?;
                // A listed state may stand at a node that no root leads to, and its exits are looked up too.
                let is_class = |&exit: &u32| (exit as usize) < quotient.moves.len();
                require(
                    edge.exits.iter().all(is_class),
                    "an edge of the rule words names a class that does not exist",
                )?;

                // A word either ends here, and completes the terminal rule, or goes on, and completes the others.
                let exits = edge.exits.len() as u64;
                height = height.max(u64::from(edge.ends)).max(exits + heights[edge.next as usize]);
                count = count.saturating_add(u64::from(edge.ends) + exits).saturating_add(paths[edge.next as usize]);
            }
            heights.push(height);
            paths.push(count);
        }

        let graph = Self { roots, nodes, heights };
        for (moves, &root) in quotient.moves.iter().zip(roots) {
            let with_letters = &moves[moves.partition_point(|step| step.word.is_empty())..];
            let count = *paths.get(root as usize).ok_or_else(|| invalid("a root of the rule words does not exist"))?;
            // A further path would be a move that the grammar lacks.
            require(count == with_letters.len() as u64, "the graph of rule words has another number of moves")?;
            // A move without a path would be forgotten.
            require(
                with_letters.iter().all(|&step| graph.has_path(root, step)),
                "the graph of rule words lacks a move",
            )?;
        }
        Ok(graph)
    }

    fn has_path(&self, root: u32, Move { word, next }: Move<'_>) -> bool {
        let mut node = root;
        let mut last = None;
        for letter in word {
            let Some(edge) = self.edge(node, letter.number()) else { return false };
            node = edge.next;
            last = Some(edge);
        }
        last.is_some_and(|edge| match next {
            Some(next) => edge.exits.binary_search(&next).is_ok(),
            None => edge.ends,
        })
    }

    pub fn edge(&self, node: u32, letter: u32) -> Option<&'g RuleEdge> {
        let edges = &self.nodes[node as usize];
        edges.binary_search_by_key(&letter, |edge| edge.letter).ok().map(|place| &edges[place])
    }

    /// The edges of whichever of these nodes has the fewest. A letter that all of the nodes take is among them.
    pub fn fewest_edges(&self, nodes: impl Iterator<Item = u32>) -> Option<&'g [RuleEdge]> {
        nodes.map(|node| &self.nodes[node as usize][..]).min_by_key(|edges| edges.len())
    }

    /// Whether one string of letters completes enough moves for all these debts. It is a search, depth first.
    pub fn can_pay(&self, debts: Vec<Debt>, control: &Control) -> Checked<bool> {
        let mut open = vec![debts];
        while let Some(debts) = open.pop() {
            control.check()?;
            let Some(candidates) = self.fewest_edges(debts.iter().map(|debt| debt.node)) else { return Ok(true) };
            'letters: for letter in candidates.iter().map(|edge| edge.letter) {
                // If the word ends with this letter, only terminal rules pay. If it goes on, only the others do.
                let mut is_paid_by_ending = true;
                let mut left = Vec::new();
                for debt in &debts {
                    let Some(edge) = self.edge(debt.node, letter) else { continue 'letters };
                    is_paid_by_ending &= edge.ends && debt.moves == 1;
                    let moves = debt.moves.saturating_sub(edge.exits.len() as u64);
                    if moves > 0 {
                        left.push(Debt { node: edge.next, moves });
                    }
                }
                if is_paid_by_ending {
                    return Ok(true);
                }
                if left.iter().all(|debt| debt.moves <= self.heights[debt.node as usize]) {
                    open.push(left);
                }
            }
        }
        Ok(false)
    }
}
