# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What the development scripts share: paths, messages and packages.

set -euo pipefail
shopt -s inherit_errexit

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=$TOP/build
CACHE=${CMO_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/panel-cmo}
mkdir -p "$BUILD" "$CACHE"

# depmod and modinfo are here, and a plain user's PATH leaves it out.
PATH=$PATH:/usr/sbin:/sbin
export PYTHONPATH=$TOP/scripts:$TOP/scripts/make:$TOP/scripts/tests/fixtures PYTHONDONTWRITEBYTECODE=1
# The kernel's make must not inherit the variables given to ours.
unset MAKEFLAGS MFLAGS MAKELEVEL ARCH CROSS_COMPILE KDIR DESTDIR INSTALL_MOD_PATH

# say MESSAGE...: prints a line of progress.
say() {
	printf '==> %s\n' "$*" >&2
}

# die MESSAGE...: prints an error and exits.
die() {
	printf 'error: %s\n' "$*" >&2
	exit 1
}

# exclusively COMMAND...: runs a command while it holds the lock on the cache and on apt.
exclusively() {
	# Bash shows a local variable to the functions below it, so a nested call sees
	# that the lock is already held.
	if [ -n "${lock:-}" ]; then
		"$@"
		return
	fi

	local lock
	exec {lock}>"$CACHE/lock"
	flock "$lock"
	"$@"
	exec {lock}>&-
}

# as_root COMMAND...: runs a command as root, through sudo if necessary.
as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	else
		sudo "$@"
	fi
}

# step TITLE COMMAND...: runs a long command, and prints its latest line every 30 seconds.
# If the command fails, this prints the end of its output and exits.
step() {
	local title=$1 log pid start=$SECONDS reported=$SECONDS
	shift
	say "$title"
	log=$(mktemp)
	"$@" >"$log" 2>&1 </dev/null &
	pid=$!
	# A background job ignores Ctrl-C, so it has to be passed on.
	trap 'pkill -P $pid; kill $pid; exit 130' INT
	while kill -0 "$pid" 2>/dev/null; do
		sleep 0.2
		if ((SECONDS - reported >= 30)); then
			reported=$SECONDS
			printf '    %d s: %s\n' $((SECONDS - start)) "$(tail -n 1 "$log")" >&2
		fi
	done
	trap - INT
	if ! wait "$pid"; then
		tail -n 40 "$log" >&2
		die "failed: $title (whole output: $log)"
	fi
	rm "$log"
}

# need PACKAGE...: installs those of the Debian packages that are missing.
need() {
	local package status missing=()
	if ! command -v dpkg-query >/dev/null; then
		say "Not a Debian system; assuming the equivalents of: $*"
		return
	fi
	for package in "$@"; do
		# dpkg-query fails for a package that it has never seen.
		status=$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null || true)
		if [ "$status" != installed ]; then
			missing+=("$package")
		fi
	done
	if [ ${#missing[@]} -gt 0 ]; then
		exclusively install_packages "${missing[@]}"
	fi
}

# install_packages PACKAGE...: the part of "need" that runs under the lock.
install_packages() {
	say "Installing $*"
	as_root apt-get -qq update >&2 || say "Some package lists could not be updated"
	as_root env DEBIAN_FRONTEND=noninteractive \
		apt-get -qq install --no-install-recommends "$@" >/dev/null
}

# private_apt SUITE ARCH TOOL ARGS...: runs apt-get or apt-cache with package lists in the
# cache, which leaves the system as it is. SUITE is "system" for the system's own sources,
# or the name of a Debian suite.
private_apt() {
	exclusively run_private_apt "$@"
}

# run_private_apt SUITE ARCH TOOL ARGS...: the part of private_apt that runs under the lock.
run_private_apt() {
	local suite=$1 arch=$2 tool=$3 dir=$CACHE/apt/$1-$2 mirror
	shift 3
	command -v apt-get >/dev/null || die "this step fetches Debian packages, and needs apt"
	local options=(-o "Dir::State::lists=$dir/lists" -o "Dir::Cache=$dir/cache"
		-o Dir::State::status=/dev/null -o "APT::Sandbox::User=$(id -un)"
		-o "APT::Architecture=$arch" -o "APT::Architectures=$arch")
	if [ "$suite" != system ]; then
		options+=(-o "Dir::Etc::sourcelist=$dir/sources.list" -o Dir::Etc::sourceparts=-)
	fi

	# The package lists are updated if they are more than 12 hours old.
	if [ -z "$(find "$dir/updated" -mmin -720 2>/dev/null)" ]; then
		mkdir -p "$dir/lists/partial" "$dir/cache"
		if [ "$suite" != system ]; then
			mirror=${DEBIAN_MIRROR:-$(debian_mirror Debian)}
			[ -n "$mirror" ] || die "apt knows no Debian mirror: set DEBIAN_MIRROR"
			echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]" \
				"$mirror $suite main" >"$dir/sources.list"
		fi
		if apt-get "${options[@]}" -qq update >&2; then
			touch "$dir/updated"
		fi
	fi
	"$tool" "${options[@]}" "$@"
}

