//! What the form is like for the programs that must be fast.
