import RPP.Logic.Goal
import RPP.Logic.Ground
import RPP.Logic.Refutation
import RPP.Logic.Rules

/-! # The checker for goals

It follows `src/prove/logic/mod.rs` and `goal.rs`. `Logic/CheckProof.lean` proves it sound. -/

namespace RPP.Logic
open Checker (Log)

/-- Of one assertion. -/
structure Proof where
  /-- The facts that it starts from, by number. -/
  used : List ℕ
  rules : List Rule
  refutation : Step

mutual
/-- What is known after an entry. -/
def learnt : Entry → List Condition
  | .assume c | .assert c => [c]
  | .scope _ => []
  | .branch test first second =>
    (learntAll first).map test.implies ++ (learntAll second).map test.not.implies

/-- What is known after them all. -/
def learntAll : List Entry → List Condition
  | [] => []
  | e :: entries => learnt e ++ learntAll entries
end

/-- An assertion, with what is known there. -/
structure Sequent where
  facts : Log Condition
  claim : Condition

mutual
/-- The assertions within an entry. -/
def sequents (facts : Log Condition) : Entry → List Sequent
  | .assume _ => []
  | .assert c => [⟨facts, c⟩]
  | .scope inner => along facts inner
  | .branch test first second => along (facts.push test) first ++ along (facts.push test.not) second
termination_by structural e => e

/-- The same, for one entry after another. -/
def along (facts : Log Condition) : List Entry → List Sequent
  | [] => []
  | e :: entries => sequents facts e ++ along ((learnt e).foldl .push facts) entries
termination_by structural entries => entries
end

variable [Functions] (dimensions : List ℕ) (table : List (ℕ × Definition))

/-- The formulas of the rules, where there are `n` variables before the first. -/
def applied (n : ℕ) : List Rule → Option (List Condition)
  | [] => some []
  | r :: rules => (formulaOf dimensions table n r).bind fun c =>
    provided (c.closed (variablesAfter n r)) ((applied (variablesAfter n r) rules).map (c :: ·))

/-- The proof refutes the claim's negation. -/
def checkSequent (s : Sequent) (p : Proof) : Bool :=
  let stated := p.used.map (fun i => (s.facts.get? i).getD (.truth true)) ++ [s.claim.not]
  stated.all (·.closed dimensions.length) &&
    (applied dimensions table dimensions.length p.rules).any fun instances =>
      p.refutation.refutes (formulasOf (stated ++ instances))

/-- Each sequent has its proof. -/
def checkEach : List Sequent → List Proof → Bool
  | [], [] => true
  | s :: sequents, p :: proofs => checkSequent dimensions table s p && checkEach sequents proofs
  | _, _ => false

/-- There is a proof for each assertion of the goal, in their order. -/
def check (entries : List Entry) (proofs : List Proof) : Bool :=
  checkEach dimensions table (along .empty entries) proofs

end RPP.Logic
