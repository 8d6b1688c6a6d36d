/* A closed network and a dense chain on Arb, for networks.py. Each prints one value to 30 digits. */
#include <arb_mat.h>
#include <arb_poly.h>
#include <string.h>

enum { CUSTOMERS = 5000, STATIONS = 20, STATES = 300, BITS = 160, DIGITS = 30 };

static int report(const arb_t value) {
    arb_printn(value, DIGITS, ARB_STR_NO_RADIUS);
    return arb_rel_accuracy_bits(value) < DIGITS * 10 / 3;
}

/* The throughput, from the product of the stations' series. Station k has 1 + 3k/2 servers. */
static int closed_network(void) {
    arb_poly_t product, station;
    arb_t demand, weight;
    arb_poly_init(product), arb_poly_init(station), arb_init(demand), arb_init(weight);
    arb_poly_one(product);
    for (slong k = 0; k < STATIONS; k++) {
        slong servers = 1 + 3 * k / 2;
        arb_set_si(demand, servers * (100 - k));
        arb_div_si(demand, demand, 100, BITS);
        arb_one(weight);
        for (slong n = 0; n <= CUSTOMERS; n++) {
            arb_poly_set_coeff_arb(station, n, weight);
            arb_mul(weight, weight, demand, BITS);
            arb_div_si(weight, weight, FLINT_MIN(n + 1, servers), BITS);
        }
        arb_poly_mullow(product, product, station, CUSTOMERS + 1, BITS);
    }
    arb_div(weight, product->coeffs + CUSTOMERS - 1, product->coeffs + CUSTOMERS, BITS);
    return report(weight);
}

/* The stationary chance of state 0. The last equation of balance gives way to the sum of the chances. */
static int dense_chain(void) {
    arb_mat_t balance, right, law;
    arb_mat_init(balance, STATES, STATES), arb_mat_init(right, STATES, 1), arb_mat_init(law, STATES, 1);
    for (slong from = 0; from < STATES; from++) {
        slong leaving = 0;
        for (slong to = 0; to < STATES; to++) {
            slong rate = to == from ? 0 : 1 + (7 * from * from + 13 * to * to + from * to) % 997;
            arb_set_si(arb_mat_entry(balance, to, from), rate);
            leaving += rate;
        }
        arb_set_si(arb_mat_entry(balance, from, from), -leaving);
        arb_one(arb_mat_entry(balance, STATES - 1, from));
    }
    arb_one(arb_mat_entry(right, STATES - 1, 0));
    return !arb_mat_solve(law, balance, right, BITS) || report(arb_mat_entry(law, 0, 0));
}

int main(int count, char **words) {
    return count == 2 && !strcmp(words[1], "closed") ? closed_network() : dense_chain();
}
