//! The rule words of all nonterminals as one graph, to be read from the left.
//!
//! It is each nonterminal's trie, with the nodes merged that have the same future. English has 146,000 beginnings of
//! words, and 23,000 such nodes.

use foldhash::HashMap;

use crate::automaton::{END, Rules};
use crate::grammar::Letter;
use crate::groups::Groups;
use crate::run::{Footprint, Halt};

/// Rule words between two polls.
const POLL_WORDS: usize = 4096;

/// A letter that some rule word has next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub letter: Letter,
    pub next: u32,
    /// Whether a terminal rule ends with this letter.
    pub ends: bool,
    /// The list of nonterminals that the rules which end with this letter go on with.
    pub exits: u32,
}

#[derive(Clone, Copy)]
struct Node {
    /// Bit `letter % 64` for each edge.
    letters: u64,
    first_edge: u32,
    /// The most moves that one word can complete from here.
    height: u32,
}

#[derive(Default)]
pub(crate) struct RuleGraph {
    /// A node comes after those that its edges lead to. Node 0 has no edges, and one more marks the end.
    nodes: Vec<Node>,
    /// By node, then by letter.
    edges: Vec<Edge>,
    /// Ascending lists of nonterminals. List 0 is empty.
    pub exits: Groups<u32>,
    /// For each nonterminal, its first node, and the list of those that its unit rules lead to.
    pub roots: Vec<(u32, u32)>,
    /// Whether there are at most 64 letters. A node's letter bits are then exact, and counting the bits below a letter
    /// gives the place of its edge.
    has_few_letters: bool,
}

#[derive(Default)]
struct Builder {
    graph: RuleGraph,
    node_of: HashMap<Box<[Edge]>, u32>,
    list_of: HashMap<Box<[u32]>, u32>,
    /// The nodes along the last word added are still open, since later words may give them more edges. These are their
    /// edges so far, and where each node's begin.
    open_edges: Vec<Edge>,
    open_nodes: Vec<usize>,
}

impl Builder {
    fn list(&mut self, nonterminals: &[u32]) -> u32 {
        if let Some(&known) = self.list_of.get(nonterminals) {
            return known;
        }
        let list = self.graph.exits.len() as u32;
        self.graph.exits.push(nonterminals.iter().copied());
        self.list_of.insert(nonterminals.into(), list);
        list
    }

    /// Finishes the deepest open node, and returns its number.
    fn close_node(&mut self) -> u32 {
        let first = self.open_nodes.pop().unwrap_or(0);
        let edges = &self.open_edges[first..];
        let known = if edges.is_empty() && !self.graph.nodes.is_empty() { Some(&0) } else { self.node_of.get(edges) };
        let node = known.copied().unwrap_or_else(|| {
            self.node_of.insert(edges.into(), self.graph.nodes.len() as u32);
            self.graph.add_node(edges)
        });
        self.open_edges.truncate(first);
        node
    }

    /// Leaves open the root and the nodes after the first `depth` letters.
    fn close_below(&mut self, depth: usize) {
        while self.open_nodes.len() > depth + 1 {
            let node = self.close_node();
            let parent = self.open_edges.len() - 1;
            self.open_edges[parent].next = node;
        }
    }
}

impl RuleGraph {
    /// The moves are sorted by their words, so a node is complete as soon as a word leaves its branch.
    pub fn new(rules: &Rules<'_>, poll: impl Fn() -> Result<(), Halt>) -> Result<Self, Halt> {
        let mut builder = Builder::default();
        builder.graph.has_few_letters = rules.letters.last() < Some(&64);
        builder.list(&[]);
        builder.close_node();
        let (mut going_on, mut words) = (Vec::new(), 0);
        for moves in rules.moves.iter() {
            let (mut last_word, mut units) = (&[][..], 0);
            builder.open_nodes.push(0);
            for alike in moves.chunk_by(|a, b| a.word == b.word) {
                words += 1;
                if words % POLL_WORDS == 0 {
                    poll()?;
                }
                going_on.clear();
                going_on.extend(alike.iter().map(|step| step.next).filter(|&next| next != END));
                let (word, exits) = (rules.word(alike[0]), builder.list(&going_on));
                let shared = word.iter().zip(last_word).take_while(|(a, b)| a == b).count();
                builder.close_below(shared);
                for letter in &word[shared..] {
                    builder.open_edges.push(Edge { letter: letter.number(), next: 0, ends: false, exits: 0 });
                    builder.open_nodes.push(builder.open_edges.len());
                }
                match builder.open_edges.last_mut() {
                    Some(last) => (last.ends, last.exits) = (going_on.len() < alike.len(), exits),
                    None => units = exits,
                }
                last_word = word;
            }
            builder.close_below(0);
            let root = builder.close_node();
            builder.graph.roots.push((root, units));
        }
        builder.graph.add_node(&[]);
        Ok(builder.graph)
    }

    fn add_node(&mut self, edges: &[Edge]) -> u32 {
        let letters = edges.iter().fold(0, |letters, edge| letters | 1 << (edge.letter % 64));
        let height = edges.iter().map(|edge| self.height_through(edge)).fold(0, u32::max);
        self.nodes.push(Node { letters, first_edge: self.edges.len() as u32, height });
        self.edges.extend_from_slice(edges);
        self.nodes.len() as u32 - 1
    }

    pub fn nodes(&self) -> std::ops::Range<u32> {
        0..self.nodes.len() as u32 - 1
    }

    pub fn bytes(&self) -> u64 {
        self.nodes.footprint() + self.edges.footprint()
    }

    #[inline]
    pub fn height(&self, node: u32) -> u32 {
        self.nodes[node as usize].height
    }

    /// The most moves that one word can complete with this edge and after it.
    pub fn height_through(&self, edge: &Edge) -> u32 {
        // A terminal rule applies only to the whole word, so nothing follows it.
        (self.height(edge.next) + self.exits[edge.exits].len() as u32).max(edge.ends.into())
    }

    /// Bit `letter % 64` for each letter that the node has an edge for.
    #[inline]
    pub fn letter_bits(&self, node: u32) -> u64 {
        self.nodes[node as usize].letters
    }

    #[inline]
    pub fn edges(&self, node: u32) -> &[Edge] {
        &self.edges[self.nodes[node as usize].first_edge as usize..self.nodes[node as usize + 1].first_edge as usize]
    }

    #[inline]
    pub fn edge(&self, node: u32, letter: Letter) -> Option<&Edge> {
        let (Node { letters, first_edge, .. }, bit) = (self.nodes[node as usize], 1 << (letter % 64));
        if letters & bit == 0 {
            return None;
        }
        if self.has_few_letters {
            return Some(&self.edges[(first_edge + (letters & (bit - 1)).count_ones()) as usize]);
        }
        let edges = self.edges(node);
        edges.binary_search_by_key(&letter, |edge| edge.letter).ok().map(|place| &edges[place])
    }
}
