(** The counted roundings of src/num/tuned/positive.rs, for numbers above 0. The counts are doubles, and round too. *)
Require Export Ball Factors.
From Flocq Require Import Bracket Round Div Relative.

Record counted := Counted { number : dyadic; roundings : wide }.

Section Counted.
  Variable bits : positive.
  Let P := Zpos bits.
  (** One rounding down is a factor of at most 1 + [step]. *)
  Definition step : R := two_to (1 - P).

  Definition is_known (count : wide) : bool := less count (Finite 1 (P - 2)).
  Definition once_more (v : dyadic) (inherited : wide) : counted := Counted v (add inherited one).
  Definition weight (up gap : Z) : wide := power_of_two (up - Z.min gap 1000).

  Definition counted_product (a b : counted) : counted :=
    once_more (cut P (Fmult (number a) (number b))) (add (roundings a) (roundings b)).

  Definition quotient_down (x y : dyadic) : dyadic :=
    let '(m, e, _) := truncate radix2 (FLX_exp P) (Fdiv (FLX_exp P) x y) in Dyadic m e.

  Definition counted_quotient (a b : counted) : counted :=
    once_more (quotient_down (number a) (number b)) (add (roundings a) (roundings b)).

  Definition ordered_sum (high low : counted) : counted :=
    let gap := (exponent (number high) - exponent (number low))%Z in
    once_more
      (if (P <=? gap)%Z then number high else cut P (Fplus (number high) (number low)))
      (if negb (less (roundings high) (roundings low)) then roundings high
       else if is_known (roundings low) then smaller (roundings low) (add (roundings high) (mul (weight 2 gap) (roundings low)))
       else Infinite).

  Definition counted_sum (a b : counted) : counted :=
    if (exponent (number b) <=? exponent (number a))%Z then ordered_sum a b else ordered_sum b a.

  Definition share_of (a : counted) (error : wide) : wide := over error (Finite 1 (exponent (number a) - 2)).

  Definition widened (a : counted) (error : wide) : counted :=
    if is_known (roundings a)
    then once_more (number a) (add (roundings a) (times (geometric_tail (share_of a error)) (power_of_two (P - 1))))
    else Counted (number a) Infinite.

  Definition to_ball (a : counted) : ball :=
    Ball (number a) (if is_known (roundings a) then fit (Fmult (as_float (roundings a)) (Dyadic 1 (exponent (number a) + 2 - P))) else Infinite).

  (** The count, which has been rounded at most k times, covers the factor between v and x. *)
  Definition covers (k : nat) (count : wide) (v x : R) : Prop :=
    0 < v /\ (finite count -> exists c, within k count c /\ close (c * step) v x).
  Definition stands (k : nat) (a : counted) (x : R) : Prop := covers k (roundings a) (F2R (number a)) x.

  (** This holds up to k = 2⁵⁰. *)
  Definition is_short (k : nat) : Prop := INR k * u <= 1 / 8.

  Lemma step_positive : 0 < step.
  Proof. apply bpow_gt_0. Qed.

  Lemma covers_more j k count v x : covers j count v x -> (j <= k)%nat -> covers k count v x.
  Proof. intros [? H] ?. split; auto. intros (c & ? & ?)%H. eauto using within_more. Qed.

  Lemma known_is_small k count c : is_short k -> is_known count = true -> within k count c ->
    finite count /\ 7 / 8 * c <= value count /\ c * step <= 4 / 7.
  Proof.
    unfold is_short, is_known. intros short known [? W]. assert (F : finite count) by now destruct count.
    generalize (less_is count (Finite 1 (P - 2)) F ltac:(easy)). rewrite known. unfold value at 2. cbn [as_float]. rewrite F2R_bpow.
    assert (two_to (P - 2) * step = / 2) by (unfold step; rewrite <- bpow_plus; now replace (_ + _)%Z with (-1)%Z by lia).
    generalize (shrink_linear k) (W F) step_positive. intros. assert (7 / 8 * c <= value count) by nra. split; auto. nra.
  Qed.

  Lemma known_is_finite count : is_known count = true -> finite count.
  Proof. now destruct count. Qed.

  Lemma once_more_stands k v inherited z x :
    covers k inherited z x -> 0 < F2R v /\ F2R v <= z <= F2R v * (1 + step) -> stands (S k) (once_more v inherited) x.
  Proof.
    intros [_ H] [? down]. split; auto. intros [(c & W & C)%H _]%add_finite. exists (c + 1). split.
    - eapply within_more; [apply within_add, bounds_one; eauto|lia].
    - rewrite Rmult_plus_distr_r, Rmult_1_l. eapply close_then; eauto using close_above.
  Qed.

  Theorem exact_stands v : 0 < F2R v -> stands 0 (Counted v Zero) (F2R v).
  Proof.
    split; auto. exists 0. rewrite Rmult_0_l. split; [rewrite <- value_Zero; apply within_itself|now apply close_itself].
  Qed.

  Lemma product_covers k c d v w x y : covers k c v x -> covers k d w y -> covers (S k) (add c d) (v * w) (x * y).
  Proof.
    intros [? A] [? B]. split; [nra|]. intros [(s & ? & ?)%A (t & ? & ?)%B]%add_finite. exists (s + t). split.
    - eapply within_more; [apply within_add; eauto|lia].
    - rewrite Rmult_plus_distr_r. now apply close_product.
  Qed.

  Theorem product_stands k a b x y : stands k a x -> stands k b y -> stands (2 + k) (counted_product a b) (x * y).
  Proof.
    intros A B. assert (C := product_covers _ _ _ _ _ _ _ A B). rewrite <- F2R_mult in C.
    eapply once_more_stands; [apply C|]. apply cut_bounds, C. easy.
  Qed.

  Lemma quotient_down_bounds x y : 0 < F2R x -> 0 < F2R y ->
    let v := F2R (quotient_down x y) in 0 < v /\ v <= F2R x / F2R y <= v * (1 + step).
  Proof.
    intros X Y. assert (Prec_gt_0 P) by easy. assert (Q := Rdiv_lt_0_compat _ _ X Y). set (q := F2R x / F2R y) in *.
    replace (F2R (quotient_down x y)) with (round radix2 (FLX_exp P) Zfloor q).
    - destruct (round_DN_pt radix2 (FLX_exp P) q) as (_ & below & _).
      assert (E := relative_error_FLX_round radix2 P ltac:(easy) Zfloor q ltac:(lra)). rewrite Z.add_opp_l in E. fold step in E.
      assert (0 <= round radix2 (FLX_exp P) Zfloor q) by (apply round_ge_generic; auto using generic_format_0 with typeclass_instances; lra).
      rewrite Rabs_left1, Rabs_pos_eq in E by lra. generalize step_positive. cbv zeta. nra.
    - unfold quotient_down. generalize (Fdiv_correct (FLX_exp P) x y X Y). destruct Fdiv as [[m e] side]. intros [].
      rewrite (round_trunc_DN_correct' radix2 (FLX_exp P) q m e side) by (auto; lra). now destruct truncate as [[]].
  Qed.

  Theorem quotient_stands k a b x y : stands k a x -> stands k b y -> stands (2 + k) (counted_quotient a b) (x / y).
  Proof.
    intros A B. eapply once_more_stands; [apply product_covers; [apply A|]|apply quotient_down_bounds; [apply A|apply B]].
    destruct B as [? B]. split; [now apply Rinv_0_lt_compat|]. intros (c & ? & ?)%B. eauto using close_inverse.
  Qed.

  Lemma weight_bounds up gap : bounds (weight up gap) (two_to (up - gap)).
  Proof. eapply bounds_less; [apply power_of_two_bounds|]. split; [apply bpow_ge_0|apply bpow_le; lia]. Qed.

  Lemma smaller_covers k c d v x : covers k c v x -> covers k d v x -> covers k (smaller c d) v x.
  Proof. unfold smaller. now destruct less. Qed.

  Lemma larger_covers k c d v w x y : covers k c v x -> covers k d w y -> covers k (larger c d) (v + w) (x + y).
  Proof.
    intros [? A] [? B]. split; [lra|]. intros F. assert (finite c /\ finite d) as [(s & ? & ?)%A (t & ? & ?)%B] by now destruct c, d.
    exists (Rmax s t). split; [now apply larger_within|].
    rewrite Rmult_comm, <- RmaxRmult, 2 (Rmult_comm step) by apply Rlt_le, step_positive. now apply close_sum.
  Qed.

  Lemma ordered_sum_stands k high low x y :
    is_short k -> stands k high x -> stands k low y -> stands (3 + k) (ordered_sum high low) (x + y).
  Proof.
    intros short A B. assert (worst := larger_covers _ _ _ _ _ _ _ A B). destruct A as [Pv A], B as [Pw B].
    destruct (regular_bounds _ Pv) as [V _], (regular_bounds _ Pw) as [_ W].
    unfold ordered_sum. set (gap := (_ - _)%Z). set (v := F2R (number high)) in *. set (w := F2R (number low)) in *.
    assert (part : w <= two_to (1 - gap) * v).
    { replace (exponent (number low)) with (1 - gap + (exponent (number high) - 1))%Z in W by (unfold gap; lia).
      rewrite bpow_plus in W. generalize (bpow_gt_0 radix2 (1 - gap)). nra. }
    apply once_more_stands with (z := v + w).
    - apply (covers_more _ (2 + k)) in worst; [|lia]. unfold larger in worst. destruct less; auto. cbn [negb].
      destruct is_known eqn:known; [|split; [lra|easy]]. apply smaller_covers; auto.
      split; [lra|]. intros [(s & ? & ?)%A [_ (t & T & ?)%B]%mul_finite]%add_finite.
      exists (s + two_to (2 - gap) * t). split.
      + eapply within_more; [apply within_add, within_mul; eauto using weight_bounds|lia].
      + replace (2 - gap)%Z with (1 + (1 - gap))%Z by lia. rewrite bpow_plus. change (two_to 1) with 2.
        replace (_ * step) with (s * step + 2 * two_to (1 - gap) * (t * step)) by ring.
        apply close_by_share; auto; [apply (known_is_small k _ t short known T)|]. generalize (bpow_gt_0 radix2 (1 - gap)). nra.
    - destruct (Z.leb_spec P gap).
      + assert (two_to (1 - gap) <= step) by (apply bpow_le; lia). fold v. nra.
      + unfold v, w. rewrite <- F2R_plus. apply cut_bounds; [easy|]. rewrite F2R_plus. apply worst.
  Qed.

  Theorem sum_stands k a b x y : is_short k -> stands k a x -> stands k b y -> stands (3 + k) (counted_sum a b) (x + y).
  Proof. intros. unfold counted_sum. destruct Z.leb; [|rewrite Rplus_comm]; now apply ordered_sum_stands. Qed.

  Theorem widened_stands k a x error y : is_short k -> has_53_bits (share_of a error) ->
    stands k a x -> bounds error (Rabs (y - x)) -> stands (2 + k) (widened a error) y.
  Proof.
    intros short bits53 [Pv A] E. unfold widened. destruct is_known eqn:known; [|now split].
    apply once_more_stands with (z := F2R (number a)); [|generalize step_positive; nra].
    split; auto. intros [(c & W & C)%A [[F _]%mul_finite _]%mul_finite]%add_finite.
    destruct (known_is_small k _ c short known W) as (_ & _ & small). assert (Px := close_positive _ _ _ C).
    set (share := Rabs (y - x) / x).
    assert (S : bounds (share_of a error) share).
    { apply over_bounds; auto; [easy|]. unfold value. cbn [as_float]. rewrite F2R_bpow. destruct (regular_bounds _ Pv) as [V _].
      replace (_ - 1)%Z with (1 + (exponent (number a) - 2))%Z in V by lia. rewrite bpow_plus in V. change (two_to 1) with 2 in V.
      destruct C as (_ & ? & low & _). generalize (exp_linear_above (c * step) ltac:(lra)) (exp_inverse (c * step)) (exp_pos (- (c * step))).
      intros. assert (/ 2 <= exp (- (c * step))) by nra. nra. }
    destruct (geometric_tail_bounds _ share bits53 S F) as [below tail].
    exists (c + share / (1 - share) * two_to (P - 1)). split.
    - eapply within_more; [apply within_add; eauto using times_bounds, power_of_two_bounds|lia].
    - assert (U : two_to (P - 1) * step = 1) by (unfold step; rewrite <- bpow_plus; now replace (_ + _)%Z with 0%Z by lia).
      rewrite Rmult_plus_distr_r, Rmult_assoc, U, Rmult_1_r, Rplus_comm. eapply close_then; eauto.
      apply close_of_share; auto; [destruct S; lra|]. unfold share. right. field. lra.
  Qed.

  Theorem ball_of_counted_holds k a x : is_short k -> stands k a x -> holds (to_ball a) x.
  Proof.
    intros short [Pv A]. unfold holds, to_ball. cbn [mid radius]. destruct is_known eqn:known; [|apply bounds_Infinite, Rabs_pos].
    destruct (A (known_is_finite _ known)) as (c & W & C). destruct (known_is_small k _ c short known W) as (_ & count & small).
    assert (L := close_linear _ _ _ C small). destruct (regular_bounds _ Pv) as [_ V]. destruct W as [? _]. assert (S := step_positive).
    set (reach := Fmult _ _). assert (E : F2R reach = 2 * (value (roundings a) * step) * two_to (exponent (number a))).
    { unfold reach. rewrite F2R_mult, F2R_bpow. replace (_ - P)%Z with (1 + (1 - P) + exponent (number a))%Z by lia.
      rewrite 2 bpow_plus. unfold value, step. change (two_to 1) with 2. ring. }
    assert (0 <= c * step /\ 7 / 8 * (c * step) <= value (roundings a) * step) by nra.
    eapply bounds_less; [apply within_fit; nra|]. split; [apply Rabs_pos|apply Rabs_le; nra].
  Qed.
End Counted.
