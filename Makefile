# Every target sets up what it needs, under .venv/ and build/. It takes Go, Python 3.10 or later, and a C compiler.

PYTHON ?= python3
PREFIX ?= /usr/local

GOLANGCI_LINT_VERSION := v2.15.0
PIP_VERSION := 25.3

VENV := .venv
BIN := $(VENV)/bin
GOLANGCI_LINT := build/tools/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
SONAME := libtree.so.$(shell awk '$$2 == "LIBTREE_VERSION_MAJOR" { print $$3 }' include/libtree.h)
LIBRARY := build/c/$(SONAME)
LIBRARY_SOURCES := go.mod go.sum include/libtree.h $(shell find capi libtree -type f -not -name '*_test.go')
CHECKSUMS := find capi docs libtree proto -type f -exec cksum {} + | sort -k 3
STRICT_CC = $(CC) -std=c99 -pedantic -Wall -Wextra -Werror $(CFLAGS) -Iinclude
CROSS_TARGETS := linux/arm64 darwin/arm64 windows/amd64

.DELETE_ON_ERROR:
.PHONY: library demo test test-go test-cross test-c test-python lint lint-go lint-python lint-generated
.PHONY: generate bench wheel install clean

library: $(LIBRARY)

demo: $(VENV)/.libtree $(VENV)/.group-demo
	$(BIN)/python examples/flights.py

test: test-go test-cross test-c test-python

# The race detector cannot see into assembly, so it runs on the kernels' pure-Go twins.
test-go:
	go test ./...
	go test -tags noasm ./libtree/...
	go test -tags noasm -race -short ./libtree/...

test-cross:
	for target in $(CROSS_TARGETS); do \
		CGO_ENABLED=0 GOOS=$${target%/*} GOARCH=$${target#*/} go build ./libtree/... || exit; \
	done

test-c: build/c/abi_test build/c/learners_test build/c/plugins.so
	build/c/abi_test
	build/c/learners_test build/c/plugins.so

test-python: $(VENV)/.libtree $(VENV)/.group-test
	$(BIN)/pytest $(ARGS)

lint: lint-go lint-python lint-generated

lint-go: $(GOLANGCI_LINT)
	$(GOLANGCI_LINT) run

lint-python: $(VENV)/.group-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

lint-generated:
	@mkdir -p build
	@$(CHECKSUMS) > build/before-generate
	go generate ./...
	@$(CHECKSUMS) | diff build/before-generate - \
		|| { echo "These generated files were out of date, and have been rewritten."; exit 1; }

generate:
	go generate ./...

bench:
	bench/run.sh $(ARGS)

wheel: $(VENV)/.group-wheel
	$(BIN)/python -m build

install: $(LIBRARY)
	install -d "$(DESTDIR)$(PREFIX)/include" "$(DESTDIR)$(PREFIX)/lib"
	install -m 644 include/libtree.h "$(DESTDIR)$(PREFIX)/include"
	install -m 755 $(LIBRARY) "$(DESTDIR)$(PREFIX)/lib"
	ln -sf $(SONAME) "$(DESTDIR)$(PREFIX)/lib/libtree.so"

clean:
	rm -rf $(VENV) build dist python/*.egg-info python/libtree/libtree.so python/libtree/_ffi.py

$(LIBRARY): $(LIBRARY_SOURCES)
	sh capi/build.sh $@

build/c/%_test: bindings_test/%_test.c bindings_test/check.h $(LIBRARY)
	$(STRICT_CC) $(filter %.c,$^) $(LIBRARY) -Wl,-rpath,'$$ORIGIN' -lm -o $@

build/c/learners_test: bindings_test/plugins.c bindings_test/plugins.h

build/c/plugins.so: bindings_test/plugins.c bindings_test/plugins.h include/libtree.h
	@mkdir -p $(@D)
	$(STRICT_CC) -shared -fPIC $< -o $@

$(GOLANGCI_LINT):
	GOBIN="$(abspath $(@D))" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

$(VENV)/.pip:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet pip==$(PIP_VERSION)
	touch $@

# One of the dependency groups in pyproject.toml.
$(VENV)/.group-%: pyproject.toml $(VENV)/.pip
	$(BIN)/pip install --quiet --disable-pip-version-check --group $*
	touch $@

$(VENV)/.libtree: setup.py pyproject.toml $(LIBRARY_SOURCES) $(VENV)/.group-build
	$(BIN)/pip install --quiet --disable-pip-version-check --no-build-isolation --editable .
	touch $@
