(** The laws of the simplifier. Each [Theorem] here is one law of src/simplify/law.rs, and a test
    keeps the two lists the same. The lemmas before them let a law be used anywhere in a term. *)

From RPP Require Import Rewiring.
Local Open Scope nat_scope.

(** * Terms that agree on all long lists *)

Definition eventually (P : list Z -> Prop) := exists n, forall X, n <= length X -> P X.

Definition equivalent f g := eventually (fun X => ‹f› X = ‹g› X).

Local Infix "≡" := equivalent (at level 70).

Lemma everywhere f g : (forall X, ‹f› X = ‹g› X) -> f ≡ g.
Proof. intros same. now exists 0. Qed.

(** The arity is long enough, whichever wires were dropped or added on the way. *)
Lemma equivalent_from_arity f g X :
  f ≡ g -> arity f <= length X -> arity g <= length X -> ‹f› X = ‹g› X.
Proof.
  intros [n same] fits_f fits_g. apply (app_inv_tail (repeat 0%Z n)).
  rewrite <- !ev_app by assumption. apply same. rewrite length_app, repeat_length. lia.
Qed.

Lemma equivalent_sym f g : f ≡ g -> g ≡ f.
Proof. intros [n same]. exists n. intros X long. symmetry. auto. Qed.

Lemma equivalent_trans f g h : f ≡ g -> g ≡ h -> f ≡ h.
Proof. intros [m first] [n second]. exists (m + n). intros X long. rewrite first, second; auto; lia. Qed.

Lemma under_inv f g : f ≡ g -> f⁻¹ ≡ g⁻¹.
Proof.
  intros [n same]. exists n. intros X long. apply ev_inv_iff.
  rewrite same by now rewrite ev_length. apply inv_co_r.
Qed.

Lemma under_co f f' g g' : f ≡ f' -> g ≡ g' -> f ;; g ≡ f' ;; g'.
Proof.
  intros [m first] [n second]. exists (m + n). intros X long. simpl.
  rewrite first, second; rewrite ?ev_length; auto; lia.
Qed.

(** The upper part must keep its arity, which says where the lower part begins. *)
Lemma under_pa f f' g g' : arity f = arity f' -> f ≡ f' -> g ≡ g' -> f ‖ g ≡ f' ‖ g'.
Proof.
  intros width upper [n lower]. exists (arity f + n). intros X long. simpl. rewrite <- width.
  f_equal; [apply equivalent_from_arity | apply lower];
    rewrite ?length_firstn, ?length_skipn; auto; lia.
Qed.

Lemma iter_agrees n count (f g : list Z -> list Z) X :
  (forall Y, length (g Y) = length Y) -> (forall Y, n <= length Y -> f Y = g Y) ->
  n <= length X -> Z.iter count f X = Z.iter count g X.
Proof.
  intros keeps same long. destruct (Z.le_ge_cases count 0); [now rewrite !iter_nonpos |].
  apply (iter_states (fun k => Z.iter k g X)); auto.
  intros k natural. rewrite iter_succ by assumption. apply same.
  apply (iter_preserves (fun Y => n <= length Y)); intros; now rewrite ?keeps.
Qed.

Lemma under_it f g : f ≡ g -> It f ≡ It g.
Proof.
  intros [n same]. exists (S n). intros [|x X] long; simpl in *; [reflexivity | f_equal].
  apply (iter_agrees n); auto using ev_length. lia.
Qed.

Lemma under_if f f' g g' h h' : f ≡ f' -> g ≡ g' -> h ≡ h' -> If f g h ≡ If f' g' h'.
Proof.
  intros [l positive] [m zero] [n negative]. exists (S (l + m + n)).
  intros [|[] X] long; simpl in *; rewrite ?positive, ?zero, ?negative; auto; lia.
Qed.

(** * Series and parallel stages *)

