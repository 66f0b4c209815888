// Stretches of time, in seconds from the capture's first sample.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double start_s, end_s;
} Span;

// In order of time and never overlapping. Free `items` when done.
typedef struct {
    Span *items;
    size_t count, capacity;
} SpanList;

// Adds a span that starts no earlier than the last one, joining the two if no more than join_s
// lies between them. False when memory runs out.
bool spans_add(SpanList *spans, Span span, double join_s);

bool spans_overlap(const SpanList *spans, double start_s, double end_s);

double spans_total_s(const SpanList *spans);

// "from 12.0 to 13.4 s, from 20.0 to 21.0 s and 3 more times", for a message.
void spans_describe(const SpanList *spans, char *text, size_t size);
