import RPP
import Certificates.Theorems

open RPP RPP.Library Certified

#eval ‹double› [3, 10]

def triple : Term := double ;; inc

theorem triple_def (n : ℕ) (x : ℤ) : ‹triple› [n, x] = [↑n, x + 2 * n + n] := by
  simp [triple, double_def]
