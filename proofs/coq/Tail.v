(** The tail bound of src/kernels/series.rs. *)
Require Import Sums.

Section Tail.
  (** From term k on, each is at most [ratio] times the one before in size. *)
  Variables (t : nat -> R) (k : nat) (ratio : R).
  Hypothesis ratio_range : 0 <= ratio < 1.
  Hypothesis falls : forall n, (k <= n)%nat -> Rabs (t (S n)) <= ratio * Rabs (t n).

  Let bound (n : nat) : R := Rabs (t n) * (ratio / (1 - ratio)).

  Lemma bound_step n : (k <= n)%nat -> Rabs (t (S n)) + bound (S n) <= bound n.
  Proof.
    intros H. apply falls in H. unfold bound. apply Rmult_le_reg_r with (1 - ratio); [lra|].
    field_simplify; lra.
  Qed.

  Theorem partial_tail n : (k <= n)%nat -> Rabs (sum t (S n) - sum t (S k)) <= bound k.
  Proof.
    intros H. assert (0 <= bound n).
    { apply Rmult_le_pos; [apply Rabs_pos|]. apply Rle_mult_inv_pos; lra. }
    enough (Rabs (sum t (S n) - sum t (S k)) + bound n <= bound k) by lra. clear H0.
    induction H as [|n H IH]; [split_Rabs; lra|]. pose proof (bound_step n H).
    change (sum t (S (S n))) with (sum t (S n) + t (S n)). split_Rabs; lra.
  Qed.

  Theorem series_tail total : Un_cv (sum t) total ->
    Rabs (total - sum t (S k)) <= Rabs (t k) * (ratio / (1 - ratio)).
  Proof.
    intros converges. fold (bound k). apply le_epsilon. intros eps small.
    destruct (converges eps small) as [N near]. specialize (near (S (N + k)) ltac:(lia)).
    pose proof (partial_tail (N + k) ltac:(lia)). unfold R_dist in near. split_Rabs; lra.
  Qed.
End Tail.