# debian_mirror LABEL: prints the URL of this system's mirror. LABEL is Debian or Debian-Security.
debian_mirror() {
	# shellcheck disable=SC2016 # apt expands it
	private_apt system "$(dpkg --print-architecture)" apt-get indextargets --format '$(REPO_URI)' \
		'Origin: Debian' "Label: $1" | sed -n 1p
}

# unpack DIR SUITE ARCH PACKAGE...: unpacks packages into DIR, unless it exists.
unpack() {
	if [ ! -d "$1" ]; then
		exclusively download_into "$@"
	fi
}

# download_into DIR SUITE ARCH PACKAGE...: the part of "unpack" that runs under the lock.
# It works in DIR.part, so that an interrupted download does not look complete.
download_into() {
	local dir=$1 suite=$2 arch=$3 deb
	shift 3
	# Another process may have done this while this one waited for the lock.
	if [ -d "$dir" ]; then
		return 0
	fi

	say "Fetching $* ($arch)"
	rm -rf "$dir.part"
	mkdir -p "$dir.part"
	(cd "$dir.part" && private_apt "$suite" "$arch" apt-get -qq download "$@") >&2 ||
		die "cannot download $*"
	for deb in "$dir.part"/*.deb; do
		dpkg-deb -x "$deb" "$dir.part"
		rm "$deb"
	done
	mv "$dir.part" "$dir"
}

# copy_by_name TREE PATTERN DIR: copies the programs or libraries of that name from anywhere
# in TREE. Their directories differ between architectures and between Debian releases.
copy_by_name() {
	find "$1" -name "$2" ! -path '*/share/*' -exec cp -L {} "$3/" \;
}

# fill_root DIR ARCH: puts BusyBox, modetest and init in an emulated board's root file system.
fill_root() {
	local root=$1 arch=$2 packages=$CACHE/$2 name
	unpack "$packages" system "$arch" busybox-static libdrm-tests libdrm2 libc6 libgcc-s1
	mkdir -p "$root"/{bin,lib}
	for name in busybox modetest; do
		copy_by_name "$packages" "$name" "$root/bin"
	done
	for name in 'ld-linux-*' libc.so.6 libm.so.6 libdrm.so.2 libgcc_s.so.1; do
		copy_by_name "$packages" "$name" "$root/lib"
	done
	cp "$TOP/scripts/tests/fixtures/guest-init" "$root/init"
}

# get_emulator: exports QEMU, the emulator's command, and U_BOOT, a boot loader for its Sabre Lite.
get_emulator() {
	local machine
	machine=$(dpkg --print-architecture)
	need qemu-system-arm e2fsprogs
	unpack "$CACHE/u-boot" system armhf u-boot-imx
	export U_BOOT=$CACHE/u-boot/usr/lib/u-boot/mx6qsabrelite/u-boot-dtb.imx

	# Debian 12's QEMU 7.2 has no i.MX8MP, and its i.MX6 takes no input under these
	# kernels. The backport of QEMU 10 runs on the libraries that 7.2 brings.
	export QEMU=qemu-system-aarch64
	if ! $QEMU -M help | grep imx8mp-evk >/dev/null; then
		unpack "$CACHE/qemu-$machine" bookworm-backports "$machine" qemu-system-arm
		QEMU=$CACHE/qemu-$machine/usr/bin/qemu-system-aarch64
	fi
}

# add_python DIR: puts an armhf Python, for cmo-picture, in a board's root file system.
add_python() {
	local root=$1 from=$CACHE/python-armhf python
	if [ ! -d "$from" ]; then
		python=$(private_apt system armhf apt-cache depends python3-minimal |
			grep -o 'python3\.[0-9]*' | sed -n 1p)
		unpack "$from" system armhf {,lib}"$python-minimal" "lib$python-stdlib" libexpat1 zlib1g
	fi
	python=$(basename "$from"/usr/bin/python3.*)
	mkdir -p "$root"/usr/{bin,lib}
	cp "$from/usr/bin/$python" "$root/usr/bin/python3"
	ln -s /bin/env "$root/usr/bin/env"
	cp -r "$from/usr/lib/$python" "$root/usr/lib/"
	copy_by_name "$from" libz.so.1 "$root/lib"
	copy_by_name "$from" libexpat.so.1 "$root/lib"
}

# pack_initramfs DIR FILE: writes a directory to an initramfs, with root as the owner.
pack_initramfs() {
	(cd "$1" && find . | cpio --quiet -o -H newc -R 0:0) >"$2"
}
