# Each target installs the system packages that it needs, or says how to.
NEED := scripts/need
QREF := target/release/qref
RELEASED := d9bc1db
# `cargo fmt` misses the modules that a macro declares, as those of the models and the laws are.
RUSTFMT := find src tests benches examples fuzz/fuzz_targets -name '*.rs' | xargs rustfmt --edition 2024

.PHONY: run test build toolchain lint format proofs browser-test bench reference-data fuzz

# Unoptimised, which builds in half the time. It shares its dependencies with the tests.
run: toolchain
	cargo run --locked --config profile.dev.package.qref.opt-level=0 -- check displacement servers=30 'arrivals=exp(mean=1/30)' holding=1 --only efficiency_conditional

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
	$(RUSTFMT) --check
	cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --no-default-features -- -D warnings
	cargo clippy --locked --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps
	@cargo semver-checks --version >/dev/null 2>&1 || cargo install --locked --debug --version 0.51.0 cargo-semver-checks
	cargo semver-checks --baseline-rev $(RELEASED) --release-type minor --default-features

format:
	$(RUSTFMT)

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
