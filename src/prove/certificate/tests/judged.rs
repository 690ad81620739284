//! One set of good and corrupted proofs, which all three kernels must judge alike.

use std::collections::BTreeSet;

use super::super::project::Project;
use crate::algebra::{Condition, Expr};
use crate::api::Complaint;
use crate::cli::certify::tests::complaints;
use crate::limits::Meter;
use crate::program::{Origin, Program};
use crate::prove::conditions::Note;
use crate::prove::contracts::{Mentions, contracts};
use crate::prove::kernel::tests::{PAIRS, cases, check_last, last, prove_last, spoiled};
use crate::prove::kernel::{Citation, Form, Proof, text};
use crate::prove::lemmas::Index;
use crate::prove::theory::Assistant;
use crate::prove::verify::Certificate;
use crate::prove::{Evidence, Options, Proofs, Proved, Prover, Verdict};
use crate::syntax;

with_each_assistant![proofs_of_plain_theorems, proofs_of_contracts];

const CERTIFYING: Options =
    Options { from_nothing: true, keep_proofs: true, budget: crate::limits::DEFAULT_BUDGET };

/// Asserts that of these theorems the lemma whose name starts with `lemma` is rejected, and that
/// all else among the proofs is accepted.
#[track_caller]
pub fn rejects_just(assistant: Assistant, project: Project, lemma: &str, rejected: &[usize]) {
    let mut files = project.certificates;
    files.retain(|file| !["Theorems.", "Computations."].iter().any(|it| file.name.contains(it)));
    let (mut expected, mut texts) = (BTreeSet::new(), Vec::new());
    for file in &files {
        let (mut text, mut is_wrong) = (String::new(), false);
        for (line, number) in file.text.lines().zip(1..) {
            if let Some(name) = line.strip_prefix("Lemma ").or(line.strip_prefix("theorem ")) {
                let theorem = file.theorem_at(number).filter(|it| rejected.contains(it));
                is_wrong = name.starts_with(lemma) && theorem.is_some();
                expected.extend(theorem.filter(|_| is_wrong));
            }
            // Coq stops at its first complaint, so it is told which ones to expect. The corollary
            // of such a lemma goes with it.
            if !is_wrong {
                text += line;
            } else if !line.starts_with("Definition claim_") {
                text += &line.replace("Qed.", "Fail Qed. Abort.");
            }
            text.push('\n');
        }
        texts.push((file.name, text));
    }
    assert!(expected.iter().eq(rejected));
    let found = complaints(assistant, &Vec::from_iter(texts.iter().map(|it| (it.0, &*it.1))));
    expected.retain(|_| assistant == Assistant::Lean);
    let blamed = |complaint: &Complaint| {
        files.iter().find(|file| file.name == complaint.file)?.theorem_at(complaint.line?)
    };
    let is_expected = |it: &&Complaint| blamed(it).is_some_and(|it| expected.contains(&it));
    let (right, wrong): (Vec<_>, Vec<_>) = found.iter().partition(is_expected);
    assert!(wrong.is_empty(), "{wrong:?}");
    assert_eq!(BTreeSet::from_iter(right.into_iter().filter_map(blamed)), expected);
}

