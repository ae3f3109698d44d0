//! Chooses one automaton of a file that holds several.

use crate::error::{Error, Result, shorten};

/// The line and the name of each automaton.
#[derive(Default)]
pub(super) struct Chooser(Vec<(u32, String)>);

impl Chooser {
    pub fn begin(&mut self, line: u32) {
        self.0.push((line, String::new()));
    }

    pub fn name(&mut self, name: &str) {
        if let Some((_, own)) = self.0.last_mut() {
            name.clone_into(own);
        }
    }

    /// The place of the automaton with this name, or with this number from 1.
    pub fn choose(&self, choice: Option<&str>) -> Result<usize> {
        let help = format!("write FILE#1 to FILE#{}, or FILE#NAME, to choose one", self.0.len());
        let Some(choice) = choice else {
            return self
                .0
                .get(1)
                .map_or(Ok(0), |&(line, _)| Err(Error::new("a second automaton begins here").at(line).help(help)));
        };
        let by_number = || choice.parse::<usize>().ok()?.checked_sub(1).filter(|&place| place < self.0.len());
        let place = self.0.iter().position(|(_, name)| name == choice).or_else(by_number);
        place.ok_or_else(|| Error::new(format!("there is no automaton `{}`", shorten(choice))).help(help))
    }
}
