//! The part of `theories/` that certificates need.

use super::File;
use super::definitions::Definitions;

macro_rules! embedded {
    ($($file:literal),* $(,)?) => {
        [$((concat!($file, ".v"), include_str!(concat!("../../../theories/", $file, ".v")))),*]
    };
}

/// In an order in which they compile. What only proofs of contracts and of claims on lists need
/// doubles the time, so it comes only `with_programs`.
pub fn base(library: String, with_programs: bool) -> Vec<File> {
    let written = embedded![
        "Syntax",
        "Iteration",
        "Semantics",
        "Rewiring",
        "Operators",
        "Checker/Table",
        "Checker/Equivalence",
        "Checker/Graph",
        "Checker/GraphProof",
        "Procedures/Exec",
        "Checker/Language",
        "Procedures/Reversal",
        "Procedures/Source",
        "Checker/Actions",
        "Checker/Code",
        "Checker/CodeProof",
        "Checker/Lowering",
        "Checker/LoweringProof",
        "Checker/Statement",
        "Checker/Functions",
        "Checker/Polynomial",
        "Checker/Formula",
        "Checker/Context",
        "Checker/Translation",
        "Checker/TranslationProof",
        "Checker/Unfolding",
        "Checker/Machine",
        "Checker/MachineProof",
        "Checker/Check",
        "Checker/CheckProof",
        "Checker/Compute",
        "Checker/ComputeProof",
        "Checker/Certificate",
        "Procedures/Notation",
        "Procedures/Gates",
        "Procedures/Placement",
        "Procedures/PlacementProof",
        "Procedures/Compiler",
        "Procedures/Contracts",
        "Procedures/Expressions",
        "Procedures/Layout",
        "Procedures/Agreement",
        "Procedures/Certify",
        "Programs/Outcomes",
        "Programs/Values",
        "Programs/Words",
        "Programs/Forms",
        "Programs/Evaluation",
        "Programs/Changes",
        "Programs/Execution",
        "Programs/Spelling",
        "Programs/Claims",
    ];
    let of_programs = embedded![
        "Programs/Fuel",
        "Programs/WordsProof",
        "Programs/ValuesProof",
        "Programs/Undoing",
        "Programs/ClaimsProof",
        "Programs/Tables",
        "Logic/Language",
        "Logic/Renaming",
        "Logic/Goal",
        "Logic/Binders",
        "Logic/Laws",
        "Logic/Rules",
        "Logic/Ground",
        "Logic/Refutation",
        "Logic/Check",
        "Logic/BindersProof",
        "Logic/LawsProof",
        "Logic/ListsProof",
        "Logic/CallsProof",
        "Logic/RulesProof",
        "Logic/GroundProof",
        "Logic/CheckProof",
        "Conditions/Data",
        "Conditions/Facts",
        "Conditions/Places",
        "Conditions/Control",
        "Conditions/Generator",
        "Conditions/Shapes",
        "Conditions/Worlds",
        "Conditions/FactsProof",
        "Conditions/ChangesProof",
        "Conditions/PromisesProof",
        "Conditions/PlacesProof",
        "Conditions/ControlProof",
        "Conditions/Locality",
        "Conditions/GeneratorProof",
        "Conditions/Soundness",
        "Conditions/Checked",
    ];
    let written = written.into_iter().chain(of_programs.into_iter().filter(|_| with_programs));
    let written = written.map(|(name, text)| File::new(name, text.to_string()));
    written.chain([File::new("Library.v", library)]).collect()
}

/// `Library.v`, from definitions that hold the library's terms and nothing else yet.
pub fn library(definitions: &mut Definitions) -> String {
    let header = "(** The terms of [library/]. This file is generated: see docs/coq.md. *)\n\n\
                  From RPP Require Import Rewiring.\n";
    header.to_string() + &std::mem::take(&mut definitions.text)
}
