// How a failure travels up to the command line: one line with the cause and the remedy.
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

enum { ERROR_MESSAGE_SIZE = 1024 };

typedef struct {
    bool is_usage; // the command line is at fault, not a file or a device
    char message[ERROR_MESSAGE_SIZE];
} Error;

// Control characters in the message become spaces, so that it stays one harmless line.
PRINTF_LIKE(3) void error_set(Error *error, bool is_usage, const char *format, ...);

// Lets a failure stand as a statement or as a value without an "unused value" warning.
static inline bool error_result(void) {
    return false;
}

// Each is false, for `return fail(error, "cause: remedy")`. Macros, so that analysers see that.
#define fail(error, ...) (error_set(error, false, __VA_ARGS__), error_result())
#define fail_usage(error, ...) (error_set(error, true, __VA_ARGS__), error_result())
#define fail_memory(error) fail(error, "out of memory: take a shorter part with --from and --to")
