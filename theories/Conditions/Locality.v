(** A statement does the same whatever a variable holds that it does not name. *)

From RPP Require Import Programs.Undoing.
From RPP Require Export Conditions.Shapes.

Lemma upwards_ext {A} from to (f g : Z -> A -> outcome A) a :
  (forall i a, f i a = g i a) -> upwards from to f a = upwards from to g a.
Proof.
  intros same. unfold upwards. f_equal. apply iter_ext. intros [i []]; simpl; now rewrite ?same.
Qed.

Section Locality.
  Variables (x : Z) (new : value).

  Let set (s : state) : state := change s x (fun _ => new).

  Lemma set_app s t : x < Values.len s -> 0 <= x -> set (s ++ t) = set s ++ t.
  Proof.
    unfold set, Values.len. generalize x.
    induction s as [| a s IH]; intros i; simpl length; [lia |]. intros. simpl.
    destruct (Z.eqb_spec i 0); simpl; now rewrite ?IH by lia.
  Qed.

  Lemma get_set y at_ s : negb (x =? y) = true -> get (y :: at_) (Items (set s))
    = get (y :: at_) (Items s).
  Proof. intros other%negb_true_iff. unfold set. simpl. now rewrite item_change, other. Qed.

  Let within (size : Z) (s : state) := 0 <= x < size /\ Values.len s = size.

  Lemma within_snoc size s a : within size s -> within (size + 1) (s ++ [a]).
  Proof. unfold within, Values.len. rewrite length_app. simpl. lia. Qed.

  Lemma eval_set changed : forall e size s, within size s -> avoids x e = true ->
    eval changed (set s) e = eval changed s e.
  Proof.
    fix IH 1. intros e size s scoped.
    assert (parts : forall es, (forall e, In e es -> avoids x e = true -> eval changed (set s) e
      = eval changed s e) ->
                    forallb (avoids x) es = true -> map_all (eval changed (set s)) es
                      = map_all (eval changed s) es).
    { intros es each. rewrite forallb_forall. intros. apply map_all_ext. auto. }
    destruct e as [| y es | y es | ? a | ? a b | ? es | a b c | how a b c | ? a]; cbn [avoids eval];
      rewrite ?andb_true_iff.
    - easy.
    - intros [other ->%parts]; [destruct (map_all _ es); try easy; cbn [bind];
        now rewrite get_set |].
      clear - IH scoped. induction es as [| e es rest]; [easy |].
      intros ? [<- | ?]; [now apply (IH e size) | now apply rest].
    - intros [other ->%parts]; [destruct (map_all _ es); try easy; cbn [bind];
        now rewrite get_set |].
      clear - IH scoped. induction es as [| e es rest]; [easy |].
      intros ? [<- | ?]; [now apply (IH e size) | now apply rest].
    - intros. now rewrite (IH a size).
    - intros []. now rewrite (IH a size), (IH b size).
    - intros ->%parts; [easy |]. clear - IH scoped. induction es as [| e es rest]; [easy |].
      intros ? [<- | ?]; [now apply (IH e size) | now apply rest].
    - intros [[]]. now rewrite (IH a size), (IH b size), (IH c size).
    - intros [[]]. rewrite (IH a size), (IH b size) by easy.
      destruct (eval changed s a), (eval changed s b); try easy.
      destruct how; apply upwards_ext; intros i total; rewrite <- set_app, (IH c (size + 1));
        auto using within_snoc; unfold within in scoped; lia.
    - intros. now rewrite (IH a size).
  Qed.

  Lemma values_set changed es size s :
    within size s -> forallb (avoids x) es = true -> map_all (eval changed (set s)) es
      = map_all (eval changed s) es.
  Proof. rewrite forallb_forall. intros. apply map_all_ext. eauto using eval_set. Qed.

  Lemma reads_avoided : forall e, avoids x e = true -> ~ In x (reads e).
  Proof.
    fix IH 1. intros [| y es | y es | ? a | ? a b | ? es | a b c | how a b c | ? a];
      cbn [avoids reads];
      rewrite ?andb_true_iff, ?in_app_iff.
    2: intros [?%negb_true_iff%Z.eqb_neq all] [? | listed]; [congruence | revert all listed].
    3: intros [_ all]; revert all.
    2, 3, 6: induction es as [| e es rest]; simpl; [easy |]; rewrite andb_true_iff, in_app_iff;
      pose proof (IH e); tauto.
    - easy.
    - apply IH.
    - pose proof (IH a). pose proof (IH b). tauto.
    - pose proof (IH a). pose proof (IH b). pose proof (IH c). tauto.
    - pose proof (IH a). pose proof (IH b). pose proof (IH c). tauto.
    - apply IH.
  Qed.

  Definition ignores (f : action) : Prop :=
    forall size s t, within size s -> f s = Done t -> f (set s) = Done (set t) /\ within size t.

  Definition blind {A} (look : state -> outcome A) : Prop := forall size s, within size s ->
    look (set s) = look s.

  Lemma holds_blind e : avoids x e = true -> blind (holds e).
  Proof. intros ? size s ?. unfold holds. now rewrite (eval_set _ _ size). Qed.

  Lemma between_ignores {A} same before after (f : A -> action) :
    blind before -> blind after -> (forall s a, before s = Done a -> ignores (f a)) ->
      ignores (between same before after f).
  Proof.
    intros first last inner size s t scoped
      (a & seen & (u & ran & (b & again & kept)%bind_done)%bind_done)%bind_done.
    destruct (inner s a seen size s u scoped ran) as [moved ?]. unfold between.
    rewrite (first size), seen by easy. cbn [bind].
    rewrite moved. cbn [bind]. rewrite (last size), again by easy. cbn [bind].
    destruct same; now steps.
  Qed.

  Lemma bind_ignores f g : ignores f -> ignores g -> ignores (fun s => bind (f s) g).
  Proof.
    intros first rest size s t scoped (u & ran & next)%bind_done.
    destruct (first size s u) as [-> ?]; simpl; auto.
  Qed.

  Lemma done_ignores : ignores Done.
  Proof. now intros size s t ? [= <-]. Qed.

  Lemma put_all_len ps : existsb (overlap [x]) ps = false -> forall ws s,
    len (put_all ps ws (Items s)) = Values.len s.
  Proof.
    induction ps as [| [| i p] ps IH]; try easy.
    intros [_ aside]%orb_false_elim [| a ws] s; [easy |].
    rewrite <- (IH aside ws s). cbn [put_all put]. destruct put_all; [easy |].
    unfold len, Values.len. simpl. now rewrite change_length.
  Qed.

  Lemma through_ignores ps f : existsb (overlap [x]) ps = false -> ignores (through ps f).
  Proof.
    intros aside size s t scoped. unfold through.
    change (Items (set s)) with (put [x] new (Items s)).
    rewrite (map_all_ext (fun p => get p (put [x] new (Items s))) (fun p => get p (Items s))).
    - destruct (apart ps); [| easy]. intros (vs & -> & (ws & ran & stored)%bind_done)%bind_done.
      cbn [bind]. rewrite ran. cbn [bind].
      destruct (_ =? _)%nat; [| easy]. destruct (put_all_other [x] ps aside ws (Items s)) as [_ <-].
      pose proof (put_all_len ps aside ws s) as long.
      destruct (put_all ps ws (Items s)) as [| u]; [easy |]. injection stored as ->.
      split; [easy |].
      unfold within, len in *. simpl in long. lia.
    - intros p listed. apply get_put_other. destruct (overlap [x] p) eqn:?; [| easy].
      rewrite <- aside. symmetry. apply existsb_exists. eauto.
  Qed.

  Lemma places_ignore places f :
    forallb (place_avoids x) places = true -> (forall ps, existsb (overlap [x]) ps = false ->
      ignores (f ps)) -> ignores (at_places places f).
  Proof.
    intros all inner. assert (blind (locate places)).
    { intros size s ?. rewrite forallb_forall in all. unfold locate.
      assert (each : forall changed p, In p places -> map_all (eval changed (set s)) (indices p)
        = map_all (eval changed s) (indices p))
        by (intros changed p []%all%andb_prop; now apply (values_set _ _ size)).
      erewrite map_all_ext by (intros p [? _]%filter_In; now rewrite each).
      destruct (map_all _ (filter _ _)); try easy. apply map_all_ext. intros p ?.
      now rewrite each. }
    apply between_ignores; try easy. intros s ps (changed & _ & found)%bind_done. apply inner.
    clear - all found. revert ps found.
    induction places as [| p places IH]; cbn [map_all forallb] in *; intros ps found;
      [now injection found as <- |].
    apply andb_prop in all as [[other%negb_true_iff _]%andb_prop ?].
    apply bind_done in found as (? & (? & _ & [= <-])%bind_done & (? & ? & [= <-])%bind_done).
    cbn [existsb overlap]. now rewrite other, IH.
  Qed.

  Lemma values_ignore changed es f : forallb (avoids x) es = true -> (forall ns, ignores (f ns)) ->
    ignores (with_values changed es f).
  Proof. intros. apply between_ignores; auto; intros size s ?; now apply (values_set _ _ size). Qed.

  Lemma controlled_ignores es f : forallb (avoids x) es = true -> (forall ns, ignores (f ns)) ->
    ignores (controlled_by es f).
  Proof.
    intros all ?. apply between_ignores; auto using values_ignore.
    all: intros size s _; f_equal; apply map_ext_in; intros y (e & listed & read)%in_flat_map;
      unfold set; rewrite item_change.
    all: destruct (Z.eqb_spec x y) as [<- |]; [| easy]; rewrite forallb_forall in all;
      now apply reads_avoided in read; auto.
  Qed.

  Lemma upwards_ignores from to f : (forall i, ignores (f i)) -> ignores (upwards from to f).
  Proof.
    intros each size s t scoped.
    destruct (Z.le_ge_cases to from); [rewrite !upwards_none by easy; now intros [= <-] |].
    apply (upwards_ind (fun i u => upwards from i f (set s) = Done (set u) /\ within size u));
      [easy | now rewrite upwards_none |].
    intros i a b ? [so_far ?] ran. rewrite upwards_last, so_far by lia. now apply each.
  Qed.

  Lemma lending_ignores first last f : blind first -> blind last -> ignores f ->
    ignores (lending first last f).
  Proof.
    intros starts ends inner size s t scoped (a & began & (u & ran & rest)%bind_done)%bind_done.
    apply (inner (size + 1)) in ran as [moved long]; [| now apply within_snoc].
    destruct u as [| b u _] using rev_ind; [easy |]. rewrite rev_unit, rev_involutive in rest.
    assert (within size u) by (unfold within, Values.len in *; rewrite !length_app in long; simpl in
    long; lia).
    rewrite !set_app in moved by (unfold within in *; lia). unfold lending.
    rewrite (starts size), began by easy. cbn [bind].
    rewrite moved. cbn [bind]. rewrite rev_unit, rev_involutive, (ends size) by easy.
    apply bind_done in rest as (due & -> & rest). cbn [bind]. destruct value_eq_dec; now steps.
  Qed.

  Lemma local_blind t given : end_avoids x t given = true -> blind (local_value t given).
  Proof.
    intros avoided size s ?. destruct given; simpl in *; [now rewrite (eval_set _ _ size) |].
    induction t as [| | [] cell IH |]; try easy. simpl in *. apply andb_prop in avoided as [].
    now rewrite (eval_set _ _ size), IH.
  Qed.

  Lemma expecting_ignores truth e : avoids x e = true -> ignores (expecting truth e).
  Proof.
    intros avoided size s t ? [? ->]%expecting_iff.
    split; [apply expecting_iff; now rewrite (holds_blind _ avoided size) | easy].
  Qed.

  Lemma looping_ignores entry first second exit fuel :
    avoids x entry = true -> avoids x exit = true -> ignores first -> ignores second ->
      ignores (looping fuel entry first second exit).
  Proof.
    intros ? avoided ? ?. induction fuel as [| fuel IH]; [easy |].
    apply (bind_ignores first); [easy |]. intros size s t ?.
    rewrite (holds_blind _ avoided size) by easy.
    destruct (holds exit s) as [[] | |]; try easy; [now apply done_ignores |].
    apply (bind_ignores second); auto using bind_ignores, expecting_ignores.
  Qed.

  Lemma run_ignores fuel call c : forall scope backwards, command_avoids x c = true ->
    ignores (run fuel call scope backwards c).
  Proof.
    induction c; intros scope backwards avoided; cbn [command_avoids run] in *;
      repeat match goal with both : _ && _ = true |- _ => apply andb_prop in both as [] end.
    - apply done_ignores.
    - destruct backwards; apply bind_ignores; auto.
    - auto using places_ignore, values_ignore, through_ignores.
    - auto using places_ignore, through_ignores.
    - apply places_ignore; [easy |]. intros [| p [| q []]] aside; try easy.
      destruct path_eq_dec; apply through_ignores; [| easy].
      cbn [existsb] in *. now destruct (overlap [x] p).
    - auto using places_ignore, through_ignores.
    - now apply expecting_ignores.
    - apply controlled_ignores; [easy |]. intros.
      destruct (signed && _); apply upwards_ignores; auto.
    - apply controlled_ignores; [easy |]. intros.
      destruct xorb; apply upwards_ignores; intros; apply lending_ignores; auto; easy.
    - destruct backwards; apply bind_ignores; auto using expecting_ignores, looping_ignores.
    - apply controlled_ignores; [easy |]. intros. destruct is_set; auto.
    - destruct backwards; apply between_ignores; auto using holds_blind; intros _ [] _; auto.
    - destruct backwards; apply lending_ignores; eauto using local_blind.
    - apply (bind_ignores (run _ _ _ false c1)); auto using bind_ignores.
    - auto using places_ignore, through_ignores.
  Qed.
End Locality.