Theorem drop_identity n f : Id n ;; f ≡ f /\ f ;; Id n ≡ f /\ f ‖ Id n ≡ f /\ Id 0 ‖ f ≡ f.
Proof. repeat split; apply everywhere; intros X; simpl; auto using eq_sym, ev_split. Qed.

Theorem cancel_inverse f : f ;; f⁻¹ ≡ Id 0.
Proof. apply everywhere, inv_co_l. Qed.

Lemma split_list n (X : list Z) : n <= length X -> exists A B, X = A ++ B /\ n = length A.
Proof.
  intros long. exists (firstn n X), (skipn n X). rewrite firstn_skipn, length_firstn. split; auto; lia.
Qed.

Theorem regroup f g h : f ;; g ;; h ≡ f ;; (g ;; h) /\ f ‖ g ‖ h ≡ f ‖ (g ‖ h).
Proof.
  split; [now apply everywhere |]. exists (arity f + arity g). intros X long.
  destruct (split_list (arity f) X) as (A & Y & -> & top); [lia |]. rewrite length_app in long.
  destruct (split_list (arity g) Y) as (B & C & -> & middle); [lia |].
  rewrite (ev_pa_app f), app_assoc, !ev_pa_app, app_assoc; auto. rewrite length_app. simpl. lia.
Qed.

