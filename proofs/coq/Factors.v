(** Errors as factors: x is v but for a factor of at most e^t. *)
Require Export Sums.
From Flocq Require Import Raux.

Definition close (t v x : R) : Prop := 0 < v /\ 0 <= t /\ v * exp (- t) <= x <= v * exp t.

Lemma exp_inverse t : exp t * exp (- t) = 1.
Proof. now rewrite <- exp_plus, Rplus_opp_r, exp_0. Qed.

Lemma exp_square_below t : -2 <= t -> (1 + t / 2) * (1 + t / 2) <= exp t.
Proof. intros. replace t with (t / 2 + t / 2) at 3 by lra. rewrite exp_plus. generalize (exp_ineq1_le (t / 2)). nra. Qed.

Lemma exp_linear_above t : 0 <= t <= 4 / 7 -> exp t <= 1 + 7 / 4 * t.
Proof.
  intros. generalize (exp_square_below (- t) ltac:(lra)) (exp_inverse t) (exp_pos t) (exp_pos (- t)). intros.
  assert (0 <= t * (3 / 4 - 3 / 2 * t + 7 / 16 * t * t)) by (apply Rmult_le_pos; nra).
  assert (1 <= (1 + 7 / 4 * t) * exp (- t)) by nra. nra.
Qed.

Lemma exp_linear_below y : 0 <= y <= 4 / 7 -> exp (- (2 * y)) <= 1 - y.
Proof.
  intros. generalize (exp_square_below (2 * y) ltac:(lra)) (exp_inverse (2 * y)) (exp_pos (- (2 * y))). intros.
  assert (0 <= y * (1 - y - y * y)) by (apply Rmult_le_pos; nra).
  assert (1 <= (1 - y) * exp (2 * y)) by nra. nra.
Qed.

Lemma close_itself v : 0 < v -> close 0 v v.
Proof. unfold close. rewrite Ropp_0, exp_0. lra. Qed.

Lemma close_positive t v x : close t v x -> 0 < x.
Proof. intros (? & ? & ?). generalize (exp_pos (- t)). nra. Qed.

Lemma close_more s t v x : close s v x -> s <= t -> close t v x.
Proof. intros (? & ? & ?) order. generalize (exp_le s t order) (exp_le (- t) (- s) ltac:(lra)). unfold close. nra. Qed.

Lemma close_then s t v z x : close s v z -> close t z x -> close (t + s) v x.
Proof.
  intros (? & ? & ?) (? & ? & ?). unfold close. rewrite Ropp_plus_distr, 2 exp_plus.
  generalize (exp_pos t) (exp_pos (- t)). nra.
Qed.

Lemma close_above t v x : 0 < v -> v <= x <= v * (1 + t) -> close t v x.
Proof.
  intros. assert (0 <= t) by nra. generalize (exp_ineq1_le t) (exp_le (- t) 0 ltac:(lra)). rewrite exp_0. unfold close. nra.
Qed.

Lemma close_product s t v w x y : close s v x -> close t w y -> close (s + t) (v * w) (x * y).
Proof.
  intros X Y. assert (Px := close_positive _ _ _ X). rewrite Rplus_comm. destruct X as (? & ? & ?), Y as (? & ? & ?).
  apply (close_then _ _ _ (x * w)); unfold close; nra.
Qed.

Lemma close_inverse t v x : close t v x -> close t (/ v) (/ x).
Proof.
  intros X. assert (Px := close_positive _ _ _ X). destruct X as (Pv & ? & low & high).
  repeat split; auto using Rinv_0_lt_compat.
  - rewrite exp_Ropp, <- Rinv_mult. now apply Rinv_le_contravar.
  - rewrite <- (Ropp_involutive t), exp_Ropp, <- Rinv_mult. apply Rinv_le_contravar; auto. generalize (exp_pos (- t)). nra.
Qed.

Lemma close_sum s t v w x y : close s v x -> close t w y -> close (Rmax s t) (v + w) (x + y).
Proof.
  intros X Y. apply (close_more _ (Rmax s t)) in X, Y; auto using Rmax_l, Rmax_r. unfold close in *. lra.
Qed.

Lemma close_linear t v x : close t v x -> t <= 4 / 7 -> v - v * t <= x <= v + 7 / 4 * (v * t).
Proof. intros (? & ? & ?) ?. generalize (exp_linear_above t ltac:(lra)) (exp_ineq1_le (- t)). nra. Qed.

Lemma close_of_linear y v x : 0 < v -> 0 <= y <= 4 / 7 -> v - v * y <= x <= v + 7 / 4 * (v * y) -> close (2 * y) v x.
Proof. intros ? Y ?. generalize (exp_linear_below y Y) (exp_ineq1_le (2 * y)). unfold close. nra. Qed.

(** A term with a share of at most [share] in a sum adds its error by that share. *)
Lemma close_by_share s t share v w x y :
  close s v x -> close t w y -> t <= 4 / 7 -> w <= share * (v + w) -> close (s + 2 * share * t) (v + w) (x + y).
Proof.
  intros X Y small part. assert (Py := close_positive _ _ _ Y). assert (L := close_linear _ _ _ Y small).
  destruct X as (? & ? & ?), Y as (? & ? & _). apply (close_then _ _ _ (v + y)).
  - set (p := w / (v + w)). assert (E : w = p * (v + w)) by (unfold p; field; lra). assert (0 <= p <= 1 /\ p <= share) by nra.
    apply (close_more (2 * (p * t))); [|nra]. apply close_of_linear; [lra|nra|]. replace ((v + w) * (p * t)) with (w * t) by nra. lra.
  - generalize (exp_le 0 s ltac:(lra)) (exp_le (- s) 0 ltac:(lra)). rewrite exp_0. unfold close. nra.
Qed.

Lemma close_of_share share v x : 0 < v -> 0 <= share < 1 -> Rabs (x - v) <= v * share -> close (share / (1 - share)) v x.
Proof.
  intros ? ? near%Rabs_le_inv. set (t := share / (1 - share)). assert (E : (1 + t) * (1 - share) = 1) by (unfold t; field; lra).
  assert (share <= t) by nra. generalize (exp_ineq1_le t) (exp_inverse t) (exp_pos (- t)). intros.
  assert (1 <= exp t * (1 - share)) by nra. assert (exp (- t) <= 1 - share) by nra. unfold close. nra.
Qed.
