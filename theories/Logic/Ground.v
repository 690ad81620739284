(** Conditions as formulas over polynomials, whose variables stand for all that is no polynomial:
    [src/prove/logic/ground.rs]. *)

From RPP Require Import Checker.Formula.
From RPP Require Export Logic.Language.

(** An atom as it was first met, the same with no operands, and their polynomials. *)
Record atom : Type := { written : expr + condition; form_of : expr + condition; operands : list poly }.

(** It may add atoms. *)
Definition naming (A : Type) : Type := list atom -> A * list atom.

Definition just {A} (a : A) : naming A := fun atoms => (a, atoms).

Definition after {A B} (first : naming A) (next : A -> naming B) : naming B :=
  fun atoms => let '(a, atoms) := first atoms in next a atoms.

Definition one {A B} (f : A -> B) (a : naming A) : naming B := after a (fun a => just (f a)).
Definition two {A B C} (f : A -> B -> C) (a : naming A) (b : naming B) : naming C := after a (fun a => one (f a) b).

Definition in_turn {A B} (f : A -> naming B) : list A -> naming (list B) :=
  fix all l := match l with [] => just [] | a :: l => two cons (f a) (all l) end.

Definition is_atom (form : expr + condition) (ps : list poly) (a : atom) : bool :=
  if list_eqb poly_eqb (operands a) ps then
    match form_of a, form with
    | inl e, inl f => if expr_eq_dec e f then true else false
    | inr c, inr d => if condition_eq_dec c d then true else false
    | _, _ => false
    end
  else false.

Fixpoint position (test : atom -> bool) (atoms : list atom) : option nat :=
  match atoms with [] => None | a :: atoms => if test a then Some O else option_map S (position test atoms) end.

Definition named (whole form : expr + condition) (ps : list poly) : naming poly :=
  fun atoms =>
    match position (is_atom form ps) atoms with
    | Some i => (Polynomial.variable (N.of_nat i), atoms)
    | None => (Polynomial.variable (N.of_nat (length atoms)), atoms ++ [Build_atom whole form ps])
    end.

Definition both {A} (a b : A) : list A := [a; b].

Fixpoint poly_of (e : expr) : naming poly :=
  let opaque form parts := after parts (named (inl e) (inl form)) in
  match e with
  | Const n => just (constant n)
  | Neg a => one neg (poly_of a)
  | Add a b => two add (poly_of a) (poly_of b)
  | Sub a b => two sub (poly_of a) (poly_of b)
  | Mul a b => two mul (poly_of a) (poly_of b)
  | Pow a exponent => one (fun p => pow p exponent) (poly_of a)
  | Apply op parts => opaque (Apply op []) (in_turn poly_of parts)
  | Cell x parts => opaque (Cell x []) (in_turn poly_of parts)
  | Length x parts => opaque (Length x []) (in_turn poly_of parts)
  | Fold how from to body => opaque (Fold how (Const 0) (Const 0) body) (two both (poly_of from) (poly_of to))
  | _ => opaque e (just [])
  end.

Definition comparison (r : relation) (a b : poly) : formula :=
  compared a match r with
             | Equal => Checker.Language.Equal | Unequal => Checker.Language.Unequal
             | Less => Checker.Language.Less | AtMost => Checker.Language.AtMost
             | Greater => Checker.Language.Greater | AtLeast => Checker.Language.AtLeast
             end b.

(** The variable of a quantifier or a relation of lists is 0 if that holds, and otherwise -1. *)
Fixpoint ground (c : condition) : naming formula :=
  let opaque form parts := one Nonneg (after parts (named (inr c) (inr form))) in
  match c with
  | Truth b => just (if b then Nonneg Nil else falsehood)
  | Compare a r b => two (comparison r) (poly_of a) (poly_of b)
  | Not a => one negated (ground a)
  | And a b => two (fun f g => Formula.All [f; g]) (ground a) (ground b)
  | Or a b => two (fun f g => Formula.Any [f; g]) (ground a) (ground b)
  | Implies a b => two implies (ground a) (ground b)
  | Quantified q from to body =>
      opaque (Quantified q (Const 0) (Const 0) body) (two both (poly_of from) (poly_of to))
  | Lists _ _ _ => opaque c (just [])
  end.

Definition formulas_of (conditions : list condition) : list formula := fst (in_turn ground conditions []).
