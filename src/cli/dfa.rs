//! `sdg dfa`.

use sdg::DfaOptions;

use super::options::{Input, Limits, Output, Required};
use super::{Console, Exit, Outcome};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    #[value(alias = "txt")]
    Text,
    Json,
    Dot,
    Svg,
    Mata,
    Jff,
    /// One pattern for the accepted words, in game order
    Regex,
}

/// The paper's automaton, which reads a word from its end, or for a left-linear grammar from its beginning
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdg dfa stones.rlg\n  sdg dfa stones.rlg --value 0 --minimize --forward -o losing.svg\n  sdg dfa stones.rlg --value 0 --format regex"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Accept the words with this value
    #[arg(long, value_name = "K")]
    value: Option<u32>,
    /// Give the minimal complete automaton
    #[arg(long)]
    minimize: bool,
    /// Give the minimal one that reads words from left to right
    #[arg(long)]
    forward: bool,
    /// The format [default: by the extension of OUT, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Refuse to build more states than this
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    max_states: u32,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    limits: Limits,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        let (grammar, mut options) =
            (self.input.read(Required::Regular, &self.limits, console)?, DfaOptions::default());
        (options.value, options.max_states) = (self.value, self.max_states as usize);
        (options.minimize, options.forward) = (self.minimize, self.forward);
        let format = self.output.format(self.format).unwrap_or(if console.json { Format::Json } else { Format::Text });
        // A pattern needs only the language, and the simplified grammar gives that with fewer states.
        options.minimize |= matches!(format, Format::Regex);
        let dfa = self.limits.apply(self.input.solver(&grammar), console).dfa(&options)?;
        if matches!(format, Format::Mata | Format::Jff) && !dfa.reads_forward() {
            console.note(
                "this automaton accepts the words reversed; --forward gives the one that reads them in game order",
            );
        }
        match format {
            Format::Json => console.write(self.output.path.as_deref(), console.json_line(console.to_json(&dfa))),
            Format::Text => self.output.write_text(console, "text", dfa.to_string()),
            Format::Dot => self.output.write_text(console, "dot", dfa.diagram().to_dot()),
            Format::Svg => self.output.write_text(console, "svg", dfa.diagram().to_svg()?),
            Format::Mata => self.output.write_text(console, "mata", dfa.to_mata()?),
            Format::Jff => self.output.write_text(console, "jff", super::export::jff_text(dfa.to_jff()?, console)),
            Format::Regex => {
                let pattern = self.limits.hold(console, move || dfa.to_regex())?;
                self.output.write_text(console, "regex", if console.json { pattern } else { pattern + "\n" })
            }
        }?;
        Ok(Exit::Answered)
    }
}
