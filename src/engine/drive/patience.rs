//! When to try again after an attempt has come to nothing.

/// Each failure in a row doubles the wait. So failures take a vanishing share of a run, and once an
/// attempt would succeed, the wait for it is no longer than the time in which none could.
#[derive(Default)]
pub struct Patience {
    wait: u64,
    /// On the engine's clock, which adds up the work of all its runs.
    until: u64,
}

impl Patience {
    pub fn is_waiting(&self, clock: u64) -> bool {
        clock < self.until
    }

    /// The wait is at least what the attempt has cost.
    pub fn fail(&mut self, clock: u64, cost: u64) {
        self.wait = self.wait.saturating_mul(2).max(cost).max(1);
        self.until = clock.saturating_add(self.wait);
    }

    pub fn succeed(&mut self) {
        self.wait = 0;
    }
}
