(** Expressions and functions as data, and the values that they stand for. *)

From Coq Require Export Bool ZifyBool.
From RPP Require Export Operators Checker.GraphProof.
From RPP Require Procedures.Exec.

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

Definition operator_eq_dec (f g : operator) : {f = g} + {f <> g}.
Proof. decide equality. apply N.eq_dec. Defined.

Fixpoint expr_eq_dec (a b : expr) : {a = b} + {a <> b}
with exprs_eq_dec (a b : exprs) : {a = b} + {a <> b}
with condition_eq_dec (a b : condition) : {a = b} + {a <> b}.
Proof.
  - decide equality; auto using Z.eq_dec, N.eq_dec, operator_eq_dec.
  - decide equality.
  - do 2 decide equality.
Defined.

(** In a [step], the variable [previous] is the function's value at [on]. *)
Inductive function : Type :=
| Direct (body : expr)
| Recursive (on previous : N) (base step : expr).

(** The functions, the terms and the procedures that statements refer to by number. *)
Class Bodies := { bodies : list (list Z -> Z) }.
Class Meanings := { entries : table rpp; callable : Bodies; named : list Exec.procedure }.
#[export] Existing Instance callable.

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
Definition call `{Bodies} (k : N) : list Z -> Z := nth (N.to_nat k) bodies (fun _ => 0).

Definition operate `{Bodies} (op : operator) (values : list Z) : Z :=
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

Fixpoint value `{Bodies} (env : N -> Z) (e : expr) : Z :=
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
with values `{Bodies} (env : N -> Z) (es : exprs) : list Z :=
  match es with
  | End => []
  | More e es => value env e :: values env es
  end
with passes `{Bodies} (env : N -> Z) (test : condition) : bool :=
  match test with
  | Test a r b => relatedb r (value env a) (value env b)
  | TestNot a => negb (passes env a)
  | TestAnd a b => passes env a && passes env b
  | TestOr a b => passes env a || passes env b
  | TestImplies a b => implb (passes env a) (passes env b)
  end.

(** A function reads a negative argument as 0. *)
Definition interpret `{Bodies} (f : function) (arguments : list Z) : Z :=
  let env i := Z.max (argument arguments i) 0 in
  match f with
  | Direct body => value env body
  | Recursive on previous base step =>
      recurse (value (set env on 0) base)
              (fun n r => value (set (set env on n) previous r) step) (env on)
  end.
