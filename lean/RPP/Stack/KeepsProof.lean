import RPP.Conditions.DataProof
import RPP.Stack.Readable
import RPP.Stack.SurveyProof

/-! # An evaluation that is done has kept its promises, and has the value that a claim gives it -/

namespace RPP.Stack

open Logic Conditions
open Programs (Value Path Outcome eval mapAll bind_done)

theorem reached_iff {goesOn test : ℤ → Bool} {low high : ℤ} :
    reached goesOn test (high - low).toNat low ↔
      ∀ i, low ≤ i → i < high → (∀ j, low ≤ j → j < i → goesOn j) → test i := by
  induction low using Programs.span_ind high with
  | none low empty => rw [show (high - low).toNat = 0 by omega]; exact ⟨by omega, fun _ => rfl⟩
  | first low some later =>
    rw [show (high - low).toNat = (high - (low + 1)).toNat + 1 by omega, reached, Bool.and_eq_true,
      Bool.or_eq_true, later]
    constructor
    · intro ⟨first, rest⟩ i _ below earlier
      by_cases same : i = low
      · exact same ▸ first
      · exact rest.resolve_left (by simp [earlier low (by omega) (by omega)]) i (by omega) below
          fun j _ => earlier j (by omega)
    · refine fun all => ⟨all low (by omega) some (by omega), ?_⟩
      cases on : goesOn low
      · exact .inl rfl
      · exact .inr fun i _ below earlier => all i (by omega) below fun j _ before =>
          if same : j = low then same ▸ on else earlier j (by omega) before

private theorem upwards_each {f : ℤ → ℤ → Outcome ℤ} {low high a b i}
    (ran : Programs.upwards low high f a = .done b) (first : low ≤ i) (last : i < high) :
    ∃ a b, f i a = .done b :=
  Programs.upwards_ind (fun j _ => i < j → ∃ a b, f i a = .done b) (by omega) (by omega)
    (fun j a b _ earlier step _ => if same : i = j then ⟨a, b, same ▸ step⟩ else earlier (by omega))
      ran last

private theorem folded_test {q low high body n} {f kept : ℤ → Bool}
    (each : ∀ i n, body i = .done n → kept i ∧ (f i).toInt = n)
    (ran : Programs.folded (quantifierOf q) low high body = .done n) :
    reached (f · == (q == .all)) kept (high - low).toNat low ∧ (q.over low high f).toInt = n := by
  replace ran : Programs.upwards low high
      (fun i a => if Programs.isSet a = (q == .all) then body i else .done a)
          (q == .all).toInt = .done n := by
    rw [← ran]; cases q <;> simp only [quantifierOf, Programs.folded] <;> congr <;> funext _ a <;>
      cases Programs.isSet a <;> rfl
  have decided (low) {a} (over : Programs.isSet a ≠ (q == .all)) : Programs.upwards low high
      (fun i a => if Programs.isSet a = (q == .all) then body i else .done a) a = .done a := by
    induction low using Programs.span_ind high with
    | none _ empty => exact Programs.upwards_none empty
    | first _ some later => rw [Programs.upwards_first some, if_neg over]; exact later
  induction low using Programs.span_ind high with
  | none low empty =>
    cases (Programs.upwards_none empty).symm.trans ran
    rw [show (high - low).toNat = 0 by omega]
    cases q <;> simp only [Quantifier.over, Programs.allIn, Programs.anyIn,
      Programs.span_none empty] <;>
      exact ⟨rfl, rfl⟩
  | first low some later =>
    rw [Programs.upwards_first some, if_pos (isSet_toInt _)] at ran
    obtain ⟨_, first, rest⟩ := bind_done.1 ran
    obtain ⟨keeps, rfl⟩ := each _ _ first
    have over : q.over low high f = if f low = (q == .all) then q.over (low + 1)
        high f else f low := by
      cases q <;> simp only [Quantifier.over, Programs.allIn, Programs.anyIn,
        Programs.span_first some,
        List.all_cons, List.any_cons] <;> cases f low <;> rfl
    rw [show (high - low).toNat = (high - (low + 1)).toNat + 1 by omega, reached, keeps, over]
    split
    next usual => have := later (usual ▸ rest); simp [this]
    next other => cases (decided _ (by rwa [isSet_toInt])).symm.trans rest; simp [other]

