//! Ends the process where work that cannot poll, such as reading or freeing memory, runs well past a limit.

use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use sdg::{Answer, Limit};

use super::report::{self, Report};
use super::{Console, Exit};

const INTERVAL: Duration = Duration::from_millis(5);
const OVERTIME: Duration = Duration::from_millis(700);
/// What the program needs before it has read anything.
const LEAST_MEMORY: u64 = 16 << 20;

fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}

pub(super) type Render = Box<dyn Fn(&Console, &Answer) -> Report + Send>;

/// Holds what is known so far, and how to print it. Empty unless it is watching.
#[derive(Clone, Default)]
pub(super) struct Watchdog(Arc<Mutex<Option<(Answer, Render)>>>);

impl Watchdog {
    pub fn start(console: &Console, time: Option<Duration>, memory: Option<u64>, render: Render) {
        if time.is_none() && memory.is_none() {
            return;
        }
        *console.watchdog.0.lock() = Some((Answer::default(), render));
        let console = console.clone();
        // Without this thread the limits still hold wherever the work polls.
        let _ = std::thread::Builder::new().spawn(move || {
            let limit = loop {
                std::thread::sleep(INTERVAL);
                if time.is_some_and(|time| console.began.elapsed() > time.saturating_add(OVERTIME)) {
                    break Limit::Time;
                }
                if memory.is_some_and(|bytes| resident() > bytes.saturating_add(bytes / 6).max(LEAST_MEMORY)) {
                    break Limit::Memory;
                }
            };
            // The lock stays held, so that the command cannot print a second result.
            if let Some((answer, render)) = &mut *console.watchdog.0.lock() {
                answer.limit = Some(limit);
                let _ = console.print_part(console.format(render(&console, answer)).as_bytes());
                console.note(report::cause_of_cut(limit));
                std::process::exit(Exit::Cut as i32);
            }
        });
    }

    pub fn is_watching(&self) -> bool {
        self.0.lock().is_some()
    }

    pub fn update(&self, answer: &Answer) {
        if let Some((known, _)) = &mut *self.0.lock() {
            known.clone_from(answer);
        }
    }

    pub fn stop(&self) {
        self.0.lock().take();
    }
}
