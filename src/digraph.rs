//! Searches in a directed graph whose nodes are numbered.

/// Which of `count` nodes can be reached from `roots`, the roots included.
pub(crate) fn reachable<I: IntoIterator<Item = u32>>(
    count: usize,
    roots: impl IntoIterator<Item = u32>,
    successors: impl Fn(u32) -> I,
) -> Vec<bool> {
    let mut reached = vec![false; count];
    let mut is_new = |node: &u32| !std::mem::replace(&mut reached[*node as usize], true);
    let mut open: Vec<u32> = roots.into_iter().filter(&mut is_new).collect();
    while let Some(node) = open.pop() {
        open.extend(successors(node).into_iter().filter(&mut is_new));
    }
    reached
}
