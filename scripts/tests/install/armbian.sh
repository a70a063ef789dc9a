# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The package under Armbian's kernel packages. dpkg, DKMS and initramfs-tools are real.
#
# The packages are mocks. They were compared with packages from Armbian's own build scripts, and
# they keep these traits of those:
#
# - Their names have no version, so an upgrade removes the only kernel.
# - The image's scripts run the kernel hooks for every action. Its postinst links /boot/Image
#   only after the hooks have succeeded.
# - The headers cannot build anything until their postinst has made modpost. They run no hooks.
# - The DTB package deletes /boot/dtb before it is unpacked, and links it when it is configured.
# - A hook of update-initramfs points /boot/uInitrd at whichever initramfs was made last.
#
# To save time, the mock headers copy modules that were built earlier instead of compiling.

BUILT_MODULES=${scratch:?}/built-modules

# write_mock_kbuild DIRECTORY COMPILER: the compiler is true, or false for a failing build.
# shellcheck disable=SC2016 # make expands it
write_mock_kbuild() {
	mkdir -p "$1/include/generated" "$1/scripts/mod"
	printf '%s\n\t%s\n' \
		'modules:' "test -x scripts/mod/modpost && $2 && cp -r $BUILT_MODULES/drivers \$(M)" \
		'modules_install:' 'install -Dt /lib/modules/$(RELEASE)/$(INSTALL_MOD_DIR) $(M)/drivers/*/*.ko' \
		>"$1/Makefile"
	echo "RELEASE = ${1##*/linux-headers-}" >>"$1/Makefile"
	echo "#define UTS_RELEASE \"${1##*/linux-headers-}\"" >"$1/include/generated/utsrelease.h"
	touch "$1/.config"
}

# pack_armbian_kernel NAME BRANCH KERNEL_VERSION PACKAGE_VERSION [COMPILER]
# Makes NAME-image.deb, NAME-headers.deb and NAME-dtb.deb.
pack_armbian_kernel() {
	local name=$1 directory=$PACKAGES/$1 family=$2-mock64 release=$3-$2-mock64 script
	local hooks="run-parts --arg=$release --arg=/boot/vmlinuz-$release /etc/kernel"
	local headers=/usr/src/linux-headers-$release

	install -D "$ORIGINAL_DTB" "$directory-image/usr/lib/linux-image-$release/maker/$DTB_NAME"
	mkdir -p "$directory-image"/{boot,lib/modules/"$release"}
	echo "kernel $release" >"$directory-image/boot/vmlinuz-$release"
	echo CONFIG_RD_GZIP=y >"$directory-image/boot/config-$release"
	touch "$directory-image/lib/modules/$release"/modules.{order,builtin,builtin.modinfo}
	depmod -b "$directory-image" "$release"
	for script in prerm postrm; do
		add_script "$name-image" $script 'export DEB_MAINT_PARAMS="$*"' "$hooks/$script.d"
	done
	add_script "$name-image" postinst 'export DEB_MAINT_PARAMS="$*"' "$hooks/postinst.d" \
		"ln -sf vmlinuz-$release /boot/Image"
	pack "$name-image" "linux-image-$family" "$4"

	write_mock_kbuild "$directory-headers$headers" "${5:-true}"
	echo "build $4" >"$directory-headers$headers/Module.symvers"
	mkdir -p "$directory-headers/lib/modules/$release"
	ln -s "$headers" "$directory-headers/lib/modules/$release/build"
	add_script "$name-headers" preinst "rm -rf $headers"
	add_script "$name-headers" prerm "rm -rf $headers"
	add_script "$name-headers" postinst "install /dev/null $headers/scripts/mod/modpost"
	pack "$name-headers" "linux-headers-$family" "$4"

	install -D "$ORIGINAL_DTB" "$directory-dtb/boot/dtb-$release/maker/$DTB_NAME"
	add_script "$name-dtb" preinst "rm -rf /boot/dtb /boot/dtb-$release"
	add_script "$name-dtb" postinst "ln -sfT dtb-$release /boot/dtb"
	pack "$name-dtb" "linux-dtb-$family" "$4"
}

