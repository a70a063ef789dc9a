# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The package under Debian's kernel hooks. The headers, DKMS, initramfs-tools and u-boot-menu are
# real. The kernel packages are mocks whose scripts run the same hooks as Debian's.

# pack_debian_kernel NAME RELEASE: makes NAME-image.deb and NAME-headers.deb.
pack_debian_kernel() {
	local directory=$PACKAGES/$1 release=$2
	local hooks="run-parts --exit-on-error --arg=$release --arg=/boot/vmlinuz-$release /etc/kernel"

	install -D "$ORIGINAL_DTB" "$directory-image/usr/lib/linux-image-$release/maker/$DTB_NAME"
	install -Dt "$directory-image/boot" /boot/{vmlinuz,config}-"$release"
	install -Dt "$directory-image/lib/modules/$release" \
		"/lib/modules/$release"/modules.{order,builtin,builtin.modinfo}
	add_script "$1-image" postinst "depmod $release" "$hooks/postinst.d"
	add_script "$1-image" prerm "[ \$1 != remove ] || $hooks/prerm.d"
	add_script "$1-image" postrm "$hooks/postrm.d"
	pack "$1-image" "linux-image-$release"

	mkdir -p "$directory-headers/lib/modules/$release"
	cp -a "/lib/modules/$release/build" "$directory-headers/lib/modules/$release/"
	add_script "$1-headers" postinst "$hooks/header_postinst.d"
	pack "$1-headers" "linux-headers-$release"
}

remove_debian_kernel() {
	run_dpkg --purge "linux-image-$1" "linux-headers-$1"
	if [ -e "/usr/lib/linux-image-$1" ] || find /lib/modules -path "*/$1/*cmo*" | grep .; then
		die "removing a kernel left files of ours: ${said:?}"
	fi
}

# check_debian_updates OLD NEW PACKAGE: starts with the package installed, and leaves kernel OLD.
check_debian_updates() {
	local old=$1 new=$2 old_dtbs=/usr/lib/linux-image-$1 new_dtbs=/usr/lib/linux-image-$2
	pack_debian_kernel old "$old"
	pack_debian_kernel new "$new"
	run_dpkg --install {old,new}-{image,headers}.deb

	install -D "$ORIGINAL_DTB" "/boot/dtbs/$old/maker/$DTB_NAME"
	printf 'label l0\n linux /vmlinuz-%s\n fdtdir /dtbs/%s\n' "$old" "$old" |
		install -Dm644 /dev/stdin /boot/extlinux/extlinux.conf
	install_panel
	expect_dtb has_panel "$new_dtbs" "cmo-overlay --install"
	run_dpkg --install new-image.deb
	expect_dtb has_panel "$new_dtbs" "the same kernel again"

	remove_debian_kernel "$new"
	run_dpkg --install new-image.deb
	expect_dtb is_original "$new_dtbs" "a kernel with no headers"
	expect_said "$new keeps its original DTB.*linux-headers-"
	run_dpkg --install new-headers.deb
	expect_dtb has_panel "$new_dtbs" "its headers after it"
	expect_in_initramfs "$new"

	remove_debian_kernel "$new"
	run_dpkg --install new-headers.deb
	run_dpkg --install new-image.deb
	expect_dtb has_panel "$new_dtbs" "a kernel after its headers"
	expect_in_initramfs "$new"

	remove_debian_kernel "$new"
	run_dpkg --install "$3"
	expect_dtb has_panel "$old_dtbs" "an upgrade of the package"
	cmo-overlay --uninstall >/dev/null
	rm -r /boot/dtbs /boot/extlinux
}

# The instructions of release 1.2 added a DTB or an overlay to u-boot-menu's settings.
check_settings_from_release_1_2() {
	echo 'U_BOOT_FDT="/boot/cmo-panel.dtb"' >>/etc/default/u-boot
	echo 'U_BOOT_FDT_OVERLAYS_DIR="/dtbo"' >>/etc/default/u-boot
	touch /boot/cmo-panel.dtb
	install -D /usr/share/panel-cmo/overlays/cmo-a20.dtbo /boot/dtbo/cmo-panel.dtbo
	u-boot-update 2>/dev/null
	expect_refusal "Remove 'U_BOOT_FDT=" install_panel
	sed -i '/^U_BOOT_FDT=/d' /etc/default/u-boot
	u-boot-update 2>/dev/null
	expect_refusal "move it out of /boot/dtbo" install_panel
	rm -r /boot/dtbo /boot/cmo-panel.dtb
	u-boot-update 2>/dev/null
	install_panel
}

# check_u_boot_menu_advice RELEASE DEBIAN_VERSION DTB_DIRECTORY: /boot is a separate file system
# here, so u-boot-menu loads no DTB until the commands in our error message have been run.
check_u_boot_menu_advice() {
	local advice
	use_files_of "$CACHE/u-boot-menu-$2"
	u-boot-update 2>/dev/null
	advice=$(install_panel 2>&1) && die "--install passed although no DTB is loaded"

	# rsync is installed already.
	advice=$(sed -n '/apt install rsync/d; s/sudo //g; s/^  //p' <<<"$advice")
	step "Following the advice for Debian $2's u-boot-menu" sh -ec "$advice"
	install_panel
	grep -q "fdtdir ${3#/boot}/" /boot/extlinux/extlinux.conf || die "extlinux.conf does not load $3"
	expect_dtb has_panel "$3" "Debian $2's u-boot-menu with a separate /boot"

	check_settings_from_release_1_2
	cmo-overlay --uninstall >/dev/null
	expect_dtb is_original "$3" "cmo-overlay --uninstall"
	rm -rf "$3" /boot/extlinux /usr/sbin/u-boot-update /etc/kernel/*.d/zz-{sync-dtb,u-boot-menu}
}