variable [Functions] {changed : List Path} {s : List Value}

theorem Point.keepsAll_iff {p : Point} {es} : p.keepsAll changed es ↔ ∀ e ∈ es,
    p.keeps changed e := by
  induction es <;> simp [Point.keepsAll, *]

private theorem readApply_done {op es n} (ran : eval changed s (readApply op es) = .done n) :
    ∃ ns, mapAll (eval changed s) es = .done ns := by
  have whole {f} (ran : eval changed s (.apply f es) = .done n) :
    ∃ ns, mapAll (eval changed s) es = .done ns :=
    (bind_done.1 ran).imp fun _ both => Programs.evalAll_eq .. ▸ both.1
  unfold readApply at ran
  split at ran
  · cases known : unaryOf op <;> rw [known] at ran
    · exact whole ran
    · have ⟨a, first, _⟩ := bind_done.1 ran
      exact ⟨[a], Programs.map_all_cons.2 ⟨a, first, _, rfl, rfl⟩⟩
  · cases known : binaryOf op <;> rw [known] at ran
    · exact whole ran
    · have ⟨a, first, rest⟩ := bind_done.1 ran
      have ⟨b, second, _⟩ := bind_done.1 rest
      exact ⟨_, Programs.map_all_cons.2 ⟨a, first, _, Programs.map_all_cons.2 ⟨b, second, _, rfl,
        rfl⟩, rfl⟩⟩
  · exact whole ran

/-- The state within some ranges. -/
private def inside (s : List Value) (indices : List ℤ) : List Value :=
  s ++ indices.reverse.map .number

private def Agrees (changed : List Path) (s : List Value) (e : Expr) : Prop :=
  ∀ {indices : List ℤ} {n}, isReadable s.length indices.length e →
    eval changed (inside s indices) (readExpr (s.length + indices.length) e) = .done n →
    Point.keeps changed ⟨holding s, indices⟩ e ∧ Point.value ⟨holding s, indices⟩ e = n

private def TestAgrees (changed : List Path) (s : List Value) (c : Condition) : Prop :=
  ∀ {indices : List ℤ} {n}, testIsReadable s.length indices.length c →
    eval changed (inside s indices) (readCondition (s.length + indices.length) c) = .done n →
    Point.keepsTest changed ⟨holding s, indices⟩ c ∧ (Point.truth ⟨holding s, indices⟩ c).toInt = n

private theorem all_agree {es : List Expr} {indices : List ℤ} {ns} (each :
    ∀ e ∈ es, Agrees changed s e)
    (closed : allReadable s.length indices.length es)
    (ran : mapAll (eval changed (inside s indices)) (readExprs (s.length + indices.length)
    es) = .done ns) :
    Point.keepsAll changed ⟨holding s, indices⟩ es ∧
    es.map (Point.value ⟨holding s, indices⟩) = ns := by
  induction es generalizing ns with
  | nil => cases ran; exact ⟨rfl, rfl⟩
  | cons e es later =>
    obtain ⟨_, first, _, rest, rfl⟩ := Programs.map_all_cons.1 ran
    have closed := Bool.and_eq_true_iff.1 closed
    have first := each e (.head _) closed.1 first
    have rest := later (fun e among => each e (.tail _ among)) closed.2 rest
    simp [Point.keepsAll, first, rest]

omit [Functions] in
private theorem get_variable {x indices position} (known : decide (x < s.length)) :
    Programs.get ((x : ℕ) :: position) (.items (inside s indices)) = Programs.get position
    (holding s x) := by
  have known : x < s.length := of_decide_eq_true known
  simp [Programs.get, Programs.item_nth, inside, List.getElem?_append_left known, holding, known]

omit [Functions] in
private theorem inside_cons (indices : List ℤ) (i) : inside s indices ++ [.number i] = inside s
    (i :: indices) := by
  simp [inside]

omit [Functions] in
private theorem numberIn_done {v n} : Programs.numberIn v = .done n ↔ v = .number n := by
  cases v <;> simp [Programs.numberIn]

