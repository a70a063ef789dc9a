# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Builds mock packages and installs them with the real dpkg, for the tests of check-install.

PACKAGES=${scratch:?}/packages
DTB_NAME=board.dtb
ORIGINAL_DTB=$PACKAGES/$DTB_NAME

make_original_dtb() {
	mkdir -p "$PACKAGES"
	dtc -q -o "$ORIGINAL_DTB" - <<-EOF
		/dts-v1/; / { compatible = "maker,board";
		lvds { compatible = "maker,lvds"; port { out: endpoint { remote-endpoint = <&in>; }; }; };
		panel { compatible = "panel-lvds"; port { in: endpoint { remote-endpoint = <&out>; }; }; }; };
	EOF
}

# add_script DIRECTORY SCRIPT LINE...: gives the package in $PACKAGES/DIRECTORY a maintainer script.
add_script() {
	local file=$PACKAGES/$1/DEBIAN/$2
	shift 2
	printf '%s\n' '#!/bin/sh -e' "$@" | install -D /dev/stdin "$file"
}

# pack DIRECTORY NAME [VERSION]: makes $PACKAGES/DIRECTORY.deb.
pack() {
	local directory=$PACKAGES/$1
	mkdir -p "$directory/DEBIAN"
	printf '%s\n' "Package: $2" "Version: ${3:-1}" 'Architecture: all' 'Description: mock' \
		"Provides: ${2%-mock}" 'Maintainer: test <test@example.org>' >"$directory/DEBIAN/control"
	dpkg-deb -Znone --build "$directory" "$directory.deb" >/dev/null
}

# run_dpkg ARGUMENT...: fails the test if dpkg fails. It leaves dpkg's output in $said.
run_dpkg() {
	said=$(cd "$PACKAGES" && dpkg "$@" 2>&1) || die "dpkg $* failed: $said"
}

# expect_said PATTERN: checks the output of the last run_dpkg.
expect_said() {
	grep -q "$1" <<<"$said" || die "'$1' is not in: $said"
}

install_panel() {
	cmo-overlay --dtb $DTB_NAME --model n141i1-l03 --install >/dev/null
}

has_panel() {
	[ "$(fdtget "$1" /panel compatible)" = cmo,n141i1-l03 ] && cmp "$1.cmo-stock" "$ORIGINAL_DTB"
}

is_original() {
	cmp "$1" "$ORIGINAL_DTB" && [ "$(ls "${1%/*}")" = $DTB_NAME ]
}

# expect_dtb has_panel|is_original DIRECTORY SITUATION
expect_dtb() {
	local file=$2/maker/$DTB_NAME
	"$1" "$file" || die "$3: $file fails $1. dpkg said: $said"
	echo "ok   $1: $3"
}

# use_files_of DIRECTORY: puts the files of an unpacked Debian package in place.
use_files_of() {
	tar -C "$1" -c . | tar -C / -x --keep-directory-symlink --no-overwrite-dir
}
