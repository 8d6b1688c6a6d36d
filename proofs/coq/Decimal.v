(** Correct rounding to decimal digits, which src/num/rounding/decimal.rs does. Ties go to the even digit. *)
Require Export Nearest.

Definition radix10 : radix := Build_radix 10 eq_refl.
Notation decimal := (float radix10).
Notation to_digits := (@nearest radix10).

Definition round_positive (digits top bottom : positive) : decimal :=
  nearest_quotient digits (Float radix10 (Zpos top) 0) (Float radix10 (Zpos bottom) 0).

Definition round_fraction (digits : positive) (top : Z) (bottom : positive) : decimal :=
  match top with
  | Z0 => Float radix10 0 0
  | Zpos top => round_positive digits top bottom
  | Zneg top => Fopp (round_positive digits top bottom)
  end.

Definition same {base} (x y : float base) : bool := (Fnum (Fminus x y) =? 0)%Z.

Lemma same_is base (x y : float base) : same x y = true -> F2R x = F2R y.
Proof. intros E%Z.eqb_eq. apply Rminus_diag_uniq. rewrite <- F2R_minus. unfold F2R. rewrite E. ring. Qed.

Theorem round_fraction_is_correct digits top bottom :
  F2R (round_fraction digits top bottom) = to_digits digits (IZR top / IZR (Zpos bottom)).
Proof.
  assert (positive : forall top, F2R (round_positive digits top bottom) = to_digits digits (IZR (Zpos top) / IZR (Zpos bottom))).
  { intros. unfold round_positive. rewrite nearest_quotient_rounds by now apply F2R_gt_0. unfold F2R. simpl. now rewrite 2 Rmult_1_r. }
  destruct top; cbn [round_fraction]; auto.
  - unfold nearest, Rdiv. rewrite F2R_0, Rmult_0_l, round_0; auto with typeclass_instances.
  - rewrite F2R_opp, positive. unfold nearest. now rewrite <- round_NE_opp, <- Ropp_div.
Qed.

Theorem ends_that_round_alike digits low x high :
  low <= x <= high -> to_digits digits low = to_digits digits high -> to_digits digits x = to_digits digits low.
Proof. intros [L%(@nearest_monotone radix10 digits) H%(@nearest_monotone radix10 digits)] ?. lra. Qed.

Definition round_dyadic (digits : positive) (x : dyadic) : decimal :=
  match Fexp x with
  | Zneg e => round_fraction digits (Fnum x) (2 ^ e)
  | e => round_fraction digits (Fnum x * 2 ^ e) 1
  end.

Lemma round_dyadic_is_correct digits x : F2R (round_dyadic digits x) = to_digits digits (F2R x).
Proof.
  destruct x as [m [|e|e]]; unfold round_dyadic; cbn [Fnum Fexp]; rewrite round_fraction_is_correct; f_equal; unfold F2R; cbn [Fnum Fexp].
  - rewrite mult_IZR. simpl. lra.
  - rewrite mult_IZR. simpl. lra.
  - now rewrite Pos2Z.inj_pow.
Qed.

(** True if both ends of a ball round to these digits. *)
Definition settles (digits : positive) (mid radius : dyadic) (printed : decimal) : bool :=
  same (round_dyadic digits (Fminus mid radius)) printed && same (round_dyadic digits (Fplus mid radius)) printed.

Theorem settled_digits_are_correct digits mid radius printed x :
  settles digits mid radius printed = true -> Rabs (x - F2R mid) <= F2R radius -> F2R printed = to_digits digits x.
Proof.
  intros [low%same_is high%same_is]%andb_prop near%Rabs_le_inv.
  rewrite round_dyadic_is_correct in low, high. rewrite F2R_minus in low. rewrite F2R_plus in high. rewrite <- low. symmetry.
  apply (ends_that_round_alike _ _ _ (F2R mid + F2R radius)); lra.
Qed.
