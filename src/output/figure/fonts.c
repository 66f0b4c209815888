#include "output/figure/fonts.h"

#include "base/os/child_process.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

// Every font has Latin-1.
enum { LAST_LATIN_1 = 0xFF };

// The ranges are hexadecimal, as in "20-7e a0 2000-2064".
static bool is_covered(const char *ranges, unsigned long code) {
    for (char *end = NULL;; ranges = end) {
        unsigned long first = strtoul(ranges, &end, 16);
        if (end == ranges) {
            return false;
        }
        unsigned long last = *end == '-' ? strtoul(end + 1, &end, 16) : first;
        if (code >= first && code <= last) {
            return true;
        }
    }
}

void fonts_replace_missing(Layout *layout) {
    static const char *const LIST_RANGES[] = {"fc-list", "-f", "%{charset}\n", NULL};
    ChildResult fonts = {0};
    bool is_asked = false;
    for (size_t i = 0; i < layout->labels.count; i++) {
        for (char *next = layout->labels.items[i].text; *next != '\0';) {
            uint32_t code = 0;
            size_t length = text_take_character(next, &code);
            if (code > LAST_LATIN_1 && !is_asked) {
                child_run(LIST_RANGES, (FileContent){0}, &fonts);
                is_asked = true;
            }
            if (code > LAST_LATIN_1 && fonts.has_succeeded && fonts.output.size > 0 &&
                !is_covered(fonts.output.bytes, code)) {
                *next = '?';
                memmove(next + 1, next + length, strlen(next + length) + 1);
                length = 1;
            }
            next += length;
        }
    }
    child_result_free(&fonts);
}
