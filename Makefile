# SPDX-License-Identifier: GPL-2.0-only
# Entry points for people. The kernel's build reads Kbuild instead.

KDIR ?= /lib/modules/$(shell uname -r)/build
PREFIX ?= /usr/local

VERSION := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)
MODULES := drivers/panel/panel-cmo.ko drivers/backlight/max8759-backlight.ko
OUT := $(CURDIR)/build/modules
COPY_TO := build
ROOT := $(abspath $(DESTDIR)$(INSTALL_MOD_PATH))
# ARCH and CROSS_COMPILE reach kbuild by themselves.
KBUILD = $(MAKE) -C $(KDIR) M=$(OUT)

OVERLAY_SOURCES := $(wildcard dt-bindings/overlays/*.dtso)
OVERLAYS := $(patsubst dt-bindings/%.dtso,build/%.dtbo,$(OVERLAY_SOURCES))

export KERNEL KSRC SUITE SKIP SEED EDIDS MODEL EDID

.PHONY: modules headers install uninstall dtbs deb demo test test-board test-cross test-dt \
	test-debian test-decisions test-hosts test-install test-kunit-py test-package test-tools \
	coverage bench lint docs shared-facts clean help

modules: headers ## Build both modules into build/ [KDIR= ARCH= CROSS_COMPILE=]
	@scripts/make/link-sources $(OUT)
	$(KBUILD) modules
	cp $(addprefix $(OUT)/,$(MODULES)) $(COPY_TO)/

headers:
	@test -f "$(KDIR)/Makefile" || { \
		echo "error: no kernel headers in $(KDIR)."; \
		echo "Install the package that also brings each later kernel's: linux-headers-armmp or"; \
		echo "-arm64 (Debian), linux-headers-rpi-v8 or -rpi-2712 (Raspberry Pi OS),"; \
		echo "linux-headers-BRANCH-FAMILY (Armbian) or kernel-devel (Fedora). If that is for a"; \
		echo "newer kernel, upgrade and reboot. Or set KDIR to a built kernel tree."; \
		exit 1; } >&2

install: modules ## Install the modules, commands and hooks [DESTDIR= INSTALL_MOD_PATH= PREFIX=]
	$(KBUILD) INSTALL_MOD_PATH="$(ROOT)" INSTALL_MOD_DIR=updates/panel-cmo \
		DEPMOD=true modules_install
	scripts/make/install-tools "$(ROOT)$(PREFIX)"
	@scripts/make/update-modules "$(KDIR)" "$(ROOT)"
	scripts/make/install-hooks "$(ROOT)" "$(PREFIX)"

uninstall: ## Remove what "make install" installed
	scripts/make/install-hooks --remove "$(ROOT)" "$(PREFIX)"
	scripts/make/install-tools --remove "$(ROOT)$(PREFIX)"
	@scripts/make/update-modules --remove "$(KDIR)" "$(ROOT)"

dtbs: $(OVERLAYS) ## Build the overlays into build/overlays/

build/overlays/%.dtbo: dt-bindings/overlays/%.dtso $(wildcard dt-bindings/overlays/*.dtsi)
	@command -v dtc >/dev/null || { echo "error: install device-tree-compiler" >&2; exit 1; }
	@mkdir -p $(@D)
	cpp -nostdinc -undef -x assembler-with-cpp -o $(@:.dtbo=.dts) $<
	dtc -q -@ -o $@ $(@:.dtbo=.dts)

deb: ## Build the panel-cmo-dkms package into build/
	@scripts/make/build-deb $(VERSION)

demo: ## Show a panel on an emulated ARM board [MODEL=n201j4-l01 | EDID=file]
	@scripts/make/run-board demo

test: ## Run the KUnit suites under UML [KERNEL=6.1|6.12|latest KSRC= SUITE= SKIP= SEED= EDIDS=]
	@scripts/make/run-kunit test

test-kunit-py: ## Run the suites that need no simulated board with the kernel's kunit.py
	@scripts/make/run-kunit-py

test-board: ## Test every model, rmmod, cmo-doctor and cmo-picture on the emulated board
	@scripts/make/run-board test

test-hosts: ## Test the overlays under real display drivers, on Debian's kernels [SUITE=]
	@scripts/make/run-hosts

test-cross: ## Cross-build for arm and arm64 [KERNEL=]
	@scripts/make/cross-build

test-dt: ## Check the bindings, each overlay on its board, and cmo-overlay [SUITE=]
	@scripts/make/check-dt

test-install: ## Test "make install", DKMS and the package against Debian's headers
	@scripts/make/check-install

test-package: ## Check the package's contents: lintian, checksums, man pages and links
	@scripts/make/check-package

test-debian: ## Carry out the README in a real Debian armhf root, upgrade it, and boot it
	@scripts/make/check-debian

test-tools: ## Test the EDID and timing readers, cmo-picture and the log judge
	@PYTHONPATH=scripts:scripts/make:scripts/tests/fixtures python3 -B -m unittest discover -s scripts/tests/tools

test-decisions: ## Test cmo-overlay's decisions, in a second and with no kernel source
	@PYTHONPATH=scripts:scripts/tests/fixtures python3 -B -m unittest discover -s scripts/tests/decisions

coverage: ## Measure the line coverage of the drivers and of the Python tools
	@scripts/make/run-kunit coverage
	@scripts/make/python-coverage

bench: ## Compare with panel-lvds and panel-simple into build/bench/, and time the readers
	@scripts/make/run-kunit bench
	@scripts/make/bench_readers.py

lint: ## Run checkpatch, sparse, W=1, shellcheck, flake8 and mypy
	@scripts/make/lint

docs: ## Build the manual as HTML into build/docs/; a warning is an error
	@scripts/make/build-docs

shared-facts: ## Copy the version and cmo-overlay's facts into the scripts that repeat them
	@PYTHONPATH=scripts python3 -B scripts/make/shared_facts.py

clean: ## Remove build/; the kernel cache stays
	rm -rf build

help: ## Print this list
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{ name = $$1; \
		sub(/^[^|]*\|/, ""); printf "  make %-13s %s\n", name, $$0 }'
