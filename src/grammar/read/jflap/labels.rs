//! What the label of a JFLAP transition stands for.

use crate::error::Result;
use crate::grammar::limits;

/// JFLAP shows the empty label as λ or ε, and some files store it so.
pub(super) fn text(label: &str) -> &str {
    if matches!(label, "λ" | "ε") || (label.contains('\n') && label.trim().is_empty()) { "" } else { label }
}

/// The parts between commas, if there are several and none is empty.
pub(super) fn choices(label: &str) -> Option<Vec<&str>> {
    let parts: Vec<&str> = label.split(',').map(str::trim).collect();
    (parts.len() > 1 && !parts.contains(&"")).then(|| parts.into_iter().map(text).collect())
}

/// The words of a label, whose first range such as `[0-9]` stands for each character in it.
pub(super) fn words(label: &str, added: &mut u64) -> Result<Vec<String>> {
    for (place, _) in label.match_indices('[') {
        let mut rest = label[place + 1..].chars();
        if let (Some(first), Some('-'), Some(last), Some(']')) = (rest.next(), rest.next(), rest.next(), rest.next())
            && first <= last
        {
            *added += (u64::from(last) - u64::from(first)) * (label.len() as u64 + 16);
            limits::at_most(*added, limits::EXPANDED_SYMBOLS, "symbols added by ranges")?;
            return Ok((first..=last)
                .map(|character| format!("{}{character}{}", &label[..place], rest.as_str()))
                .collect());
        }
    }
    Ok(vec![label.to_owned()])
}
