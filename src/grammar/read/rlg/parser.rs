//! Finds the directives and rules of grammar text. What a spelling means is known only at the end.

use super::item::{Item, ItemKind};
use super::lexer::{Lexer, Token, WholeNames, bracketed_length};
use super::titles::{Titles, missing_arrow};
use crate::error::{Error, Result, shorten};
use crate::grammar::marks::{self, Guesses};
use crate::grammar::read::format::FORMATS;
use crate::grammar::spelling::{self, COMMENTS, has_arrow};
use crate::grammar::{Names, limits};

#[derive(Debug, Clone, Copy)]
pub(super) struct Alternative {
    /// A number in [`ParsedText::spellings`], until the nonterminals are numbered.
    pub left: u32,
    /// Where its items end; they begin where those of the one before end.
    pub end: u32,
    pub line: u32,
}

#[derive(Default)]
pub(super) struct ParsedText {
    /// Each distinct piece of unquoted text.
    pub spellings: Names,
    /// Terminals that are quoted or listed in `%alphabet`.
    pub declared: Names,
    /// The entries of `%alphabet`, as numbers in `declared`, and whether each was quoted.
    pub alphabet: Option<Vec<(u32, bool)>>,
    pub start: Option<(String, u32)>,
    pub alternatives: Vec<Alternative>,
    pub items: Vec<Item>,
    /// Whether a rule has a quoted terminal, which makes the unquoted operators those of EBNF.
    pub quotes_terminals: bool,
    pub titles: Titles,
    /// Whether a `#` stands after a token, where it could be a letter.
    pub has_inner_hash: bool,
}

impl ParsedText {
    /// Whether the text is in sdg's own layout: every mark in it is part of a name. All that sdg writes is.
    pub fn is_plain(&self) -> bool {
        let mut is_name = vec![false; self.spellings.len()];
        if let Some(alphabet) = &self.alphabet {
            let listed = alphabet.iter().filter_map(|&(entry, _)| self.spellings.find(&self.declared[entry]));
            let is_comment =
                |&left: &u32| COMMENTS.iter().any(|(opening, _)| self.spellings[left].starts_with(opening));
            let lefts = self.alternatives.iter().map(|rule| rule.left).filter(|left| !is_comment(left));
            listed.chain(lefts).for_each(|spelling| is_name[spelling as usize] = true);
        }
        let has_no_mark = |text: &str| {
            bracketed_length(text) == Some(text.len())
                || text.chars().all(|c| marks::is_plain_letter(c) || c == '_' || c == '\'')
        };
        self.titles.count == 0
            && !self.has_inner_hash
            && self.spellings.iter().zip(is_name).all(|(text, is_name)| is_name || has_no_mark(text))
    }
}

struct Parser<'t> {
    lexer: Lexer<'t>,
    guesses: &'t mut Guesses,
    parsed: ParsedText,
    /// Spellings that wait to be numbered in one batch, and their places among the items.
    waiting: (Vec<&'t str>, Vec<usize>),
    /// The item of each spelling that is one Latin, Greek or Cyrillic character, which is most of a large lexicon.
    singles: Vec<Option<Item>>,
}

pub(super) fn parse(text: &str, guesses: &mut Guesses) -> Result<ParsedText> {
    let whole_names = WholeNames::of(text);
    let mut parser = Parser {
        lexer: Lexer::new(text, &whole_names),
        guesses,
        parsed: ParsedText::default(),
        waiting: Default::default(),
        singles: vec![None; 0x500],
    };
    loop {
        parser.line().map_err(|error| error.at(parser.lexer.line))?;
        if !parser.lexer.next_line() {
            break;
        }
    }
    parser.number_waiting();
    parser.parsed.titles.require_fewer_than(parser.parsed.alternatives.len())?;
    Ok(parser.parsed)
}

impl<'t> Parser<'t> {
    #[inline]
    fn spelling(&mut self, text: &'t str) -> Item {
        let mut characters = text.chars();
        if let (Some(only), None) = (characters.next(), characters.next())
            && let Some(known) = self.singles.get_mut(only as usize)
        {
            return *known.get_or_insert_with(|| Item::new(ItemKind::Spelling, self.parsed.spellings.intern(text)));
        }
        if self.waiting.0.len() == Names::BATCH {
            self.number_waiting();
        }
        self.waiting.0.push(text);
        self.waiting.1.push(self.parsed.items.len());
        Item::new(ItemKind::Spelling, 0)
    }

    fn number_waiting(&mut self) {
        for (number, place) in
            self.parsed.spellings.intern_all(&self.waiting.0).into_iter().zip(self.waiting.1.drain(..))
        {
            self.parsed.items[place] = Item::new(ItemKind::Spelling, number);
        }
        self.waiting.0.clear();
    }

    fn line(&mut self) -> Result<()> {
        let previous_left = self.parsed.alternatives.last().map(|alternative| alternative.left);
        if previous_left.is_none() && self.skip_title()? {
            return Ok(());
        }
        let line_start = self.lexer.clone();
        let left = match (self.lexer.next(), previous_left) {
            (Ok(Token::LineEnd), _) => return Ok(()),
            (Ok(Token::Bare(directive)), _) if directive.starts_with('%') => return self.directive(directive),
            (Ok(Token::Bar), Some(left)) => return self.rules(Some(left), true),
            _ => {
                self.lexer = line_start;
                self.left_side()?
            }
        };
        self.rules(left, false)
    }