# set_up_armbian MODULE_DIRECTORY: the directory is a finished build of the modules.
set_up_armbian() {
	mkdir "$BUILT_MODULES"
	(cd "$1" && cp --parents drivers/*/*.ko "$BUILT_MODULES")
	strip -g "$BUILT_MODULES"/drivers/*/*.ko

	pack_armbian_kernel legacy legacy 6.1.1 1
	pack_armbian_kernel first current 6.6.1 1
	pack_armbian_kernel second current 6.6.2 2
	pack_armbian_kernel rebuilt current 6.6.2 3
	pack_armbian_kernel broken current 6.6.3 4 false

	echo "fdtfile=maker/$DTB_NAME" >/boot/armbianEnv.txt
	# shellcheck disable=SC2016 # the hook expands it
	printf '%s\n' '#!/bin/sh' 'ln -sf "initrd.img-$1" /boot/uInitrd' |
		install -D /dev/stdin /etc/initramfs/post-update.d/99-uboot
	# This kernel has no headers, so each upgrade removes the last kernel that has the modules.
	# Debian 12's DKMS then forgets them.
	run_dpkg --install legacy-image.deb
	run_dpkg --install first-{image,dtb}.deb
}

# expect_boot KERNEL_VERSION has_panel|is_original SITUATION
expect_boot() {
	local release=$1-current-mock64
	[ "$(cat /boot/Image)" = "kernel $release" ] || die "$3: /boot/Image is not $release"
	[ "$(readlink /boot/uInitrd)" = "initrd.img-$release" ] ||
		die "$3: $release would boot with $(readlink /boot/uInitrd)"
	if [ "$2" = has_panel ]; then
		expect_in_initramfs "$release"
	fi
	expect_dtb "$2" /boot/dtb "$3"
}

# upgrade NAME PART...: unpacks all three packages, and configures them in this order.
upgrade() {
	local part
	run_dpkg --unpack "$1"-{image,headers,dtb}.deb
	shift
	for part; do
		run_dpkg --configure "linux-$part-current-mock64"
	done
}

# check_armbian_updates PACKAGE DEBIAN_VERSION: it starts and ends with kernel 6.6.1.
check_armbian_updates() {
	local dkms="Debian $2's DKMS"
	use_files_of "$CACHE/dkms-$2"
	run_dpkg --purge linux-headers-current-mock64
	run_dpkg --install "$1"
	install_panel
	expect_boot 6.6.1 is_original "$dkms, two kernels, no headers"
	run_dpkg --install first-headers.deb
	expect_boot 6.6.1 has_panel "$dkms, headers after the package"

	upgrade second image dtb headers
	expect_boot 6.6.2 has_panel "$dkms, the image is configured first"

	run_dpkg --install rebuilt-image.deb
	run_dpkg --install rebuilt-headers.deb
	expect_said "Building module"
	expect_boot 6.6.2 has_panel "$dkms, the same release is rebuilt"

	upgrade broken headers dtb image
	expect_said "did not build for Linux 6.6.3"
	expect_boot 6.6.3 is_original "$dkms, the modules do not compile"
	# This is the advice for a build that failed or has not run.
	sed -i 's/&& false/\&\& true/' /usr/src/linux-headers-6.6.3-current-mock64/Makefile
	step "dkms autoinstall" dkms autoinstall -k 6.6.3-current-mock64
	install_panel
	expect_dtb has_panel /boot/dtb "$dkms, after dkms autoinstall"

	upgrade first headers image dtb
	expect_boot 6.6.1 has_panel "$dkms, the headers are configured first"

	run_dpkg --remove panel-cmo-dkms
	expect_boot 6.6.1 is_original "$dkms, two kernels, the package is removed"
	[ -e /etc/panel-cmo/request ] || die "removing the package deleted the saved configuration"
	run_dpkg --purge panel-cmo-dkms
	[ ! -e /etc/panel-cmo ] || die "purging the package left the saved configuration"
}

# check_removal_without_configuration PACKAGE: it must work even if cmo-overlay refuses to run.
check_removal_without_configuration() {
	run_dpkg --install "$1"
	mkdir -p /boot/firmware
	echo 'LABEL=absent /boot/firmware vfat defaults' >>/etc/fstab
	run_dpkg --purge panel-cmo-dkms
	sed -i '$d' /etc/fstab
	echo "ok   removal with a partition that is not mounted"
}

# check_plain_dkms VERSION DEBIAN_VERSION: from the current directory, without the package and its
# hooks. It starts and ends with kernel 6.6.1.
check_plain_dkms() {
	local dkms="Debian $2's plain DKMS"
	use_files_of "$CACHE/dkms-$2"
	make -s clean
	step "dkms add" dkms add .
	upgrade second image dtb headers
	expect_boot 6.6.2 is_original "$dkms skips headers that are not ready"

	upgrade broken headers dtb image
	expect_said "did not build for Linux 6.6.3"
	expect_boot 6.6.3 is_original "$dkms skips a kernel for which the modules do not compile"

	upgrade first headers dtb image
	modinfo -k 6.6.1-current-mock64 panel-cmo >/dev/null || die "$dkms built no module"
	step "dkms remove" dkms remove "panel-cmo/$1" --all
	rm -r "/usr/src/panel-cmo-$1"
}

# check_make_install: from the current directory, with kernel 6.6.1 installed.
check_make_install() {
	local kdir=KDIR=/lib/modules/6.6.1-current-mock64/build
	local legacy_kdir=KDIR=/lib/modules/6.1.1-legacy-mock64/build
	run_dpkg --install legacy-headers.deb
	step "make install" make "$kdir" install
	step "make install for the kernel that does not boot" make "$legacy_kdir" install
	PATH=/usr/local/bin:$PATH install_panel
	run_dpkg --install first-dtb.deb
	expect_boot 6.6.1 has_panel "the DTB package, after make install"

	mount -o remount,size="$(df --output=used /boot | tail -n 1 | tr -d ' ')k" /boot
	expect_refusal "No space left" /usr/local/bin/cmo-overlay --rotation 90 --install
	! grep rotation /etc/panel-cmo/request || die "a failed --install was saved"
	expect_dtb has_panel /boot/dtb "a full disk"
	/usr/local/bin/cmo-overlay --hook restore
	expect_dtb is_original /boot/dtb "restored on a full disk"
	mount -o remount,size=1g /boot

	/usr/local/bin/cmo-overlay --install >/dev/null
	step "make uninstall" make "$legacy_kdir" uninstall
	step "make uninstall" make "$kdir" uninstall
	expect_boot 6.6.1 is_original "make uninstall"
	rm -r /etc/panel-cmo
}
