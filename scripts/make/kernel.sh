# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Fetches, builds and caches kernels, and builds the modules against them.

# shellcheck source=scripts/make/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# get_source: sets SOURCE, the path of a kernel source tree, and SERIES, its name in the cache.
# The tree is the one in KSRC, or else Debian's for KERNEL, which is a series or "latest".
get_source() {
	local arch
	need build-essential flex bison bc libelf-dev libssl-dev cpio kmod xz-utils procps \
		python3 device-tree-compiler

	if [ -n "${KSRC:-}" ]; then
		if [ ! -f "$KSRC/scripts/Kbuild.include" ]; then
			die "KSRC=$KSRC is not a kernel source tree. Use the tree's top directory."
		fi
		SOURCE=$(realpath "$KSRC")
		SERIES=ksrc-$(cksum <<<"$SOURCE" | cut -d' ' -f1)
		return
	fi

	SERIES=${KERNEL:-6.12}
	arch=$(dpkg --print-architecture) || die "this system has no dpkg. Set KSRC to a kernel source tree."
	if [ "$SERIES" = latest ]; then
		SERIES=$(private_apt stable-backports "$arch" apt-cache pkgnames linux-source- |
			sed 's/linux-source-//' | sort -V | tail -n 1)
		[ -n "$SERIES" ] || die "Debian's backports offer no kernel source"
	fi
	if [[ ! $SERIES =~ ^[0-9]+\.[0-9]+$ ]]; then
		die "KERNEL=$SERIES is not a kernel series. Use one such as 6.1 or 6.12, or latest."
	fi

	SOURCE=$CACHE/src/$SERIES
	if [ ! -d "$SOURCE" ]; then
		exclusively download_source "$arch"
	fi
}

# find_source_suite ARCH: prints the first Debian suite that has the source of SERIES.
find_source_suite() {
	local suite
	# Debian 11, bullseye, has 5.10.
	for suite in system stable-backports bullseye; do
		if private_apt "$suite" "$1" apt-cache show "linux-source-$SERIES" >/dev/null 2>&1; then
			echo "$suite"
			return 0
		fi
	done
	return 1
}

# download_source ARCH: unpacks Debian's source of SERIES into SOURCE. It runs under the lock.
download_source() {
	local suite arch=$1
	# Another process may have done this while this one waited for the lock.
	if [ -d "$SOURCE" ]; then
		return 0
	fi

	if ! suite=$(find_source_suite "$arch"); then
		die "there is no package linux-source-$SERIES. Use another KERNEL=, or KSRC=."
	fi
	unpack "$SOURCE.deb" "$suite" "$arch" "linux-source-$SERIES"
	rm -rf "$SOURCE.part"
	mkdir "$SOURCE.part"
	step "Unpacking Linux $SERIES" tar -x -I 'xz -T0' --strip-components=1 -C "$SOURCE.part" \
		-f "$SOURCE.deb/usr/src/linux-source-$SERIES.tar.xz"
	mv "$SOURCE.part" "$SOURCE"
	rm -r "$SOURCE.deb"
}

# select_arch ARCH: sets ARCH_ARGS, make's arguments for um, arm or arm64, and installs the compiler.
select_arch() {
	ARCH_ARGS=("ARCH=$1")
	case $1 in
	arm)
		need gcc-arm-linux-gnueabihf
		ARCH_ARGS+=(CROSS_COMPILE=arm-linux-gnueabihf-)
		;;
	arm64)
		need gcc-aarch64-linux-gnu
		ARCH_ARGS+=(CROSS_COMPILE=aarch64-linux-gnu-)
		;;
	esac
}

# build_kernel CONFIG ARCH TARGET...: builds kunit/configs/CONFIG.config, and
# sets KERNEL_DIR.
build_kernel() {
	local name=$1 config=$TOP/kunit/configs/$1.config
	get_source
	select_arch "$2"
	shift 2
	KERNEL_DIR=$CACHE/build/$name-$SERIES

	if ! is_built "$config"; then
		exclusively compile_kernel "$config" "$@"
	fi
}

# is_built CONFIG_FILE: succeeds if KERNEL_DIR has a finished build of that configuration.
is_built() {
	# The user's own tree may have changed since the last build.
	if [ -n "${KSRC:-}" ]; then
		return 1
	fi
	cmp -s "$1" "$KERNEL_DIR/built.config"
}

# compile_kernel CONFIG_FILE TARGET...: the part of build_kernel that runs under the lock.
compile_kernel() {
	local config=$1 name
	name=$(basename "$config" .config)
	shift
	# Another process may have done this while this one waited for the lock.
	if is_built "$config"; then
		return
	fi

	mkdir -p "$KERNEL_DIR"
	rm -f "$KERNEL_DIR/built.config"
	step "Configuring the $name kernel, Linux $SERIES" \
		make -C "$SOURCE" O="$KERNEL_DIR" "${ARCH_ARGS[@]}" KCONFIG_ALLCONFIG="$config" allnoconfig
	step "Building it in $KERNEL_DIR (some minutes, the first time)" \
		make -C "$KERNEL_DIR" -j"$(nproc)" "${ARCH_ARGS[@]}" "$@"
	cp "$config" "$KERNEL_DIR/built.config"
}

# build_modules NAME MAKE_ARG...: builds against KERNEL_DIR with warnings as
# errors, and sets MODULE_DIR.
build_modules() {
	MODULE_DIR=$BUILD/$1
	shift
	"$TOP/scripts/make/link-sources" "$MODULE_DIR"
	step "Building the modules in ${MODULE_DIR#"$TOP"/}" make -C "$KERNEL_DIR" -j"$(nproc)" \
		"${ARCH_ARGS[@]}" M="$MODULE_DIR" KCFLAGS=-Werror "$@" modules
}
