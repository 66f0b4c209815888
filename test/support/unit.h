// cmocka, and assertions on numbers with a stated tolerance.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>

// The project has a fail() of its own, so tests use these assertions and not cmocka's fail_msg.
#undef fail
#include "base/error.h"

void check_between(double value, double low, double high, const char *text, const char *file,
                   int line);

// NaN fails both.
#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_near(value, wanted, tolerance)                                                      \
    assert_between(value, (wanted) - (tolerance), (wanted) + (tolerance))

// Every test takes cmocka's state, and none needs it.
#define TEST(name) static void name(__attribute__((unused)) void **state)

// A path in a folder that is removed when the test program ends. Valid for 7 more calls.
const char *scratch_path(const char *name);

// Writes a scratch file and returns its path.
const char *scratch_file(const char *name, const void *bytes, size_t size);
