# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The part of check-install in which dpkg, DKMS and initramfs-tools run the kernel hooks.
# The kernels' packages are stand-ins, whose scripts call what Debian's and Armbian's call.

PACKAGES=${scratch:?}/packages
NAME=board.dtb
STOCK=$PACKAGES/$NAME

# pack NAME [SCRIPT COMMANDS]...: of the files in $PACKAGES/NAME.
pack() {
	local dir=$PACKAGES/$1
	mkdir -p "$dir/DEBIAN"
	printf '%s\n' "Package: $1" 'Version: 1' 'Architecture: all' 'Description: stand-in' \
		"Provides: ${1%-stand-in}" \
		'Maintainer: test <test@example.org>' >"$dir/DEBIAN/control"
	for ((at = 2; at < $#; at += 2)); do
		printf '#!/bin/sh -e\n%s\n' "${*:at+1:1}" | install /dev/stdin "$dir/DEBIAN/${!at}"
	done
	dpkg-deb -Znone --build "$dir" "$dir.deb" >/dev/null
}

# pack_kernel NAME RELEASE: NAME-image, NAME-headers, and Armbian's NAME-dtb.
pack_kernel() {
	local dir=$PACKAGES/$1 release=$2
	local hooks="run-parts --exit-on-error --arg=$2 --arg=/boot/vmlinuz-$2 /etc/kernel"
	install -D "$STOCK" "$dir-image/usr/lib/linux-image-$release/maker/$NAME"
	install -Dt "$dir-image/boot" /boot/{vmlinuz,config}-"$release"
	install -Dt "$dir-image/lib/modules/$release" "/lib/modules/$release"/modules.{order,builtin*o,builtin}
	pack "$1-image" postinst "depmod $release; $hooks/postinst.d" \
		prerm "[ \$1 != remove ] || $hooks/prerm.d" postrm "$hooks/postrm.d"

	mkdir -p "$dir-headers/lib/modules/$release"
	cp -a "/lib/modules/$release/build" "$dir-headers/lib/modules/$release/"
	pack "$1-headers" postinst "$hooks/header_postinst.d"

	install -D "$STOCK" "$dir-dtb/boot/dtb-$release/maker/$NAME"
	pack "$1-dtb" preinst "rm -rf /boot/dtb /boot/dtb-$release" postinst "ln -s dtb-$release /boot/dtb"
}

# run_dpkg ARGUMENT...: leaves what it said in $said.
run_dpkg() {
	said=$(cd "$PACKAGES" && dpkg "$@" 2>&1) || die "dpkg $* failed: $said"
}

# expect_tree panel|stock DIRECTORY WHEN
expect_tree() {
	local file=$2/maker/$NAME
	if [ "$1" = panel ]; then
		[ "$(fdtget "$file" /panel compatible)" = cmo,n141i1-l03 ] && cmp "$file.cmo-stock" "$STOCK"
	else
		cmp "$file" "$STOCK" && [ "$(ls "${file%/*}")" = $NAME ]
	fi || die "$3: $file is not the $1 tree. dpkg said: $said"
	echo "ok   $1 tree: $3"
}

remove_new_kernel() {
	run_dpkg --purge new-image new-headers
	if [ -e "$new_trees" ] || find /lib/modules -path "*/$new/*cmo*" | grep .; then
		die "removing a kernel left files of ours: $said"
	fi
}

# check_debians_hooks OLD NEW PACKAGE: with the package installed, which it removes.
check_debians_hooks() {
	local old=$1 new=$2 old_trees=/usr/lib/linux-image-$1 new_trees=/usr/lib/linux-image-$2
	mkdir -p /boot/extlinux
	dtc -q -o "$STOCK" - <<-EOF
		/dts-v1/; / { compatible = "maker,board";
		lvds { compatible = "maker,lvds"; port { out: endpoint { remote-endpoint = <&in>; }; }; };
		panel { compatible = "panel-lvds"; port { in: endpoint { remote-endpoint = <&out>; }; }; }; };
	EOF
	pack_kernel old "$old"
	pack_kernel new "$new"
	printf 'label l0\n linux /vmlinuz\n fdtdir %s\n' "$old_trees" >/boot/extlinux/extlinux.conf
	run_dpkg --install {old,new}-{image,headers}.deb
	cmo-overlay --dtb $NAME --model n141i1-l03 --install >/dev/null
	expect_tree panel "$new_trees" "cmo-overlay --install"
	run_dpkg --install new-image.deb
	expect_tree panel "$new_trees" "the same kernel again"

	remove_new_kernel
	run_dpkg --install new-image.deb
	expect_tree stock "$new_trees" "a kernel with no headers"
	grep -q "$new keeps its stock tree.*linux-headers-" <<<"$said" || die "no mend is named: $said"
	run_dpkg --install new-headers.deb
	expect_tree panel "$new_trees" "its headers after it"
	expect_in_initramfs "$new"

	remove_new_kernel
	run_dpkg --install new-headers.deb
	run_dpkg --install new-image.deb
	expect_tree panel "$new_trees" "a kernel after its headers"
	expect_in_initramfs "$new"

	remove_new_kernel
	run_dpkg --install "$3"
	expect_tree panel "$old_trees" "an upgrade of the package"

	rm -r /boot/extlinux
	echo "fdtfile=maker/$NAME" >/boot/armbianEnv.txt
	ln -s "vmlinuz-$old" /boot/Image
	for _ in first again; do
		run_dpkg --install old-dtb.deb
		expect_tree panel /boot/dtb "Armbian's package of trees"
	done

	run_dpkg --remove panel-cmo-dkms
	expect_tree stock /boot/dtb "the package is removed"
	expect_tree stock "$old_trees" "the package is removed"
}

# check_make_installs_hooks RELEASE: on that Armbian, where the request is still stored.
check_make_installs_hooks() {
	local kdir=KDIR=/lib/modules/$1/build
	step "make install" make -j"$(nproc)" "$kdir" install
	run_dpkg --install old-dtb.deb
	expect_tree panel /boot/dtb "Armbian's package of trees, after make install"

	mount -o remount,size="$(df --output=used /boot | tail -n 1 | tr -d ' ')k" /boot
	expect_refusal "No space left" /usr/local/bin/cmo-overlay --rotation 90 --install
	expect_tree panel /boot/dtb "a full disk"
	/usr/local/bin/cmo-overlay --hook restore
	expect_tree stock /boot/dtb "restored on a full disk"
	mount -o remount,size=1g /boot

	/usr/local/bin/cmo-overlay --install >/dev/null
	step "make uninstall" make "$kdir" uninstall
	expect_tree stock /boot/dtb "make uninstall"
}
