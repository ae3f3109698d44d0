//! `sdg period` against a loop that is compiled for one subtraction game.

use std::path::PathBuf;

use crate::measure::{generate, medians, once, sdg, timed};

/// The period, by Brent's method on windows as long as the largest move.
#[inline(always)]
fn plain_period<const N: usize>(moves: [usize; N]) -> usize {
    let window = moves[N - 1];
    let (mut values, mut anchor) = (vec![0u8], window);
    loop {
        let heap = values.len();
        let options =
            moves.iter().filter(|&&taken| taken <= heap).fold(0u32, |set, taken| set | 1 << values[heap - taken]);
        values.push(options.trailing_ones() as u8);
        if heap > anchor && (0..window).all(|back| values[heap - back] == values[anchor - back]) {
            return heap - anchor;
        }
        if heap == 2 * anchor {
            anchor = heap;
        }
    }
}

type PlainLoop = fn() -> usize;

pub fn run(_: &[PathBuf]) {
    let games: [(&str, PlainLoop); 3] = [
        ("1,8,31,38,39", || plain_period([1, 8, 31, 38, 39])),
        ("25,100,301,401", || plain_period([25, 100, 301, 401])),
        ("14,33,39,58,72", || plain_period([14, 33, 39, 58, 72])),
    ];
    println!("| moves | period | plain loop | sdg, as a process |");
    for (moves, plain) in games {
        let file = generate(&format!("subtraction {moves}"));
        let [plain, own] = medians(9, [&mut || timed(|| plain().into()), &mut || once(&mut sdg("period", &file, ""))]);
        assert_eq!(own.json["period"], plain.json);
        println!("| {moves} | {} | {:.4} s | {:.4} s |", plain.json, plain.seconds, own.seconds);
    }
}
