// SPDX-License-Identifier: GPL-2.0-only
/* How many links a panel has, and its ports. */

#include "sim/fixture.h"

#define PORT0	"/panel-dual/ports/port@0"
#define PORT1	"/panel-dual/ports/port@1"
#define ODD	"dual-lvds-odd-pixels"
#define EVEN	"dual-lvds-even-pixels"

MODEL_PARAMS();

static void two_ports_need_two_links(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);

	PANEL->node = "/panel-dual";
	sim_set(PORT0, ODD, "", 0);
	sim_set(PORT1, EVEN, "", 0);

	KUNIT_EXPECT_EQ(test, sim_probe(sheet->compatible), sheet->links == 2 ? 0 : -EINVAL);
	KUNIT_EXPECT_EQ(test, LOGGED(ERROR, "ports: 2", sheet->name, "1 link"), sheet->links == 1);
}

static void two_ports_are_one_odd_and_one_even(struct kunit *test)
{
	static const char * const places[][2] = {
		{ PORT0, ODD }, { PORT0, EVEN }, { PORT1, ODD }, { PORT1, EVEN },
	};
	unsigned int present, i;

	sim_plug(PANEL, &datasheets[N201J4_L01]);
	PANEL->node = "/panel-dual";

	for (present = 0; present < BIT(ARRAY_SIZE(places)); present++) {
		bool right = present == (BIT(0) | BIT(3)) || present == (BIT(1) | BIT(2));

		for (i = 0; i < ARRAY_SIZE(places); i++)
			if (present & BIT(i))
				sim_set(places[i][0], places[i][1], "", 0);

		sim_log_restart();
		KUNIT_EXPECT_EQ(test, sim_probe("cmo,n201j4-l01"), right ? 0 : -EINVAL);
		KUNIT_EXPECT_EQ(test, LOGGED(ERROR, ODD, EVEN), !right);

		for (i = 0; i < ARRAY_SIZE(places); i++)
			if (present & BIT(i))
				sim_delete(places[i][0], places[i][1]);
	}
}

static void no_port_is_left_to_the_host(struct kunit *test)
{
	struct sim_slot *portless = &sim.slot[1];

	sim_plug(portless, &datasheets[N201J4_L01]);
	sim_create(portless, "cmo,n201j4-l01");
	KUNIT_EXPECT_EQ(test, sim_bind(portless), 0);
	EXPECT_NO_COMPLAINT();
}

static void expect_links(const char *line)
{
	sim_log_restart();
	KUNIT_ASSERT_EQ(sim.test, sim_probe(GENERIC), 0);
	sim_expect_text(sim_status(), line);
}

static void listed_model_has_its_datasheets(struct kunit *test)
{
	const struct datasheet *sheet = sim_plug_param(test);

	sim_probe_named();
	sim_expect_text(sim_status(), sheet->links == 2 ? "\nlinks: 2, from table\n" :
							  "\nlinks: 1, from table\n");
}

static void two_links_from_1400_pixels(struct kunit *test)
{
	struct timing t = { 90000000, { 1399, 48, 32, 80 }, { 900, 3, 6, 17 } };

	sim_set_timing(&t);
	expect_links("links: 1, from width");

	/* Odd porches too: many real panels have them. */
	t.h = (struct axis){ 1400, 47, 33, 81 };
	sim_set_timing(&t);
	expect_links("links: 2, from width");
	sim_expect_timing(&t);
	EXPECT_NO_COMPLAINT();
}

static void two_links_for_1280x1024(struct kunit *test)
{
	const struct timing t = { 108000000, { 1280, 48, 112, 248 }, { 1024, 1, 3, 38 } };

	sim_set_timing(&t);
	expect_links("links: 2, from width");
}

static void set_edid_clock(u32 khz)
{
	EEPROM->detailed_timings[0].pixel_clock = cpu_to_le16(khz / 10);
}

static void set_link_byte(u8 links)
{
	memcpy(sim.eeprom.bytes + 108, "\0\0\0\xfe", 4);
	sim.eeprom.bytes[121] = links;
	memcpy(sim.eeprom.bytes + 122, "\0\n  ", 4);
	sim_set_product_code(UNLISTED_CODE);
	sim_add_ddc();
}

/* 1366x768 at 70 MHz, with a horizontal blanking of 160 and a vertical one of 23. */
static void plug_in_hd_panel_whose_link_byte_says_two(void)
{
	struct detailed_pixel_timing *pixels = &EEPROM->detailed_timings[0].data.pixel_data;

	set_edid_clock(70000);
	pixels->hactive_lo = 1366 % 256;
	pixels->vactive_lo = 768 % 256;
	set_link_byte(2);
}

