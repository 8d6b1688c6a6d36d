(** Van Doorn and Panken's identity (8). *)
Require Import Sums.

Fixpoint falling (x : R) (j : nat) : R := match j with O => 1 | S i => x * falling (x - 1) i end.

Definition choose (x : R) (j : nat) : R := falling x j / INR (fact j).

Lemma falling_positive j : forall x, INR j - 1 < x -> 0 < falling x j.
Proof.
  induction j; intros x H; simpl falling; [lra|]. rewrite S_INR in H. pose proof (pos_INR j).
  apply Rmult_lt_0_compat; [|apply IHj]; lra.
Qed.

Lemma ratios rho n : 0 < rho ->
  sum (fun j => falling (INR n) (S j) / falling (rho + INR n - 1) (S j)) n = INR n / rho.
Proof.
  intros Hrho. induction n; [simpl; field; lra|]. pose proof (pos_INR n).
  rewrite sum_first, S_INR.
  rewrite (sum_ext _ (fun j => (INR n + 1) / (rho + INR n) * (falling (INR n) (S j) / falling (rho + INR n - 1) (S j)))).
  - rewrite sum_scale, IHn. simpl. field. lra.
  - intros j below. apply le_INR in below.
    assert (0 < falling (rho + INR n - 1) (S j)) by (apply falling_positive; lra).
    remember (S j) as k. simpl.
    replace (INR n + 1 - 1) with (INR n) by ring.
    replace (rho + (INR n + 1) - 1 - 1) with (rho + INR n - 1) by ring. field. lra.
Qed.

Theorem identity_8 rho n : 0 < rho ->
  sum (fun j => choose (INR n) (S j) / choose (rho + INR n - 1) (S j)) n = INR n / rho.
Proof.
  intros Hrho. rewrite <- ratios by assumption. apply sum_ext. intros j below. apply le_INR in below.
  assert (0 < falling (rho + INR n - 1) (S j)) by (apply falling_positive; lra).
  pose proof (INR_fact_neq_0 (S j)). unfold choose. field. lra.
Qed.
