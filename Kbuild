# SPDX-License-Identifier: GPL-2.0-only

# Out of tree there is no Kconfig, so its dependencies are checked here.
# "make clean" reads no configuration and skips the check.
ifdef CONFIG_MODULES
cmo-needs := DRM DRM_PANEL VIDEOMODE_HELPERS BACKLIGHT_CLASS_DEVICE REGULATOR GPIOLIB I2C
cmo-lacks := $(strip $(foreach option,$(cmo-needs),$(if $(CONFIG_$(option)),,CONFIG_$(option))))
ifneq ($(cmo-lacks),)
$(error This kernel lacks $(cmo-lacks). Enable and rebuild it; CONFIG_DRM_PANEL_LVDS=m \
	brings CONFIG_DRM_PANEL and CONFIG_VIDEOMODE_HELPERS, which have no prompt)
endif
ifndef CONFIG_OF
$(warning This kernel lacks CONFIG_OF: the modules build, but need it to find a panel)
endif
endif

export CONFIG_DRM_PANEL_CMO := m
export CONFIG_BACKLIGHT_MAX8759 := m

obj-m += drivers/

ifdef CMO_KUNIT
obj-m += kunit/
endif
