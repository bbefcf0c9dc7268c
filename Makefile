# Each target installs the Debian packages that it lacks.
DIGITS ?= 3000000
TESTS ?= fft:: roots:: montgomery:: powers:: special:: wrapped::
CPU ?= $(shell sed -n '/^model name/{s/.*: //p;q}' /proc/cpuinfo)
PREFIX ?= /usr/local
TARGET := $(or $(CARGO_TARGET_DIR),target)
# rug runs GMP's Makefiles, which have a TESTS of their own: the command line's must not override theirs.
MAKEOVERRIDES :=

BUILD_PACKAGES := gcc libc6-dev
# rug builds its own GMP, with m4.
RUG_PACKAGES := $(BUILD_PACKAGES) m4 diffutils
TEST_PACKAGES := $(RUG_PACKAGES) g++ binutils libgmp-dev qemu-user valgrind \
	gmp-ecm pari-gp python3-gmpy2 pkgconf cmake musl-tools strace

NEED_RUST := command -v cargo >/dev/null || { echo "fastmpn needs Rust 1.91 or later: see https://rustup.rs" >&2; exit 1; }

SWEEP := cargo bench --locked --bench sweep --

.PHONY: build demo wheel test test-python test-long test-emulated test-aarch64 plot bench bench-sweep bench-internals bench-modular bench-hosts lint header install uninstall

build:
	@$(NEED_RUST)
	@scripts/install-packages $(BUILD_PACKAGES)
	cargo build --release --locked

demo:
	@$(NEED_RUST)
	@scripts/install-packages $(BUILD_PACKAGES) libgmp-dev
	cargo build --release --locked --package fastmpn-capi
	$(CC) -O2 -Wall -Wextra demo/pi.c -o $(TARGET)/pi -lgmp
	@demo/compare $(TARGET)/pi $(TARGET)/release/libfastmpn.so '$(DIGITS)'

# One wheel for every Python 3. Zig links it for glibc 2.17, the oldest that Rust supports.
wheel:
	@$(NEED_RUST)
	@scripts/install-packages $(BUILD_PACKAGES)
	scripts/python-venv $(TARGET)/venv/wheel wheel
	. $(TARGET)/venv/wheel/bin/activate && FASTMPN_GLIBC=2.17 hatchling build --target wheel --directory $(TARGET)/wheels

# Under sudo, cargo is seldom on the PATH: what `make build` left is installed then.
install:
	@if command -v cargo >/dev/null; then $(MAKE) build; fi
	@test -f $(TARGET)/release/fastmpn || { echo "nothing to install: run 'make build' first" >&2; exit 1; }
	packaging/install install $(TARGET)/release '$(PREFIX)' '$(DESTDIR)'

uninstall:
	packaging/install uninstall $(TARGET)/release '$(PREFIX)' '$(DESTDIR)'

test: build
	@scripts/install-packages $(TEST_PACKAGES)
	cargo test --workspace --locked
	$(MAKE) test-python
	@$(TARGET)/release/fastmpn info | sed -n 's/^this CPU runs: */Instruction sets tested: /p'

test-python:
	@scripts/install-packages $(BUILD_PACKAGES) python3-gmpy2
	scripts/python-venv $(TARGET)/venv/test test
	$(TARGET)/venv/test/bin/pip install --quiet --disable-pip-version-check .
	$(TARGET)/venv/test/bin/pytest -q -p no:cacheprovider python/tests

# One at a time, because some take half of a 24 GB machine.
test-long: test
	@scripts/install-packages git dpkg-dev
	@command -v cargo-deb >/dev/null || cargo install --locked cargo-deb
	cargo test --workspace --locked -- --ignored --test-threads=1

# AVX-512 on any x86-64, a hundred times more slowly. TESTS picks them by name.
test-emulated:
	@scripts/install-packages $(RUG_PACKAGES)
	CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER='$(CURDIR)/scripts/emulate-avx512' \
		cargo test --workspace --locked --test products -- --test-threads=1 $(TESTS)

# NEON under QEMU, from any machine. ARM_TESTS picks the core's by name.
test-aarch64:
	scripts/test-aarch64 $(ARM_TESTS)

bench:
	@scripts/install-packages $(RUG_PACKAGES)
	cargo bench --locked --bench products

# Redraws the README's picture, for the instruction sets that are here. CPU names them in its legend.
plot: build
	@scripts/install-packages $(RUG_PACKAGES)
	$(SWEEP) plot docs/speed.svg --cpu '$(CPU)'

bench-sweep: build
	@scripts/install-packages $(RUG_PACKAGES)
	$(SWEEP) smoothness
	$(SWEEP) smoothness --square
	$(SWEEP) first-call

bench-internals: build
	@scripts/install-packages libgmp-dev
	$(CC) -O2 -Wall -Wextra benches/internals.c -o $(TARGET)/internals -lgmp
	$(TARGET)/internals $(TARGET)/release/libfastmpn.so

bench-modular: build
	@scripts/install-packages libgmp-dev
	$(CC) -O2 -Wall -Wextra -Iinclude benches/modular.c -o $(TARGET)/modular $(TARGET)/release/libfastmpn.a -lgmp -lm
	$(TARGET)/modular

bench-hosts: build
	benches/hosts $(TARGET)/release/libfastmpn.so

lint:
	@scripts/install-packages $(RUG_PACKAGES) shellcheck
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- -D warnings
	cargo clippy --package fastmpn --locked -- -D warnings
	shellcheck .ci/run benches/hosts demo/compare packaging/install scripts/*
	scripts/python-venv $(TARGET)/venv/lint lint
	$(TARGET)/venv/lint/bin/ruff check --no-cache
	$(TARGET)/venv/lint/bin/ruff format --no-cache --check
	$(TARGET)/venv/lint/bin/mypy --cache-dir $(TARGET)/mypy

header:
	UPDATE_HEADER=1 cargo test --package fastmpn-capi-tests is_what_cbindgen_makes