private theorem expr_agrees (e : Expr) (parts :
    onExprParts (Agrees changed s) (TestAgrees changed s) e) :
    Agrees changed s e := by
  intro indices n closed ran
  cases e <;> simp only [isReadable, Bool.and_eq_true] at closed
  case apply op es =>
    have ⟨_, all⟩ := readApply_done ran
    cases (readApply_value op all).symm.trans ran
    have ⟨kept, values⟩ := all_agree parts closed all
    exact ⟨kept, by rw [Point.value_apply, values]⟩
  all_goals simp only [readExpr, eval, bind_done, Outcome.done.injEq, Programs.evalAll_eq,
    numberIn_done] at ran
  case const => exact ⟨rfl, ran⟩
  case var x =>
    obtain ⟨_, ⟨⟩, -, -, _, found, rfl⟩ := ran
    exact ⟨rfl, congrArg Programs.asNumber
      (Outcome.done.inj ((get_variable closed).symm.trans found))⟩
  case bound k =>
    obtain ⟨_, ⟨⟩, -, -, _, found, rfl⟩ := ran
    have closed : k < indices.length := of_decide_eq_true closed
    have : (inside s indices)[s.length + indices.length - 1 - k]? = some (.number indices[k]) := by
      rw [inside, List.getElem?_append_right (by omega), List.getElem?_map, List.getElem?_reverse
        (by omega),
        show indices.length - 1 - (s.length + indices.length - 1 - k - s.length) = k by omega,
        List.getElem?_eq_getElem closed]; rfl
    simp only [Programs.get, Programs.item_nth, this] at found
    cases found
    exact ⟨rfl, by simp [Point.value, valueOf, closed]⟩
  case neg =>
    obtain ⟨_, first, rfl⟩ := ran
    obtain ⟨kept, rfl⟩ := parts closed first
    exact ⟨kept, rfl⟩
  case pow =>
    obtain ⟨_, first, _, rfl, rfl⟩ := ran
    obtain ⟨kept, rfl⟩ := parts closed first
    exact ⟨kept, (Programs.power_spec _ (_ : ℕ)).symm⟩
  case add | sub | mul =>
    obtain ⟨_, first, _, second, rfl⟩ := ran
    obtain ⟨left, rfl⟩ := parts.1 closed.1 first
    obtain ⟨right, rfl⟩ := parts.2 closed.2 second
    exact ⟨Bool.and_eq_true_iff.2 ⟨left, right⟩, rfl⟩
  case promised =>
    obtain ⟨_, first, _, promise, rfl⟩ := ran
    obtain ⟨kept, rfl⟩ := parts closed first
    rw [Programs.promise_done, comparing_value, isSet_toInt] at promise
    exact ⟨Bool.and_eq_true_iff.2 ⟨kept, promise⟩, rfl⟩
  case choice =>
    obtain ⟨_, first, arm⟩ := ran
    obtain ⟨kept, rfl⟩ := parts.1 closed.1.1 first
    rw [isSet_toInt] at arm
    rw [Point.value_choice, Point.keeps, kept, Bool.true_and]
    split at arm <;> rename_i chosen <;> simp only [chosen, if_true]
    · exact parts.2.1 closed.1.2 arm
    · exact parts.2.2 closed.2 arm
  case cell =>
    obtain ⟨_, all, _, promise, _, found, rfl⟩ := ran
    obtain ⟨kept, rfl⟩ := all_agree parts closed.2 all
    rw [get_variable closed.1] at found
    simp only [Point.value_cell, Point.keeps, kept, Programs.promise_done.1 promise, found,
      part_of_get found]
    exact ⟨rfl, rfl⟩
  case length =>
    obtain ⟨_, all, v, found, _, list, rfl⟩ := ran
    obtain ⟨kept, rfl⟩ := all_agree parts closed.2 all
    rw [get_variable closed.1] at found
    cases v <;> cases list
    simp only [Point.value_length, Point.keeps, kept, found, part_of_get found]
    exact ⟨rfl, rfl⟩
  case fold how low high body =>
    obtain ⟨_, first, _, second, ran⟩ := ran
    obtain ⟨left, rfl⟩ := parts.1 closed.1.1 first
    obtain ⟨right, rfl⟩ := parts.2.1 closed.1.2 second
    simp only [inside_cons] at ran
    have each i (first : Point.value ⟨holding s, indices⟩ low ≤ i) (last :
      i < Point.value ⟨holding s, indices⟩ high) :
        ∃ n, eval changed (inside s (i :: indices)) (readExpr (s.length + indices.length + 1)
            body) = .done n := by
      cases how
      all_goals
        have ⟨_, _, step⟩ := upwards_each ran first last
        exact (bind_done.1 step).imp fun _ => And.left
    have agrees {i n} := @parts.2.2 (i :: indices) n closed.2
    rw [Point.keeps, left, right]
    refine ⟨reached_iff.2 fun i first last _ => (each i first last).elim fun _ ran =>
      (agrees ran).1,
      Outcome.done.inj ((folded_numbers how fun i ⟨first, last⟩ => ?_).symm.trans ran)⟩
    exact (each i first last).elim fun _ ran => ran.trans (congrArg _ (agrees ran).2.symm)

