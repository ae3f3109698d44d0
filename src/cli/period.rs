//! `sdg period`.

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::options::{Budget, Input};
use super::{Console, Exit, Outcome};
use crate::automaton::{Passes, Simplified};
use crate::engine::cycle::{self, Periodicity};
use crate::error::Error;

const LISTED_TERMS: u64 = 40;
const PLOTTED_TERMS: u64 = 600;

/// The least period and preperiod of the values of a one-letter grammar
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdg generate subtraction 2,5,7 | sdg period - --plot values.svg")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// How many of the first values to show [default: 40, and in a plot two periods, up to 600]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=1_000_000))]
    terms: Option<u64>,
    /// Plot the first values as SVG
    #[arg(long, value_name = "OUT", value_hint = clap::ValueHint::FilePath)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    budget: Budget,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        self.budget.watch(console);
        let (grammar, target) = self.input.read_right_linear(console)?;
        self.plot.as_deref().map(crate::files::require_writable).transpose()?;
        let Periodicity { period, preperiod, counts, mut terms } = self.budget.supervise(console, |control| {
            let simplified = Simplified::new(&grammar, target, u32::MAX, Passes::ALL, control)?;
            let letters = simplified.stand_ins.iter().flatten().count();
            if letters > 1 {
                return Err(Error::new(format!(
                    "a period needs a grammar with one letter, and this one uses {letters}"
                ))
                .into());
            }
            if letters == 1 && !cycle::suits(&simplified.rules) {
                return Err(crate::grammar::limits::exceeded(
                    cycle::HIGHEST_VALUE.into(),
                    "moves from one position for a period",
                )
                .into());
            }
            cycle::periodicity(&simplified.rules, self.terms.unwrap_or(PLOTTED_TERMS), control)
        })?;
        if let Some(path) = &self.plot {
            let shown = self.terms.unwrap_or((preperiod + 2 * period).clamp(LISTED_TERMS, PLOTTED_TERMS));
            let title = format!("{}: period {period}, preperiod {preperiod}", &grammar.nonterminals[target]);
            console
                .write(Some(path), crate::draw::plot::sequence(&title, &terms[..shown as usize], preperiod, period)?)?;
        }
        terms.truncate(self.terms.unwrap_or(LISTED_TERMS) as usize);
        let underivable = period - counts.iter().sum::<u64>();
        let counts = || counts.iter().enumerate().filter(|&(_, &count)| count > 0);
        let json = json!({
            "status": crate::Status::Exact,
            "period": period,
            "preperiod": preperiod,
            "counts": counts().map(|(value, &count)| (value.to_string(), count.into())).collect::<Map<String, Value>>(),
            "underivable": underivable,
            "terms": terms,
            "seconds": console.seconds(),
        });
        let mut lines = vec![
            format!("period: {period}"),
            format!("preperiod: {preperiod} (the values repeat from length {} on)", preperiod + 1),
        ];
        lines.push("in one period:".into());
        lines.extend(
            counts()
                .map(|(value, count)| format!("  value {value}: {count}"))
                .chain((underivable > 0).then(|| format!("  not derivable: {underivable}"))),
        );
        let spelled: Vec<String> =
            terms.iter().map(|term| term.map_or("-".into(), |value| value.to_string())).collect();
        lines.push(format!("from length 1: {}", spelled.join(" ")));
        console.result(json, &lines)?;
        Ok(Exit::Answered)
    }
}
