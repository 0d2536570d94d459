//! One line on the terminal that tells what is being done, once a command has taken a while.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::IsTerminal;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(1);
const BEAT: Duration = Duration::from_millis(200);

static LINE: LazyLock<ProgressBar> = LazyLock::new(ProgressBar::hidden);
/// Each piece of work that is under way, with how many of how many are done. The last is shown.
static WORK: Mutex<Vec<(String, [usize; 2])>> = Mutex::new(Vec::new());

/// Shows the line while a command runs, if standard error is a terminal.
pub fn watching<T>(command: impl FnOnce() -> T) -> T {
    if std::io::stderr().is_terminal() {
        std::thread::spawn(draw);
    }
    let outcome = command();
    LINE.finish_and_clear();
    outcome
}

pub fn progress(work: &str, done: usize, total: usize) {
    let mut all = WORK.lock().unwrap_or_else(PoisonError::into_inner);
    match all.iter().position(|(own, _)| own == work) {
        Some(place) if done >= total => _ = all.remove(place),
        Some(place) => all[place].1 = [done, total],
        None if done < total => all.push((work.to_owned(), [done, total])),
        None => {}
    }
}

/// For what writes to the terminal.
pub fn aside<T>(write: impl FnOnce() -> T) -> T {
    LINE.suspend(write)
}

fn draw() {
    LINE.set_style(
        ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_spinner()),
    );
    std::thread::sleep(PATIENCE);
    LINE.set_draw_target(ProgressDrawTarget::stderr());
    while !LINE.is_finished() {
        let latest = WORK.lock().unwrap_or_else(PoisonError::into_inner).last().cloned();
        LINE.set_message(match latest {
            Some((work, [done, total])) if total > 1 => {
                format!("{}: {done} of {total}", pgbody_words::printable(&work))
            }
            Some((work, _)) => pgbody_words::printable(&work),
            None => "working".to_owned(),
        });
        LINE.tick();
        std::thread::sleep(BEAT);
    }
}
