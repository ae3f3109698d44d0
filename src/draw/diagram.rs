//! What a picture of an automaton or a game shows, apart from any format.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::automaton::Dfa;
use crate::error::Error;
use crate::game::GameGraph;
use crate::grammar::Word;
use crate::run::Halt;
use crate::solve::Solver;

/// Words up to this long are written letter by letter.
const SHORT_WORD: u64 = 24;
/// A game of more levels than this, and of few positions on each, would be a ribbon if it ran from left to right.
const MOST_LEVELS_ACROSS: usize = 4;
const FEW_POSITIONS_A_LEVEL: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outline {
    State,
    AcceptingState,
    Position,
    /// A position of value 0.
    LosingPosition,
    /// Where the arrow to the initial state comes from.
    Entry,
}

pub(super) struct Node {
    pub label: String,
    /// A value, shown in red below the label.
    pub value: Option<u32>,
    pub outline: Outline,
}

pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
    pub is_winning: bool,
}

/// A picture of an automaton or a game.
pub struct Diagram {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    pub(super) caption: String,
    /// Whether edges run downwards, and not to the right.
    pub(super) is_upright: bool,
}

impl Dfa {
    /// Its picture.
    pub fn diagram(&self) -> Diagram {
        Diagram::of_automaton(self)
    }
}

impl Solver<'_> {
    /// Makes [`Solver::graph`] and [`Solver::graph_up_to`] draw only the positions within this many moves.
    pub fn graph_depth(mut self, moves: u32) -> Self {
        self.settings.graph_depth = Some(moves);
        self
    }

    /// The game on a word, or `None` if that is not derivable. Fails past `most` positions.
    pub fn graph(&self, word: &str, most: usize) -> Result<Option<Diagram>, Error> {
        let (target, (summands, _)) = (self.target()?, self.read_sum(&[word])?);
        let words = summands.into_iter().filter(|summand| !summand.is_empty_heap).map(|summand| summand.word).collect();
        self.draw_game(most, move |graph| graph.add(target, words))
    }

    /// As [`Solver::graph`], from every word of up to `longest` letters.
    pub fn graph_up_to(&self, longest: u64, most: usize) -> Result<Option<Diagram>, Error> {
        let target = self.target()?;
        self.draw_game(most, move |graph| graph.add_up_to(target, longest))
    }

    fn draw_game(
        &self,
        most: usize,
        fill: impl FnOnce(&mut GameGraph<'_>) -> Result<(), Halt> + Send + 'static,
    ) -> Result<Option<Diagram>, Error> {
        Ok(self.supervise(move |solver, control| {
            let mut graph = GameGraph::new(solver.subject, most, control);
            fill(&mut graph)?;
            graph.expand(solver.settings.graph_depth.unwrap_or(u32::MAX))?;
            Ok((!graph.positions.is_empty()).then(|| Diagram::of_game(&graph)))
        })?)
    }
}

impl Diagram {
    fn of_automaton(dfa: &Dfa) -> Self {
        let accepts = dfa.options.value.is_some();
        let node = |(label, &value): (&String, &Option<u32>)| Node {
            label: label.clone(),
            value: value.filter(|_| !accepts && !label.contains('^')),
            outline: if accepts && value.is_some() { Outline::AcceptingState } else { Outline::State },
        };
        let mut nodes: Vec<Node> = dfa.labels.iter().zip(&dfa.values).map(node).collect();
        let mut letters: BTreeMap<(u32, u32), Vec<&str>> = BTreeMap::new();
        dfa.transitions()
            .for_each(|(from, letter, to)| letters.entry((from, to)).or_default().push(&dfa.letters[letter]));
        let mut edges = vec![Edge { from: nodes.len(), to: 0, label: String::new(), is_winning: false }];
        edges.extend(letters.iter().map(|(&(from, to), letters)| Edge {
            from: from as usize,
            to: to as usize,
            label: letters.join(", "),
            is_winning: false,
        }));
        nodes.push(Node { label: String::new(), value: None, outline: Outline::Entry });
        Self { nodes, edges, caption: String::new(), is_upright: false }
    }

    fn of_game(graph @ GameGraph { grammar, .. }: &GameGraph<'_>) -> Self {
        let separator = if grammar.letters.iter().all(|name| name.chars().count() == 1) { "" } else { " " };
        let spell = |word: &Word| match word.len() {
            ..=SHORT_WORD => word.letters().map(|letter| &grammar.letters[letter]).join(separator),
            _ => grammar.spell_word(word),
        };
        let part = |(part, word): &(u32, Word)| format!("({}, {})", &grammar.nonterminals[*part], spell(word));
        let nodes = graph.positions.iter().map(|(parts, &value)| Node {
            label: if parts.is_empty() { "∅".into() } else { parts.iter().map(part).join(" + ") },
            value: Some(value),
            outline: if value == 0 { Outline::LosingPosition } else { Outline::Position },
        });
        let taken =
            |&rule: &usize| spell(&grammar.rule(rule).right.iter().filter_map(|symbol| symbol.as_letter()).collect());
        let edges = graph.moves.iter().map(|moves| Edge {
            from: moves.from,
            to: moves.to,
            label: moves.rules.iter().map(taken).filter(|letters| !letters.is_empty()).unique().join(", "),
            is_winning: graph.positions[moves.to] == 0,
        });
        let is_cut = graph.positions.keys().skip(graph.expanded).any(|parts| !parts.is_empty());
        let cut = if is_cut { " Later moves are left out." } else { "" };
        Self {
            nodes: nodes.collect(),
            edges: edges.collect(),
            caption: format!("Values are red, and winning moves blue.{cut}"),
            is_upright: graph.levels > MOST_LEVELS_ACROSS
                && graph.positions.len() <= FEW_POSITIONS_A_LEVEL * graph.levels,
        }
    }
}
