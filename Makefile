# Each target installs the system packages that it needs, or says how to.
NEED := scripts/need
QREF := target/release/qref

.PHONY: run test build toolchain lint proofs browser-test bench reference-data fuzz

run: build
	$(QREF) check displacement servers=30 'arrivals=exp(mean=1/30)' holding=1 --only efficiency_conditional

test: toolchain
	cargo test --locked

build: toolchain
	cargo build --release --locked

# rug builds GMP and MPFR from source.
toolchain:
	@$(NEED) m4 m4 cc gcc
	@command -v cargo >/dev/null || { echo 'qref needs Rust 1.95 or later: see https://rustup.rs' >&2; exit 1; }

lint: toolchain
	@$(NEED) c++ g++
	cargo fmt --check
	rustfmt --check --edition 2024 fuzz/fuzz_targets/*.rs
	cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --no-default-features -- -D warnings
	cargo clippy --locked --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps

proofs:
	@$(NEED) coqc coq
	proofs/coq/check

browser-test: toolchain
	@$(NEED) chromium chromium
	cargo test --locked --test suite -- --ignored in_a_browser

bench: build
	@$(NEED) /usr/bin/time time
	cargo bench --locked
	benches/footprint.sh $(QREF)

reference-data: build
	for spec in reference-data/*/*.toml; do $(QREF) table $$spec --out $${spec%.toml}.csv || exit 1; done

fuzz: toolchain
	@$(NEED) c++ g++
	@command -v cargo-fuzz >/dev/null || cargo install --locked cargo-fuzz
	for target in values layouts; do \
	  cargo fuzz run --sanitizer none $$target -- -dict=fuzz/words.dict -max_len=400 -max_total_time=120 -timeout=20 || exit 1; \
	done
