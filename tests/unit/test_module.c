/* Modules by name: the sizes, and what is said of a name that is none. */
#include "unit.h"

#include "panel/module.h"

static struct error error;

static void a_size_has_one_name_and_one_module(UNUSED void **state)
{
	static const struct {
		const char *given, *name;
		int lines, last_address;
	} cases[] = {
		{ "HD44780-20X4", "hd44780-20x4", 2, 0x67 },
		{ "hd44780 16x4", "hd44780-16x4", 2, 0x5f },
		{ "hd44780-20x3", "hd44780-20x3", 2, 0x27 },
		{ "hd44780-40x2", "hd44780-40x2", 2, 0x67 },
		{ "hd44780-16x1-split", "hd44780-16x1", 2, 0x47 },
		{ "hd44780-16x1-Linear", "hd44780-16x1-linear", 1, 0x0f },
		{ "hd44780-40x1-linear", "hd44780-40x1-linear", 1, 0x27 },
		{ "hd44780-20x1-split", "hd44780-20x1", 2, 0x49 },
	};

	for (size_t i = 0; i < LENGTH(cases); i++) {
		const struct module *module = module_find(cases[i].given, &error);

		assert_non_null(module);
		assert_string_equal(module->name, cases[i].name);
		assert_ptr_equal(module, module_find(cases[i].name, &error));
		assert_int_equal(module->lines, cases[i].lines);
		assert_int_equal(module_address(module, module->rows - 1, module->columns - 1),
				 cases[i].last_address);
	}
}

static void a_wrong_name_is_told_why(UNUSED void **state)
{
	static const char *const cases[][2] = {
		{ "hd44780-40x4", "a 40x4 module has two controllers" },
		{ "hd44780-2x16", "write the size as 16x2" },
		{ "hd44780-80x1", "use 8 to 40 columns" },
		{ "hd44780-24x3", "8 to 20 with 3 or 4" },
		{ "hd44780-16x0", "use 8 to 40 columns" },
		{ "hd44780", "give the columns and rows" },
		{ "hd44780-1602", "give the columns and rows" },
		{ "hd44780-4294967312x2", "give the columns and rows" },
		{ "hd44780-16x2b", "give the columns and rows" },
		{ "hd44780-16x2-split", "-split applies only to one row" },
		{ "hd4478-20x2", "did you mean \"hd44780-20x2\"" },
	};

	for (size_t i = 0; i < LENGTH(cases); i++) {
		assert_null(module_find(cases[i][0], &error));
		assert_contains(error.message, cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_size_has_one_name_and_one_module),
		cmocka_unit_test(a_wrong_name_is_told_why),
	};

	return cmocka_run_group_tests_name("module", tests, NULL, NULL);
}
