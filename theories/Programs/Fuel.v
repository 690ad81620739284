(** More fuel never changes a result, whether that is values or a broken promise. *)

From RPP Require Export Programs.Execution.

(** [later] has the result of [sooner], if that has one. *)
Definition refines {A} (sooner later : outcome A) : Prop := sooner = OutOfFuel \/ later = sooner.

Definition extends (f g : action) : Prop := forall s, refines (f s) (g s).

Lemma refines_refl {A} (r : outcome A) : refines r r.
Proof. now right. Qed.

Lemma refines_bind {A B} (r r' : outcome A) (f g : A -> outcome B) :
  refines r r' -> (forall a, refines (f a) (g a)) -> refines (bind r f) (bind r' g).
Proof. intros [-> | ->] next; [now left |]. destruct r; simpl; auto using refines_refl. Qed.

Lemma refines_upwards {A} from to (f g : Z -> A -> outcome A) a :
  (forall i a, refines (f i a) (g i a)) -> refines (upwards from to f a) (upwards from to g a).
Proof.
  intros round. unfold upwards. destruct (to - from) as [| count |]; try apply refines_refl.
  simpl. set (x := Pos.iter _ _ _). set (y := Pos.iter _ _ _).
  enough (fst x = fst y /\ refines (snd x) (snd y)) by tauto. subst x y.
  induction count as [| count IH] using Pos.peano_ind; [simpl; auto |]. rewrite !Pos.iter_succ.
  do 2 destruct (Pos.iter _ _ _). destruct IH as [same ?]. simpl in *. subst.
  auto using refines_bind.
Qed.

(** Follows two outcomes of the same form down to where they differ. *)
Ltac alike :=
  repeat first
    [ apply refines_refl
    | match goal with known : _ |- _ => apply known end
    | apply refines_bind; [| intro]
    | apply refines_upwards; intros
    | match goal with |- refines (match ?x with _ => _ end) _ => destruct x end
    | match goal with |- refines ((match ?x with _ => _ end) _) _ => destruct x end ].

Lemma looping_extends entry first second first' second' exit :
  extends first first' -> extends second second' -> forall fuel more, (fuel <= more)%nat ->
  extends (looping fuel entry first second exit) (looping more entry first' second' exit).
Proof.
  intros on_first on_second. induction fuel as [| fuel IH]; [now left |].
  intros [| more] enough; [lia |]. specialize (IH more (le_S_n _ _ enough)).
  intros s. cbn [looping]. alike.
Qed.

Lemma run_extends fuel more call call' :
  (fuel <= more)%nat -> (forall b f, extends (call b f) (call' b f)) ->
  forall c scope b, extends (run fuel call scope b c) (run more call' scope b c).
Proof.
  intros enough on_calls. induction c; intros scope backwards s; cbn [run]; try apply refines_refl;
    unfold at_places, controlled_by, with_values, between, through, lending; alike.
  - destruct (xorb _ _); unfold downwards; alike.
  - now apply looping_extends.
Qed.

Lemma perform_extends fuel : forall more b p,
  (fuel <= more)%nat -> extends (perform fuel b p) (perform more b p).
Proof.
  induction fuel as [| fuel IH]; [now left |].
  intros [| more] b [group position] enough s; [lia |]. apply le_S_n in enough. cbn [perform].
  apply refines_bind; [apply refines_refl |]. intros [types body].
  destruct (all_fit types s); [| apply refines_refl].
  apply refines_bind; [| intro; apply refines_refl]. apply run_extends; [assumption |].
  intros b' [] t; cbn [calling]; [apply refines_refl | now apply IH ..].
Qed.

Theorem more_fuel fuel more backwards p xs :
  (fuel <= more)%nat -> perform fuel backwards p xs <> OutOfFuel ->
  perform more backwards p xs = perform fuel backwards p xs.
Proof. intros enough ended. now destruct (perform_extends fuel more backwards p enough xs). Qed.

Corollary any_fuel fuel other backwards p xs :
  perform fuel backwards p xs <> OutOfFuel -> perform other backwards p xs <> OutOfFuel ->
  perform fuel backwards p xs = perform other backwards p xs.
Proof. destruct (Nat.le_ge_cases fuel other); intros; [symmetry |]; now apply more_fuel. Qed.
