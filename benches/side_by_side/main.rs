//! Times sdg beside plain programs, and beside itself on other settings.
//!
//! `cargo bench` runs all groups, `cargo bench -- explore` one, and `cargo bench -- explore FILE…` that one on
//! other grammars.

mod engines;
mod explore;
mod limits;
mod long_runs;
mod measure;
mod period;
mod reading;
mod reference;

use std::path::PathBuf;

type Group = fn(&[PathBuf]);

const GROUPS: [(&str, Group); 6] = [
    ("explore", explore::run),
    ("engines", engines::run),
    ("limits", limits::run),
    ("reading", reading::run),
    ("period", period::run),
    ("long-runs", long_runs::run),
];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let files: Vec<PathBuf> = arguments.iter().skip(1).map(PathBuf::from).collect();
    let wanted = arguments.first().map(String::as_str);
    // These run in processes of their own: a child's peak memory counts from its parent's.
    match wanted {
        Some("reference") => return println!(r#"{{"states": {}}}"#, reference::count_states(&files[0])),
        Some("read") => return println!("{}", sdg::Grammar::read(&files[0]).unwrap().warnings().len()),
        _ => {}
    }
    let groups: Vec<_> = GROUPS.iter().filter(|(name, _)| wanted.is_none_or(|wanted| wanted == *name)).collect();
    assert!(!groups.is_empty(), "the groups are {:?}", GROUPS.map(|(name, _)| name));
    for (name, run) in groups {
        println!("\n{name}");
        run(&files);
    }
}
