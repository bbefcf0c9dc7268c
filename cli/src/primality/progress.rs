//! How far a run has come, and the time left: a bar on a terminal, and otherwise a line now and then.

use super::{Squarer, Test};
use crate::system::say;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use std::time::{Duration, Instant};

pub struct Progress {
    bar: ProgressBar,
    name: String,
    total: u64,
    /// When this run began, and at which squaring.
    start: (Instant, u64),
    /// When the next line is due. Each waits as long again, up to a few minutes.
    due: Duration,
}

impl Progress {
    pub fn new(test: Test, done: u64, is_check: bool) -> Self {
        let style = ProgressStyle::with_template("{bar:24} {wide_msg}").expect("a valid template");
        let name = if is_check { format!("checking {test}") } else { test.to_string() };
        let total = test.squarings();
        Self {
            bar: ProgressBar::new(total).with_style(style),
            name,
            total,
            start: (Instant::now(), done),
            due: Duration::from_secs(1),
        }
    }

    pub fn show(&mut self, done: u64, squarer: &Squarer) {
        let (elapsed, Self { name, total, .. }) = (self.start.0.elapsed(), &*self);
        if self.bar.is_hidden() && elapsed < self.due {
            return;
        }
        let each = elapsed.as_secs_f64() / done.saturating_sub(self.start.1).max(1) as f64;
        let left = HumanDuration(Duration::from_secs_f64(each * (total - done) as f64));
        let share = 100.0 * done as f64 / *total as f64;
        let line = format!(
            "{name}: {share:.2}%, {left} left, squaring {done} of {total} at {:.4} ms each, on {squarer}",
            1e3 * each
        );
        if self.bar.is_hidden() {
            say!("{line}");
            self.due = elapsed + elapsed.min(Duration::from_secs(300));
        }
        self.bar.set_message(line);
        self.bar.set_position(done);
    }

    pub fn say(&self, line: &str) {
        self.quietly(|| say!("fastmpn: {line}"));
    }

    /// With the bar out of the way of whatever `work` says.
    pub fn quietly(&self, work: impl FnOnce()) {
        self.bar.suspend(work);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