/// The cases of `tests/proofs/`, and some real proofs with one step spoiled.
fn proofs_of_plain_theorems(assistant: Assistant) {
    let (mut program, mut given) = (syntax::library(), Vec::new());
    let mut add = |source: &str, proof: &dyn Fn(&Program) -> Proof| {
        syntax::load_text(&mut program, "case.rpp", source).unwrap();
        let proof = proof(&program);
        given.push((last(&program), check_last(&program, &proof).is_ok(), proof));
    };
    for [source, _, proof] in cases() {
        add(&source, &|program| text::parse(program, &proof).unwrap());
    }
    for (claim, ..) in PAIRS {
        let source = format!("theorem t {claim}");
        let proof = prove_last(&syntax::load_onto(&syntax::library(), &source));
        let all = spoiled(&proof);
        let some = all.iter().step_by(all.len().div_ceil(5));
        some.chain([&proof]).for_each(|proof| add(&source, &|_| proof.clone()));
    }

    let (prover, index) = (Prover::new(&program, CERTIFYING), Index::new(&program, false));
    let (meter, mut proofs, mut rejected) = (Meter::default(), Proofs::new(), Vec::new());
    for (citation, is_accepted, proof) in &given {
        let own = citation.theorem().unwrap();
        // A certificate has no way to cite what is not proved before it.
        let can_cite = |cited: Citation| {
            index.statement(cited).is_some()
                && cited.theorem().is_none_or(|it| {
                    it < own && matches!(prover.decide(it, &meter), Verdict::Proved)
                })
        };
        if !proof.cited().into_iter().all(can_cite) {
            assert!(!is_accepted, "{}", text::print(&program, proof));
            continue;
        }
        let procedures = Mentions::new(&program).new_in(own);
        let operators = procedures.iter().flat_map(|term| contracts(&program, term));
        let lemmas = proof.cited().into_iter().filter_map(|cited| cited.theorem());
        let needed = Vec::from_iter(lemmas.chain(operators.map(|it| it.theorem)));
        proofs.extend(prover.proofs(&needed, &meter));
        for cited in proof.cited() {
            let statement = index.statement(cited).unwrap();
            proofs.entry(cited).or_insert(Proved { statement, proof: None });
        }
        let statement = index.statement(Citation::Theorem(own, Form::Stated)).unwrap();
        proofs.insert(*citation, Proved { statement, proof: Some(proof) });
        rejected.extend((!is_accepted).then_some(own));
    }
    let accepted = given.iter().filter(|it| it.1).count();
    assert!(rejected.len() > 70 && accepted > 5, "{} {accepted}", rejected.len());
    let project = Project::new(assistant, &program, &proofs, &Default::default());
    rejects_just(assistant, project, "valid_", &rejected);
}

const CONTRACTS: [&str; 3] = [
    "proc raise(a[]) ensures ∀ k in 0..len a, a[k] = old(a[k]) + 1 { for i in 0..len a { a[i] += 1 } }",
    "proc count(n, k) requires k = 0 ∧ n ≥ 0 ensures k = n { from k = 0 loop { k += 1 } until k = n }",
    "proc down(n, t) requires n ≥ 0 ensures n = old(n) ∧ t = old(t) + n decreases n {
       if n > 0 { n -= 1; call down(n, t); t += 1; n += 1 } fi n > 0
     }",
];

/// The first leaves it as it is.
const CORRUPTIONS: [fn(&mut Certificate); 8] = [
    |_| {},
    |it| drop(it.notes.pop()),
    |it| it.notes[0] = Note::Unroll(1),
    |it| it.proofs.reverse(),
    |it| drop(it.proofs.pop()),
    |it| match &mut it.notes[0] {
        Note::Invariants(note) => note.conditions[0] = Condition::Const(false),
        note => *note = Note::Unroll(0),
    },
    |it| match &mut it.notes[0] {
        Note::Invariants(note) => note.changed.clear(),
        _ => it.measure = Expr::constant(0) - it.measure.clone(),
    },
    |it| match &mut it.notes[0] {
        Note::Invariants(note) => note.measure = Expr::constant(0),
        _ => it.measure = Expr::constant(0),
    },
];

fn proofs_of_contracts(assistant: Assistant) {
    let mut program = syntax::library();
    for source in CONTRACTS.iter().flat_map(|source| [source; CORRUPTIONS.len()]) {
        syntax::load_text(&mut program, "case.rpp", source).unwrap();
    }
    let own = (0..program.theorems.len()).filter(|&n| program.theorems[n].origin == Origin::File);
    let prover = Prover::new(&program, CERTIFYING);
    let mut stated = prover.stated(&Vec::from_iter(own), &Meter::default());
    assert_eq!(stated.len(), CONTRACTS.len() * CORRUPTIONS.len());

    let mut rejected = Vec::new();
    for ((&theorem, entry), corrupt) in stated.iter_mut().zip(CORRUPTIONS.iter().cycle()) {
        let Evidence::Conditions(verified) = &mut entry.evidence else { panic!("{theorem}") };
        let certificate = Box::leak(Box::new(verified.certificate.clone()));
        corrupt(certificate);
        let meter = &mut Meter::default();
        let verdict = certificate.check(&program.procedures, &verified.subject, &|_| false, meter);
        rejected.extend(verdict.is_err().then_some(theorem));
        verified.certificate = certificate;
    }
    assert!(
        rejected.len() > 15 && rejected.len() <= stated.len() - CONTRACTS.len(),
        "{rejected:?}"
    );
    let project = Project::new(assistant, &program, &Proofs::new(), &stated);
    rejects_just(assistant, project, "true_", &rejected);
}
