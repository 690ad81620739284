//! Files of commands with their input and results. Each such file begins with the notation.

use crate::harness::{Output, ROOT};

#[derive(Debug, Default)]
pub struct Exchange {
    command: String,
    pub input: String,
    pub output: String,
    pub pieces: Vec<String>,
    pub status: i32,
}

impl Exchange {
    /// The command's words. One with spaces stands in double quotes.
    pub fn arguments(&self) -> Vec<&str> {
        let stretches = self.command.split('"').enumerate();
        let words = stretches.flat_map(|(index, stretch)| {
            stretch.split(move |letter| letter == ' ' && index % 2 == 0)
        });
        words.filter(|word| !word.is_empty()).collect()
    }
}

/// Fails with every exchange for which `fault` gives an output.
pub fn check(path: &str, mut fault: impl FnMut(&Exchange) -> Option<Output>) {
    let text = std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap();
    let mut exchanges: Vec<Exchange> = Vec::new();
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let rest = line.get(2..).unwrap_or_default().to_owned();
        match (&line[..1], exchanges.last_mut()) {
            ("$", _) => exchanges.push(Exchange { command: rest, ..Exchange::default() }),
            ("<", Some(last)) => {
                last.input += &(rest.replace('→', "\t").replace('␣', "\u{A0}") + "\n")
            }
            (">", Some(last)) => last.output += &(rest + "\n"),
            ("~", Some(last)) => last.pieces.push(rest),
            ("?", Some(last)) => last.status = rest.parse().unwrap(),
            _ => panic!("{path}: `{line}` has no mark"),
        }
    }
    assert!(!exchanges.is_empty(), "{path} holds no command");
    let report = |expected| Some(format!("{expected:?}\n  gave {:?}", fault(expected)?));
    let faults: Vec<String> = exchanges.iter().filter_map(report).collect();
    assert!(faults.is_empty(), "{path}:\n{}", faults.join("\n"));
}
