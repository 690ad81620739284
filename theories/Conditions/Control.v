(** Choices and loops, whatever their blocks are: [src/prove/conditions/loops.rs]. *)

From RPP Require Export Conditions.Places.

Section Control.
  Context `{Dimensions}.

  Definition block : Type := list slot -> builder (list slot).

  Definition copy_of (a b : slot) : list condition :=
    (if is_stack a then [length_of a [] == length_of b []] else [])
    ++ [every a (depth a) (fun at_ => cell_of a at_ == cell_of b at_)].

  Fixpoint join (taken : condition) (first second : list slot) : builder (list slot) :=
    match first, second with
    | [], [] => ret []
    | yes :: first, no :: second =>
        let* a :=
          (if slot_eq_dec yes no then ret yes
           else require alike yes no;
                let* a := renew yes in
                assume (map (Implies taken) (copy_of a yes)
                  ++ map (Implies (Not taken)) (copy_of a no)) >>>
                ret a) in
        let* rest := join taken first second in ret (a :: rest)
    | _, _ => refuse
    end.

  Definition branch (taken : condition) (yes no : builder (list slot)) : builder (list slot) :=
    let* both := arms taken yes no in join taken (fst both) (snd both).

  (** Any values for those that are [changed]. *)
  Fixpoint havoc (changed : list bool) (state : list slot) : builder (list slot) :=
    match changed, state with
    | [], [] => ret []
    | flag :: changed, a :: state =>
        let* a := (if flag then renew a else ret a) in let* rest :=
          havoc changed state in ret (a :: rest)
    | _, _ => refuse
    end.

  (** The others must have their values from [before], and get those slots back. *)
  Fixpoint keep (changed : list bool) (before after : list slot) : builder (list slot) :=
    match changed, before, after with
    | [], [], [] => ret []
    | flag :: changed, old :: before, new :: after =>
        let* a := (if flag then (require alike old new; ret new) else assert_same old new >>>
        ret old) in
        let* rest := keep changed before after in ret (a :: rest)
    | _, _, _ => refuse
    end.

  Section Loop.
    Variables (goes_on : list slot -> builder condition) (round : block).

    Fixpoint unrolled (rounds : nat) : block := fun state =>
      let* more := goes_on state in
      match rounds with
      | O => assert [Not more] >>> ret state
      | S rounds => assert [more] >>> let* state := round state in unrolled rounds state
      end.

    (** A note calls the changed variables [first] and up. *)
    Definition present (first : N) (changed : list bool) (state : list slot) (x : N) : N :=
      if (x <? first)%N then x else nth (N.to_nat (x - first)) (map now (masked changed state)) 0%N.

    Section Abstracted.
      Variables (first : N) (changed : list bool) (conditions : list condition) (measure : expr).

      Definition invariants_at state :=
        map (rename_condition (present first changed state) (present first changed state))
          conditions.

      Definition measure_at state :=
        rename (present first changed state) (present first changed state) measure.

      Definition any_round (state : list slot) : builder (list slot * condition) :=
        let* head := havoc changed state in
        assume (invariants_at head) >>>
        let* more := goes_on head in
        scope (assume [more] >>>
               let* after := round head in
               let* after := keep changed head after in
               assert (invariants_at after ++ [Compare (Const 0) AtMost (measure_at head);
                                               Compare (measure_at after) Less (measure_at head)]))
                                                 >>>
        ret (head, more).
    End Abstracted.

    Definition loop : block := fun state =>
      let* note := next_note in
      match note with
      | Unroll rounds => unrolled rounds state
      | Invariants positions conditions measure =>
          let changed := map (fun i => existsb (Nat.eqb i) positions) (seq 0 (length state)) in
          let* first := next_variable in
          assert (invariants_at first changed conditions state) >>>
          let* last := any_round first changed conditions measure state in
          assume [Not (snd last)] >>> ret (fst last)
      | _ => refuse
      end.
  End Loop.

  Definition unsnoc (state : list slot) : builder (list slot * slot) :=
    match rev state with last :: others => ret (rev others, last) | [] => refuse end.

  (** [body] with a further variable, which must end as [due] says. *)
  Definition lend (first : slot) (body : block) (due : list slot -> builder slot) : block :=
    fun state =>
    let* after := body (state ++ [first]) in
    let* parts := unsnoc after in
    let* last := due (fst parts) in assert_same (snd parts) last >>> ret (fst parts).

  (** [body] is given the index of its round. *)
  Definition counted (downwards : bool) (from to : expr) (body : slot -> block) : block :=
    fun state =>
    let with_counter {A} state (f : list slot -> slot -> builder A) :=
      let* parts := unsnoc state in require kind_eq_dec (snd parts) integer_kind;
        f (fst parts) (snd parts) in
    let goes_on state := with_counter state (fun _ i =>
      ret (if downwards then Compare from Less (cell_of i []) else Compare (cell_of i []) Less to))
        in
    let round state := with_counter state (fun state i =>
      let* next := assign i (Add (cell_of i []) (Const (if downwards then -1 else 1))) in
      let* after := body (if downwards then next else i) state in ret (after ++ [next])) in
    let* i := declare integer_kind in
    assume [cell_of i [] == if downwards then to else from] >>>
    let* after := loop goes_on round (state ++ [i]) in
    let* parts := unsnoc after in ret (fst parts).
End Control.
