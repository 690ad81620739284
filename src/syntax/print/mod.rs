//! Terms, expressions and theorems as text that reads back the same.

mod claim;
mod declaration;
mod formula;
mod janus;
mod procedure;
mod term;

pub use claim::{claim, statement};
pub use declaration::declaration;
pub use formula::{condition, expression};
pub use janus::janus;
pub use procedure::{inverse_procedure, procedure};
pub use term::{abridged_term, label, term};

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub ascii: bool,
    /// No names and no `⁻¹`: only Figure 1's constructors and `⌊…⌉`.
    pub expand: bool,
}

impl Style {
    fn pick(self, paper: &'static str, ascii: &'static str) -> &'static str {
        if self.ascii { ascii } else { paper }
    }
}
