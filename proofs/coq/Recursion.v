(** Van Doorn and Panken's recursion (9) in O(NK), as in src/models/batch_loss/stable.rs. *)
Require Import Sums Arith.

(** The inner sum of (9): r^(m−1)·q(j − mc) for m from 1 to ⌊j/c⌋. *)
Definition inner (q : nat -> R) (c : nat) (r : R) (j : nat) : R :=
  sum (fun m => r ^ m * q (j - S m * c)%nat) (j / c).

(** u(j − c), or 0 where that does not exist. *)
Definition back (u : nat -> R) (c j : nat) : R := if (j <? c)%nat then 0 else u (j - c)%nat.

(** The code's running sum: u(j) = q(j) + r·u(j − c). *)
Definition running (q u : nat -> R) (c : nat) (r : R) : Prop := forall j, u j = q j + r * back u c j.

Lemma back_is_inner q u c r : (0 < c)%nat -> running q u c r -> forall j, back u c j = inner q c r j.
Proof.
  intros Hc Hu j. induction j as [j IH] using lt_wf_ind. unfold back, inner.
  destruct (Nat.ltb_spec j c) as [small|large].
  - now rewrite Nat.div_small.
  - replace (j / c)%nat with (S ((j - c) / c)).
    2: { replace j with (j - c + 1 * c)%nat at 2 by lia. rewrite Nat.div_add; lia. }
    rewrite sum_first, Hu, IH by lia. unfold inner. rewrite <- sum_scale. f_equal.
    + simpl. rewrite Nat.add_0_r. ring.
    + apply sum_ext. intros m _. replace (j - c - S m * c)%nat with (j - S (S m) * c)%nat by lia. simpl. ring.
Qed.

Section Link.
  (** K classes, each with its demand c, its load a = ν/μ and its ratio r. *)
  Variables (K : nat) (c : nat -> nat) (a r : nat -> R).
  Hypothesis demands_positive : forall i, (0 < c i)%nat.

  Definition printed (q : nat -> R) : Prop :=
    forall j, INR j * q j = sum (fun i => INR (c i) * a i * inner q (c i) (r i) j) K.

  Definition fast (q : nat -> R) (u : nat -> nat -> R) : Prop :=
    (forall i, running q (u i) (c i) (r i)) /\
    forall j, INR j * q j = sum (fun i => INR (c i) * a i * back (u i) (c i) j) K.

  Theorem fast_solves_printed q u : fast q u -> printed q.
  Proof.
    intros [Hu Hq] j. rewrite Hq. apply sum_ext. intros i _.
    now rewrite (back_is_inner q (u i) (c i) (r i)).
  Qed.

  (** (9) has one solution for each q(0), so the two recursions give the same numbers. *)
  Theorem fast_equals_printed q u p : fast q u -> printed p -> q O = p O -> forall j, q j = p j.
  Proof.
    intros Hq Hp start j. apply fast_solves_printed in Hq. induction j as [[|j] IH] using lt_wf_ind; [assumption|].
    apply Rmult_eq_reg_l with (INR (S j)); [|now apply not_0_INR].
    rewrite Hq, Hp. apply sum_ext. intros i _. f_equal. apply sum_ext. intros m _.
    rewrite IH; [reflexivity|]. specialize (demands_positive i). simpl Nat.mul. lia.
  Qed.

  Theorem kaufman_roberts q u : (forall i, r i = 0) -> fast q u ->
    forall j, INR j * q j = sum (fun i => INR (c i) * a i * back q (c i) j) K.
  Proof.
    intros Hr [Hu Hq] j. rewrite Hq. apply sum_ext. intros i _. f_equal.
    unfold back. destruct (j <? c i)%nat; [reflexivity|]. rewrite Hu, Hr. ring.
  Qed.
End Link.

(** One class of single customers: the blocking u(N)/Σq is Erlang's. *)
Theorem erlang_b a q u N : fast 1 (fun _ => 1%nat) (fun _ => a) (fun _ => 0) q u -> q O = 1 ->
  u O N / sum q (S N) = (a ^ N / INR (fact N)) / sum (fun j => a ^ j / INR (fact j)) (S N).
Proof.
  intros Hfast start.
  assert (poisson : forall j, q j = a ^ j / INR (fact j)).
  { induction j; [simpl; lra|].
    assert (INR (S j) <> 0) by now apply not_0_INR. pose proof (INR_fact_neq_0 j).
    apply Rmult_eq_reg_l with (INR (S j)); [|assumption].
    rewrite (kaufman_roberts _ _ _ _ q u (fun _ => eq_refl) Hfast), fact_simpl, mult_INR.
    unfold sum, back. change (S j <? 1)%nat with false. replace (S j - 1)%nat with j by lia.
    rewrite IHj. change (INR 1) with 1. simpl pow. now field. }
  destruct Hfast as [Hu _]. rewrite Hu, Rmult_0_l, Rplus_0_r, poisson. f_equal. now apply sum_ext.
Qed.