Theorem fuse_parallel f f' g g' : arity f = arity f' -> f ‖ g ;; f' ‖ g' ≡ (f ;; f') ‖ (g ;; g').
Proof. intros same. apply everywhere. intros X. now apply pa_co_pa. Qed.

(** * Loops and branches *)

Theorem idle_loop n : It (Id n) ≡ Id 0.
Proof.
  apply everywhere. intros [|x X]; simpl; [reflexivity | f_equal].
  now apply (iter_preserves (fun Y => Y = X)).
Qed.

Theorem cancel_loops f g : f ;; g ≡ Id 0 -> It f ;; It g ≡ Id 0.
Proof.
  intros [n undoes]. apply (equivalent_trans _ (It f ;; (It f)⁻¹)); [| apply cancel_inverse].
  apply under_co; [now apply everywhere | apply under_it]. exists n. intros X long.
  rewrite <- (inv_co_r f X) at 1. apply undoes. now rewrite ev_length.
Qed.

Theorem same_branches f : If f f f ≡ Id 1 ‖ f.
Proof. apply everywhere. intros [|[] X]; simpl; now rewrite ?ev_nil. Qed.

Theorem fuse_branches f g h f' g' h' : If f g h ;; If f' g' h' ≡ If (f ;; f') (g ;; g') (h ;; h').
Proof. apply everywhere. now intros [|[] X]. Qed.

(** * Rewirings *)

(** Wire [i] receives the value of wire [source i]. *)
Definition moves r (source : nat -> nat) :=
  eventually (fun X => forall i, nth i (‹r› X) 0%Z = nth (source i) X 0%Z).

Lemma sw_moves : moves Sw (fun i => match i with 0 => 1 | 1 => 0 | _ => i end).
Proof. exists 2. intros [|x [|y X]] long [|[|i]]; simpl in *; auto; lia. Qed.

Lemma rewire_moves front n :
  NoDup front -> list_max (map S front) = n ->
  moves (rewire front) (fun i => nth i (front ++ others front n) i).
Proof.
  intros distinct width. exists n. intros X long i.
  destruct (split_list n X long) as (A & B & -> & ->).
  assert (within : Forall (fun j => j < length A) front).
  { apply (Forall_map S (fun j => j <= length A)), list_max_le. lia. }
  pose proof (ev_length (rewire front) A) as count.
  rewrite ev_app by (rewrite arity_rewire; auto; lia).
  destruct (Nat.lt_ge_cases i (length A)) as [inside | outside].
  - rewrite app_nth1 by lia. rewrite ev_rewire in * by assumption. rewrite length_map in count.
    rewrite (nth_indep _ _ (nth i A 0%Z)), (map_nth (fun j => nth j A 0%Z)) by (rewrite length_map; lia).
    symmetry. apply app_nth1, (Forall_nth (fun j => j < length A)); [| lia].
    apply Forall_app. split; [assumption |].
    apply Forall_forall. intros j [listed%in_seq _]%filter_In. lia.
  - rewrite (nth_overflow (front ++ _)), !app_nth2, count; auto; try lia.
    rewrite ev_rewire, length_map in count by assumption. lia.
Qed.

Lemma same_wires f g X : (forall i, nth i (‹f› X) 0%Z = nth i (‹g› X) 0%Z) -> ‹f› X = ‹g› X.
Proof. intros same. apply (nth_ext _ _ 0%Z 0%Z); [now rewrite !ev_length | auto]. Qed.

Theorem merge_rewirings r r' both s s' :
  moves r s -> moves r' s' -> moves both (fun i => s (s' i)) -> r ;; r' ≡ both.
Proof.
  intros [l first] [m second] [n merged]. exists (l + m + n). intros X long.
  apply same_wires. intros i. simpl. rewrite second, first, merged; rewrite ?ev_length; auto; lia.
Qed.

(** The [count] wires from wire [first] on. *)
Definition window first count (X : list Z) := map (fun i => nth (first + i) X 0%Z) (seq 0 count).

(** [Id a ‖ f] runs [f] on its window, and leaves the other wires alone. *)
Lemma shifted_wires a f X :
  a + arity f <= length X ->
  (forall i, i < arity f -> nth (a + i) (‹Id a ‖ f› X) 0%Z = nth i (‹f› (window a (arity f) X)) 0%Z)
  /\ forall i, i < a \/ a + arity f <= i -> nth i (‹Id a ‖ f› X) 0%Z = nth i X 0%Z.
Proof.
  intros long. destruct (split_list a X) as (A & Y & -> & ->); [lia |]. rewrite length_app in long.
  destruct (split_list (arity f) Y) as (B & C & -> & width); [lia |].
  rewrite ev_pa_app, (ev_app f), width by (simpl; lia). simpl. split.
  - intros i inside. rewrite app_nth2_plus, app_nth1 by now rewrite ev_length. do 2 f_equal.
    rewrite <- (map_nth_seq B 0%Z) at 1. apply map_ext_in. intros j within%in_seq.
    now rewrite app_nth2_plus, app_nth1 by lia.
  - intros i [above | below]; [now rewrite !(app_nth1 A) |].
    rewrite !app_nth2; rewrite ?ev_length; auto; lia.
Qed.

Theorem slide_rewiring r s a b f :
  moves r s -> (forall i j, s i = s j -> i = j) -> (forall i, i < arity f -> s (a + i) = b + i) ->
  r ;; Id a ‖ f ≡ Id b ‖ f ;; r.
Proof.
  intros [n moved] injective together. exists (n + a + b + arity f). intros X long.
  destruct (shifted_wires a f (‹r› X)) as [after_in after_out]; [rewrite ev_length; lia |].
  destruct (shifted_wires b f X) as [before_in before_out]; [lia |].
  apply same_wires. intros i. change (‹?g ;; ?h› X) with (‹h› (‹g› X)).
  rewrite moved by (rewrite ev_length; lia).
  assert ((i < a \/ a + arity f <= i) \/ (i = a + (i - a) /\ i - a < arity f)) as place by lia.
  generalize dependent (i - a). intros k [outside | [-> inside]].
  - rewrite after_out, moved, before_out; auto; try lia.
    destruct (Nat.lt_ge_cases (s i) b), (Nat.lt_ge_cases (s i - b) (arity f)); try lia.
    enough (i = a + (s i - b)) by lia. apply injective. rewrite together; lia.
  - rewrite after_in, together, before_in by assumption. do 2 f_equal.
    apply map_ext_in. intros j within%in_seq. rewrite moved, together; auto; lia.
Qed.
