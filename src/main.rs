//! The `rpp` command.

fn main() {}