static void link_byte_alone_does_not_make_a_small_panel_dual_link(struct kunit *test)
{
	plug_in_hd_panel_whose_link_byte_says_two();
	expect_links("links: 1, from width");
	sim_expect_text(sim_status(), "mode: 1366x768");
	EXPECT_LOGGED_ONCE("link byte is 2", "cmo,links");
	EXPECT_NO_COMPLAINT();
}

static void link_byte_counts_if_two_ports_agree(struct kunit *test)
{
	PANEL->node = "/panel-dual";
	sim_set(PORT0, ODD, "", 0);
	sim_set(PORT1, EVEN, "", 0);
	plug_in_hd_panel_whose_link_byte_says_two();
	expect_links("links: 2, from EDID");
	EXPECT_NO_COMPLAINT();
}

static void link_byte_of_a_wide_panel(struct kunit *test)
{
	/* 1920x1200 at 154 MHz is too much for one link. */
	datasheet_edid(&datasheets[N201J4_L01], sim.eeprom.bytes);
	set_link_byte(1);
	expect_links("links: 2, from width");

	set_edid_clock(80000);
	set_link_byte(1);
	expect_links("links: 1, from EDID");
	set_link_byte(2);
	expect_links("links: 2, from EDID");
}

static void edid_outranks_the_width(struct kunit *test)
{
	/* Bytes 110 and 111, then 121 to 125, of a panel 1280 pixels wide. */
	static const struct {
		const char *head, *tail, *line;
	} edids[] = {
		{ "\0\xfe", "\x02\x01\n  ", "links: 2, from EDID" },
		{ "\0\0", "\x12\0\n  ", "links: 2, from EDID" },
		{ "\0\xfe", "\x01\0\n  ", "links: 1, from EDID" },
		{ "\0\xfe", "\x0a\x01\n  ", "links: 1, from width" },	/* eDP */
		{ "\0\xfe", "\x03\x01\n  ", "links: 1, from width" },
		{ "\0\xfe", "21\n  ", "links: 1, from width" },		/* N156BGE-L21 */
		{ "\0\xfe", "\x02\x01   ", "links: 1, from width" },
		{ "\0\xfc", "\x02\x01\n  ", "links: 1, from width" },
		{ "\x01\xfe", "\x02\x01\n  ", "links: 1, from width" },
	};
	unsigned int i;

	/* At this clock, both one link and two are plausible. */
	set_edid_clock(108000);
	sim_add_ddc();
	for (i = 0; i < ARRAY_SIZE(edids); i++) {
		memcpy(sim.eeprom.bytes + 110, edids[i].head, 2);
		memcpy(sim.eeprom.bytes + 121, edids[i].tail, 5);
		sim_set_product_code(UNLISTED_CODE);
		expect_links(edids[i].line);
	}
}

static void property_outranks_the_guess(struct kunit *test)
{
	sim_set_timing(&SCOPE->sheet->timing);
	sim_set_u32(PANEL->node, "cmo,links", 2);
	expect_links("links: 2, from cmo,links");

	sim_set_u32(PANEL->node, "cmo,links", 3);
	expect_links("links: 1, from width");
	EXPECT_LOGGED_ONCE(ERROR, "cmo,links ignored", "is 3", "1 or 2");
}

static void ports_that_disagree_only_warn(struct kunit *test)
{
	PANEL->node = "/panel-dual";
	sim_set(PORT0, ODD, "", 0);
	sim_set(PORT1, EVEN, "", 0);
	sim_add_ddc();
	sim_set_product_code(UNLISTED_CODE);
	expect_links("links: 1, from width");
	EXPECT_LOGGED_ONCE(WARNING, "ports: 2", "width", "1 link");

	datasheet_edid(&datasheets[N201J4_L01], sim.eeprom.bytes);
	sim_set_product_code(UNLISTED_CODE);
	expect_links("links: 2, from width");
	EXPECT_NO_COMPLAINT();
}

static struct kunit_case links_cases[] = {
	MODEL_CASE(two_ports_need_two_links),
	KUNIT_CASE(two_ports_are_one_odd_and_one_even),
	KUNIT_CASE(no_port_is_left_to_the_host),
	MODEL_CASE(listed_model_has_its_datasheets),
	KUNIT_CASE(two_links_from_1400_pixels),
	KUNIT_CASE(two_links_for_1280x1024),
	KUNIT_CASE(link_byte_alone_does_not_make_a_small_panel_dual_link),
	KUNIT_CASE(link_byte_counts_if_two_ports_agree),
	KUNIT_CASE(link_byte_of_a_wide_panel),
	KUNIT_CASE(edid_outranks_the_width),
	KUNIT_CASE(property_outranks_the_guess),
	KUNIT_CASE(ports_that_disagree_only_warn),
	{ }
};

SIM_SUITE(links);