private theorem test_agrees (c : Condition)
    (parts : onConditionParts (Agrees changed s) (TestAgrees changed s) (fun _ => True) c) :
    TestAgrees changed s c := by
  intro indices n closed ran
  cases c <;> simp only [testIsReadable, Bool.and_eq_true] at closed <;>
    simp only [readCondition, eval, bind_done, Outcome.done.injEq] at ran
  case truth => exact ⟨rfl, ran⟩
  case lists => cases closed
  case compare =>
    obtain ⟨_, first, _, second, rfl⟩ := ran
    obtain ⟨left, rfl⟩ := parts.1 closed.1 first
    obtain ⟨right, rfl⟩ := parts.2 closed.2 second
    exact ⟨Bool.and_eq_true_iff.2 ⟨left, right⟩, (comparing_value ..).symm⟩
  case not a =>
    obtain ⟨_, first, arm⟩ := ran
    obtain ⟨kept, rfl⟩ := parts closed first
    refine ⟨kept, ?_⟩
    change (!Point.truth ⟨holding s, indices⟩ a).toInt = n
    generalize Point.truth _ a = truth at arm
    cases truth <;> exact Outcome.done.inj arm
  case and a b | or a b | implies a b =>
    obtain ⟨_, first, arm⟩ := ran
    obtain ⟨kept, rfl⟩ := parts.1 closed.1 first
    rw [isSet_toInt] at arm
    simp only [Point.keepsTest, kept, Point.truth, Logic.truth]
    cases chosen : Logic.truth (holding s) indices a <;> rw [Point.truth, chosen] at arm <;>
      first | exact parts.2 closed.2 arm | exact ⟨rfl, Outcome.done.inj arm⟩
  case quantified =>
    obtain ⟨_, first, _, second, ran⟩ := ran
    obtain ⟨left, rfl⟩ := parts.1 closed.1.1 first
    obtain ⟨right, rfl⟩ := parts.2.1 closed.1.2 second
    simp only [inside_cons] at ran
    rw [Point.keepsTest, left, right]
    exact folded_test (fun i n => @parts.2.2 (i :: indices) n closed.2) ran

private theorem agree : (∀ e, Agrees changed s e) ∧ ∀ c, TestAgrees changed s c :=
  (syntax_ind expr_agrees test_agrees fun _ _ => trivial).imp_right And.left

theorem keeps_of_eval {e : Expr} {n} (closed : isReadable s.length 0 e)
    (ran : eval changed s (readExpr s.length e) = .done n) :
    Point.keeps changed ⟨holding s, []⟩ e ∧ Point.value ⟨holding s, []⟩ e = n :=
  agree.1 e (indices := []) closed (by simpa [inside] using ran)

theorem keepsAll_of_eval {es : List Expr} {ns} (closed : allReadable s.length 0 es)
    (ran : mapAll (eval changed s) (readExprs s.length es) = .done ns) :
    Point.keepsAll changed ⟨holding s, []⟩ es ∧ es.map (Point.value ⟨holding s, []⟩) = ns :=
  all_agree (indices := []) (fun e _ => agree.1 e) closed (by simpa [inside] using ran)

theorem keepsTest_of_eval {c : Condition} {n} (closed : testIsReadable s.length 0 c)
    (ran : eval changed s (readCondition s.length c) = .done n) :
    Point.keepsTest changed ⟨holding s, []⟩ c ∧ Point.truth ⟨holding s, []⟩ c = Programs.isSet n :=
  (agree.2 c (indices := []) closed (by simpa [inside] using ran)).imp_right fun same => by
    rw [← same, isSet_toInt]

end RPP.Stack
