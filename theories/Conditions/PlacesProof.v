(** A statement's places are found, taken and put back as [Programs/Execution.v] does it. *)

From Coq Require Import Permutation.
From RPP Require Export Conditions.ChangesProof Conditions.PromisesProof.

Definition with_fuel (P : nat -> Prop) : Prop := exists enough, forall fuel, (enough <= fuel)%nat ->
  P fuel.

Lemma always (P : nat -> Prop) : (forall fuel, P fuel) -> with_fuel P.
Proof. now exists O. Qed.

Lemma with_fuel_both (P Q R : nat -> Prop) :
  with_fuel P -> with_fuel Q -> (forall fuel, P fuel -> Q fuel -> R fuel) -> with_fuel R.
Proof.
  intros [m p] [n q] both. exists (m + n)%nat. intros. apply both; [apply p | apply q]; lia.
Qed.

Lemma with_fuel_so (P Q : nat -> Prop) : with_fuel P -> (forall fuel, P fuel -> Q fuel) ->
  with_fuel Q.
Proof. intros. eapply with_fuel_both; eauto. Qed.

(** [through] without its promise. *)
Definition passing (ps : list path) (f : action) : action := fun s =>
  vs <- map_all (fun p => get p (Items s)) ps; ws <- f vs;
  promise (length ws =? length ps)%nat;
  match put_all ps ws (Items s) with Items t => Done t | Number _ => Broken end.

Lemma between_done {A} same before after (f : A -> action) a s t :
  before s = Done a -> f a s = Done t -> after t = Done a -> between same before after f s = Done t.
Proof. unfold between. intros ->. simpl. intros ->. simpl. intros ->. simpl. now destruct same. Qed.

Lemma stands_set v slots s x a new :
  stands v slots s -> denotes v a new ->
    stands v (set_slot slots x a) (change s (Z.of_N x) (fun _ => new)).
Proof.
  intros all ?. unfold set_slot. generalize (Z.of_N x).
  induction all; intros i; simpl; [| destruct (i =? 0)]; constructor; auto. apply IHall.
Qed.

Lemma change_at {A} (l : list A) f : forall i a, item l i = Done a ->
  change l i f = change l i (fun _ => f a).
Proof.
  induction l as [| b l IH]; intros i a; simpl; [easy |].
  destruct (i =? 0); intros; f_equal; [congruence | auto].
Qed.

Lemma alike_spec a b : alike a b = true -> kind_of_slot b = a /\ (is_stack a = false ->
  shape b = shape a).
Proof.
  unfold alike. destruct slot_eq_dec as [<- |]; [| easy]. split; [easy | simpl; now intros ->].
Qed.

Lemma alike_follows v a b x y : alike a b = true -> denotes v a x -> denotes v b y -> follows a x y.
Proof.
  intros [kinded shaped]%alike_spec (_ & old & _) (_ & new & good).
  split; [congruence | intros ?%shaped; congruence].
Qed.

Lemma Forall2_masked {A B} (R : A -> B -> Prop) l m : Forall2 R l m -> forall mask,
  Forall2 R (masked mask l) (masked mask m).
Proof. unfold masked. induction 1; intros [| [] mask]; simpl; auto. Qed.

Definition path_in `{Functions} (s : state) (p : site * bool) : path :=
  Z.of_N (fst (fst p)) :: map (value_of (holding s) []) (snd (fst p)).

Section Places.
  Context `{Functions} `{Dimensions}.

  Lemma each_right {A B C} (f : A -> builder B) (R : valuation -> B -> C -> Prop) l xs : forall w,
    Forall2 (fun a x => forall w', sees w' w ->
      yields (f a) w' (fun b w'' => sees w'' (fun v => R v b x))) l xs ->
    yields (each f l) w (fun bs w' => sees w' (fun v => Forall2 (R v) bs xs)).
  Proof.
    intros w all. assert (narrow : sees w w) by easy. revert narrow. generalize w at 1 3.
    induction all as [| a x l xs first _ IH]; intros w' narrow; [apply yields_ret; now look |].
    cbn [each].
    past first. intros b ?. past IH. intros bs ?. apply yields_ret. look. auto.
  Qed.

  Lemma each_mapped {A B C} (f : A -> builder B) (R : valuation -> B -> C -> Prop) (g : A ->
    C) l w :
    (forall a w', sees w' w -> yields (f a) w' (fun b w'' => sees w'' (fun v => R v b (g a)))) ->
    yields (each f l) w (fun bs w' => sees w' (fun v => Forall2 (R v) bs (map g l))).
  Proof. intros all. apply each_right. induction l; simpl; auto. Qed.

  Lemma names_right slots s es w : sees w (fun v => stands v slots s) ->
    yields (names_of slots es) w (fun ns w' =>
      sees w' (fun v => Forall2 (names v) ns (map (value_of (holding s) []) es))).
  Proof.
    intros standing. apply each_mapped. intros e w' ?. apply name_right. look.
    now apply in_logic_values.
  Qed.

  (** All that is known of some expressions that have been evaluated. *)
  Definition seen v slots changed es ns (values : list Z) : Prop :=
    Forall (asserts v []) (all_promises slots changed es) /\ Forall2 (names v) ns values
    /\ map (value_of v []) (map (in_logic slots) es) = values.

  Lemma evaluate_right slots s changed es w : sees w (fun v => stands v slots s) ->
    yields (evaluate slots changed es) w (fun ns w' =>
      sees w' (fun v => seen v slots changed es ns (map (value_of (holding s) []) es))).
  Proof.
    intros standing. unfold evaluate. past (names_right slots s). intros ns ?. past assert_right.
    intros _ ?.
    apply yields_ret. look. split; [easy | split; [easy | now apply in_logic_all]].
  Qed.

  Lemma seen_read v slots s changed paths ps es ns values :
    zeroed v -> stands v slots s -> Forall2 (points v (length s)) changed paths -> ps = paths \/ ps
      = [] ->
    seen v slots changed es ns values -> map_all (eval ps s) (map (read_expr (Values.len s)) es)
      = Done values.
  Proof.
    intros ? ? ? ? (? & _ & <-). erewrite expressions_read, in_logic_all by eassumption.
    reflexivity.
  Qed.

  Lemma again_right before after changed es ns values w :
    sees w (fun v => seen v before changed es ns values) ->
    yields (evaluate_again before after changed es ns) w (fun _ w' =>
      sees w' (fun v => seen v after changed es ns values)).
  Proof.
    intros first. unfold evaluate_again. past assert_right. intros ? checked. apply yields_ret.
    look.
    destruct first as (kept & named & valued). apply Forall_app in checked as [promised same].
    split; [destruct list_eq_dec; congruence | split; [easy |]]. clear kept promised.
    revert es valued same.
    induction named as [| e n ns values name _ IH]; intros [| first es]; try easy.
    cbn [map combine flat_map].
    intros [= valued others] [same rest]%Forall_app. f_equal; [| auto].
    destruct expr_eq_dec; [congruence |].
    apply Forall_inv in same. cbn [asserts related] in same. now rewrite same.
  Qed.

  Definition all_seen v slots changed (s : state) (places : list (site * bool)) (sites : list site)
    : Prop :=
    Forall2 (fun p found => seen v slots changed (snd (fst p)) (snd found) (tl (path_in s p)))
      places sites.

  Lemma locate_again_right before after changed s places : forall sites w,
    sees w (fun v => all_seen v before changed s places sites) ->
    yields (locate_again before after changed places sites) w (fun _ w' =>
      sees w' (fun v => all_seen v after changed s places sites)).
  Proof.
    induction places as [| p places IH]; intros [| found sites] w all;
      try (apply yields_ret; look; inversion all; constructor). cbn [locate_again].
    past (again_right before after changed _ _ (tl (path_in s p))); [look; now inversion all |].
    intros _ ?.
    past IH; [look; now inversion all |]. intros ? ?. apply yields_ret. look. now constructor.
  Qed.

  Lemma located v slots t s places sites :
    let paths := map (path_in s) places in
    zeroed v -> stands v slots t -> Forall2 (points v (length t)) sites paths ->
    all_seen v slots (masked (map snd places) sites) s places sites ->
    locate (map (read_place (Values.len t)) places) t = Done paths.
  Proof.
    intros paths zero standing pointing all. apply Forall2_masked with (mask := map snd places) in
    pointing.
    set (changed := masked _ paths) in *.
    assert (each : forall ps, ps = changed \/ ps = [] -> Forall (fun p =>
      map_all (eval ps t) (indices (read_place (Values.len t) p))
        = Done (tl (path_in s p))) places).
    { intros ps ?. revert all pointing. generalize (masked (map snd places) sites).
      clearbody changed. clear paths.
      intros others all pointing. induction all; constructor; [eapply seen_read |]; eauto. }
    unfold locate. replace (map_all _ (filter _ _)) with (Done changed).
    - specialize (each changed (or_introl eq_refl)). cbn [bind]. clearbody changed. subst paths.
      clear - each.
      induction each as [| p places first _ IH]; [easy |]. cbn [map map_all]. now rewrite first, IH.
    - specialize (each [] (or_intror eq_refl)). unfold changed, paths, masked. clear - each.
      induction each as [| [p []] places first _ IH]; [easy | | exact IH].
      cbn [map map_all filter combine fst snd changing read_place] in *. now rewrite first, <- IH.
  Qed.

  Lemma apart_paths v size sites paths :
    Forall2 (points v size) sites paths -> Forall (asserts v []) (all_apart sites) ->
      apart paths = true.
  Proof.
    induction 1 as [| [x es] p sites paths (_ & at_ & -> & named) others IH]; [easy |].
    cbn [all_apart apart fst snd] in *.
    intros [alone%(apart_right _ _ _ _ _ _ _ others) ->%IH]%Forall_app.
    rewrite (names_values _ _ _ _ named) in alone. now rewrite alone.
  Qed.

  Lemma get_in v slots s x at_ :
    stands v slots s -> (N.to_nat x < length s)%nat -> get (Z.of_N x :: at_) (Items s)
      = get at_ (holding s x).
  Proof. intros _ within. cbn [get]. now rewrite (item_at _ _ (Number 0)). Qed.

  Lemma take_right slots s p path w :
    sees w (fun v => stands v slots s) -> sees w (fun v => points v (length s) p path) ->
    yields (take slots p) w (fun a w' => exists x, get path (Items s) = Done x /\ sees w' (fun v =>
      denotes v a x)).
  Proof.
    destruct p as [x es]. intros standing pointing.
    learn ((N.to_nat x < length s)%nat /\ exists at_, path = Z.of_N x :: at_ /\ length es
      = length at_).
    { destruct pointing as (? & at_ & ? & ?%Forall2_length). eauto. }
    intros (within & at_ & -> & counted). cbn [get]. rewrite (item_at _ _ (Number 0) within).
    cbn [bind].
    change (nth _ s _) with (holding s x).
    assert (named : sees w (fun v => Forall2 (names v) es at_)) by (look; now destruct pointing
      as (_ & ? & [= <-] & ?)).
    assert (known : sees w (fun v => denotes v (slot_at slots x) (holding s x)))
      by (look; now apply stands_at).
    unfold take. cbn [fst snd].
    destruct es as [| e rest]; [destruct at_; [apply yields_ret; simpl; eauto | easy] |].
    set (es := e :: rest) in *. required as deep%Nat.eqb_eq. past assert_right. intros _ checked.
    learn (inside (holding s x) at_
      /\ conforms (Kind (bits (slot_at slots x)) 0 false) (part (holding s x) at_)).
    { apply (in_range_right _ _ _ _ _ known) in checked.
      rewrite (names_values _ _ _ _ named) in checked. split; [easy |].
      destruct known as (_ & _ & even & words). split.
      - apply regular_part; [| easy]. simpl. now rewrite Nat.add_0_r, <- counted, <- deep.
      - intros [] [=] _. apply words; [congruence | easy]. }
    intros [deeper good]. past declare_right. intros a [_ taken]. past assume_right.
    - look. each_fact. cbn [asserts related].
      now rewrite (cell_value taken), (cell_value known), (names_values _ _ _ _ named).
    - intros _ _. apply yields_ret. eexists. split; [now apply get_inside | now look].
  Qed.

  Lemma take_all slots s sites : forall paths w,
    sees w (fun v => stands v slots s) ->
      sees w (fun v => Forall2 (points v (length s)) sites paths) ->
    yields (each (take slots) sites) w (fun old w' =>
      exists xs, map_all (fun p => get p (Items s)) paths = Done xs /\ sees w' (fun v =>
        stands v old xs)).
  Proof.
    induction sites as [| p sites IH]; intros [| path paths] w standing pointing;
      try (learn False; [now inversion pointing | easy]).
    - apply yields_ret. exists []. split; [easy | look; constructor].
    - cbn [each]. past (take_right slots s p path); [look; now inversion pointing |].
      intros a (x & found & ?).
      past (IH paths); [look; now inversion pointing |]. intros old (xs & others & ?).
      apply yields_ret. exists (x :: xs).
      cbn [map_all]. rewrite found, others. split; [easy | look; now constructor].
  Qed.

  Lemma put_one_right before slots s t p path a b x y w :
    length t = length s -> get path (Items s) = Done x ->
    sees w (fun v => stands v before s /\ stands v slots t /\ points v (length s) p path
      /\ denotes v a x /\ denotes v b y) ->
    yields (put_one before slots p a b) w (fun after w' =>
      exists u, put path y (Items t) = Items u /\ length u = length s /\ sees w' (fun v =>
        stands v after u)).
  Proof.
    destruct p as [n es]. intros long found all.
    learn ((N.to_nat n < length s)%nat /\ exists at_, path = Z.of_N n :: at_ /\ length es
      = length at_).
    { destruct all as (_ & _ & (? & at_ & ? & ?%Forall2_length) & _). eauto. }
    intros (within & at_ & -> & counted). cbn [get] in found.
    rewrite (item_at _ _ (Number 0) within) in found.
    change (get at_ (holding s n) = Done x) in found.
    assert (there : item t (Z.of_N n) = Done (holding t n)) by (apply item_at; lia).
    assert (stored : forall next w', sees w' w ->
      sees w' (fun v => denotes v next (put at_ y (holding t n))) ->
      exists u, put (Z.of_N n :: at_) y (Items t) = Items u /\ length u = length s
        /\ sees w' (fun v => stands v (set_slot slots n next) u)).
    { intros next w' ? ?. eexists. split; [reflexivity |].
      rewrite change_length, (change_at _ _ _ _ there).
      split; [easy | look; now apply stands_set]. }
    assert (first : sees w (fun v => denotes v (slot_at before n) (holding s n)))
      by (look; now apply stands_at).
    assert (known : sees w (fun v => denotes v (slot_at slots n) (holding t n)))
      by (look; now apply stands_at).
    unfold put_one.
    destruct es as [| e rest]; [destruct at_; [apply yields_ret, stored; now look | easy] |].
    set (es := e :: rest) in *. destruct (_ && _) eqn:idle.
    { apply andb_prop in idle as [kept%N.eqb_eq same%N.eqb_eq].
      learn (y = x /\ holding t n = holding s n).
      - destruct all as (_ & _ & _ & [] & []), first, known. split; congruence.
      - intros [-> equal]. apply yields_ret. exists t. split; [| split; [easy | now look]].
        apply put_get. cbn [get]. now rewrite there, equal. }
    required as [[later flat%negb_true_iff]%andb_prop deep%Nat.eqb_eq]%andb_prop.
    required as number.
    learn (exists k, y = Number k /\ in_width (bits (slot_at slots n)) k /\ inside (holding t n) at_
      /\ conforms (slot_at slots n) (holding t n)).
    { destruct all as (_ & _ & _ & _ & _ & _ & good). rewrite number in good.
      apply conforms_number in good as (k & -> & ?).
      exists k. split; [easy | split; [easy | split; [| apply known]]].
      apply get_inside in found as [deeper _].
      destruct (alike_follows _ _ _ _ _ later first known) as [_ same].
      apply alike_spec in later as [kinded _]. rewrite kinded in flat.
      now apply (same_lengths at_ _ _ (same flat)). }
    intros (k & -> & fitting & deeper & even & words).
    destruct (put_cell k at_ (holding t n)) as [shaped cells]; [congruence | easy |].
    past (renew_follows _ (holding t n) (put at_ (Number k) (holding t n))).
    { split; [split; [now apply (regular_blank _ _ _ (eq_sym shaped)) |] | easy].
      intros other ? ?%(same_lengths _ _ _ shaped).
      rewrite cells by congruence. destruct path_eq_dec; auto. }
    intros next [_ changed]. past assume_right; [| intros _ _; apply yields_ret, stored; now look].
    look. destruct all as (_ & _ & (_ & ? & [= <-] & named) & _ & new). each_fact. everywhere.
    fold (truth v).
    rewrite same_indices_truth, (names_values _ _ _ _ named), read_as, cells by congruence.
    cbn [snd].
    replace (overlap at_0 at_) with (if path_eq_dec at_0 at_ then true else false);
      [now destruct path_eq_dec |].
    assert (equal : length at_0 = length at_) by congruence. clear - equal. revert at_ equal.
    induction at_0 as [| i l IH]; intros [| j m] [=]; [easy |]. cbn [overlap].
    rewrite <- IH by easy.
    destruct (Z.eqb_spec i j), (path_eq_dec l m), (path_eq_dec (i :: l) (j :: m)); simpl;
      congruence.
  Qed.

  Lemma put_back_right before s sites : forall paths old new xs ys w,
    map_all (fun p => get p (Items s)) paths = Done xs ->
    sees w (fun v => stands v before s /\ Forall2 (points v (length s)) sites paths
      /\ stands v old xs /\ stands v new ys) ->
    yields (put_back before sites old new) w (fun after w' =>
      exists t, put_all paths ys (Items s) = Items t /\ length ys = length paths /\ length t
        = length s /\ sees w' (fun v => stands v after t)).
  Proof.
    induction sites as [| p sites IH]; intros paths [| a old] [| b new] xs ys w fetched all;
      try apply yields_refuse.
    all: destruct paths as [| path paths], ys as [| y ys];
      try (learn False; [destruct all as (_ & left & _ & right); inversion left; inversion right
        | easy]; fail).
    - apply yields_ret. exists s. repeat (split; [easy |]). now look.
    - cbn [map_all] in fetched.
      apply bind_done in fetched as (x & found & (others & fetched & [= <-])%bind_done).
      assert (parts : sees w (fun v => (points v (length s) p path /\ denotes v a x
        /\ denotes v b y)
                                       /\ stands v before s
                                         /\ Forall2 (points v (length s)) sites paths
                                         /\ stands v old others /\ stands v new ys)).
      { look. destruct all as (? & one & two & three). inversion one. inversion two.
        inversion three. tauto. }
      clear all. cbn [put_back put_all]. past (IH paths old new others ys); [now look |].
      intros slots (t & -> & counted & long & ?).
      past (put_one_right before slots s t p path a b x y); [look; tauto |].
      intros after (u & ? & ? & ?). apply yields_ret.
      exists u. simpl length. auto.
  Qed.

  Lemma on_places_right slots s places operands (must_be_apart : bool) act (f : nat -> action) w :
    let size := Values.len s in
    let paths := map (path_in s) places in
    let values := map (value_of (holding s) []) operands in
    sees w (fun v => stands v slots s) ->
    (forall ns old xs w', sees w' w -> sees w' (fun v => Forall2 (names v) ns values) ->
      sees w' (fun v => stands v old xs) ->
       yields (act ns old) w' (fun new w'' => exists ys, with_fuel (fun n => f n xs = Done ys)
         /\ sees w'' (fun v => stands v new ys))) ->
    yields (on_places slots places operands must_be_apart act) w (fun after w' => exists t,
      sees w' (fun v => stands v after t) /\ with_fuel (fun n => passing paths (f n) s = Done t)
      /\ (must_be_apart = true -> apart paths = true)
      /\ forall u, u = s \/ u = t -> locate (map (read_place size) places) u = Done paths
           /\ map_all (eval (masked (map snd places) paths) u) (map (read_expr size) operands)
             = Done values).
  Proof.
    intros size paths values standing acting. unfold on_places.
    past (each_mapped _ (fun v found p => points v (length s) found (path_in s p)
      /\ Forall2 (names v) (snd found) (tl (path_in s p))) (fun p => p)).
    { intros p w' ?. required as scoped%Nat.ltb_lt. past (names_right slots s). intros ns ?.
      apply yields_ret. look.
      split; [split; [now rewrite <- (Forall2_length _ _ _ standing) | now eexists] | easy]. }
    intros sites found. rewrite map_id in found. set (changed := masked _ sites).
    assert (pointing : sees w' (fun v => Forall2 (points v (length s)) sites paths))
      by (look; unfold paths; clear - found; induction found; constructor; tauto).
    past assert_right. intros _ promised.
    assert (before : sees w'0 (fun v => all_seen v slots changed s places sites)).
    { look. clearbody changed. clear - found promised standing zero.
      induction found as [| q p ? ? [_ named] _ IH]; [constructor |].
      apply Forall_app in promised as [? rest]. constructor; [| now apply IH].
      split; [easy | split; [easy | now apply in_logic_all]]. }
    past (evaluate_right slots s). intros ns operated. past assert_right. intros _ distinct.
    past (take_all slots s sites paths). intros old (xs & fetched & taken).
    past (acting ns old xs); [look; apply operated |]. intros new (ys & ran & acted).
    past (put_back_right slots s sites paths old new xs ys).
    intros after (t & stored & counted & long & later). required as _.
    past (again_right slots after changed operands ns values). intros _ again.
    past (locate_again_right slots after changed s). intros _ last.
    eapply yields_learn; [| intros facts; apply yields_ret; exists t; split;
      [now look | split; [| exact facts]]].
    - look. split; [intros ->; eauto using apart_paths |].
      pose proof (Forall2_masked _ _ _ pointing (map snd places)).
      intros u [-> | ->]; [| replace size with (Values.len t) by (unfold size, Values.len;
        congruence); rewrite <- long in * ];
        (split; [eapply located | eapply seen_read]); eauto.
    - apply (with_fuel_so _ _ ran). intros n ended. unfold passing. rewrite fetched. cbn [bind].
      rewrite ended. cbn [bind].
      now rewrite counted, Nat.eqb_refl, stored.
  Qed.

  (** * Conditions and locals *)

  Lemma test_right slots s c w : sees w (fun v => stands v slots s) ->
    yields (test slots c) w (fun found w' => found = condition_in_logic slots c /\ exists b,
      eval [] s (read_condition (Values.len s) c) = Done (Z.b2z b)
      /\ sees w' (fun v => truth v [] found = b
        /\ Forall (asserts v []) (condition_promises slots [] 0 c))).
  Proof.
    intros standing. unfold test. past assert_right. intros _ checked.
    learn (eval [] s (read_condition (Values.len s) c) = Done (Z.b2z (truth (holding s) [] c)));
      [eapply condition_read; eauto |].
    intros ?. apply yields_ret. split; [easy |]. eexists.
    split; [eassumption | look; split; [now apply in_logic_values | easy]].
  Qed.

  Lemma holds_b2z e s b : eval [] s e = Done (Z.b2z b) -> holds e s = Done b.
  Proof. unfold holds. intros ->. now destruct b. Qed.

  Lemma expect_right slots s c b w : sees w (fun v => stands v slots s) ->
    yields (expect slots c b) w (fun _ _ => holds (read_condition (Values.len s) c) s = Done b).
  Proof.
    intros standing. unfold expect. past (test_right slots s).
    intros found (_ & other & ran%holds_b2z & known).
    past assert_right. intros ? checked. learn (other = b); [| intros <-; now apply yields_ret].
    apply Forall_inv, truth_iff in checked. destruct known as [<- _].
    destruct b; [easy | now apply negb_true_iff].
  Qed.

  Lemma plain_values slots s es w : sees w (fun v => stands v slots s) ->
    yields (evaluate slots [] es) w (fun ns w' => let values := map (value_of (holding s) []) es in
      map_all (eval [] s) (map (read_expr (Values.len s)) es) = Done values /\ sees w' (fun v =>
        seen v slots [] es ns values)).
  Proof.
    intros standing. past (evaluate_right slots s). intros ns known.
    eapply yields_learn; [| intros ran; apply yields_ret; exact (conj ran known)]. look.
    eapply seen_read; eauto.
  Qed.

  Lemma local_right slots s width lengths given w : sees w (fun v => stands v slots s) ->
    yields (local slots width lengths given) w (fun a w' => exists x,
      local_value (local_type (Values.len s) width lengths) (option_map (read_expr (Values.len s))
        given) s = Done x
      /\ sees w' (fun v => denotes v a x)).
  Proof.
    intros standing. destruct given as [e |], lengths as [lengths |]; try apply yields_refuse.
    - destruct lengths; [unfold local | apply yields_refuse]. past (plain_values slots s).
      intros ns [ran known].
      set (n := value_of (holding s) [] e) in *.
      past (declare_right _ (Number (modulo_width width n))).
      { apply conforms_number. eauto using modulo_in_width. }
      intros a [_ made]. past assume_right.
      + look. destruct known as (_ & named & _). inversion_clear named. each_fact.
        cbn [asserts related hd]. rewrite wrapped_value. now read.
      + intros _ _. apply yields_ret. eexists. split; [| look; eassumption].
        cbn [map map_all option_map local_value] in *.
        destruct (eval [] s _); try easy. injection ran as ->. cbn [bind]. rewrite wrapped_spec.
        now destruct width.
    - unfold local. past (plain_values slots s). intros ns [ran known].
      past (zeros_right _ ns (map (value_of (holding s) []) lengths));
        [simpl; now rewrite length_map | look; apply known |].
      intros a ?. apply yields_ret. eexists. split; [| eassumption].
      cbn [option_map local_value local_type]. clear - ran.
      induction lengths as [| e lengths IH]; [now destruct width |].
      cbn [map map_all fold_right zeros_of] in *.
      apply bind_done in ran as (n & -> & (ns & others & [= -> ->])%bind_done). now rewrite IH.
    - unfold local. past (zeros_right _ _ [0]); [easy | look; now repeat constructor |]. intros a ?.
      apply yields_ret. now exists (box [0]).
  Qed.

  (** * Swaps *)

  Lemma swap_permutes s t x i j ty :
    passing [[Z.of_N x; i]; [Z.of_N x; j]] (swapping ty) s = Done t ->
      permutation (holding t x) (holding s x).
  Proof.
    unfold passing. cbn [map_all get]. destruct (item s (Z.of_N x)) as [[| l] | |] eqn:there;
      try easy. cbn [bind].
    destruct (item l i) as [a | |] eqn:first, (item l j) as [b | |] eqn:second; try easy.
    cbn [bind swapping].
    destruct (match ty with Array _ _ => _ | _ => _ end); [cbn | easy]. intros [= <-].
    destruct (item_found _ _ _ there) as [[_ within] _]. unfold Values.len in within.
    assert (read : forall u y, item u (Z.of_N x) = Done y -> holding u x = y).
    { intros u y found. destruct (item_found _ _ _ found) as [[_ ?] _]. unfold Values.len in *.
      rewrite (item_at _ _ (Number 0)) in found by lia. now injection found. }
    rewrite (read _ _ there). erewrite read by now rewrite !item_change, Z.eqb_refl, there.
    unfold permutation. cbn [items].
    assert (moved : item (change l j (fun _ => a)) i = Done a) by (rewrite item_change, first;
      now destruct (j =? i)).
    apply (Permutation_cons_inv (a := a)).
    now rewrite (change_permutes _ b _ _ moved), (change_permutes _ a _ _ second).
  Qed.
End Places.
