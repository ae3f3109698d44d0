//! Records as a table for people.

use sdg::shorten;
use unicode_width::UnicodeWidthStr;

use super::record::Record;

pub(super) fn name_width(name: &str) -> usize {
    shorten(name).width()
}

impl Record {
    /// The record's row, below a header if it is the first.
    pub fn to_row(&self, is_first: bool, name_width: usize) -> String {
        let header =
            ["file", "verdict", "max", "length", "seconds", "found by", "proved by", "proof"].map(String::from);
        let header = if is_first { table_row(header, name_width) } else { String::new() };
        header + &table_row(self.cells(), name_width)
    }

    fn cells(&self) -> [String; 8] {
        let bound = |bound: Option<u32>| bound.map_or("?".into(), |bound| bound.to_string());
        let max = match self.status.as_str() {
            "exact" => bound(self.max),
            "unknown" => format!("{}..{}", bound(self.lower), bound(self.upper)),
            _ => "-".into(),
        };
        let verdict = serde_json::json!(self.verdict).as_str().unwrap_or("").into();
        let at_most = if self.shortest == Some(true) { "" } else { "<=" };
        let length = self.witness_length.map_or("-".into(), |length| format!("{at_most}{length}"));
        let [found_by, proved_by] =
            [&self.found_by, &self.proved_by].map(|name| shorten(name.as_deref().unwrap_or("-")));
        let limit = self.limit.as_ref().map(|limit| format!("{limit} limit"));
        let remark = self.message.as_ref().or(limit.as_ref()).or(self.proof.as_ref());
        let remark = shorten(remark.map_or("", String::as_str));
        [shorten(&self.file), verdict, max, length, format!("{:.3}", self.seconds), found_by, proved_by, remark]
    }
}

fn table_row(
    [file, verdict, max, length, seconds, found_by, proved_by, remark]: [String; 8],
    name_width: usize,
) -> String {
    let padding = " ".repeat(name_width.max(4).saturating_sub(file.width()));
    let row = format!(
        "{file}{padding}  {verdict:<7}  {max:>7}  {length:>10}  {seconds:>8}  {found_by:<11}  {proved_by:<11}  {remark}"
    );
    row.trim_end().to_owned() + "\n"
}
