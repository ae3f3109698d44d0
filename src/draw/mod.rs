//! Pictures, as DOT and as SVG.

mod diagram;
mod dot;
mod placement;
mod plot;
mod svg;

pub use diagram::Diagram;
pub use plot::cactus_plot;

/// Text as a picture can hold it: XML has no way to write most control characters.
fn printable(text: &str) -> String {
    text.chars()
        .flat_map(|c| {
            if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { c.escape_default().collect() } else { vec![c] }
        })
        .collect()
}
