#include "base/error.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>

void error_set(Error *error, bool is_usage, const char *format, ...) {
    // Formatted apart, so that a caller may quote the message that it replaces.
    char message[ERROR_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    text_copy_printable(error->message, sizeof error->message, message);
    error->is_usage = is_usage;
}
