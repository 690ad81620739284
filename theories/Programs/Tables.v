(** Proofs by running: a claim is computed at every point that its premises allow.

    The tactics follow the statement itself and build a computation that [decides] it, which Coq
    then runs. Nothing here has to be trusted. *)

From RPP Require Import Programs.WordsProof Programs.Fuel Programs.ClaimsProof.

(** [None] leaves it open. *)
Definition decides (P : Prop) (answer : option bool) : Prop :=
  match answer with Some true => P | Some false => ~ P | None => True end.

Lemma settled P answer : decides P answer -> answer = Some true -> P.
Proof. now intros decided ->. Qed.

(** * Connectives *)

Lemma by_test P test : (test = true <-> P) -> decides P (Some test).
Proof. destruct test; simpl; intuition congruence. Qed.

Lemma negation P a : decides P a -> decides (~ P) (option_map negb a).
Proof. destruct a as [[] |]; simpl; tauto. Qed.

Lemma both P Q a b :
  decides P a -> decides Q b -> decides (P /\ Q) (match a with Some true => b | other => other end).
Proof. destruct a as [[] |], b as [[] |]; simpl; tauto. Qed.

Lemma either P Q a b :
  decides P a -> decides Q b ->
  decides (P \/ Q) (match a with
                    | Some true => Some true
                    | Some false => b
                    | None => match b with Some true => Some true | _ => None end
                    end).
Proof. destruct a as [[] |], b as [[] |]; simpl; tauto. Qed.

Lemma implication (P Q : Prop) a b :
  decides P a -> decides Q b ->
  decides (P -> Q) (match a with Some true => b | Some false => Some true | None => None end).
Proof. destruct a as [[] |], b as [[] |]; simpl; tauto. Qed.

(** Computes [x] once, for the answer to use. *)
Lemma sharing {A} (x : A) P (a : A -> option bool) : (forall y, decides P (a y)) -> decides P (a x).
Proof. auto. Qed.

Lemma witness {A} (x : A) (P : A -> Prop) a :
  decides (P x) a -> decides (exists y, P y) (match a with Some true => Some true | _ => None end).
Proof. destruct a as [[] |]; simpl; eauto. Qed.

(** * Domains *)

(** The first answer that is not [usual]. *)
Fixpoint scan {A} (usual : bool) (a : A -> option bool) (l : list A) : option bool :=
  match l with
  | [] => Some usual
  | x :: l => match a x with Some b => if eqb b usual then scan usual a l else Some b | None =>
    None end
  end.

Lemma decides_iff P Q a : decides P a -> (P <-> Q) -> decides Q a.
Proof. destruct a as [[] |]; simpl; tauto. Qed.

Lemma each_of {A} (l : list A) P a :
  (forall x, decides (P x) (a x)) -> decides (Forall P l) (scan true a l).
Proof.
  intros each. induction l as [| x l IH]; [constructor |]. specialize (each x). simpl.
  eapply decides_iff; [| symmetry; apply Forall_cons_iff].
  destruct (a x) as [[] |], (scan true a l) as [[] |]; simpl in *; tauto.
Qed.

Lemma each_in {A} (l : list A) (P : A -> Prop) a :
  (forall x, decides (P x) (a x)) -> decides (forall x, In x l -> P x) (scan true a l).
Proof. intros each. eapply decides_iff; [apply each_of, each | apply Forall_forall]. Qed.

Lemma each_index from to (P : Z -> Prop) a :
  (forall i, decides (P i) (a i)) ->
  decides (forall i, from <= i < to -> P i) (scan true a (span from to)).
Proof. intros each. eapply decides_iff; [apply each_in, each | now setoid_rewrite in_span]. Qed.

Lemma some_index from to (P : Z -> Prop) a :
  (forall i, decides (P i) (a i)) ->
  decides (exists i, from <= i < to /\ P i) (scan false a (span from to)).
Proof.
  intros each. apply decides_iff with (Exists P (span from to)).
  - induction (span from to) as [| i l IH]; [easy |]. specialize (each i). simpl.
    eapply decides_iff; [| symmetry; apply Exists_cons].
    destruct (a i) as [[] |], (scan false a l) as [[] |]; simpl in *; tauto.
  - rewrite Exists_exists. now setoid_rewrite in_span.
Qed.

(** Those with at most so many items. *)
Fixpoint lists_of {A} (cells : list A) (most : nat) : list (list A) :=
  match most with
  | O => [[]]
  | S most => [] :: flat_map (fun rest => map (fun x => x :: rest) cells) (lists_of cells most)
  end.

Lemma word_range bits n : is (word bits) (number n) -> 0 <= n < 2 ^ Zpos bits.
Proof. apply is_word_spec. Qed.

Lemma stated_length n t v : is (of_length n t) v -> len v = n.
Proof. destruct v; [easy |]. now intros [?%Z.eqb_eq _]%andb_prop. Qed.

Lemma in_words stated bits most (l : array) :
  is (Array stated (word bits)) l -> len l <= most ->
  In l (lists_of (span 0 (2 ^ Zpos bits)) (Z.to_nat most)).
