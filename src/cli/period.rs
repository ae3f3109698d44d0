//! `sdg period`.

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::options::{Input, Machine};
use super::{Console, Exit, Outcome, report};
use crate::engine::cycle::Periodicity;
use crate::solve::Period;
use crate::{Limit, Status};

const LISTED_TERMS: u64 = 40;
const PLOTTED_TERMS: u64 = 600;

/// The least period and preperiod of the values of a one-letter grammar, right-linear or not
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdg generate octal 0.77 | sdg period -\n  sdg generate subtraction 2,5,7 | sdg period - --plot values.svg"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// How many of the first values to show [default: 40, and in a plot two periods, up to 600]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=1_000_000))]
    terms: Option<u64>,
    /// Plot the first values as SVG
    #[arg(long, value_name = "OUT", value_hint = clap::ValueHint::FilePath)]
    plot: Option<PathBuf>,
    /// The period of wins (1) and losses (0) for the first player, in place of values
    #[arg(long)]
    outcomes: bool,
    #[command(flatten)]
    machine: Machine,
}

fn terms_line(terms: &[Option<u32>]) -> String {
    let spelled: Vec<String> = terms.iter().map(|term| term.map_or("-".into(), |value| value.to_string())).collect();
    format!("from length 1: {}", spelled.join(" "))
}

impl Arguments {
    fn report_open(
        &self,
        console: &Console,
        limit: Limit,
        heaps: u64,
        best: Option<(u32, u64)>,
        terms: &[Option<u32>],
    ) -> Outcome {
        let ((lower, first), terms) =
            (best.unzip(), &terms[..terms.len().min(self.terms.unwrap_or(LISTED_TERMS) as usize)]);
        let json = json!({
            "status": Status::Unknown,
            "period": null,
            "max": null,
            "heaps": heaps,
            "lower": lower,
            "witness_length": first,
            "terms": terms,
            "seconds": console.seconds(),
            "limit": limit,
        });
        let best = best.map(|(value, heap)| format!("the largest value so far is {value}, first at heap {heap}"));
        let lines = [
            Some(format!("period: unknown, none is proved by the first {heaps} heaps")),
            best,
            Some(terms_line(terms)),
        ];
        console.result(json, &lines.into_iter().flatten().collect::<Vec<_>>())?;
        report::explain_cut(console, limit, &self.machine);
        Ok(Exit::Cut)
    }

    pub fn run(self, console: &Console) -> Outcome {
        self.machine.budget.watch(console);
        let (grammar, target) = self.input.read_solvable(console)?;
        self.plot.as_deref().map(crate::files::require_writable).transpose()?;
        if self.machine.is_long_run() && grammar.is_right_linear() {
            console
                .note("the period of a right-linear grammar is found in constant memory, and is not saved or shared");
        }
        let (solver, ceiling) =
            (self.machine.solver(&grammar, target, console)?, if self.outcomes { 1 } else { u32::MAX });
        let Periodicity { period, preperiod, counts, at_period, max, mut terms } = match solver
            .period(ceiling, self.terms.unwrap_or(PLOTTED_TERMS))?
        {
            Period::Proved(periodicity) => periodicity,
            Period::Open { limit, heaps, best, terms } => return self.report_open(console, limit, heaps, best, &terms),
        };
        // Tables of games count the empty heap, whose value is 0.
        let periodic_from = if preperiod == 0 && at_period == Some(0) { 0 } else { preperiod + 1 };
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
            "status": Status::Exact,
            "period": period,
            "preperiod": preperiod,
            "periodic_from": periodic_from,
            "max": max,
            "counts": counts().map(|(value, &count)| (value.to_string(), count.into())).collect::<Map<String, Value>>(),
            "underivable": underivable,
            "terms": terms,
            "seconds": console.seconds(),
        });
        let mut lines = vec![
            format!("period: {period}"),
            format!("preperiod: {preperiod} (the values repeat from length {} on)", preperiod + 1),
        ];
        lines.push(format!("periodic from heap {periodic_from}, with the empty heap counted"));
        lines.extend(max.filter(|_| !self.outcomes).map(|max| format!("max: {max}")));
        lines.push("in one period:".into());
        lines.extend(
            counts()
                .map(|(value, count)| format!("  value {value}: {count}"))
                .chain((underivable > 0).then(|| format!("  not derivable: {underivable}"))),
        );
        lines.push(terms_line(&terms));
        console.result(json, &lines)?;
        Ok(Exit::Answered)
    }
}
