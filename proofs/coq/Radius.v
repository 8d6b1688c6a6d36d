(** The radius rules of src/num/arithmetics/ball.rs. In each, m is the rounded midpoint and e bounds its rounding. *)
Require Import Sums.

Definition inside (x mid radius : R) : Prop := Rabs (x - mid) <= radius.

Lemma rounded x exact m spread e : inside x exact spread -> inside exact m e -> inside x m (spread + e).
Proof. unfold inside. split_Rabs; lra. Qed.

Lemma product_bound x y r s : Rabs x <= r -> Rabs y <= s -> Rabs (x * y) <= r * s.
Proof. intros. rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos. Qed.

Section Rules.
  Variables x a r y b s m e : R.
  Hypotheses (Hx : inside x a r) (Hy : inside y b s).

  Theorem sum_rule : inside (a + b) m e -> inside (x + y) m (r + s + e).
  Proof. apply rounded. unfold inside in *. split_Rabs; lra. Qed.

  Theorem product_rule : inside (a * b) m e -> inside (x * y) m (Rabs a * s + (Rabs b + s) * r + e).
  Proof.
    apply rounded. unfold inside in *. replace (x * y - a * b) with (a * (y - b) + y * (x - a)) by ring.
    eapply Rle_trans; [apply Rabs_triang|]. apply Rplus_le_compat; apply product_bound; try lra.
    clear Hx. split_Rabs; lra.
  Qed.

  Theorem quotient_rule : s < Rabs b -> inside (a / b) m e ->
    inside (x / y) m ((r + Rabs (a / b) * s) / (Rabs b - s) + e).
  Proof.
    intros away. apply rounded. unfold inside in *.
    assert (least : Rabs b - s <= Rabs y) by (clear Hx; split_Rabs; lra).
    assert (y <> 0 /\ b <> 0) as [Hy0 Hb0] by (clear Hx; split; split_Rabs; lra).
    replace (x / y - a / b) with ((x - a + a / b * (b - y)) * / y) by now field.
    apply product_bound.
    - eapply Rle_trans; [apply Rabs_triang|]. apply Rplus_le_compat; [assumption|].
      apply product_bound; [lra|]. now rewrite Rabs_minus_sym.
    - rewrite Rabs_inv. apply Rinv_le_contravar; lra.
  Qed.
End Rules.