Proof.
  intros [_ words]%andb_prop. rewrite forallb_forall in words.
  assert (each : Forall (fun n => is (word bits) (number n)) l).
  { apply Forall_forall. now intros n [? _]%(in_map number)%words%andb_prop. }
  unfold len, Values.len. cbn [numbers rows items]. rewrite length_map. intros short.
  assert (fits : (length l <= Z.to_nat most)%nat) by lia.
  revert fits. generalize (Z.to_nat most). clear short words.
  induction each as [| x l within%word_range _ IH]; intros [| room] fits; simpl in fits;
    [now left .. | lia | right].
  apply in_flat_map. exists l. split; [apply IH; lia |]. apply in_map_iff. exists x.
  now rewrite in_span.
Qed.

(** * Runs *)

Lemma same_wires a b : decides (a = b) (Some (if list_eq_dec Z.eq_dec a b then true else false)).
Proof. now destruct list_eq_dec. Qed.

Lemma running fuel backwards p xs ys :
  decides (exists fuel, perform fuel backwards p xs = Done ys)
    match perform fuel backwards p xs with
    | Done found => Some (if list_eq_dec value_eq_dec found ys then true else false)
    | Broken => Some false
    | OutOfFuel => None
    end.
Proof.
  pose proof (any_fuel fuel) as same.
  destruct (perform fuel backwards p xs) eqn:ran; [destruct list_eq_dec as [<- |] | |]; simpl;
    eauto.
  all: intros [other ended]; specialize (same other backwards p xs); rewrite ran, ended in same.
  all: specialize (same ltac:(easy) ltac:(easy)); congruence.
Qed.

(** What a run gives, as witnesses. *)
Definition results (fuel : nat) (backwards : bool) (p : procedure) (xs : list value) : list value :=
  match perform fuel backwards p xs with Done ys => ys | _ => [] end.

Definition result (ys : list value) (i : Z) : value :=
  match item ys i with Done v => v | _ => Number 0 end.

Definition as_list {A} (each : value -> A) (v : value) : list A := map each (items v).

(** * Tactics *)

Lemma greater a b : (b <? a) = true <-> a > b.
Proof. now rewrite Z.ltb_lt, Z.gt_lt_iff. Qed.

Lemma at_least a b : (b <=? a) = true <-> a >= b.
Proof. now rewrite Z.leb_le, Z.ge_le_iff. Qed.

(** Steps that name the value [x] for the rest of the proof, or take it as a witness. *)
Ltac share value x := refine (sharing value _ (fun x => _) (fun x => _)); cbv beta.
Ltac tabulate x := refine (each_in _ _ (fun x => _) (fun x => _)); cbv beta.

Ltac choose x :=
  lazymatch goal with |- decides (ex ?P) _ => refine (witness x P _ _); cbv beta end.

(** For a claim that has no [exists] but over a range. *)
Ltac compute_with fuel :=
  let inner := fun _ => compute_with fuel in
  let i := fresh in
  let each := fun rule => refine (rule (fun i => _) (fun i => _)); cbv beta; inner () in
  lazymatch goal with |- decides ?claim _ =>
    lazymatch claim with
    | forall i : Z, ?from <= i < ?to -> @?P i => each (each_index from to P)
    | exists i : Z, ?from <= i < ?to /\ @?P i => each (some_index from to P)
    | ?P /\ ?Q => eapply (both P Q); inner ()
    | ?P \/ ?Q => eapply (either P Q); inner ()
    | ~ ?P => eapply (negation P); inner ()
    | ?P -> ?Q => eapply (implication P Q); inner ()
    | True => exact (by_test True true (conj (fun _ => I) (fun _ => eq_refl)))
    | False => exact (by_test False false (conj diff_false_true (False_ind _)))
    | is ?t ?v => exact (by_test claim (fits t v) (iff_refl _))
    | @eq Z ?a ?b => exact (by_test _ _ (Z.eqb_eq a b))
    | @eq (list Z) ?a ?b => exact (same_wires a b)
    | ?a = ?b => exact (by_test _ _ (is_same_iff a b))
    | ?a < ?b => exact (by_test _ _ (Z.ltb_lt a b))
    | ?a <= ?b => exact (by_test _ _ (Z.leb_le a b))
    | ?a > ?b => exact (by_test _ _ (greater a b))
    | ?a >= ?b => exact (by_test _ _ (at_least a b))
    | permutation ?a ?b => exact (by_test _ _ (is_permutation_iff a b))
    | runs ?p ?xs ?ys => exact (running fuel false p xs ys)
    | runs_back ?p ?xs ?ys => exact (running fuel true p xs ys)
    end
  end.

(** From the premises: a number lies in a span, or a list of words is short. *)
Ltac in_domain :=
  lazymatch goal with
  | |- In ?n (span ?from ?to) => refine (proj2 (in_span from to n) _)
  | typed : is _ (numbers ?l) |- In ?l (lists_of _ (Z.to_nat ?most)) =>
      refine (in_words _ _ most l typed _)
  end;
  repeat match goal with
         | known : is (word _) _ |- _ => apply word_range in known
         | known : is (of_length _ _) _ |- _ => apply stated_length in known
         end;
  unfold len, Values.len in *; lia.

Ltac by_running := vm_cast_no_check (@eq_refl _ (Some true)).
