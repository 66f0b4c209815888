#include "output/json.h"

#include "base/constants.h"
#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>

// Enough for any rounded value, and few enough that 0.1 is written as 0.1.
enum { WRITTEN_DIGITS = 12 };

json_t *json_fixed(double value, int decimals) {
    double rounded = number_round(value, decimals);
    return isfinite(rounded) ? json_real(rounded) : json_null();
}

json_t *json_significant(double value, int digits) {
    char text[32];
    snprintf(text, sizeof text, "%.*g", digits, value);
    return isfinite(value) ? json_real(strtod(text, NULL)) : json_null();
}

json_t *json_text(const char *text) {
    json_t *exact = json_string(text);
    if (exact != NULL) {
        return exact;
    }
    char printable[PATH_SIZE];
    text_copy_printable(printable, sizeof printable, text);
    return json_string(printable);
}

json_t *json_warnings(const Warnings *warnings) {
    json_t *list = json_array();
    for (size_t i = 0; i < warnings->count; i++) {
        const Warning *warning = &warnings->items[i];
        json_array_append_new(list, json_pack("{ss so}", "code", warning_name(warning->code),
                                              "message", json_text(warning->message)));
    }
    return list;
}

bool json_write_line(FILE *stream, json_t *value, Error *error) {
    if (value == NULL) {
        return fail_memory(error);
    }
    json_dumpf(value, stream, JSON_REAL_PRECISION(WRITTEN_DIGITS));
    json_decref(value);
    fputc('\n', stream);
    return true;
}
