#include "base/span.h"

#include "base/array.h"
#include "base/text.h"

#include <math.h>

enum { MOST_SPANS_NAMED = 3 };

bool spans_add(SpanList *spans, Span span, double join_s) {
    if (spans->count > 0 && span.start_s <= spans->items[spans->count - 1].end_s + join_s) {
        Span *last = &spans->items[spans->count - 1];
        last->end_s = fmax(last->end_s, span.end_s);
        return true;
    }
    return array_push(spans, span);
}

bool spans_overlap(const SpanList *spans, double start_s, double end_s) {
    size_t low = 0;
    size_t high = spans->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (spans->items[middle].end_s < start_s) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < spans->count && spans->items[low].start_s <= end_s;
}

double spans_total_s(const SpanList *spans) {
    double total_s = 0;
    for (size_t i = 0; i < spans->count; i++) {
        total_s += spans->items[i].end_s - spans->items[i].start_s;
    }
    return total_s;
}

void spans_describe(const SpanList *spans, char *text, size_t size) {
    size_t named = size_min(spans->count, MOST_SPANS_NAMED);
    size_t more = spans->count - named;
    text[0] = '\0';
    for (size_t i = 0; i < named; i++) {
        const char *joint = i == 0 ? "" : i + 1 == spans->count ? " and " : ", ";
        text_append(text, size, "%sfrom %.1f to %.1f s", joint, spans->items[i].start_s,
                    spans->items[i].end_s);
    }
    if (more > 0) {
        text_append(text, size, " and %zu more time%s", more, more == 1 ? "" : "s");
    }
}
