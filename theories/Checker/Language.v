(** Statements as data, and the propositions that they stand for.

    [valid s] computes to the very proposition that a certificate prints, so nothing here has to be
    trusted: Coq compares the two. *)

From Coq Require Export Bool ZifyBool.
From RPP Require Export Operators Checker.GraphProof.

Inductive operator : Type :=
| Div | Mod | Sqrt | Abs | Min | Max | Monus | Mkpair | First | Second
| Call (function : N).

Inductive relation : Type := Equal | Unequal | Less | AtMost | Greater | AtLeast.

Inductive expr : Type :=
| Const (value : Z)
| Var (index : N)
| Neg (a : expr)
| Add (a b : expr)
| Sub (a b : expr)
| Mul (a b : expr)
| Pow (a : expr) (exponent : N)
| Apply (op : operator) (arguments : exprs)
| Choice (test : condition) (a b : expr)
with exprs : Type :=
| End
| More (first : expr) (rest : exprs)
with condition : Type :=
| Test (a : expr) (r : relation) (b : expr)
| TestNot (a : condition)
| TestAnd (a b : condition)
| TestOr (a b : condition)
| TestImplies (a b : condition).

Scheme expr_mind := Induction for expr Sort Prop
with exprs_mind := Induction for exprs Sort Prop
with condition_mind := Induction for condition Sort Prop.
Combined Scheme expr_mutual_ind from expr_mind, exprs_mind, condition_mind.

(** In a [step], the variable [previous] is the function's value at [on]. *)
Inductive function : Type :=
| Direct (body : expr)
| Recursive (on previous : N) (base step : expr).

Inductive claim : Type :=
| Compare (a : expr) (r : relation) (b : expr)
| Run (f : ref) (inputs outputs : exprs) (tail : option N)
| Arity (f : ref) (r : relation) (number : Z)
| Not (a : claim)
| Both (a b : claim)
| Either (a b : claim)
| Implies (a b : claim)
| Exists (variable : N) (body : claim).

(** The premises include [0 <= n] for each natural parameter. *)
Record statement :=
  Statement { parameters : N; lists : N; premises : list claim; conclusion : claim }.

(** The terms and the functions that statements refer to by number. *)
Class Meanings := { entries : table rpp; bodies : list (list Z -> Z) }.

Definition set {A} (env : N -> A) (variable : N) (value : A) : N -> A :=
  fun i => if N.eqb i variable then value else env i.

Definition argument (values : list Z) (i : N) : Z := nth (N.to_nat i) values 0.

Definition related (r : relation) (a b : Z) : Prop :=
  match r with
  | Equal => a = b | Unequal => a <> b
  | Less => a < b | AtMost => a <= b | Greater => a > b | AtLeast => a >= b
  end.

Definition relatedb (r : relation) (a b : Z) : bool :=
  match r with
  | Equal => a =? b | Unequal => negb (a =? b)
  | Less => a <? b | AtMost => a <=? b | Greater => a >? b | AtLeast => a >=? b
  end.

Lemma relatedb_iff r a b : relatedb r a b = true <-> related r a b.
Proof. destruct r; simpl; lia. Qed.

Fixpoint for_all {A} (count : nat) (P : list A -> Prop) : Prop :=
  match count with
  | O => P []
  | S count => forall x, for_all count (fun rest => P (x :: rest))
  end.

Lemma for_all_iff {A} count (P : list A -> Prop) :
  for_all count P <-> forall values, length values = count -> P values.
Proof.
  revert P. induction count as [|count IH]; intros P; simpl; split.
  - now intros holds [].
  - auto.
  - intros holds [|x rest] [= counted]. now apply (IH (fun rest => P (x :: rest))).
  - intros holds x. apply IH. intros rest <-. auto.
Qed.

(** * Meaning *)

Definition term `{Meanings} : ref -> rpp := term_in entries.
Definition call `{Meanings} (k : N) : list Z -> Z := nth (N.to_nat k) bodies (fun _ => 0).

Definition operate `{Meanings} (op : operator) (values : list Z) : Z :=
  let a := nth 0 values 0 in
  let b := nth 1 values 0 in
  match op with
  | Div => ediv a b
  | Mod => emod a b
  | Sqrt => Z.sqrt a
  | Abs => Z.abs a
  | Min => Z.min a b
  | Max => Z.max a b
  | Monus => monus a b
  | Mkpair => Pair.mkpair a b
  | First => fst (Pair.unpair a)
  | Second => snd (Pair.unpair a)
  | Call k => call k values
  end.

Fixpoint value `{Meanings} (env : N -> Z) (e : expr) : Z :=
  match e with
  | Const c => c
  | Var i => env i
  | Neg a => - value env a
  | Add a b => value env a + value env b
  | Sub a b => value env a - value env b
  | Mul a b => value env a * value env b
  | Pow a exponent => value env a ^ Z.of_N exponent
  | Apply op arguments => operate op (values env arguments)
  | Choice test a b => if passes env test then value env a else value env b
  end
with values `{Meanings} (env : N -> Z) (es : exprs) : list Z :=
  match es with
  | End => []
  | More e es => value env e :: values env es
  end
with passes `{Meanings} (env : N -> Z) (test : condition) : bool :=
  match test with
  | Test a r b => relatedb r (value env a) (value env b)
  | TestNot a => negb (passes env a)
  | TestAnd a b => passes env a && passes env b
  | TestOr a b => passes env a || passes env b
  | TestImplies a b => implb (passes env a) (passes env b)
  end.

(** A function reads a negative argument as 0. *)
Definition interpret `{Meanings} (f : function) (arguments : list Z) : Z :=
  let env i := Z.max (argument arguments i) 0 in
  match f with
  | Direct body => value env body
  | Recursive on previous base step =>
      recurse (value (set env on 0) base)
              (fun n r => value (set (set env on n) previous r) step) (env on)
  end.

Definition tail_of (tails : list (list Z)) (tail : option N) : list Z :=
  match tail with Some i => nth (N.to_nat i) tails [] | None => [] end.

Fixpoint asserts `{Meanings} (tails : list (list Z)) (env : N -> Z) (c : claim) : Prop :=
  match c with
  | Compare a r b => related r (value env a) (value env b)
  | Run f inputs outputs tail =>
      ‹term f› (values env inputs ++ tail_of tails tail) = values env outputs ++ tail_of tails tail
  | Arity f r number => related r (Z.of_nat (arity (term f))) number
  | Not a => ~ asserts tails env a
  | Both a b => asserts tails env a /\ asserts tails env b
  | Either a b => asserts tails env a \/ asserts tails env b
  | Implies a b => asserts tails env a -> asserts tails env b
  | Exists variable body => exists x, asserts tails (set env variable x) body
  end.

Definition as_claim (s : statement) : claim := fold_right Implies (conclusion s) (premises s).

Definition valid_at `{Meanings} (s : statement) (arguments : list Z) : Prop :=
  for_all (N.to_nat (lists s)) (fun tails => asserts tails (argument arguments) (as_claim s)).

Definition valid `{Meanings} (s : statement) : Prop :=
  for_all (N.to_nat (parameters s)) (valid_at s).
