//! The commands of docs/tutorial.md print what the page shows.

use crate::common::{Folder, project};

#[test]
fn the_tutorial_is_true() {
    let (folder, page) = (Folder::new(), std::fs::read_to_string(project("docs/tutorial.md")).unwrap());
    let blocks = page.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let steps = Vec::from_iter(blocks.flat_map(|block| block.split("\n$ ").skip(1)));
    assert!(steps.len() > 10);
    for step in steps {
        let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
        let ran = folder.shell(&format!("sdg() {{ \"$SDG\" \"$@\"; }}; {command}"));
        // The page leaves out the line with the time.
        let printed = Vec::from_iter(ran.out.lines().filter(|line| !line.starts_with("states: ")));
        assert_eq!((&*printed.join("\n"), &*ran.err), (expected, ""), "{command}");
    }
}