    /// Reads the rest of the line, which begins with a right side of `left`.
    fn rules(&mut self, mut left: Option<u32>, mut follows_bar: bool) -> Result<()> {
        while let Some(current) = left {
            left = if self.right_sides(current, std::mem::take(&mut follows_bar))? { self.left_side()? } else { None };
        }
        Ok(())
    }

    fn skip_title(&mut self) -> Result<bool> {
        let text = self.lexer.line_text().trim_matches(spelling::is_blank);
        let before_comment = text.split('#').next().unwrap_or("");
        let is_title = !before_comment.is_empty()
            && !text.starts_with('%')
            && !has_arrow(before_comment)
            && !self.lexer.rule_follows();
        if is_title {
            self.parsed.titles.skip(text, self.lexer.line, self.guesses)?;
        }
        Ok(is_title)
    }

    fn directive(&mut self, directive: &str) -> Result<()> {
        match directive.to_ascii_lowercase().as_str() {
            "%start" => match (self.lexer.next()?, self.lexer.next()?) {
                (Token::Bare(name) | Token::Bracketed(name), Token::LineEnd) => {
                    match self.parsed.start.replace((name.to_owned(), self.lexer.line)) {
                        Some((earlier, line)) if earlier != name => {
                            Err(Error::new(format!("line {line} names another start symbol")).help("keep one %start"))
                        }
                        _ => Ok(()),
                    }
                }
                _ => Err(Error::new("%start takes one nonterminal").help("write `%start A`")),
            },
            "%alphabet" => loop {
                let alphabet = self.parsed.alphabet.get_or_insert_default();
                match self.lexer.next()? {
                    Token::LineEnd => {
                        self.parsed.has_inner_hash |= self.lexer.is_at_comment();
                        return Ok(());
                    }
                    Token::Comma => {}
                    Token::Bare(name) | Token::Bracketed(name) => {
                        alphabet.push((self.parsed.declared.intern(name), false))
                    }
                    Token::Quoted(name) if !name.is_empty() => {
                        alphabet.push((self.parsed.declared.intern(&name), true))
                    }
                    _ => {
                        return Err(
                            Error::new("%alphabet takes a list of terminals").help("write `%alphabet a b \"|\"`")
                        );
                    }
                }
            },
            _ => Err(Error::new(format!("unknown directive `{}`", shorten(directive)))
                .help("the directives are %start and %alphabet; a comment begins with #")),
        }
    }

    /// Reads `Name ->`, or finds that the line is over.
    fn left_side(&mut self) -> Result<Option<u32>> {
        let start = self.lexer.clone();
        let mut token = self.lexer.next();
        while let Ok(Token::Semicolon) = token {
            token = self.lexer.next();
        }
        match token {
            Ok(Token::LineEnd) => return Ok(None),
            Ok(Token::Bare(name) | Token::Bracketed(name)) if matches!(self.lexer.next(), Ok(Token::Arrow)) => {
                return Ok(Some(self.parsed.spellings.intern(name)));
            }
            _ => {}
        }
        let line = start.line_text();
        if !has_arrow(line) {
            return Err(missing_arrow());
        }
        let first = shorten(line.split_whitespace().next().unwrap_or(""));
        Err(Error::new(format!("the left side of a rule must be one nonterminal, and no arrow follows `{first}`"))
            .help(format!("write `A -> …`, or `<two words> -> …`. {FORMATS}")))
    }

    /// Reads alternatives to the end of the rule, and returns whether the line may hold another.
    fn right_sides(&mut self, left: u32, mut follows_bar: bool) -> Result<bool> {
        let mut is_blank = true;
        loop {
            let token = self.lexer.next()?;
            let was_blank = std::mem::replace(&mut is_blank, false);
            let item = match token {
                Token::Bare(text) | Token::Bracketed(text) => self.spelling(text),
                Token::Quoted(name) if name.is_empty() => continue,
                Token::Quoted(name) => {
                    self.parsed.quotes_terminals = true;
                    Item::new(ItemKind::Quoted, self.parsed.declared.intern(&name))
                }
                Token::Run(count) => Item::new(ItemKind::Run, count.min(limits::RULE_SYMBOLS + 1) as u32),
                Token::Comma if !self.lexer.rule_follows() => self.spelling(","),
                Token::Arrow => {
                    return Err(Error::new("a rule has a second arrow")
                        .help("separate rules with `;` or a line end, or quote the terminal"));
                }
                end => {
                    is_blank = true;
                    self.parsed.has_inner_hash |= end == Token::LineEnd && self.lexer.is_at_comment();
                    if was_blank && end == Token::LineEnd && self.lexer.enter_continuation() {
                        continue;
                    }
                    if was_blank && (follows_bar || end == Token::Bar || self.lexer.bar_follows()) {
                        self.guesses.line = self.lexer.line;
                        let warning =
                            "a `|` with nothing on one side adds the empty word; write ε for that, or remove the bar";
                        self.guesses.warn("|", warning);
                    }
                    follows_bar = true;
                    let alternative = Alternative { left, end: self.parsed.items.len() as u32, line: self.lexer.line };
                    self.parsed.alternatives.push(alternative);
                    match end {
                        Token::Bar => continue,
                        _ => return Ok(end != Token::LineEnd),
                    }
                }
            };
            self.parsed.items.push(item);
        }
    }
}
