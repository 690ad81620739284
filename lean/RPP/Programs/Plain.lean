import RPP.Procedures.Exec
import RPP.Programs.Execution

/-!
# A plain procedure, in the syntax of the whole language

`RPP.Programs.PlainProof` shows that its two meanings are one.
-/

namespace RPP.Programs

/-- An expression of `size` integers that cannot break a promise, with its value. -/
inductive IsPlain (size : ℕ) : Expr → ((ℕ → ℤ) → ℤ) → Prop
  | const (n : ℤ) : IsPlain size (.const n) fun _ => n
  | read {x : ℕ} : x < size → IsPlain size (.read x []) fun env => env x
  | unary {op a u} : IsPlain size a u → IsPlain size (.unary op a) fun env => unaryValue op (u env)
  | binary {op a b u v} : IsPlain size a u → IsPlain size b v →
    IsPlain size (.binary op a b) fun env => binaryValue op (u env) (v env)
  | apply {f} {arguments : List Expr} (value : Expr → (ℕ → ℤ) → ℤ) :
    (∀ a ∈ arguments, IsPlain size a (value a)) →
    IsPlain size (.apply f arguments) fun env => f (arguments.map (value · env))
  | choice {c a b w u v} : IsPlain size c w → IsPlain size a u → IsPlain size b v →
    IsPlain size (.choice c a b) fun env => if isSet (w env) then u env else v env

/-- An amount or a count, given its value. -/
def numberOf (e : Expr) (value : (ℕ → ℤ) → ℤ) : Exec.Expression ℤ :=
  ⟨(reads e).map Int.toNat, value⟩

/-- A condition, given its value. -/
def testOf (e : Expr) (value : (ℕ → ℤ) → ℤ) : Exec.Expression Bool :=
  ⟨(reads e).map Int.toNat, fun env => isSet (value env)⟩

/-- A variable as a place. -/
def wholePlace (x : ℕ) : Place := ⟨x, [], true⟩

/-- A procedure on `count` integers that is alone in its group. -/
def onIntegers (count : ℕ) (body : Command) : Procedure :=
  .procedure [(.replicate count .integer, body)] 0

/-- `IsCommand depth size c d`: `c` among `size` integers is `d`, and its calls are at most `depth`
deep. The test of a plain `if` gives 1 or 0, as a comparison does. -/
inductive IsCommand : ℕ → ℕ → Command → Exec.Command → Prop
  | nothing {depth size} : IsCommand depth size .nothing .nothing
  | sequence {depth size a a' b b'} : IsCommand depth size a a' → IsCommand depth size b b' →
    IsCommand depth size (.sequence a b) (.sequence a' b')
  | update {depth size e u} (subtract : Bool) {x : ℕ} : IsPlain size e u → ↑x ∉ reads e →
    IsCommand depth size (.update (if subtract then .decrease else .increase) (wholePlace x) [e])
      (.update subtract x (numberOf e u))
  | negate {depth size} (x : ℕ) : IsCommand depth size (.negate (wholePlace x)) (.negate x)
  | swap {depth size x y} : x ≠ y →
    IsCommand depth size (.swap (wholePlace x) (wholePlace y)) (.swap x y)
  | loop {depth size e u a a'} (signed : Bool) : IsPlain size e u → IsCommand depth size a a' →
    IsCommand depth size (.loop signed e a) (.loop signed (numberOf e u) a')
  | plain {depth size e u a a' b b'} : IsPlain size e u → (∀ env, u env = 0 ∨ u env = 1) →
    IsCommand depth size a a' → IsCommand depth size b b' →
    IsCommand depth size (.plain e a b) (.plain (testOf e u) a' b')
  | janus {depth size e u f v a a' b b'} : IsPlain size e u → IsPlain size f v →
    IsCommand depth size a a' → IsCommand depth size b b' →
    IsCommand depth size (.janus e a b f) (.janus (testOf e u) a' b' (testOf f v))
  | local {depth size a a'} : IsCommand depth (size + 1) a a' →
    IsCommand depth size (.local .integer none a none) (.locals 1 a')
  | with {depth size a a' b b'} : IsCommand depth size a a' → IsCommand depth size b b' →
    IsCommand depth size (.with a b) (.with a' b')
  | term {depth size} (uncall : Bool) (f : Term) (xs : List ℕ) :
    IsCommand depth size (.call uncall (.term f) (xs.map wholePlace)) (.callTerm uncall f xs)
  | call {depth size count a a'} (uncall : Bool) (xs : List ℕ) : IsCommand depth count a a' →
    IsCommand (depth + 1) size (.call uncall (.earlier (onIntegers count a)) (xs.map wholePlace))
      (.callProcedure uncall ⟨count, a'⟩ xs)

/-- A plain result as an outcome: `none` is a broken promise. -/
def lifted : Option (List ℤ) → Outcome (List Value)
  | some s => .done (s.map number)
  | none => .broken

end RPP.Programs
